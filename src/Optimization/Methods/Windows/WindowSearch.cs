using V2GService.Optimization.Methods.Rainflow;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>
/// One risingEdge point of a small lot: the root relaxation for a bound, rounding and diving for a first schedule,
/// and then annealing for better schedules in turn with branching for a better bound.
/// </summary>
internal sealed class WindowSearch : IPointSearch
{
    /// <summary>Beyond this many vehicles, one vehicle's choices hardly matter: only moves of the whole fleet are worth a solve.</summary>
    public const int SmallLot = 40;

    // The root gets this share of a turn and so many rounds.
    private const double RootShare = 0.7;
    private const int RootRounds = 200;

    /// <summary>A dive fixes the vehicles in so many batches.</summary>
    private const int Batches = 10;

    // The first dives free all vehicles, and later ones three or four. There are at most so many for each vehicle.
    private const int WholeDives = 2;
    private const int FewestFreed = 3;
    private const int DivesPerVehicle = 4;

    // Turns start short and grow, so that a generous time limit does not slow an easy point down.
    private const double FirstTurnSecondsPerPair = 0.003;
    private const double TurnGrowth = 1.5;
    private const int MostGrowingTurns = 30;

    // The share of the first turn, and of later ones, that goes to schedules and not to the bound; and the dives' share of that.
    private const double FirstSearchShare = 0.7;
    private const double LaterSearchShare = 0.3;
    private const double DiveShare = 0.2;

    /// <summary>Annealing starts at this share of the gap.</summary>
    private const double Temperature = 0.1;

    /// <summary>Once the tree is exhausted, annealing gets until this turn.</summary>
    private const int LastTurnWithoutTree = 8;

    /// <summary>The rainflow solution is only a hint, so it is solved to this many tolerances.</summary>
    private const double HintTolerances = 10;

    /// <summary>Schedules of these multiples of the budget lend their windows.</summary>
    private static readonly double[] Neighbours = [1, 1.15, 1.5, 2.1];

    private readonly SearchContext _context;
    private readonly Visit[] _visits;
    private readonly double _budget;
    private readonly Goal _goal;
    private readonly ColumnPool _pool;
    private readonly PseudoCosts _pseudoCosts;
    private readonly Random _random;
    private readonly Rounding _rounding;
    private readonly LocalSearch _local;
    private readonly HashSet<Candidate> _borrowed = new(ReferenceEqualityComparer.Instance);
    private Relaxation? _root;
    private BranchAndPrice? _tree;
    private Plan? _best;
    private int _turn;

    private WindowSearch(SearchContext context, double budgetPpm, int seed, ColumnPool pool, PseudoCosts pseudoCosts)
    {
        (_pool, _pseudoCosts) = (pool, pseudoCosts);
        (_context, _visits, _budget, _random) = (context, context.Problem.Visits, budgetPpm, new Random(seed));
        _goal = Goal.WithinBudget(budgetPpm, context.Span);
        _rounding = new Rounding(context, _goal, _random);
        _local = new LocalSearch(context, _goal, _random);
    }

    private double Score => _context.Archive.BestScore(_budget);

    private bool IsTight => _context.IsTight(_budget);

    /// <summary>Starts the searches that suit a lot's size.</summary>
    public static Func<SearchContext, double, int, IPointSearch> StarterFor(Problem problem)
    {
        (ColumnPool pool, PseudoCosts pseudoCosts) = (new(), new());
        return (context, budgetPpm, seed) => problem.Visits.Length > SmallLot
            ? new FleetSearch(context, budgetPpm, seed, pool)
            : new WindowSearch(context, budgetPpm, seed, pool, pseudoCosts);
    }

    public bool Improve(TimeSpan slice)
    {
        Deadline deadline = new(slice);
        BorrowFromNeighbours();
        if (_root is null)
        {
            StartFromRainflow(deadline);
            _root = new Relaxation(_context, _goal, StartingColumns());
        }

        if (!_root.Converged)
        {
            _root.Solve(Score - _context.Tolerance, _context.Tolerance, RootRounds, deadline.Share(RootShare));
            _context.Archive.Prove(_root.Tangent);
            _pool.Keep(_budget, _root.Columns);
            Try(_rounding.Draw(_root), deadline);
        }

        double growth = Math.Pow(TurnGrowth, Math.Min(_turn, MostGrowingTurns));
        double seconds = FirstTurnSecondsPerPair * _visits.Length * _visits.Length * growth;
        deadline = new Deadline(TimeSpan.FromSeconds(Math.Min(deadline.Left.TotalSeconds, seconds)));
        SeekSchedules(deadline.Share(_turn++ == 0 ? FirstSearchShare : LaterSearchShare));
        return Branch(deadline);
    }

