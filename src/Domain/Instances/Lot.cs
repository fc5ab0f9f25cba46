using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>An instance that has passed validation. Solvers take nothing else.</summary>
public sealed class Lot
{
    private Lot(Instance instance)
    {
        Horizon = Horizon.Of(instance);
        Instance = instance.Tariff is { Rates: not null } rated ? instance with { Tariff = RateTable.Filled(rated, Horizon) } : instance;
        LoadKw = [.. instance.BaseLoadKw.Select((load, t) => load - (instance.SolarKw?[t] ?? 0))];
        Stays = [.. instance.Vehicles.Select(vehicle => new Stay(vehicle, instance, Horizon))];
        Limits = new LimitTree(instance, Horizon, LoadKw);
        Meters = DemandMeter.AllOf(instance, Horizon);
        Warnings = InstanceWarnings.For(this);
    }

    /// <summary>The instance as it was given, with the series of a tariff's rates filled in.</summary>
    public Instance Instance { get; }

    /// <summary>What is allowed but may surprise, such as a stay that outlasts the horizon.</summary>
    public ImmutableArray<Notice> Warnings { get; }

    internal Horizon Horizon { get; }

    /// <summary>Base load less solar: the net load without vehicles.</summary>
    internal ImmutableArray<double> LoadKw { get; }

    internal ImmutableArray<Stay> Stays { get; }

    /// <summary>The number of vehicles, with each stay's count.</summary>
    internal int VehicleCount => Stays.Sum(stay => stay.Count);

    internal bool HasCounts => Stays.Any(stay => stay.Count > 1);

    internal LimitTree Limits { get; }

    internal DemandMeter[] Meters { get; }

    internal bool CurtailsSolar => Instance.Site?.CurtailsSolar == true;

    /// <summary>Validates an instance.</summary>
    /// <param name="instance">The instance.</param>
    /// <exception cref="InvalidInputException">Lists every fault.</exception>
    public static Lot From(Instance instance)
    {
        Faults faults = new();
        InstanceRules.Check(instance, faults);
        faults.ThrowIfAny();
        return new Lot(instance);
    }

    /// <summary>The most solar that can be curtailed in a period.</summary>
    internal double CurtailableKw(int period) => CurtailsSolar ? Math.Max(0, Instance.SolarKw?[period] ?? 0) : 0;
}
