using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Windows;

/// <summary>
/// The linear relaxation of the window-column MILP at one node, solved by column generation. The master decomposes by
/// vehicle and so does pricing, so a round is linear in the fleet.
/// </summary>
internal sealed class Relaxation
{
    private readonly SweepContext _context;
    private readonly Visit[] _visits;
    private readonly Goal _goal;
    private readonly Pattern?[] _fixed;
    private int _stalled;
    private bool _exact;

    /// <summary>The root, with the columns to start from.</summary>
    public Relaxation(SweepContext context, Goal goal, WindowColumn[][] columns)
        : this(context, goal, columns, Array.ConvertAll(context.Problem.Visits, visit => new Restriction(new bool?[visit.Periods])), new Pattern?[columns.Length])
    {
    }

    private Relaxation(SweepContext context, Goal goal, WindowColumn[][] columns, Restriction[] restrictions, Pattern?[] fixedPatterns) =>
        (_context, _visits, _goal, Columns, Restrictions, _fixed) = (context, context.Problem.Visits, goal, columns, restrictions, fixedPatterns);

    /// <summary>By visit, with their weights in the last master solution.</summary>
    public WindowColumn[][] Columns { get; }

    public Restriction[] Restrictions { get; }

    /// <summary>The best Lagrangian bound so far on every schedule under the restrictions and the fixed patterns.</summary>
    public double Bound { get; private set; } = double.NegativeInfinity;

    /// <summary>By visit, the energy after each period in the last feasible master solution.</summary>
    public double[][]? Energies { get; private set; }

    /// <summary>True once more rounds would not move the bound.</summary>
    public bool Converged { get; private set; }

    /// <summary>The ramp of the last master solution.</summary>
    public double Ramp { get; private set; } = double.PositiveInfinity;

    /// <summary>A child in the tree, with one visit restricted further.</summary>
    public Relaxation Restrict(int visit, Restriction restriction)
    {
        Relaxation child = new(_context, _goal, [.. Columns], [.. Restrictions], _fixed) { Bound = Bound };
        child.Restrictions[visit] = restriction;
        child.Columns[visit] = [.. Columns[visit].Where(column => restriction.Allows(column.Window))];
        return child;
    }

    /// <summary>A step of a dive, with the visits that have a pattern fixed to it.</summary>
    public Relaxation Fix(Pattern?[] patterns) => new(_context, _goal, [.. Columns], Restrictions, [.. patterns]) { Bound = Bound };

    /// <summary>Generates columns until the master is within the tolerance of the bound, or the bound reaches the cutoff.</summary>
    public void Solve(double cutoff, double tolerance, int mostRounds, Deadline deadline)
    {
        for (int round = 0; round < mostRounds && !Converged && Bound < cutoff && (round == 0 || !deadline.HasPassed); round++)
        {
            MasterBlock?[] blocks = new MasterBlock?[_visits.Length];
            VehicleProgram[] programs = [.. _visits.Select((visit, i) => _fixed[i]?.Path.Program ?? (blocks[i] = new MasterBlock(visit, Columns[i], Restrictions[i])).Program)];

            // Early masters are solved loosely: their central duals price better columns. One with no solution is cut off, with duals that price a way out.
            double loose = _exact ? tolerance / 4 : Math.Clamp(0.2 * (Math.Min(Ramp, cutoff) - Math.Max(Bound, _context.Floor.Bound)), tolerance / 4, 0.02 * _context.Span + tolerance);
            FleetProgram program = new(_context.Problem, programs, _goal with { Limit = _goal.Limit * MasterBlock.Leeway }, loose) { Cutoff = _context.G2v.Ramp + (2 * _context.Span) };
            FleetSolution master = _context.Solver.Attempt(program);
            if (master.Vehicles.Length == 0)
            {
                // The simplex method gives no duals without a solution, so the interior-point method supplies them.
                master = _context.Solver.InteriorPoint(program, 1, _context.Token);
            }

            double[] costs = new double[_visits.Length];
            int added = 0;

            // Dropping columns in a round that gained nothing would let a degenerate master cycle.
            bool prune = master.Ramp < Ramp - (tolerance / 10);
            Team.For(_visits.Length, _context.Problem.VehiclePeriods < ProgramSolver.LeastSharedVehiclePeriods ? 1 : _context.Solver.Threads, i =>
            {
                (costs[i], int columns) = Price(i, programs[i], blocks[i], master, prune);
                Interlocked.Add(ref added, columns);
            });

            double bound = master.Prices.Constant + costs.Sum();
            _stalled = bound > Bound + (tolerance / 10) || master.Ramp < Ramp - (tolerance / 10) ? 0 : _stalled + 1;
            Bound = bound > Bound ? bound : Bound;
            if (master.IsFeasible)
            {
                (Ramp, Energies) = (master.Ramp, [.. master.Vehicles.Select((vehicle, i) => vehicle.Values[.._visits[i].Periods])]);
            }

            // The last of the tail is not worth its rounds while the bound is far from the cutoff.
            bool close = Ramp - Bound <= Math.Max(tolerance, 0.05 * (Math.Min(cutoff - Bound, 0.05 * _context.Span)));
            Converged = close || _stalled > 15 || (added == 0 && (loose <= tolerance / 4 || !master.IsFeasible));
            _exact = added == 0;
        }
    }

    /// <summary>One visit's term of the Lagrangian bound. Drops its idle columns and adds those that would improve the master.</summary>
    private (double Cost, int Added) Price(int i, VehicleProgram program, MasterBlock? block, FleetSolution master, bool prune)
    {
        (Visit visit, VehicleSolution solution) = (_visits[i], master.Vehicles[i]);
        Pricing pricing = new(program, solution, master.Prices, _goal.Limit, block?.CountPrices(solution, Restrictions[i]) ?? default);
        if (_fixed[i] is { } pattern)
        {
            return (pricing.Cost(pattern), 0);
        }

        (double cost, List<(Window Window, double Cost)> windows) = pricing.ShortestPath(Restrictions[i], _context.Token);
        List<WindowColumn> kept = [.. Columns[i]];
        double current = double.PositiveInfinity;
        if (master.IsFeasible)
        {
            kept = [.. kept.Select((column, w) => column with { Weight = solution.Values[visit.Periods + w] })];
            current = Enumerable.Range(0, visit.Periods).Sum(t => master.Prices.PerKw[visit.First + t] * program.Power.Dot(t, solution.Values))
                + (master.Prices.PerPpm * kept.Sum(column => column.Weight * visit.Ppm(column.DepthKwh)));

            // With fewer columns kept than the stay has periods, the same ones come and go for ever.
            kept = [.. kept.OrderByDescending(column => column.Weight).Where((column, rank) => column.Weight > 0.02 || ((column.Weight > 1e-3 || !prune) && rank < Math.Max(40, visit.Periods)))];
        }

        int before = kept.Count, extra = 0;
        foreach ((Window window, double through) in windows.Where(entry => entry.Cost < current).OrderBy(entry => entry.Cost))
        {
            bool onShortestPath = through <= cost + (1e-9 * Math.Abs(cost));
            if ((onShortestPath || extra++ < 4) && pricing.Column(window) is var column && !kept.Exists(known => known.Matches(column, visit)))
            {
                kept.Add(column);
            }
        }

        Columns[i] = [.. kept];
        return (cost, kept.Count - before);
    }
}
