using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>The trade-off between an objective and battery degradation.</summary>
public record Front
{
    /// <summary>What is set against degradation. Values, bounds and the floor are in its unit.</summary>
    public Objective Objective { get; init; }

    /// <summary>The measure of degradation that the budgets limit.</summary>
    public required DegradationModel DegradationModel { get; init; }

    /// <summary>True once the solve has ended normally. Until then any point may change, its budget included.</summary>
    public required bool Complete { get; init; }

    /// <summary>A proven lower bound on the ramp of every schedule, in kW². Null until it is known, and with another objective.</summary>
    public double? RampFloor { get; init; }

    /// <summary>What a point's lowerBound is with no budget. Null until it is known.</summary>
    public double? Floor { get => field ?? RampFloor; init; }

    /// <summary>What gaps are a share of: the value at the least budget, less the floor. Null until that is known.</summary>
    public double? Span { get; init; }

    /// <summary>Where backup must discharge: the least budget that meets the needs, in ppm. The front starts there. Else null.</summary>
    public double? LeastPpm { get; init; }

    /// <summary>The point highest above the straight line from the first point to the last. Null while there are no points.</summary>
    public int? KneeIndex { get; init; }

    /// <summary>
    /// The point with the least bill + degradationCost − storedWorth; with the objective totalCost, the last. Otherwise null without
    /// a bill or without batteryCostPerKwh.
    /// </summary>
    public int? CheapestIndex { get; init; }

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
/// <param name="RampLowerBound">Proven: no schedule within this budget has a smaller ramp. In kW²; 0 with another objective.</param>
/// <param name="Gap">(value − lowerBound) / span: how far from optimal the schedule can be, as a share of what discharging can win.</param>
/// <param name="Metrics">The schedule's figures.</param>
/// <param name="FullForesight">With foresight onArrival: the figures for this budget with every stay known in advance.</param>
public sealed record FrontPoint(
    int Index, double BudgetPpm, double RampLowerBound, double Gap, Metrics Metrics, Metrics? FullForesight = null)
{
    /// <summary>
    /// Proven, in the objective's unit: no schedule within this budget that discharges no more than this one has a smaller value.
    /// With a dischargePrice of 0, no schedule within this budget has.
    /// </summary>
    public double LowerBound { get; init; } = RampLowerBound;

    /// <summary>
    /// (value − lowerBound) / (the value of uncontrolled charging − the least that any schedule could have): how far from optimal the
    /// schedule can be, as a share of all that scheduling can save. Null where uncontrolled charging, by missing promises, leaves
    /// nothing to save, and in fronts stored before this was measured.
    /// </summary>
    public double? GapOfSaving { get; init; }

    /// <summary>What was added to the objective for each kWh discharged at the plug, in the objective's unit.</summary>
    public double DischargePrice { get; init; }
}

/// <summary>Three references for a front.</summary>
/// <param name="NoVehicles">Base load less solar.</param>
/// <param name="Uncontrolled">Full power from arrival until each request is met, first come first served. It may miss promises.</param>
/// <param name="G2v">The least value with no discharge.</param>
public sealed record Baselines(Metrics NoVehicles, Metrics Uncontrolled, Metrics G2v);
