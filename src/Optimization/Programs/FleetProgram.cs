using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>
/// A convex program for the whole lot. Its vehicles are tied only by the objective, the shared rows and the total degradation.
/// A solution's score is its value + DischargePrice · what it discharges, where values count from that with no vehicle.
/// </summary>
/// <param name="Problem">The visits and the shared rows.</param>
/// <param name="Terms">The objective.</param>
/// <param name="Vehicles">One program for each visit.</param>
/// <param name="Goal">What to minimise, and the limit on the other of the two.</param>
/// <param name="Tolerance">How close to optimal is close enough, in the objective's unit.</param>
internal sealed record FleetProgram(
    Problem Problem, ObjectiveTerms Terms, IReadOnlyList<VehicleProgram> Vehicles, Goal Goal, double Tolerance)
{
    public const double DefaultMargin = 1e-5;

    public double DischargePrice { get; init; }

    /// <summary>The solve may stop as soon as it has proven that the score is at least this.</summary>
    public double Cutoff { get; init; } = double.PositiveInfinity;

    /// <summary>The share of the budget and the caps that is left unused, so that rounding cannot break them.</summary>
    public double Margin { get; init; } = DefaultMargin;

    /// <summary>If set, the vehicles with more periods than this are eliminated along time, whatever that costs. Tests use it.</summary>
    public int? LongestShortStay { get; init; }

    /// <summary>If set, a vehicle that is eliminated whole has a dense factor only up to this many unknowns. Tests use it.</summary>
    public int? MostDenseUnknowns { get; init; }

    /// <summary>Whether runs of plain steps are eliminated in closed form. Tests turn it off.</summary>
    public bool Condenses { get; init; } = true;

    /// <summary>Whether the variables start from a schedule that is near the solution.</summary>
    public bool StartsNear { get; init; }

    /// <summary>How far the shared rows are loosened.</summary>
    public double LoosenedKw { get; init; } = SharedRows.LoosenedKw;

    /// <summary>Under a limit on the score, only its linear part may be set.</summary>
    public OwnCost OwnCostOf(VehicleProgram vehicle) => Terms.Own[vehicle.Visit.Index];
}

/// <summary>One of the two ε-constraint problems.</summary>
/// <param name="MinimisesScore">True for Eq. 1 under Eq. 32; false for Eq. 29 under Eq. 30.</param>
/// <param name="Limit">The limit on the other of the two: degradation in ppm, or the score. May be infinite.</param>
/// <param name="Exchange">A rough guess at the front's slope there, in score per ppm. It scales degradation to score.</param>
internal readonly record struct Goal(bool MinimisesScore, double Limit, double Exchange)
{
    /// <summary>A front's slope at some budget is about this share of span / budget.</summary>
    private const double TypicalSlope = 0.3;

    /// <summary>Near its end it is flatter.</summary>
    private const double SlopeAtEnd = 0.1;

    public static Goal LeastScore { get; } = new(true, double.PositiveInfinity, 0);

    /// <summary>For a program with no objective terms.</summary>
    public static Goal LeastDegradation { get; } = AtPrice(1);

    /// <summary>Whether the score is held to a limit, and so has a multiplier of its own.</summary>
    public bool LimitsScore => !MinimisesScore && double.IsFinite(Limit);

    /// <summary>The least score + price · degradation, with no limit on either. It takes the fewest iterations.</summary>
    public static Goal AtPrice(double perPpm) => new(false, double.PositiveInfinity, perPpm);

    public static Goal WithinBudget(double budgetPpm, double span) =>
        double.IsFinite(budgetPpm) ? new(true, budgetPpm, TypicalSlope * span / budgetPpm) : LeastScore;

    public static Goal WithinScore(double score, double span, double roughPpm) => new(false, score, SlopeAtEnd * span / roughPpm);
}

internal enum Outcome
{
    /// <summary>Feasible, and optimal within the tolerance.</summary>
    Solved,

    /// <summary>Feasible, but the solver could not close the last of the gap.</summary>
    Inexact,

    /// <summary>The bound passed the cutoff. The program may be infeasible.</summary>
    CutOff,

    /// <summary>No feasible point was found.</summary>
    Failed,
}

/// <summary>The result of solving a <see cref="FleetProgram"/>.</summary>
/// <param name="Outcome">How it ended.</param>
/// <param name="Score">The exact score of the values.</param>
/// <param name="Bound">
/// A proven lower bound on the score within the budget; with no budget but a price, on score + PerPpm·degradation.
/// </param>
/// <param name="Prices">The multipliers of what ties the vehicles together.</param>
/// <param name="Vehicles">One for each vehicle program.</param>
internal sealed record FleetSolution(Outcome Outcome, double Score, double Bound, Prices Prices, VehicleSolution[] Vehicles)
{
    public static FleetSolution Failure { get; } =
        new(Outcome.Failed, double.PositiveInfinity, double.NegativeInfinity, new Prices([], [], 0, 0, 0), []);

    public bool IsFeasible => Outcome is Outcome.Solved or Outcome.Inexact;
}

/// <param name="Values">By variable.</param>
/// <param name="RowDuals">By row; never negative.</param>
/// <param name="CapDual">The multiplier of the vehicle's own cap.</param>
internal sealed record VehicleSolution(double[] Values, double[] RowDuals, double CapDual);
