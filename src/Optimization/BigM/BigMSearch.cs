using Google.OrTools.LinearSolver;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Simplex;
using V2GService.Optimization.Sweep;
using V2GService.Optimization.Windows;
using static System.FormattableString;

namespace V2GService.Optimization.BigM;

/// <summary>
/// One risingEdge point by the paper's MILP on SCIP. The bound is SCIP's; the schedule is the best for SCIP's windows
/// under the exact square and Φ. SCIP starts afresh on each turn, with more time and with tangents at what it found.
/// </summary>
internal sealed class BigMSearch(SweepContext context, double budgetPpm, int seed) : IPointSearch
{
    private readonly List<double[][]> _tangentPoints = [context.G2v.Changes, context.Floor.Changes];
    private int _turn;
    private int _closedTurns;

    public static IPointSearch Start(SweepContext context, double budgetPpm, int seed) => new BigMSearch(context, budgetPpm, seed);

    public bool Improve(TimeSpan slice)
    {
        using LinearModel linear = new("SCIP", context.Token);
        BigMModel model = new(linear, context.Problem, budgetPpm);
        _tangentPoints.ForEach(changes => model.AddTangentsAround(changes, Math.Sqrt(4 * context.Tolerance / context.Problem.Periods)));

        // Time is kept back for the solve that turns SCIP's windows into a schedule.
        double seconds = Math.Min(Math.Max(slice.TotalSeconds, 0.05) * (2 << Math.Min(_turn++, 10)), 0.9 * context.Deadline.Left.TotalSeconds);
        Solver scip = linear.Solver;
        scip.SetTimeLimit((long)Math.Max(10, 1000 * seconds));
        scip.SetSolverSpecificParametersAsString(Invariant($"misc/catchctrlc = FALSE\nlimits/absgap = {context.Tolerance:R}\nrandomization/randomseedshift = {seed}\n"));
        using MPSolverParameters parameters = new();
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
        Solver.ResultStatus status = linear.Solve(parameters);
        context.Token.ThrowIfCancellationRequested();
        if (status is not (Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE))
        {
            return true;
        }

        context.Archive.Prove(budgetPpm, linear.Objective.BestBound());
        Goal goal = double.IsFinite(budgetPpm) ? Goal.WithinBudget(budgetPpm, context.Span) : Goal.LeastRamp;
        if (Plan.Solve(context, model.Patterns(), goal) is { } plan && context.Offer(plan.Changes) is not null)
        {
            _tangentPoints.Add(plan.Changes);
        }

        return status != Solver.ResultStatus.OPTIMAL || ++_closedTurns < 5;
    }
}
