using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>
/// The linear relaxation of the window-column MILP at one node, solved by column generation. The master decomposes by
/// vehicle and so does pricing, so a round is linear in the fleet.
/// </summary>
internal sealed class Relaxation
{
    // Early masters are solved loosely, since their central duals price better columns: to a share of the gap that is still open,
    // between a share of the tolerance and a share of the span.
    private const double ShareOfOpenGap = 0.3;
    private const double FinestShare = 0.25;
    private const double LoosestShare = 0.02;

    /// <summary>A round gains if it moves the master or the bound by this share of the tolerance.</summary>
    private const double GainShare = 0.1;
    private const int MostStalledRounds = 15;

    /// <summary>
    /// The last of a root's tail is not worth its rounds: it ends within this share of the way to the cutoff, or of as much of the span.
    /// A leaf's bound is final, so that has no such end.
    /// </summary>
    private const double TailShare = 0.05;

    // A column stays if it is heavy. A light one stays while there is room, and an idle one too in a round that gained nothing.
    private const double HeavyWeight = 0.02;
    private const double IdleWeight = 1e-3;
    private const int LeastRoom = 40;

    /// <summary>A master's work grows with the cube of its columns, so a child inherits only those that were in use.</summary>
    private const double LeastInheritedWeight = 0.003;

    /// <summary>A master's duals swing from round to round. So it also prices this far from them toward the best so far.</summary>
    private const double Smoothing = 0.5;

    /// <summary>How many columns a visit gets in a round besides those of its shortest path.</summary>
    private const int ExtraColumns = 4;
    private const double CostRounding = 1e-9;

    private readonly SearchContext _context;
    private readonly Visit[] _visits;
    private readonly Goal _goal;
    private readonly Pattern?[] _fixed;
    private readonly bool _isRoot;
    private int _stalled;
    private bool _exact;

    /// <summary>The multipliers that have proven most so far, and each visit's term of that.</summary>
    private (Multipliers Multipliers, double[] Terms, double Bound)? _best;

    /// <summary>The root, with the columns to start from.</summary>
    public Relaxation(SearchContext context, Goal goal, WindowColumn[][] columns)
        : this(context, goal, columns, Array.ConvertAll(context.Problem.Visits, Restriction.None), new Pattern?[columns.Length]) =>
        _isRoot = true;

    private Relaxation(SearchContext context, Goal goal, WindowColumn[][] columns, Restriction[] restrictions, Pattern?[] patterns)
    {
        (_context, _visits, _goal) = (context, context.Problem.Visits, goal);
        (Columns, Restrictions, _fixed) = (columns, restrictions, patterns);
    }

    /// <summary>By visit, with their weights in the last master solution.</summary>
    public WindowColumn[][] Columns { get; }

    public Restriction[] Restrictions { get; }

    /// <summary>The best Lagrangian bound so far on every schedule under the restrictions and the fixed patterns.</summary>
    public double Bound { get; private set; } = double.NegativeInfinity;

    /// <summary>The bound, as it rises toward smaller budgets. Larger ones afford windows that were not priced.</summary>
    public Proof Tangent => new(
        _context.Price, _best?.Bound ?? Bound, _goal.Limit, _goal.Limit * MasterBlock.Leeway, _best?.Multipliers.Prices.PerPpm ?? 0);

    /// <summary>By visit and period, the change of energy in the last feasible master solution.</summary>
    public double[][]? Changes { get; private set; }

    /// <summary>That of the last feasible master solution. No bound can pass it.</summary>
    public double Score { get; private set; } = double.PositiveInfinity;

    /// <summary>True once more rounds would not move the bound.</summary>
    public bool Converged { get; private set; }

    /// <summary>A child in the tree, with one visit restricted further. That is priced again at once, for a bound and a path.</summary>
    public Relaxation Restrict(int visit, Restriction restriction)
    {
        Relaxation child = new(_context, _goal, Used(), [.. Restrictions], _fixed) { Bound = Bound };
        child.Restrictions[visit] = restriction;
        child.Columns[visit] = [.. Columns[visit].Where(column => restriction.Allows(column.Window))];
        if (_best is (Multipliers multipliers, double[] known, _))
        {
            double[] terms = [.. known];
            terms[visit] = child.Price(visit, multipliers, double.PositiveInfinity);
            child.Record(multipliers, terms);
        }

        return child;
    }

