using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>The trade-off between ramping and battery degradation.</summary>
public record Front
{
    /// <summary>The measure of degradation that the budgets limit.</summary>
    public required DegradationModel DegradationModel { get; init; }

    /// <summary>True once the solve has ended normally. Until then any point may change, its budget included.</summary>
    public required bool Complete { get; init; }

    /// <summary>A proven lower bound on the ramp at any degradation, in kW². The span is the g2v ramp less this. Null until it is known.</summary>
    public double? RampFloor { get; init; }

    /// <summary>The index of the point highest above the straight line from the first point to the last. Null while there are no points.</summary>
    public int? KneeIndex { get; init; }

    /// <summary>Promises that cannot be kept. With full foresight, every point keeps the same reduced promises.</summary>
    public ImmutableArray<Shortfall> Shortfalls { get; init; } = [];

    /// <summary>The instance's warnings, then the solve's.</summary>
    public ImmutableArray<Notice> Warnings { get; init; } = [];

    /// <summary>What the points are to be compared with. Null until g2v is solved.</summary>
    public Baselines? Baselines { get; init; }

    /// <summary>One point for each budget, ascending.</summary>
    public ImmutableArray<FrontPoint> Points { get; init; } = [];
}

/// <summary>The best schedule found for one degradation budget.</summary>
/// <param name="Index">The point's place in the front, from 0, and the key of its schedule.</param>
/// <param name="BudgetPpm">The most degradation allowed, in ppm of battery life summed over vehicles.</param>
/// <param name="RampLowerBound">Proven: no schedule within this budget has a smaller ramp. In kW².</param>
/// <param name="Gap">(ramp − rampLowerBound) / span: how far from optimal the schedule can be, as a share of all that discharging can win.</param>
/// <param name="Metrics">The schedule's figures.</param>
/// <param name="FullForesight">With foresight onArrival: the figures of the best schedule found for this budget with every stay known in advance.</param>
public sealed record FrontPoint(int Index, double BudgetPpm, double RampLowerBound, double Gap, Metrics Metrics, Metrics? FullForesight = null);

/// <summary>Three references for a front.</summary>
/// <param name="NoVehicles">Base load less solar.</param>
/// <param name="Uncontrolled">Every vehicle at full power from arrival until its request is met, first come first served. It alone may miss promises.</param>
/// <param name="G2v">The least ramp with no discharge.</param>
public sealed record Baselines(Metrics NoVehicles, Metrics Uncontrolled, Metrics G2v);

/// <summary>Why a promise cannot be kept: stayTooShort, batteryFull or stationLimit.</summary>
public enum ShortfallCause
{
    /// <summary>Full power for the whole stay is not enough.</summary>
    StayTooShort,

    /// <summary>The battery has too little room.</summary>
    BatteryFull,

    /// <summary>The station's import limit is shared with other vehicles.</summary>
    StationLimit,
}

/// <summary>A promise that cannot be kept in full.</summary>
/// <param name="VehicleId">The vehicle's id.</param>
/// <param name="MissingKwh">By how much the promise is reduced, in kWh.</param>
/// <param name="Cause">The limit that binds.</param>
public sealed record Shortfall(string VehicleId, double MissingKwh, ShortfallCause Cause);
