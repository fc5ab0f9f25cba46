using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Search;

/// <summary>What a solving method works with once the two ends of the front are known.</summary>
/// <param name="Problem">The lot, with its promises settled.</param>
/// <param name="Terms">The objective.</param>
/// <param name="Options">What was asked for.</param>
/// <param name="Solver">Solves convex programs under the sweep's token, on all of its threads.</param>
/// <param name="Archive">Takes the schedules and bounds.</param>
/// <param name="Finisher">Turns drafts into schedules for chargers.</param>
/// <param name="G2v">The end with no discharge.</param>
/// <param name="Floor">The end with no budget.</param>
/// <param name="Deadline">When the search's time is up.</param>
/// <param name="FitsInMemory">Whether a rainflow program with so many hinges does.</param>
internal sealed record SearchContext(
    Problem Problem,
    ObjectiveTerms Terms,
    SolveOptions Options,
    ProgramSolver Solver,
    Archive Archive,
    Finisher Finisher,
    Draft G2v,
    Draft Floor,
    Deadline Deadline,
    Func<int, bool> FitsInMemory)
{
    // A convex program is solved to a part of the gap asked for: a smaller one in risingEdge, whose searches compare many of them.
    private const double RainflowToleranceShare = 0.2;
    private const double RisingEdgeToleranceShare = 0.04;

    // And never more or less closely than these shares of the span.
    private const double FinestShare = 1e-5;
    private const double CoarsestShare = 1e-3;

    /// <summary>A gap of this many tolerances cannot be narrowed by solving again.</summary>
    private const double TolerancesInGap = 3;

    /// <summary>With no margin at all, the last budget would buy the floor's last digits at any cost.</summary>
    private const double LeastMarginShare = 1e-4;

    private readonly double _finestTolerance = Terms.FinestTolerance;

    /// <summary>All that discharging can win.</summary>
    public double Span => SpanBetween(G2v, Floor);

    /// <summary>The price on discharge at the floor.</summary>
    public double Price => Floor.Price;

    /// <summary>How closely a convex program is solved.</summary>
    public double Tolerance
    {
        get
        {
            double share = Options.DegradationModel == DegradationModel.Rainflow ? RainflowToleranceShare : RisingEdgeToleranceShare;
            return Math.Max(Span * Math.Clamp(share * Options.TargetGap, FinestShare, CoarsestShare), _finestTolerance);
        }
    }

    /// <summary>How far above the least that is reached the last point may be.</summary>
    public double Margin => Math.Max(Options.RampTolerance, LeastMarginShare) * Span;

    /// <summary>How far from its bound a draft may be, with room for what finishing it may cost.</summary>
    public double TightGap => Math.Max((Options.TargetGap * Span) - Finisher.Polisher.Allowance, TolerancesInGap * Tolerance);

    public CancellationToken Token => Solver.Token;

    public static double SpanBetween(Draft g2v, Draft floor) => g2v.Value - (floor.Bound - (floor.Price * floor.DischargedKwh));

    public double Gap(double budgetPpm) => (Archive.BestScore(budgetPpm) - Archive.Bound(budgetPpm)) / Span;

    /// <summary>Whether the best draft is close enough.</summary>
    public bool IsTight(double budgetPpm) => IsTight(budgetPpm, Archive.BestScore(budgetPpm));

    /// <summary>The same for a score that the archive has not been given.</summary>
    public bool IsTight(double budgetPpm, double score) => score - Archive.Bound(budgetPpm) <= TightGap;

    /// <summary>A program at the floor's price.</summary>
    public FleetProgram Program(IReadOnlyList<VehicleProgram> vehicles, Goal goal, double tolerance) =>
        new(Problem, Terms, vehicles, goal, tolerance) { DischargePrice = Price };
}
