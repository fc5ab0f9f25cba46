using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>
/// What is minimised: ramp (kW²), cost (the bill less storedWorth), peak (kW), emissions (kg), tracking (kW² off targetKw) or
/// totalCost (cost plus degradationCost).
/// </summary>
public enum Objective
{
    /// <summary>The sum of the squared steps of the net load.</summary>
    Ramp,

    /// <summary>The bill for energy and demand, less the worth of what the batteries gain.</summary>
    Cost,

    /// <summary>The largest net load.</summary>
    Peak,

    /// <summary>The vehicles' share of the emissions.</summary>
    Emissions,

    /// <summary>The sum of the squared distances of the net load from a target.</summary>
    Tracking,

    /// <summary>The same as cost, plus what the degradation costs.</summary>
    TotalCost,
}

/// <summary>How degradation is counted: risingEdge sums over discharge windows, as the paper does; rainflow over true cycles.</summary>
public enum DegradationModel
{
    /// <summary>One discharge for each run from a discharging period to the next charging period.</summary>
    RisingEdge,

    /// <summary>Full cycles and falling half cycles of the energy series.</summary>
    Rainflow,
}

/// <summary>How budgets are spread: even is i/n of the last budget, quadratic is (i/n)².</summary>
public enum Spacing
{
    /// <summary>i/n of the last budget.</summary>
    Even,

    /// <summary>(i/n)² of the last budget.</summary>
    Quadratic,
}

/// <summary>
/// How the risingEdge MILP is written: windows has a column for each discharge window; bigM is the paper's Eqs. 10–27, repaired,
/// and far slower.
/// </summary>
public enum Formulation
{
    /// <summary>One column for each discharge window.</summary>
    Windows,

    /// <summary>The paper's Eqs. 10–27, repaired.</summary>
    BigM,
}

/// <summary>What the planner knows: full is every stay from the start; onArrival learns of each vehicle when it arrives.</summary>
public enum Foresight
{
    /// <summary>Every stay is known from the start.</summary>
    Full,

    /// <summary>A vehicle is known from its arrival.</summary>
    OnArrival,
}

/// <summary>Which front to compute, and how hard to try.</summary>
public sealed record SolveOptions
{
    /// <summary>What is set against degradation.</summary>
    public Objective Objective { get; init; }

    /// <summary>
    /// Added to the objective for each kWh discharged at the plug, in the objective's unit. Unset: for each point, about the least
    /// price at which wasting energy as losses does not pay. 0: the pure optimum, even if it shuttles energy between vehicles.
    /// </summary>
    public double? DischargePrice { get; init; }

    /// <summary>The measure of degradation that the budget limits.</summary>
    public DegradationModel DegradationModel { get; init; }

    /// <summary>The number of budgets after the first: the front has one point more. totalCost always has two points.</summary>
    public int Steps { get; init; } = 10;

    /// <summary>How the budgets are spread between zero and the last.</summary>
    public Spacing Spacing { get; init; }

    /// <summary>Exactly these budgets, ascending, in ppm of battery life summed over vehicles, in place of steps.</summary>
    public ImmutableArray<double>? BudgetsPpm { get; init; }

    /// <summary>The last point may have a value this much above the least reached, as a share of the span.</summary>
    public double RampTolerance { get; init; } = 0.005;

    /// <summary>Work on a point stops once its gap is at most this; where discharging wins nothing, once its gapOfSaving is.</summary>
    public double TargetGap { get; init; } = 0.005;

    /// <summary>The time for the whole job, in seconds. Every point still gets a valid schedule and its true gap.</summary>
    public double TimeLimitSeconds { get; init; } = 60;

    /// <summary>risingEdge only: how the MILP is written.</summary>
    public Formulation Formulation { get; init; }

    /// <summary>Whether arrivals are known in advance. onArrival needs the rainflow model.</summary>
    public Foresight Foresight { get; init; }

    /// <summary>Whether the last point is the optimum with no budget.</summary>
    internal bool SeeksOptimum => Objective == Objective.TotalCost && BudgetsPpm is null;

    /// <summary>The most points that the front can have.</summary>
    internal int Points => BudgetsPpm?.Length ?? (SeeksOptimum ? 1 : Steps) + 1;
}
