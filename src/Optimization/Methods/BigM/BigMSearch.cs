using V2GService.Optimization.Engines.Simplex;
using V2GService.Optimization.Methods.Windows;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using static System.FormattableString;

namespace V2GService.Optimization.Methods.BigM;

/// <summary>
/// One risingEdge point by the paper's MILP on SCIP. The bound is SCIP's; the schedule is the best for SCIP's windows
/// under the exact square and Φ. SCIP starts afresh on each turn, with more time and with tangents at what it found.
/// </summary>
internal sealed class BigMSearch(SearchContext context, double budgetPpm, int seed) : IPointSearch
{
    /// <summary>The first turn takes two slices, and each later one twice the one before, up to this many times.</summary>
    private const int MostDoublings = 10;

    /// <summary>SCIP gets at most this share of the time left; the rest is for the solve that turns its windows into a schedule.</summary>
    private const double MostShare = 0.9;

    /// <summary>After this many turns that SCIP solves to the end, more tangents have stopped helping.</summary>
    private const int MostClosedTurns = 5;

    /// <summary>SCIP holds its rows to about 10⁻⁶, so its bound is lowered by this share of the objective's spread.</summary>
    private const double BoundRounding = 1e-6;

    /// <summary>SCIP starts anew in each turn, so a shorter one would be all setting up.</summary>
    private static readonly TimeSpan ShortestTurn = TimeSpan.FromMilliseconds(50);

    private readonly List<double[][]> _tangentPoints = [context.G2v.Changes, context.Floor.Changes];
    private int _turn;
    private int _closedTurns;

    public static IPointSearch Start(SearchContext context, double budgetPpm, int seed) => new BigMSearch(context, budgetPpm, seed);

    public bool Improve(TimeSpan slice)
    {
        LinearModel linear = new(context.Token);
        BigMModel model = new(linear, context.Problem, context.Terms, budgetPpm, context.Price, wholeSquares: false);
        _tangentPoints.ForEach(changes => model.AddTangentsAround(context.Problem.FleetKw(changes), context.Tolerance));
        LinearResult result = Solve(linear, slice);
        if (!result.HasSolution)
        {
            return result.Status == LinearStatus.OutOfTime;
        }

        double bound = result.Bound - (BoundRounding * context.Terms.Spread);
        context.Archive.Prove(Proof.Within(budgetPpm, bound, context.Price));
        var goal = Goal.WithinBudget(budgetPpm, context.Span);
        if (Plan.Solve(context, model.Patterns(), goal) is { } plan && context.Archive.Offer(plan.Changes) is not null)
        {
            _tangentPoints.Add(plan.Changes);
        }

        return result.Status != LinearStatus.Optimal || ++_closedTurns < MostClosedTurns;
    }

    private LinearResult Solve(LinearModel linear, TimeSpan slice)
    {
        double wanted = Math.Max(slice.TotalMilliseconds, ShortestTurn.TotalMilliseconds) * (2 << Math.Min(_turn++, MostDoublings));
        var limit = TimeSpan.FromMilliseconds(Math.Min(wanted, MostShare * context.Deadline.Left.TotalMilliseconds));
        string parameters = Invariant($"limits/absgap = {context.Tolerance:R}\nrandomization/randomseedshift = {seed}\n");
        return Scip.Solve(linear, parameters, limit, context.Token);
    }
}
