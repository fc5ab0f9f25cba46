using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Rainflow;

/// <summary>One rainflow point. Each turn is one solve with finer hinges or, with losses, one more choice of signs.</summary>
internal sealed class RainflowSearch(SweepContext context, RainflowMethod method, double budgetPpm) : IPointSearch
{
    private static readonly int[] HingesByTurn = [RainflowSolver.FirstHinges, 12, 24, 48];

    private readonly Problem _problem = context.Problem;
    private readonly Random _random = new(1);
    private Goal _goal;
    private int _turn;
    private int _fruitless;
    private (bool[][] Signs, double[][] Changes, double Ramp)? _best;

    public bool Improve(TimeSpan slice)
    {
        int turn = _turn++;
        _goal = method.GoalFor(budgetPpm - _problem.SpentPpm);
        RainflowSolver solver = SolverFor(turn);
        double before = context.Gap(budgetPpm);
        if (_best is { } best && turn % 4 != 3)
        {
            TrySigns(solver, Signs.FlipIdle(_problem, best.Signs, best.Changes, _random));
        }
        else
        {
            Relax(solver, turn);
        }

        _fruitless = context.Gap(budgetPpm) < 0.97 * before ? 0 : _fruitless + 1;
        return _problem.HasLosses ? _fruitless < 4 : _turn < HingesByTurn.Length;
    }

    private RainflowSolver SolverFor(int turn)
    {
        bool scouting = !method.KnowsDepthsFor(_goal.Limit);
        int hinges = HingesByTurn[Math.Clamp(turn, scouting ? 1 : 0, _problem.HasLosses ? 1 : HingesByTurn.Length - 1)];
        while (hinges > RainflowSolver.FirstHinges && MemoryEstimate.For(_problem.Lot, context.Options, context.Solver.Threads, hinges) > context.MemoryBytes)
        {
            hinges -= 4;
        }

        RainflowSolver solver = new(_problem, context.Solver, context.Tolerance, method.ExpectedDepths(_goal.Limit), hinges);

        // Where the front is flat, even an eighth of the budget lost to coarse hinges costs little ramp.
        return scouting ? solver with { Leeway = double.PositiveInfinity }
            : turn == 0 && _goal.Exchange * _goal.Limit / 8 < context.Options.TargetGap * context.Span ? solver.Coarse
            : solver;
    }

    private void Relax(RainflowSolver solver, int turn)
    {
        // With losses the relaxation has twice the variables and serves only for a bound and signs, so it starts coarse.
        bool coarse = _problem.HasLosses && turn == 0 && double.IsFinite(solver.Leeway);
        (FleetSolution solution, FreeSigns fleet) = (coarse ? solver.Coarse with { Tolerance = 3 * solver.Tolerance } : solver).SolveFree(_goal);
        if (!solution.IsFeasible)
        {
            return;
        }

        context.Archive.Prove(budgetPpm, solution.Bound, solution.Prices.PerPpm, double.PositiveInfinity);
        method.NoteSlope(_goal.Limit, solution.Prices.PerPpm);
        if (!_problem.HasLosses)
        {
            method.Keep(fleet.Changes(solution));
            return;
        }

        TrySigns(solver, Signs.Alternating(_problem, fleet, solution, _random));
        if ((_best is null || turn > 0 || _problem.Visits.Length < 20) && !context.IsTight(budgetPpm))
        {
            TrySigns(solver, Signs.Of(_problem, fleet.Changes(solution)));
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
