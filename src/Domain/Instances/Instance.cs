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

    /// <summary>The chargers and the grid connection.</summary>
    public required Station Station { get; init; }

    /// <summary>What drivers are promised, and the rules for discharge windows.</summary>
    public Policy Policy { get; init; } = new();

    /// <summary>The battery life that a discharge costs, for vehicles with no curve of their own.</summary>
    public StressCurve Stress { get; init; } = new();

    /// <summary>The stays to schedule. May be empty.</summary>
    public required ImmutableArray<Vehicle> Vehicles { get; init; }

    /// <summary>A forecast of the lot, such as yesterday's stays moved to this day. With foresight onArrival, it stands in for vehicles yet to come.</summary>
    public ImmutableArray<Vehicle>? ExpectedVehicles { get; init; }

    /// <summary>The price of energy at the plug, in your currency per kWh, one value a period. Discharge earns the same price. Reported, not optimised.</summary>
    public ImmutableArray<double>? PricePerKwh { get; init; }

    /// <summary>The grid's emissions in grams of CO2 per kWh, one value a period. Reported, not optimised.</summary>
    public ImmutableArray<double>? Co2GramsPerKwh { get; init; }

    /// <summary>The cost of replacing a battery, in your currency per kWh of capacity. Turns degradation into money.</summary>
    public double? BatteryCostPerKwh { get; init; }

    /// <summary>The same instance with omitted solar spelt out as zeros.</summary>
    internal Instance WithSolar() => SolarKw is null ? this with { SolarKw = [.. new double[BaseLoadKw.Length]] } : this;
}
