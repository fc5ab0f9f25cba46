using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Rainflow;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Windows;

/// <summary>
/// One risingEdge point by window columns: the root relaxation for a bound, rounding and diving for a first schedule,
/// and then annealing for better schedules in turn with branching for a better bound.
/// </summary>
internal sealed class WindowSearch : IPointSearch
{
    /// <summary>Beyond this many vehicles, one vehicle's choices hardly matter: only moves of the whole fleet are worth a solve.</summary>
    public const int SmallLot = 40;

    private readonly SweepContext _context;
    private readonly Visit[] _visits;
    private readonly double _budget;
    private readonly Goal _goal;
    private readonly Random _random;
    private readonly Rounding _rounding;
    private readonly LocalSearch _local;
    private readonly HashSet<Candidate> _borrowed = new(ReferenceEqualityComparer.Instance);
    private Relaxation? _root;
    private BranchAndPrice? _tree;
    private Plan? _best;
    private int _turn;

    private WindowSearch(SweepContext context, double budgetPpm, int seed)
    {
        (_context, _visits, _budget, _random) = (context, context.Problem.Visits, budgetPpm, new Random(seed));
        _goal = double.IsFinite(budgetPpm) ? Goal.WithinBudget(budgetPpm, context.Span) : Goal.LeastRamp;
        _rounding = new Rounding(context, _goal, _random);
        _local = new LocalSearch(context, _goal, _random);
    }

    private double Ramp => _context.Archive.Best(_budget).Ramp;

    private bool IsTight => _context.IsTight(_budget);

    public static IPointSearch Start(SweepContext context, double budgetPpm, int seed) => new WindowSearch(context, budgetPpm, seed);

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
            _root.Solve(Ramp - _context.Tolerance, (_visits.Length > SmallLot ? 5 : 1) * _context.Tolerance, 200, deadline.Share(0.7));
            _context.Archive.Prove(_budget, _root.Bound);
            Try(_rounding.Draw(_root), deadline);
        }

        if (_visits.Length > SmallLot)
        {
            while (!IsTight && !deadline.HasPassed)
            {
                Dive(_best is null || _random.Next(3) == 0 ? _visits.Length : _visits.Length / 3, deadline);
            }

            return true;
        }

        // Turns start short and grow, so that a generous time limit does not slow an easy point down.
        deadline = new Deadline(TimeSpan.FromSeconds(Math.Min(deadline.Left.TotalSeconds, 0.003 * _visits.Length * _visits.Length * Math.Pow(1.5, Math.Min(_turn, 30)))));
        Deadline searching = deadline.Share(_turn++ == 0 ? 0.7 : 0.3);
        Deadline diving = searching.Share(0.2);
        for (int dives = 0; !IsTight && !diving.HasPassed && dives < 4 * _visits.Length; dives++)
        {
            Dive(_turn == 1 && dives < 2 ? _visits.Length : 3 + _random.Next(2), searching);
        }

        if (_best is not null && !IsTight)
        {
            _local.Anneal(_best, _root.Columns, 0.1 * (Ramp - _context.Archive.Bound(_budget)), searching, plan => Keep(plan) && IsTight);
        }

        return Branch(deadline);
    }

    private bool Branch(Deadline deadline)
    {
        if (_root is not { Converged: true, Energies: not null })
        {
            return !_root!.Converged;
        }

        _tree ??= new BranchAndPrice(_context, _root);
        for (bool first = true; _tree.CanGrow && !IsTight && (first || !deadline.HasPassed); first = false)
        {
            Relaxation node = _tree.Grow(Ramp - _context.Tolerance);
            _context.Archive.Prove(_budget, Math.Min(_tree.Bound, Ramp));
            Keep(Plan.Solve(_context, _rounding.Draw(node), _goal, Ramp));
        }

        return _tree.CanGrow || _turn < 8;
    }

    /// <summary>Frees some vehicles of the best plan, or all, and dives again.</summary>
    private void Dive(int freed, Deadline deadline)
    {
        Pattern?[] patterns = _best is null ? new Pattern?[_visits.Length] : [.. _best.Patterns];
        int[] order = [.. Enumerable.Range(0, _visits.Length)];
        _random.Shuffle(order);
        foreach (int i in order.Take(freed))
        {
            patterns[i] = null;
        }

        if (_rounding.Dive(_root!, patterns, _visits.Length > SmallLot ? 4 : 10, freed < _visits.Length ? Ramp : double.PositiveInfinity, deadline) is { } found)
        {
            Try(found, deadline);
        }
    }

    /// <summary>Tries the windows of the best schedules within this budget and somewhat above it.</summary>
    private void BorrowFromNeighbours()
    {
        foreach (double reach in (ReadOnlySpan<double>)[1, 1.15, 1.5, 2.1])
        {
            Candidate neighbour = _context.Archive.Best(_budget * reach);
            if (neighbour.Ppm > 0 && (reach < 2 || _visits.Length <= SmallLot) && _borrowed.Add(neighbour))
            {
                Pattern[] patterns = Plan.Affordable(Plan.PatternsOf(_context, neighbour.Schedule), _budget, (_, window) => window.Last - window.First);
                Keep(Plan.Solve(_context, patterns, _goal, _best?.Ramp ?? double.PositiveInfinity));
            }
        }
    }

    /// <summary>
    /// Rainflow never counts less than rising edge, so its runs of discharge are windows that the budget affords. In a
    /// large lot, rounding the root does as well and this solve only costs time.
    /// </summary>
    private void StartFromRainflow(Deadline deadline)
    {
        if (double.IsFinite(_budget) && _visits.Length <= SmallLot)
        {
            RainflowSolver solver = new(_context.Problem, _context.Solver, 10 * _context.Tolerance, RainflowMethod.GuessDepths(_context.Problem, _budget), RainflowSolver.FirstHinges);
            if (solver.Coarse.SolveFree(_goal) is ({ IsFeasible: true } solution, { } fleet))
            {
                Pattern[] patterns = [.. _visits.Zip(fleet.Changes(solution), (visit, changes) => Pattern.Of(visit, changes, 0.5))];
                Try(Plan.Affordable(patterns, _budget, (_, window) => window.Last - window.First), deadline);
            }
        }
    }

    private WindowColumn[][] StartingColumns() => [.. _visits.Select((_, i) => (_best?.Patterns[i].Windows ?? [])
        .Select(window => new WindowColumn(window, Array.ConvertAll(_best!.Changes[i][window.First..(window.Last + 1)], change => -change))).ToArray())];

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
        if (plan is null || plan.Ramp >= _best?.Ramp || _context.Offer(plan.Changes) is not { } candidate)
        {
            return false;
        }

        _borrowed.Add(candidate);
        _best = plan;
        return true;
    }
}