    /// <summary>What another budget's tree can take over.</summary>
    public Leaf AsLeaf() => new(Restrictions, Used(), _best?.Multipliers, _goal.Limit);

    /// <summary>On the root: a node with another budget's restrictions and columns, and what its multipliers prove here.</summary>
    public Relaxation Adopt(Leaf leaf)
    {
        Relaxation node = new(_context, _goal, [.. leaf.Columns], leaf.Restrictions, _fixed) { Bound = Bound };
        if (leaf.Multipliers is { Prices: var prices } theirs)
        {
            double constant = prices.Constant + (prices.PerPpm * (leaf.BudgetPpm - _goal.Limit) * MasterBlock.Leeway);
            node.PriceAll(theirs with { Prices = prices with { Constant = constant } }, _ => double.PositiveInfinity);
        }

        return node;
    }

    /// <summary>A step of a dive, with the visits that have a pattern fixed to it.</summary>
    public Relaxation Fix(Pattern?[] patterns) => new(_context, _goal, Used(), Restrictions, [.. patterns]) { Bound = Bound };

    /// <summary>Generates columns until the master is within the tolerance of the bound, or the bound reaches the cutoff.</summary>
    public void Solve(double cutoff, double tolerance, int mostRounds, Deadline deadline)
    {
        for (int round = 0; round < mostRounds && !Converged && Bound < cutoff && (round == 0 || !deadline.HasPassed); round++)
        {
            double finest = FinestShare * tolerance, openGap = Math.Min(Score, cutoff) - Math.Max(Bound, _context.Floor.Bound);
            double loose = _exact ? finest : Math.Clamp(ShareOfOpenGap * openGap, finest, (LoosestShare * _context.Span) + tolerance);
            EnergyChain[] chains = [.. _visits.Select((visit, i) =>
                _fixed[i]?.Path.Chain ?? new MasterBlock(visit, Columns[i], Restrictions[i]).Chain)];
            FleetSolution master = SolveMaster(chains, loose);
            if (master.Vehicles.Length == 0)
            {
                Converged = true;
                return;
            }

            // Dropping columns in a round that gained nothing would let a degenerate master cycle.
            (bool masterGained, double before) = (master.Score < Score - (GainShare * tolerance), Bound);
            if (master.IsFeasible)
            {
                (Score, Changes) = (master.Score, [.. chains.Zip(master.Vehicles, ChangesOf)]);
                Weigh(chains, master, prunes: masterGained);
            }

            int added = AddColumns(chains, master);
            _stalled = masterGained || Bound > before + (GainShare * tolerance) ? 0 : _stalled + 1;
            double tail = _isRoot ? TailShare * Math.Min(cutoff - Bound, TailShare * _context.Span) : 0;
            bool close = Score - Bound <= Math.Max(tolerance, tail);
            Converged = close || _stalled > MostStalledRounds || (added == 0 && (loose <= finest || !master.IsFeasible));
            _exact = added == 0;
        }
    }

    private static double[] ChangesOf(EnergyChain chain, VehicleSolution solution) =>
        [.. Enumerable.Range(0, chain.Program.Visit.Periods)
            .Select(t => chain.EnergyAt(t + 1, solution.Values) - chain.EnergyAt(t, solution.Values))];

    private WindowColumn[][] Used() =>
        Array.ConvertAll(Columns, own => Array.FindAll(own, column => column.Weight >= LeastInheritedWeight));

    /// <summary>A master with no solution is cut off, with duals that price a way out.</summary>
    private FleetSolution SolveMaster(EnergyChain[] chains, double tolerance)
    {
        Goal goal = _goal with { Limit = _goal.Limit * MasterBlock.Leeway };
        FleetProgram program = _context.Program(Array.ConvertAll(chains, chain => chain.Program), goal, tolerance) with
        {
            Cutoff = _context.G2v.Score + (2 * _context.Span),
        };

        // The simplex method gives no duals without a solution, so the interior-point method supplies them.
        FleetSolution master = _context.Solver.Attempt(program);
        return master.Vehicles.Length == 0 && _context.Solver.Engine == Engine.Simplex ? _context.Solver.InteriorPoint(program) : master;
    }

