namespace V2GService.Infrastructure.Exports;

/// <summary>How charging profiles are to be written.</summary>
/// <param name="Version">One of <see cref="Versions"/>.</param>
internal sealed record OcppRequest(string Version)
{
    /// <summary>The most that the schemas of OCPP 2.0.1 and 2.1 allow in one schedule.</summary>
    public const int MostPeriods = 1024;

    /// <summary>One period to follow, and one to hold zero after it.</summary>
    private const int FewestPeriods = 2;

    public static IReadOnlyList<string> Versions { get; } = ["2.1", "2.0.1", "1.6"];

    public bool InAmperes { get; init; }

    /// <summary>For vehicles that have none of their own.</summary>
    public double? Volts { get; init; }

    public int? Phases { get; init; }

    public int? MaxPeriods { get; init; }

    /// <summary>Profiles begin here, if that is later than the plan does.</summary>
    public DateTimeOffset? From { get; init; }

    public bool Is16 => Version == "1.6";

    public bool CanDischarge => Version == "2.1";

    /// <exception cref="InvalidInputException">Lists every fault.</exception>
    public void Check(IEnumerable<Vehicle> withProfiles)
    {
        Faults faults = new();
        ChargerRules.CheckSupply(Volts, Phases, faults);
        faults.Range("maxPeriods", MaxPeriods, FewestPeriods, MostPeriods);
        foreach ((string name, bool isGiven, Func<Vehicle, bool> hasOwn) in (ReadOnlySpan<(string, bool, Func<Vehicle, bool>)>)
            [("volts", Volts is not null, vehicle => vehicle.Volts is not null), ("phases", Phases is not null, v => v.Phases is not null)])
        {
            faults.Require(InAmperes || !isGiven, name, "This is of use only with unit=A.");
            if (InAmperes && !isGiven && withProfiles.FirstOrDefault(vehicle => !hasOwn(vehicle)) is { } lacking)
            {
                faults.Add(name, $"This is required with unit=A, since {Faults.Show(lacking.Id)} has none of its own.");
            }
        }

        faults.ThrowIfAny();
    }

    public int PhasesOf(Vehicle vehicle) => vehicle.Phases ?? Phases!.Value;

    /// <summary>The smallest step of a profile: a watt, or the tenth of an ampere that OCPP allows.</summary>
    public double StepWatts(Vehicle vehicle) => InAmperes ? (vehicle.Volts ?? Volts!.Value) * PhasesOf(vehicle) / 10 : 1;

    public decimal InUnit(long steps) => InAmperes ? steps / 10m : steps;
}
