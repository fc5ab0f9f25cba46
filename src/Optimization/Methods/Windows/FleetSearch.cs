using V2GService.Optimization.Methods.Windows.Annealing;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>
/// One risingEdge point of a large lot. One vehicle's choices hardly matter there and rounding errors cancel, so all the work goes to
/// the relaxation, which starts from the columns of the nearest budget, and to drawing whole fleets from it.
/// </summary>
internal sealed class FleetSearch : IPointSearch
{
    /// <summary>The relaxation is solved to this many tolerances, in so many rounds a turn.</summary>
    private const double RootTolerances = 5;
    private const int RoundsPerTurn = 4;

    /// <summary>One dive in this many frees all vehicles, and the others one vehicle in this many.</summary>
    private const int DiveParts = 3;

    /// <summary>A dive fixes the vehicles in so many batches.</summary>
    private const int Batches = 4;

    private readonly SearchContext _context;
    private readonly ColumnPool _pool;
    private readonly Goal _goal;
    private readonly Random _random;
    private readonly Rounding _rounding;
    private readonly LocalSearch _local;
    private readonly Relaxation _root;
    private Plan? _best;
    private bool _hasSlid;

    public FleetSearch(SearchContext context, double budgetPpm, int seed, ColumnPool pool)
    {
        (_context, _pool, _random) = (context, pool, new Random(seed));
        _goal = Goal.WithinBudget(budgetPpm, context.Span);
        _rounding = new Rounding(context, _goal, _random);
        _local = new LocalSearch(context, _goal, _random);
        Schedule best = context.Archive.Best(budgetPpm).Schedule;
        IEnumerable<WindowColumn[]> own = Plan.PatternsOf(context, best).Zip(context.Problem.ChangesIn(best), WindowColumn.AllOf);
        _root = new Relaxation(context, _goal, pool.With(own, budgetPpm));
    }

    private double Score => _context.Archive.BestScore(_goal.Limit);

    public bool Improve(TimeSpan slice)
    {
        if (!_root.Converged)
        {
            _root.Solve(Score - _context.Tolerance, RootTolerances * _context.Tolerance, RoundsPerTurn, _context.Deadline);
            _context.Archive.Prove(_root.Tangent);
            _pool.Keep(_goal.Limit, _root.Columns);
            Try(_context.IsTight(_goal.Limit) ? null : _rounding.Draw(_root));
        }
        else if (_best is not null && !_hasSlid)
        {
            _hasSlid = true;
            Keep(_local.Slide(_best, new Deadline(slice)));
        }
        else
        {
            int count = _context.Problem.Visits.Length;
            int freed = _best is null || _random.Next(DiveParts) == 0 ? count : count / DiveParts;
            Try(_rounding.Dive(_root, _best, freed, Batches, Score, _context.Deadline));
        }

        return true;
    }

    private void Try(Pattern[]? patterns) => Keep(patterns is null ? null : Plan.Solve(_context, patterns, _goal));

    private void Keep(Plan? plan)
    {
        if (plan is not null && !(plan.Score >= _best?.Score) && _context.Archive.Offer(plan.Changes) is not null)
        {
            _best = plan;
        }
    }
}
