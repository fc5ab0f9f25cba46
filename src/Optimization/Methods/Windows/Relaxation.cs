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
    private const double ShareOfOpenGap = 0.2;
    private const double FinestShare = 0.25;
    private const double LoosestShare = 0.02;

    /// <summary>A round gains if it moves the master or the bound by this share of the tolerance.</summary>
    private const double GainShare = 0.1;
    private const int MostStalledRounds = 15;

    /// <summary>
    /// The last of the tail is not worth its rounds: it ends within this share of the way to the cutoff, or of as much of the span.
    /// </summary>
    private const double TailShare = 0.05;

    // A column stays if it is heavy. A light one stays while there is room, and an idle one too in a round that gained nothing.
    private const double HeavyWeight = 0.02;
    private const double IdleWeight = 1e-3;
    private const int LeastRoom = 40;

    // A master's work grows with the cube of its columns, and a child's few rounds need few. It inherits those that were in use, and has
    // this share of the root's room. Of 1, 0.5 and 0.3, that left the least gaps on the case study's hardest lots.
    private const double LeastInheritedWeight = 0.003;
    private const double ChildRoomShare = 0.3;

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
    private double _boundSlope;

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

    /// <summary>The root's bound, as it rises toward smaller budgets. Larger ones afford windows that were not priced.</summary>
    public Proof Tangent => new(_context.Price, Bound, _goal.Limit, _goal.Limit * MasterBlock.Leeway, _boundSlope);

    /// <summary>By visit and period, the change of energy in the last feasible master solution.</summary>
    public double[][]? Changes { get; private set; }

    /// <summary>True once more rounds would not move the bound.</summary>
    public bool Converged { get; private set; }

    /// <summary>How closely it was last asked to be solved.</summary>
    public double Tolerance { get; private set; }

    /// <summary>That of the last master solution.</summary>
    private double Score { get; set; } = double.PositiveInfinity;

    /// <summary>A child in the tree, with one visit restricted further.</summary>
    public Relaxation Restrict(int visit, Restriction restriction)
    {
        Relaxation child = new(_context, _goal, Used(), [.. Restrictions], _fixed) { Bound = Bound };
        child.Restrictions[visit] = restriction;
        child.Columns[visit] = [.. Columns[visit].Where(column => restriction.Allows(column.Window))];
        return child;
    }

    /// <summary>A step of a dive, with the visits that have a pattern fixed to it.</summary>
    public Relaxation Fix(Pattern?[] patterns) => new(_context, _goal, Used(), Restrictions, [.. patterns]) { Bound = Bound };

    /// <summary>Generates columns until the master is within the tolerance of the bound, or the bound reaches the cutoff.</summary>
    public void Solve(double cutoff, double tolerance, int mostRounds, Deadline deadline)
    {
        Tolerance = tolerance;
        for (int round = 0; round < mostRounds && !Converged && Bound < cutoff && (round == 0 || !deadline.HasPassed); round++)
        {
            double finest = FinestShare * tolerance, openGap = Math.Min(Score, cutoff) - Math.Max(Bound, _context.Floor.Bound);
            double loose = _exact ? finest : Math.Clamp(ShareOfOpenGap * openGap, finest, (LoosestShare * _context.Span) + tolerance);
            MasterBlock?[] blocks =
                [.. _visits.Select((visit, i) => _fixed[i] is null ? new MasterBlock(visit, Columns[i], Restrictions[i]) : null)];
            EnergyChain[] chains = [.. blocks.Select((block, i) => block?.Chain ?? _fixed[i]!.Path.Chain)];
            FleetSolution master = SolveMaster(chains, loose);
            if (master.Vehicles.Length == 0)
            {
                Converged = true;
                return;
            }

            // Dropping columns in a round that gained nothing would let a degenerate master cycle.
            bool masterGained = master.Score < Score - (GainShare * tolerance);
            (double bound, int added) = PriceAll(chains, blocks, master, prune: masterGained);
            _stalled = masterGained || bound > Bound + (GainShare * tolerance) ? 0 : _stalled + 1;
            (Bound, _boundSlope) = bound > Bound ? (bound, master.Prices.PerPpm) : (Bound, _boundSlope);
            if (master.IsFeasible)
            {
                (Score, Changes) = (master.Score, [.. chains.Zip(master.Vehicles, ChangesOf)]);
            }

            bool close = Score - Bound <= Math.Max(tolerance, TailShare * Math.Min(cutoff - Bound, TailShare * _context.Span));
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

    private (double Bound, int Added) PriceAll(EnergyChain[] chains, MasterBlock?[] blocks, FleetSolution master, bool prune)
    {
        var results = new (double Cost, int Added)[_visits.Length];
        int threads = _context.Problem.VehiclePeriods < ProgramSolver.LeastSharedVehiclePeriods ? 1 : _context.Solver.Threads;
        WorkerThreads.For(_visits.Length, threads, i => results[i] = Price(i, chains[i], blocks[i], master, prune));
        return (master.Prices.Constant + results.Sum(result => result.Cost), results.Sum(result => result.Added));
    }

    /// <summary>One visit's term of the Lagrangian bound. Drops its idle columns and adds those that would improve the master.</summary>
    private (double Cost, int Added) Price(int i, EnergyChain chain, MasterBlock? block, FleetSolution master, bool prune)
    {
        (Visit visit, VehicleSolution solution) = (_visits[i], master.Vehicles[i]);
        double[] perKw = master.Prices.PerKw(_context.Problem, visit);
        OwnCost own = _context.Terms.Own[visit.Index];
        (double, double) count = block?.CountPrices(solution, Restrictions[i]) ?? default;
        Pricing pricing = new(chain, solution, perKw, master.Prices, own, _goal.Limit, count);
        if (_fixed[i] is { } pattern)
        {
            return (pricing.Cost(pattern), 0);
        }

        (double cost, List<(Window Window, double Cost)> windows) = pricing.ShortestPath(Restrictions[i], _context.Token);
        List<WindowColumn> kept = [.. Columns[i]];
        double current = double.PositiveInfinity;
        if (master.IsFeasible)
        {
            // With fewer columns kept than the stay has periods, the same ones come and go for ever at the root.
            double room = (_isRoot ? 1 : ChildRoomShare) * Math.Max(LeastRoom, visit.Periods);
            bool Stays(WindowColumn column, int rank) =>
                column.Weight > HeavyWeight || ((column.Weight > IdleWeight || !prune) && rank < room);

            current = CostOf(chain.Program, solution, perKw, master.Prices, own);
            kept = [.. kept
                .Select((column, w) => column with { Weight = solution.Values[chain.Program.Energies + w] })
                .OrderByDescending(column => column.Weight)
                .Where(Stays)];
        }

        int before = kept.Count, extra = 0;
        foreach ((Window window, double through) in windows.Where(entry => entry.Cost < current).OrderBy(entry => entry.Cost))
        {
            bool isWanted = through <= cost + (CostRounding * Math.Abs(cost)) || extra++ < ExtraColumns;
            if (isWanted && pricing.Column(window) is var column && !kept.Exists(known => known.Matches(column, visit)))
            {
                kept.Add(column);
            }
        }

        Columns[i] = [.. kept];
        return (cost, kept.Count - before);
    }

    /// <summary>What a visit's part of the master solution costs at the prices.</summary>
    private static double CostOf(VehicleProgram program, VehicleSolution solution, double[] perKw, Prices prices, OwnCost own)
    {
        double cost = program.PowerPeriods.Select((t, k) => perKw[t] * program.Power.Dot(k, solution.Values)).Sum();
        foreach ((int j, double linear) in own.Gradient(program, prices.PerDischargedKwh).Index())
        {
            cost += solution.Values[j] * (linear + ((prices.PerPpm + own.PerPpm) * program.Variables[j].Ppm));
        }

        return cost;
    }
}