    /// <summary>Gives the columns their weights in a master solution, and drops those that do not stay.</summary>
    private void Weigh(EnergyChain[] chains, FleetSolution master, bool prunes)
    {
        foreach (int i in Enumerable.Range(0, _visits.Length).Where(i => _fixed[i] is null))
        {
            // With fewer columns kept than the stay has periods, the same ones come and go for ever.
            int room = Math.Max(LeastRoom, _visits[i].Periods);
            bool Stays(WindowColumn column, int rank) =>
                column.Weight > HeavyWeight || ((column.Weight > IdleWeight || !prunes) && rank < room);

            Columns[i] = [.. Columns[i]
                .Select((column, w) => column with { Weight = master.Vehicles[i].Values[chains[i].Program.Energies + w] })
                .OrderByDescending(column => column.Weight)
                .Where(Stays)];
        }
    }

    /// <summary>Prices at the master's multipliers, and between them and the best so far. Returns how many columns that added.</summary>
    private int AddColumns(EnergyChain[] chains, FleetSolution master)
    {
        var fresh = Multipliers.Of(chains, master);
        int before = Columns.Sum(own => own.Length);
        void PriceAt(Multipliers multipliers) => PriceAll(multipliers, i =>
            master.IsFeasible ? CostOf(chains[i].Program, master.Vehicles[i], multipliers.Prices) : double.PositiveInfinity);

        if (_best is { } best && master.IsFeasible)
        {
            PriceAt(fresh.Blend(best.Multipliers, Smoothing));
        }

        PriceAt(fresh);
        return Columns.Sum(own => own.Length) - before;
    }

    private void PriceAll(Multipliers multipliers, Func<int, double> currentCost) =>
        Record(multipliers, _context.Solver.ForEachVisit(_context.Problem, i => Price(i, multipliers, currentCost(i))));

    private void Record(Multipliers multipliers, double[] terms)
    {
        double bound = multipliers.Prices.Constant + terms.Sum();
        if (bound > (_best?.Bound ?? double.NegativeInfinity))
        {
            (_best, Bound) = ((multipliers, terms, bound), Math.Max(Bound, bound));
        }
    }

    /// <summary>One visit's term of the Lagrangian bound. Adds the columns of its best paths, if those cost less than it has.</summary>
    private double Price(int i, Multipliers multipliers, double currentCost)
    {
        Visit visit = _visits[i];
        double[] perKw = multipliers.Prices.PerKw(_context.Problem, visit);
        Pricing pricing = new(visit, multipliers.Own[i], perKw, multipliers.Prices, _context.Terms.Own[visit.Index], _goal.Limit);
        if (_fixed[i] is { } pattern)
        {
            return pricing.Cost(pattern);
        }

        (double cost, List<(Window Window, double Cost)> windows) = ShortestPath.Find(pricing, Restrictions[i], _context.Token);
        (List<WindowColumn> kept, int extra) = ([.. Columns[i]], 0);
        foreach ((Window window, double through) in windows.Where(entry => entry.Cost < currentCost).OrderBy(entry => entry.Cost))
        {
            bool isWanted = through <= cost + (CostRounding * Math.Abs(cost)) || extra++ < ExtraColumns;
            if (isWanted && pricing.Column(window) is var column && !kept.Exists(known => known.Matches(column, visit)))
            {
                kept.Add(column);
            }
        }

        Columns[i] = [.. kept];
        return cost;
    }

    /// <summary>What a visit's part of the master solution costs at some prices.</summary>
    private double CostOf(VehicleProgram program, VehicleSolution solution, Prices prices)
    {
        (double[] perKw, OwnCost own) = (prices.PerKw(_context.Problem, program.Visit), _context.Terms.Own[program.Visit.Index]);
        double cost = program.PowerPeriods.Select((t, k) => perKw[t] * program.Power.Dot(k, solution.Values)).Sum();
        foreach ((int j, double linear) in own.Gradient(program, prices.PerDischargedKwh).Index())
        {
            cost += solution.Values[j] * (linear + ((prices.PerPpm + own.PerPpm) * program.Variables[j].Ppm));
        }

        return cost;
    }
}

/// <summary>A leaf of one budget's tree, with the columns in use and the multipliers that proved most.</summary>
internal sealed record Leaf(Restriction[] Restrictions, WindowColumn[][] Columns, Multipliers? Multipliers, double BudgetPpm);
