using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>One scheduling problem: a load curve, a charging station and the vehicles that visit it.</summary>
public record Instance
{
    /// <summary>A label for people; it has no effect on the result.</summary>
    public string Name { get; init; } = "";

    /// <summary>When the first period begins (ISO 8601 with an offset).</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>The length of every period, in minutes.</summary>
    public required int PeriodMinutes { get; init; }

    /// <summary>The IANA name of the lot's clock, such as America/Los_Angeles. Unset: the offset of start.</summary>
    public string? TimeZone { get; init; }

    /// <summary>Demand without the vehicles, in kW, averaged over each period. Its length sets the horizon.</summary>
    public required ImmutableArray<double> BaseLoadKw { get; init; }

    /// <summary>Solar generation in kW, one value a period. Unset: none.</summary>
    public ImmutableArray<double>? SolarKw { get; init; }

    /// <summary>The chargers, and the limits on all of them together.</summary>
    public required Station Station { get; init; }

    /// <summary>The grid connection, which the vehicles share with the base load and solar. Unset: no limit.</summary>
    public GridConnection? Site { get; init; }

    /// <summary>Feeders, panels and cables with limits of their own, as a forest. A vehicle names its own in circuitId.</summary>
    public ImmutableArray<Circuit>? Circuits { get; init; }

    /// <summary>What drivers are promised, and the rules for discharge windows.</summary>
    public Policy Policy { get; init; } = new();

    /// <summary>The battery life that a discharge costs, for vehicles with no curve of their own.</summary>
    public StressCurve Stress { get; init; } = new();

    /// <summary>The stays to schedule. May be empty.</summary>
    public required ImmutableArray<Vehicle> Vehicles { get; init; }

    /// <summary>A forecast, such as yesterday's stays moved to this day. With foresight onArrival, it stands in for arrivals.</summary>
    public ImmutableArray<Vehicle>? ExpectedVehicles { get; init; }

    /// <summary>What the site pays for its net load. The objective cost minimises it.</summary>
    public Tariff? Tariff { get; init; }

    /// <summary>The net load to follow, in kW, one value a period. The objective tracking minimises the distance from it.</summary>
    public ImmutableArray<double>? TargetKw { get; init; }

    /// <summary>The price of energy either way, in your currency per kWh, one value a period. Without a tariff, it sets the bill.</summary>
    public ImmutableArray<double>? PricePerKwh { get; init; }

    /// <summary>The grid's emissions in grams of CO2 per kWh, one value a period. The objective emissions needs it.</summary>
    public ImmutableArray<double>? Co2GramsPerKwh { get; init; }

    /// <summary>The cost of replacing a battery, in your currency per kWh of capacity. Turns degradation into money.</summary>
    public double? BatteryCostPerKwh { get; init; }

    /// <summary>The tariff, or else pricePerKwh as both of its prices.</summary>
    internal Tariff? TariffInForce =>
        Tariff ?? (PricePerKwh is { } price ? new Tariff { ImportPricePerKwh = price, ExportPricePerKwh = price } : null);

    /// <summary>The same instance with omitted solar spelt out as zeros.</summary>
    internal Instance WithSolar() => SolarKw is null ? this with { SolarKw = [.. new double[BaseLoadKw.Length]] } : this;
}
