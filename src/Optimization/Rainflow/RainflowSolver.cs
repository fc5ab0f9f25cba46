using V2GService.Optimization.InteriorPoint;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Rainflow;

/// <summary>Builds and solves the rainflow program: Eqs. 1–9 with a marker for each hinge of each vehicle's Φ.</summary>
/// <param name="Problem">The lot.</param>
/// <param name="Solver">The engine.</param>
/// <param name="Tolerance">In kW².</param>
/// <param name="Depths">By visit, the deepest cycle expected. Hinges are accurate up to there, and valid beyond.</param>
/// <param name="HingeCount">How many for each vehicle.</param>
internal sealed record RainflowSolver(Problem Problem, ProgramSolver Solver, double Tolerance, double[] Depths, int HingeCount)
{
    public const int FirstHinges = 8;

    /// <summary>By what factor the depths may be underrated.</summary>
    public double Leeway { get; init; } = 1.6;

    /// <summary>With the fewest hinges that are of any use.</summary>
    public RainflowSolver Coarse => this with { HingeCount = 4, Leeway = 1 };

    /// <summary>By visit, the deepest cycle in a solution.</summary>
    public static double[] DepthsIn(Problem problem, IReadOnlyList<double[]> changes)
    {
        CycleCounter counter = new();
        return [.. problem.Visits.Zip(changes, (visit, steps) =>
        {
            double energy = 0;
            return visit.CycleDepths(Array.ConvertAll(steps, step => energy += step), counter).DefaultIfEmpty().Max();
        })];
    }

    /// <summary>With free signs. The bound is proven; with losses, the changes may burn energy and need <see cref="SolveSigned"/>.</summary>
    public (FleetSolution Solution, FreeSigns Fleet) SolveFree(Goal goal)
    {
        FreeSigns fleet = new(Problem);
        return (Solver.Solve(Program(fleet.Programs, goal)), fleet);
    }

    /// <summary>With each period's sign fixed. Returns null if that leaves no schedule.</summary>
    public double[][]? SolveSigned(bool[][] discharging, Goal goal)
    {
        EnergyPath[] paths = [.. Problem.Visits.Zip(discharging, Signs.Path)];
        FleetSolution solution = Solver.Attempt(Program(Array.ConvertAll(paths, path => path.Program), goal));
        return solution.IsFeasible ? EnergyPath.Changes(paths, solution) : null;
    }

    private FleetProgram Program(VehicleProgram[] programs, Goal goal)
    {
        int count = Dense.Pad(HingeCount);
        foreach ((int i, VehicleProgram program) in programs.Index().Where(entry => entry.Item.Visit.CanDischarge && double.IsFinite(goal.Limit) | double.IsFinite(entry.Item.Visit.CapPpm)))
        {
            Visit visit = program.Visit;
            double affordable = visit.DepthCosting(visit.SpentPpm + Math.Min(visit.CapPpm, goal.MinimisesRamp ? goal.Limit : double.PositiveInfinity));
            double utmost = Math.Min(affordable, visit.MostDepth + visit.OpenTurns.Max());
            double expected = Math.Clamp(Depths[i], 1e-3 * utmost, utmost);
            (program.Hinges, program.CapPpm) = (new Hinges(visit, expected, Math.Min(utmost, Leeway * expected), count), visit.CapPpm);
        }

        // The last solve's markers are garbage by now; without this, a large fleet would hold two sets at once.
        if (Problem.VehiclePeriods * count * MarkerChains.BytesPerMarker > 30_000_000)
        {
            GC.Collect();
        }

        return new FleetProgram(Problem, programs, goal, Tolerance) { Margin = 2e-4 };
    }
}
