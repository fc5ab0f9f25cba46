using V2GService.Optimization.Methods.Windows.Branching;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>
/// One risingEdge point of a small lot: the root relaxation for a bound and a first schedule, and then a <see cref="PlanSearch"/> for
/// better schedules in turn with branching for a better bound.
/// </summary>
internal sealed class WindowSearch : IPointSearch
{
    /// <summary>Beyond this many vehicles, one vehicle's choices hardly matter: only moves of the whole fleet are worth a solve.</summary>
    public const int SmallLot = 40;

    // The root gets this share of a turn, while its bound lags its score by more than a share of what lies between that and the schedule.
    private const double RootShare = 0.7;
    private const double RootLagShare = 0.1;

    // Turns start short and grow, so that a generous time limit does not slow an easy point down.
    private const double FirstTurnSecondsPerPair = 0.003;
    private const double TurnGrowth = 1.5;
    private const int MostGrowingTurns = 30;

    // The share of the gap that each way is hoped to close in a turn. See Portfolio.
    private const double DiveHope = 0.01;
    private const double ModelHope = 0.03;
    private const double AnnealingHope = 0.05;
    private const double TreeHope = 0.25;

    /// <summary>With more windows than this the gap is spread thin, and hope falls for the ways that take one decision at a time.</summary>
    private const double FewWindows = 25;

    /// <summary>Once the tree is exhausted, the other ways get until this turn.</summary>
    private const int LastTurnWithoutTree = 8;

    private readonly SearchContext _context;
    private readonly double _budget;
    private readonly Goal _goal;
    private readonly Experience _experience;
    private readonly PlanSearch _plans;
    private Relaxation? _root;
    private BranchAndPrice? _tree;
    private Portfolio? _portfolio;
    private int _turn;

    private WindowSearch(SearchContext context, double budgetPpm, int seed, Experience experience)
    {
        (_context, _budget, _experience, _goal) = (context, budgetPpm, experience, Goal.WithinBudget(budgetPpm, context.Span));
        _plans = new PlanSearch(context, _goal, new Random(seed));
    }

    private double Score => _context.Archive.BestScore(_budget);

    private double Bound => _context.Archive.Bound(_budget);

    private bool IsTight => _context.IsTight(_budget);

    /// <summary>Starts the searches that suit a lot's size.</summary>
    public static Func<SearchContext, double, int, IPointSearch> StarterFor(Problem problem)
    {
        Experience experience = new();
        return (context, budgetPpm, seed) => problem.Visits.Length > SmallLot
            ? new FleetSearch(context, budgetPpm, seed, experience.Columns)
            : new WindowSearch(context, budgetPpm, seed, experience);
    }

    public bool Improve(TimeSpan slice)
    {
        Deadline deadline = new(slice);
        _plans.BorrowFromNeighbours();
        Relaxation root = _root ??= StartRoot(deadline);
        if (Lags(root))
        {
            SolveRoot(root, deadline.Share(RootShare));
            _plans.RoundRoot(root, deadline);
        }

        double growth = Math.Pow(TurnGrowth, Math.Min(_turn++, MostGrowingTurns));
        double seconds = FirstTurnSecondsPerPair * Math.Pow(_context.Problem.Visits.Length, 2) * growth;
        (_portfolio ??= Ways(root)).TakeTurn(new Deadline(TimeSpan.FromSeconds(Math.Min(deadline.Left.TotalSeconds, seconds))));
        return Lags(root) || (root.Changes is not null && (_tree?.CanGrow != false || _turn < LastTurnWithoutTree));
    }

    private Relaxation StartRoot(Deadline deadline)
    {
        _plans.StartFromRainflow(deadline);
        IEnumerable<WindowColumn[]> own = _plans.Best?.Patterns.Zip(_plans.Best.Changes, WindowColumn.AllOf)
            ?? _context.Problem.Visits.Select(_ => (WindowColumn[])[]);
        return new Relaxation(_context, _goal, _experience.Columns.With(own, _budget));
    }

    private bool Lags(Relaxation root) =>
        !root.Converged && !IsTight && (root.Changes is null || root.Score - Bound > RootLagShare * (Score - root.Score));

    private void SolveRoot(Relaxation root, Deadline deadline)
    {
        do
        {
            root.Solve(Score - _context.Tolerance, _context.Tolerance, mostRounds: 1, deadline);
            _context.Archive.Prove(root.Tangent);
        }
        while (Lags(root) && !deadline.HasPassed);

        _experience.Columns.Keep(_budget, root.Columns);
    }

    private Portfolio Ways(Relaxation root)
    {
        double few = Math.Min(1, Math.Pow(FewWindows / root.Columns.Sum(own => own.Sum(column => column.Weight)), 2));
        return new Portfolio(
            () => IsTight ? 0 : Score - Bound,
            (deadline => _plans.Dive(root, deadline), few * DiveHope),
            (deadline => _plans.AnnealOnModel(root, deadline), _context.Terms.Squares.Count > 0 ? ModelHope : 0),
            (deadline => _plans.Anneal(root, deadline), few * AnnealingHope),
            (deadline => RaiseBound(root, deadline), few * TreeHope));
    }

    private void RaiseBound(Relaxation root, Deadline deadline)
    {
        if (Lags(root))
        {
            SolveRoot(root, deadline);
        }
        else if (root.Changes is not null)
        {
            Branch(root, deadline);
        }
    }

    private void Branch(Relaxation root, Deadline deadline)
    {
        void Prove() => _context.Archive.Prove(Proof.Within(_budget, _tree.Bound, _context.Price));

        _tree ??= new BranchAndPrice(_context, [root], _experience.PseudoCosts);
        if (_experience.Trees.FarLarger(_budget, _tree.Leaves.Count()) is { } leaves)
        {
            _tree = new BranchAndPrice(_context, leaves.Select(root.Adopt), _experience.PseudoCosts);
            Prove();
        }

        for (bool first = true; _tree.CanGrow && !IsTight && (first || !deadline.HasPassed); first = false)
        {
            Relaxation? node = _tree.Grow(Score - _context.TightGap + (_context.Tolerance / 2));
            Prove();
            if (node is not null)
            {
                _plans.RoundNode(node);
            }
        }

        _experience.Trees.Keep(_budget, [.. _tree.Leaves.Select(leaf => leaf.AsLeaf())]);
    }
}