    private void SeekSchedules(Deadline deadline)
    {
        Deadline diving = deadline.Share(DiveShare);
        for (int dives = 0; !IsTight && !diving.HasPassed && dives < DivesPerVehicle * _visits.Length; dives++)
        {
            Dive(_turn == 1 && dives < WholeDives ? _visits.Length : FewestFreed + _random.Next(2), deadline);
        }

        if (_best is not null && !IsTight)
        {
            double temperature = Temperature * (Score - _context.Archive.Bound(_budget));
            _local.Anneal(_best, _root!.Columns, temperature, deadline, plan => Keep(plan) && IsTight);
        }
    }

    private bool Branch(Deadline deadline)
    {
        if (_root is not { Converged: true, Changes: not null })
        {
            return !_root!.Converged;
        }

        _tree ??= new BranchAndPrice(_context, _root, _pseudoCosts);
        for (bool first = true; _tree.CanGrow && !IsTight && (first || !deadline.HasPassed); first = false)
        {
            Relaxation node = _tree.Grow(Score - _context.Tolerance);
            Prove(_tree.Bound);
            Keep(Plan.Solve(_context, _rounding.Draw(node), _goal, Score));
        }

        return _tree.CanGrow || _turn < LastTurnWithoutTree;
    }

    private void Prove(double bound) => _context.Archive.Prove(Proof.Within(_budget, bound, _context.Price));

    private void Dive(int freed, Deadline deadline)
    {
        if (_rounding.Dive(_root!, _best, freed, Batches, Score, deadline) is { } found)
        {
            Try(found, deadline);
        }
    }

    /// <summary>Tries the windows of the best schedules within this budget and somewhat above it.</summary>
    private void BorrowFromNeighbours()
    {
        foreach (double reach in Neighbours)
        {
            Candidate neighbour = _context.Archive.Best(_budget * reach);
            if (neighbour.Ppm > 0 && _borrowed.Add(neighbour))
            {
                Pattern[] patterns = Plan.Affordable(Plan.PatternsOf(_context, neighbour.Schedule), _budget);
                Keep(Plan.Solve(_context, patterns, _goal, _best?.Score ?? double.PositiveInfinity));
            }
        }
    }

    /// <summary>Rainflow never counts less than rising edge, so its runs of discharge are windows that the budget affords.</summary>
    private void StartFromRainflow(Deadline deadline)
    {
        if (double.IsFinite(_budget) || _context.Terms.PricesWear)
        {
            double[] depths = SolvedPoints.GuessDepths(_context.Problem, _budget);
            RainflowSolver solver = new(_context, HintTolerances * _context.Tolerance, depths, RainflowSolver.FirstHinges);
            if (solver.Coarse.SolveFree(_goal, mayFail: true).Draft is { } draft)
            {
                Try(Plan.Affordable(Plan.PatternsNear(_context, draft), _budget), deadline);
            }
        }
    }

    private WindowColumn[][] StartingColumns() =>
        _pool.With(_best?.Patterns.Zip(_best.Changes, WindowColumn.AllOf) ?? _visits.Select(_ => (WindowColumn[])[]), _budget);

    private void Try(Pattern[] patterns, Deadline deadline)
    {
        if (Plan.Solve(_context, patterns, _goal) is { } plan)
        {
            Keep(plan);
            Keep(IsTight ? null : _local.Slide(plan, deadline));
        }
    }

    private bool Keep(Plan? plan)
    {
        if (plan is null || plan.Score >= _best?.Score || _context.Archive.Offer(plan.Changes) is not { } candidate)
        {
            return false;
        }

        _borrowed.Add(candidate);
        _best = plan;
        return true;
    }
}
