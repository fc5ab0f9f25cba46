using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Rainflow;

/// <summary>One rainflow point. Each turn is one solve with finer hinges or, with losses, one more choice of signs.</summary>
internal sealed class RainflowSearch(SweepContext context, RainflowMethod method, double budgetPpm) : IPointSearch
{
    private static readonly int[] HingesByTurn = [RainflowSolver.FirstHinges, 12, 24, 48];

    private readonly Problem _problem = context.Problem;
    private readonly Goal _goal = Goal.WithinBudget(budgetPpm - context.Problem.SpentPpm, context.Span);
    private readonly Random _random = new(1);
    private int _turn;
    private int _fruitless;
    private (bool[][] Signs, double[][] Changes, double Ramp)? _best;

    public bool Improve(TimeSpan slice)
    {
        int turn = _turn++;
        int hinges = HingesByTurn[Math.Min(turn, _problem.HasLosses ? 1 : HingesByTurn.Length - 1)];
        while (hinges > RainflowSolver.FirstHinges && MemoryEstimate.For(_problem.Lot, context.Options, context.Solver.Threads, hinges) > context.MemoryBytes)
        {
            hinges -= 4;
        }

        RainflowSolver solver = new(_problem, context.Solver, context.Tolerance, method.ExpectedDepths(_goal.Limit), hinges);
        double before = context.Gap(budgetPpm);
        if (_best is { } best && turn % 4 != 3)
        {
            TrySigns(solver, Signs.FlipIdle(_problem, best.Signs, best.Changes, _random));
        }
        else
        {
            Relax(solver);
        }

        _fruitless = context.Gap(budgetPpm) < 0.97 * before ? 0 : _fruitless + 1;
        return _problem.HasLosses ? _fruitless < 4 : _turn < HingesByTurn.Length;
    }

    private void Relax(RainflowSolver solver)
    {
        (FleetSolution solution, FreeSigns fleet) = solver.SolveFree(_goal);
        if (!solution.IsFeasible)
        {
            return;
        }

        context.Archive.Prove(budgetPpm, solution.Bound);
        if (!_problem.HasLosses)
        {
            method.Keep(fleet.Changes(solution));
            return;
        }

        TrySigns(solver, Signs.Of(_problem, fleet.Changes(solution)));
        if (!context.IsTight(budgetPpm))
        {
            TrySigns(solver, Signs.Alternating(_problem, fleet, solution, _random));
        }
    }

    private void TrySigns(RainflowSolver solver, bool[][] signs)
    {
        double[][]? changes = solver.SolveSigned(signs, _goal);
        if (method.Keep(changes) is { } candidate && !(candidate.Ramp >= _best?.Ramp))
        {
            _best = (signs, changes!, candidate.Ramp);
        }
    }
}
