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

    /// <summary>The supply that makes the most of an ampere on European and American AC, so that a wrong guess passes no limit.</summary>
    private const int UsualVolts = 230, UsualPhases = 3;

    public static IReadOnlyList<string> Versions { get; } = ["2.1", "2.0.1", "1.6"];

    /// <summary>For chargers whose abilities are unknown. See <see cref="SafeProfiles"/>.</summary>
    public bool IsSafe { get; init; }

    public bool InAmperes { get; init; }

    /// <summary>For vehicles that have none of their own.</summary>
    public double? Volts { get; init; }

    public int? Phases { get; init; }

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
        foreach ((string name, bool isGiven, Func<Vehicle, bool> hasOwn) in (ReadOnlySpan<(string, bool, Func<Vehicle, bool>)>)
            [("volts", Volts is not null, vehicle => vehicle.Volts is not null), ("phases", Phases is not null, v => v.Phases is not null)])
        {
            faults.Require(IsSafe || InAmperes || !isGiven, name, "This is of use only with unit=A or preset=safe.");
            if (!IsSafe && InAmperes && !isGiven && withProfiles.FirstOrDefault(vehicle => !hasOwn(vehicle)) is { } lacking)
            {
                faults.Add(name, $"This is required with unit=A, since {Faults.Show(lacking.Id)} has none of its own.");
            }
        }

        faults.ThrowIfAny();
    }

    public int PhasesOf(Vehicle vehicle) => vehicle.Phases ?? Phases ?? UsualPhases;

    public bool KnowsSupply(Vehicle vehicle) => (vehicle.Volts ?? Volts) is not null && (vehicle.Phases ?? Phases) is not null;

    public double WattsPerAmpere(Vehicle vehicle) => (vehicle.Volts ?? Volts ?? UsualVolts) * PhasesOf(vehicle);

    /// <summary>With an unknown supply, that of one phase, which is the least.</summary>
    public double LeastWatts(Vehicle vehicle) => LeastAmps * (vehicle.Volts ?? Volts ?? UsualVolts) * (vehicle.Phases ?? Phases ?? 1);

    public string AssumedSupply => FormattableString.Invariant($"{Volts ?? UsualVolts} V on {Phases ?? UsualPhases} phases");

    /// <summary>The smallest step of a profile: a watt, or the tenth of an ampere that OCPP allows.</summary>
    public double StepWatts(Vehicle vehicle) => InAmperes ? WattsPerAmpere(vehicle) / 10 : 1;

    public decimal InUnit(long steps) => InAmperes ? steps / 10m : steps;
}
