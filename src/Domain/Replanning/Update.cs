using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>
/// What is true now. Every series runs from the start of the plan being followed; its values for past periods are not used.
/// </summary>
public record Update
{
    /// <summary>The present moment (ISO 8601 with an offset). Periods that began before it are past.</summary>
    public required DateTimeOffset Now { get; init; }

    /// <summary>Vehicles that are new or have changed, by id.</summary>
    public ImmutableArray<VehicleChange>? Vehicles { get; init; }

    /// <summary>A new demand forecast in kW. A longer one makes the horizon grow; every other series must then grow with it.</summary>
    public ImmutableArray<double>? BaseLoadKw { get; init; }

    /// <summary>A new solar forecast in kW.</summary>
    public ImmutableArray<double>? SolarKw { get; init; }

    /// <summary>The ids of vehicles that never came. They go, with their past.</summary>
    public ImmutableArray<string>? RemoveVehicles { get; init; }

    /// <summary>The station's fields that have changed.</summary>
    public StationChange? Station { get; init; }

    /// <summary>The grid connection's fields that have changed. timedLimits replaces the whole list.</summary>
    public GridConnection? Site { get; init; }

    /// <summary>Circuits that are new, or the fields of known ones that have changed, by id.</summary>
    public ImmutableArray<Circuit>? Circuits { get; init; }

    /// <summary>The tariff's fields that have changed.</summary>
    public TariffChange? Tariff { get; init; }

    /// <summary>The policy's fields that have changed.</summary>
    public PolicyChange? Policy { get; init; }

    /// <summary>A new net load to follow, in kW.</summary>
    public ImmutableArray<double>? TargetKw { get; init; }

    /// <summary>New prices of energy either way, per kWh.</summary>
    public ImmutableArray<double>? PricePerKwh { get; init; }

    /// <summary>New emissions, in grams of CO2 per kWh.</summary>
    public ImmutableArray<double>? Co2GramsPerKwh { get; init; }

    /// <summary>
    /// The new instance starts here (ISO 8601 with an offset; at most now), or at the last boundary of a period and of every metering
    /// window before it. Energies, promises, open cycles and reachedKw carry over, and budgets cover only what is left.
    /// </summary>
    public DateTimeOffset? DropBefore { get; init; }
}

/// <summary>An update, with the schedule that is being followed and the budget.</summary>
internal sealed record ReplanRequest : Update
{
    /// <summary>The schedule being followed: a point's index, knee, cheapest, g2v or uncontrolled.</summary>
    public required string Schedule { get; init; }

    /// <summary>
    /// The new instance's budget in ppm, what its past has spent included. Unset: the followed point's budget, or its rainflowPpm if
    /// that is larger, less what dropBefore leaves behind; with totalCost, none.
    /// </summary>
    public double? BudgetPpm { get; init; }
}
