using V2GService.Optimization.Engines.InteriorPoint;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Rainflow;

/// <summary>Builds and solves the rainflow program: Eqs. 1–9 with a marker for each hinge of each vehicle's Φ.</summary>
/// <param name="Context">The sweep.</param>
/// <param name="Tolerance">In the objective's unit.</param>
/// <param name="Depths">By visit, the deepest cycle expected. Hinges are accurate up to there, and valid beyond.</param>
/// <param name="HingeCount">How many for each vehicle.</param>
internal sealed record RainflowSolver(SearchContext Context, double Tolerance, double[] Depths, int HingeCount)
{
    /// <summary>They lose about 3% of a budget.</summary>
    public const int FirstHinges = 8;

    /// <summary>The fewest that are of any use.</summary>
    public const int CoarseHinges = 4;

    /// <summary>The most that a first solve is given.</summary>
    private const int FineHinges = 16;

    /// <summary>About the share of a budget that coarse hinges lose. It falls with the square of their number.</summary>
    private const double CoarseLoss = 0.125;

    /// <summary>
    /// A solution overspends by the hinges' error anyway, which finishing takes back. So the budget and the caps are held loosely.
    /// </summary>
    private const double BudgetMargin = 2e-4;

    /// <summary>Hinges reach at least this share of the deepest cycle possible.</summary>
    public const double LeastReach = 1e-3;

    /// <summary>
    /// From this many bytes of markers, the last solve's are collected first, or a large fleet would hold two sets at once.
    /// </summary>
    private const long CollectedBytes = 30_000_000;

    /// <summary>By what factor the depths may be underrated.</summary>
    public double Leeway { get; init; } = Hinges.FarRatio;

    /// <summary>By visit, about how much it will wear. If that is known, those that wear little get fewer hinges.</summary>
    public double[]? Wears { get; init; }

    /// <summary>If set, it places the hinges, in place of the depths and the count.</summary>
    public FittedHinges? Fitted { get; init; }

    public double Price { get; init; } = Context.Price;

    public RainflowSolver Coarse => this with { HingeCount = CoarseHinges, Leeway = 1 };

    private Problem Problem => Context.Problem;

    /// <summary>About the fewest hinges that lose no more than a share of the budget.</summary>
    public static int HingesLosing(double share) =>
        (int)Math.Clamp(CoarseHinges * Math.Ceiling(Math.Sqrt(CoarseLoss / share)), CoarseHinges, FineHinges);

    /// <summary>So many hinges, or fewer where memory is short.</summary>
    public static int HingesFitting(SearchContext context, int hinges)
    {
        while (hinges > FirstHinges && !context.FitsInMemory(hinges))
        {
            hinges -= CoarseHinges;
        }

        return hinges;
    }

    /// <summary>By visit, the depths of the cycles in a solution.</summary>
    public static IEnumerable<List<double>> CyclesIn(Problem problem, IReadOnlyList<double[]> changes)
    {
        CycleCounter counter = new();
        return problem.Visits.Zip(changes, (visit, steps) =>
        {
            double energy = 0;
            return visit.CycleDepths(Array.ConvertAll(steps, step => energy += step), counter);
        });
    }

    /// <summary>What a solution of the relaxation adds to the degradation that is spent already.</summary>
    public static double PpmOf(Problem problem, IReadOnlyList<double[]> changes) => problem.Visits
        .Zip(CyclesIn(problem, changes), (visit, depths) => depths.Sum(visit.LeastCycle.RelaxedPpm) - visit.OpenPpm)
        .Sum();

    /// <summary>With free signs. The bound is proven; with losses and too low a price, the solution burns energy.</summary>
    public (Draft? Draft, IPath[] Paths) SolveFree(Goal goal, bool mayFail = false)
    {
        IPath[] paths = FreeFleet.Paths(Problem, Price, visit => Degrades(visit, goal));
        FleetProgram program = Program(paths, goal);
        FleetSolution solution = mayFail ? Context.Solver.Attempt(program) : Context.Solver.Solve(program);
        return (solution.IsFeasible ? Draft.Of(program, paths, solution) : null, paths);
    }

    /// <summary>With each period's sign fixed. Returns null if that leaves no schedule.</summary>
    public Draft? SolveSigned(bool[][] discharging, Goal goal)
    {
        IPath[] paths = [.. Problem.Visits.Zip(discharging, Signs.Path)];
        FleetProgram program = Program(paths, goal);
        FleetSolution solution = Context.Solver.Attempt(program);
        return solution.IsFeasible ? Draft.Of(program, paths, solution) : null;
    }

    /// <summary>The program of the visit at some place alone, with free signs.</summary>
    public IPath FreePath(int place, Goal goal)
    {
        IPath path = FreeFleet.PathOf(Problem.Visits[place], Price, Degrades(Problem.Visits[place], goal));
        AddHinges(path.Program, place, HingeCount, goal);
        return path;
    }

    private bool Degrades(Visit visit, Goal goal) =>
        visit.CanDischarge && (goal.Exchange > 0 || Context.Terms.Own[visit.Index].PerPpm > 0 || double.IsFinite(visit.CapPpm));

    /// <summary>A vehicle's error goes with its wear over the square of its hinges, so the fewest hinges go with its cube root.</summary>
    private int[] HingeCounts()
    {
        double[] roots = Array.ConvertAll(Wears ?? [], wear => Math.Cbrt(Math.Max(0, wear)));
        double scale = HingeCount * Math.Sqrt(roots.Sum() / roots.Sum(root => root * root * root));
        int Count(int i) => scale > 0 ? (int)Math.Round(scale * roots[i] / CoarseHinges) * CoarseHinges : HingeCount;
        return [.. Problem.Visits.Select((_, i) => Dense.Pad(Math.Clamp(Count(i), CoarseHinges, HingeCount)))];
    }

    private void AddHinges(VehicleProgram program, int place, int count, Goal goal)
    {
        Visit visit = program.Visit;
        if (Degrades(visit, goal) && program.Energies > 0)
        {
            program.Hinges = Fitted?.For(place) ?? Expected(visit, Depths[place], count, goal);
            (program.OffsetPpm, program.CapPpm) = (program.Hinges.OffsetPpm, visit.CapPpm);
        }
    }

    private Hinges Expected(Visit visit, double depthKwh, int count, Goal goal)
    {
        double mostPpm = visit.OpenPpm + Math.Min(visit.CapPpm, goal.MinimisesScore ? goal.Limit : double.PositiveInfinity);
        double utmost = Math.Min(visit.Wear.DepthCosting(mostPpm), visit.DeepestCycleWith(visit.MostDepth));
        double expected = Math.Clamp(depthKwh, LeastReach * utmost, utmost);
        return new Hinges(visit, expected, Math.Min(utmost, Leeway * expected), count);
    }

    private FleetProgram Program(IPath[] paths, Goal goal)
    {
        int[] counts = HingeCounts();
        VehicleProgram[] programs = Array.ConvertAll(paths, path => path.Program);
        foreach ((int i, VehicleProgram program) in programs.Index())
        {
            AddHinges(program, i, counts[i], goal);
        }

        if (Problem.VehiclePeriods * HingeCount * MarkerChains.BytesPerMarker > CollectedBytes)
        {
            GC.Collect();
        }

        return Context.Program(programs, goal, Tolerance) with { DischargePrice = Price, Margin = BudgetMargin };
    }
}
