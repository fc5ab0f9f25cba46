using System.Collections.Immutable;
using V2GService.Infrastructure.Generation;

namespace V2GService.Infrastructure.Studies;

/// <summary>A grid of solar and EV shares, each solved for several generated fleets. With nothing set, the paper's four settings.</summary>
internal sealed record StudyRequest
{
    /// <summary>All of a study's instances are drawn and stored within its one request, which must stay short.</summary>
    private const int MostJobs = 2000, MostVehiclesInAll = 500_000, MostShares = 100;

    /// <summary>Peak solar as shares of the peak load.</summary>
    public ImmutableArray<double> SolarShares { get; init; } = [0.15, 0.3];

    /// <summary>Requested energy as shares of the base load's energy.</summary>
    public ImmutableArray<double> EvShares { get; init; } = [0.025, 0.05];

    /// <summary>How many fleets are drawn. Every setting uses the same ones.</summary>
    public int Fleets { get; init; } = 5;

    /// <summary>How many vehicles each fleet has.</summary>
    public int Vehicles { get; init; } = 10;

    /// <summary>The first fleet's seed; the others count up from it.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The day whose load and solar shapes are used.</summary>
    public Season Day { get; init; }

    /// <summary>The options of every job; the objective must be ramp. Unset: the defaults, but with 10 s for each job.</summary>
    public SolveOptions Options { get; init; } = new() { TimeLimitSeconds = 10 };

    internal (double SolarShare, double EvShare)[] Settings => [.. SolarShares.SelectMany(solar => EvShares.Select(ev => (solar, ev)))];

    /// <summary>Each with the index of its setting. They come fleet by fleet, so that every setting has figures early.</summary>
    public IEnumerable<(int Setting, Lot Lot)> Lots() => Enumerable.Range(0, Fleets).SelectMany(fleet => Settings.Select((shares, index) =>
    {
        GeneratorRequest wanted = new()
        {
            Vehicles = Vehicles,
            SolarShare = shares.SolarShare,
            EvShare = shares.EvShare,
            Seed = unchecked(Seed + fleet),
            Day = Day,
        };
        return (index, Lot.From(LotGenerator.Draw(wanted)));
    }));

    public void Check(Limits limits, Faults faults)
    {
        bool sized = faults.Range("solarShares", SolarShares.Length, 1, MostShares, "the number of shares")
            & faults.Range("evShares", EvShares.Length, 1, MostShares, "the number of shares")
            & faults.Range("fleets", Fleets, 1, MostJobs);
        GeneratorRequest.CheckVehicles(Vehicles, faults);
        foreach ((int i, double share) in SolarShares.Index())
        {
            GeneratorRequest.CheckSolarShare($"solarShares[{i}]", share, faults);
        }

        foreach ((int i, double share) in EvShares.Index())
        {
            GeneratorRequest.CheckEvShare($"evShares[{i}]", share, faults);
        }

        faults.Require(
            Options.Objective == Objective.Ramp,
            "options.objective",
            $"{Json.Name(Options.Objective)} is not allowed: a study's figures are those of the objective ramp. Post a job instead.");
        long jobs = (long)SolarShares.Length * EvShares.Length * Fleets;
        faults.Require(
            !sized || (jobs <= MostJobs && jobs * Vehicles <= MostVehiclesInAll),
            "fleets",
            $"{jobs} jobs of {Vehicles} vehicles are not allowed: "
                + $"a study may have {MostJobs} jobs and {MostVehiclesInAll} vehicles in all.");
        OptionRules.Check(Options, faults.Under("options"), limits.MaxSteps, limits.MaxTimeLimitSeconds);
        limits.CheckSize(Vehicles, 0, "vehicles", "", faults);
    }
}
