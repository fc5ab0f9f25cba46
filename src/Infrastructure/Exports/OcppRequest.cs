namespace V2GService.Infrastructure.Exports;

/// <summary>What a charger makes of stack level 0.</summary>
internal enum LevelZero
{
    /// <summary>Nothing special: the fallback is at level 0, and the plan at level 1.</summary>
    Fallback,

    /// <summary>It takes no other level, so each EVSE has one profile, which holds its fallback too.</summary>
    Only,

    /// <summary>It keeps level 0 for itself, so both are one higher.</summary>
    Avoid,
}

/// <summary>How charging profiles are to be written.</summary>
/// <param name="Version">One of <see cref="Versions"/>.</param>
internal sealed record OcppRequest(string Version)
{
    /// <summary>The most that the schemas of OCPP 2.0.1 and 2.1 allow in one schedule.</summary>
    public const int MostPeriods = 1024;

    /// <summary>One period to follow, and one to hold zero after it.</summary>
    private const int FewestPeriods = 2;

    private const int MostMinAmps = 80;

    public static IReadOnlyList<string> Versions { get; } = ["2.1", "2.0.1", "1.6"];

    /// <summary>For chargers whose abilities are unknown. See <see cref="SafeProfiles"/>.</summary>
    public bool IsSafe { get; init; }

    public bool InAmperes { get; init; }

    /// <summary>For vehicles that have none of their own.</summary>
    public double? Volts { get; init; }

    public int? Phases { get; init; }

    /// <summary>For vehicles that have none of their own, where the request has none either.</summary>
    public double? StationVolts { get; private init; }

    public int? MaxPeriods { get; init; }

    /// <summary>The least current at which a charger runs.</summary>
    public int? MinAmps { get; init; }

    public LevelZero? LevelZero { get; init; }

    /// <summary>Whether each profile is cleared before it is set again.</summary>
    public bool? ClearFirst { get; init; }

    /// <summary>Whether periods in amperes name their phases, which DC chargers refuse.</summary>
    public bool? NumberPhases { get; init; }

    /// <summary>Profiles begin here, if that is later than the plan does.</summary>
    public DateTimeOffset? From { get; init; }

    public bool Is16 => Version == "1.6";

    public bool CanDischarge => Version == "2.1";

    public int LeastAmps => MinAmps ?? ChargerAbilities.LeastAmps;

    public bool NamesPhases => InAmperes && (NumberPhases ?? !IsSafe);

    public string AssumedSupply =>
        FormattableString.Invariant($"{Volts ?? StationVolts ?? Supply.UsualVolts} V on {Phases ?? Supply.Lines} phases");

    /// <summary>The same request, for the chargers of a lot.</summary>
    public OcppRequest For(Lot lot) => this with { StationVolts = lot.Instance.Station.Volts };

    /// <exception cref="InvalidInputException">Lists every fault.</exception>
    public void Check(IEnumerable<Vehicle> withProfiles)
    {
        Faults faults = new();
        ChargerRules.CheckSupply(Volts, Phases, faults);
        int fewest = FewestPeriods + (LevelZero == Exports.LevelZero.Only ? 1 : 0);
        faults.Range("maxPeriods", MaxPeriods, fewest, IsSafe ? ChargerAbilities.MostPeriods : MostPeriods);
        faults.Range("minAmps", MinAmps, 0, MostMinAmps);
        faults.Require(IsSafe || LevelZero is null, "levelZero", "This is of use only with preset=safe.");
        faults.Require(InAmperes || NumberPhases is null, "numberPhases", "This is of use only with unit=A.");
        foreach ((string name, bool isGiven, Func<Vehicle, bool> isKnown) in (ReadOnlySpan<(string, bool, Func<Vehicle, bool>)>)
            [("volts", Volts is not null, v => KnownVolts(v) is not null), ("phases", Phases is not null, v => KnownPhases(v) is not null)])
        {
            faults.Require(IsSafe || InAmperes || !isGiven, name, "This is of use only with unit=A or preset=safe.");
            if (!IsSafe && InAmperes && withProfiles.FirstOrDefault(vehicle => !isKnown(vehicle)) is { } lacking)
            {
                faults.Add(name, $"This is required with unit=A, since {Faults.Show(lacking.Id)} has none of its own.");
            }
        }

        faults.ThrowIfAny();
    }

    /// <summary>Three phases make the most of an ampere, so that a wrong guess passes no limit.</summary>
    public int PhasesOf(Vehicle vehicle) => KnownPhases(vehicle) ?? Supply.Lines;

    /// <summary>A vehicle with the supply that its profile is written for.</summary>
    public Vehicle Supplied(Vehicle vehicle) => vehicle with { Volts = VoltsOf(vehicle), Phases = PhasesOf(vehicle) };

    public bool KnowsSupply(Vehicle vehicle) => KnownVolts(vehicle) is not null && KnownPhases(vehicle) is not null;

    public double WattsPerAmpere(Vehicle vehicle) => VoltsOf(vehicle) * PhasesOf(vehicle);

    /// <summary>With an unknown supply, that of one phase, which is the least.</summary>
    public double LeastWatts(Vehicle vehicle) => LeastAmps * VoltsOf(vehicle) * (KnownPhases(vehicle) ?? 1);

    /// <summary>The smallest step of a profile: a watt, or the tenth of an ampere that OCPP allows.</summary>
    public double StepWatts(Vehicle vehicle) => InAmperes ? WattsPerAmpere(vehicle) / 10 : 1;

    public decimal InUnit(long steps) => InAmperes ? steps / 10m : steps;

    private double VoltsOf(Vehicle vehicle) => KnownVolts(vehicle) ?? Supply.UsualVolts;

    private double? KnownVolts(Vehicle vehicle) => vehicle.Volts ?? Volts ?? StationVolts;

    private int? KnownPhases(Vehicle vehicle) => vehicle.Lines?.Length ?? vehicle.Phases ?? Phases;
}
