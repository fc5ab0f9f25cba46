using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Sweep;

/// <summary>A solution of Eqs. 1–9, with or without discharge: one end of the front.</summary>
/// <param name="Ramp">The ramp reached.</param>
/// <param name="Bound">A proven lower bound on it.</param>
/// <param name="Changes">By visit and period, the change of the battery's energy.</param>
internal sealed record End(double Ramp, double Bound, double[][] Changes);

/// <summary>Step 1 of the sweep. Both ends are convex programs without degradation, the same for every method.</summary>
internal static class Ends
{
    /// <summary>The least ramp with no discharge.</summary>
    public static End G2v(Problem problem, ProgramSolver solver) => Solve(problem, solver, [.. problem.Visits.Select(EnergyPath.ChargingOnly)]);

    /// <summary>The least ramp at any degradation. With losses it is a relaxation, and its changes need not be a schedule.</summary>
    public static End Floor(Problem problem, ProgramSolver solver)
    {
        FreeSigns fleet = new(problem);
        FleetSolution solution = Solve(problem, solver, fleet.Programs);
        return new End(solution.Ramp, solution.Bound, fleet.Changes(solution));
    }

    /// <summary>A tolerance that is tight against both the ramp and the most that the fleet can change it by.</summary>
    public static double Tolerance(Problem problem)
    {
        double[] idle = new double[problem.Periods];
        double sway = 0;
        for (int t = 1; t < problem.Periods; t++)
        {
            double reach = Math.Max(problem.ReachKw[t], problem.ReachKw[t - 1]);
            sway += reach * ((0.01 * reach) + Math.Abs(problem.Step(idle, t)));
        }

        return (1e-8 * sway) + (1e-13 * problem.Ramp(idle)) + 1e-14;
    }

    private static End Solve(Problem problem, ProgramSolver solver, EnergyPath[] paths)
    {
        FleetSolution solution = Solve(problem, solver, Array.ConvertAll(paths, path => path.Program));
        return new End(solution.Ramp, solution.Bound, EnergyPath.Changes(paths, solution));
    }

    private static FleetSolution Solve(Problem problem, ProgramSolver solver, VehicleProgram[] programs)
    {
        if (programs.Length == 0)
        {
            double ramp = problem.Ramp(new double[problem.Periods]);
            return new FleetSolution(Outcome.Solved, ramp, ramp, new Prices([], 0, ramp), []);
        }

        FleetSolution solution = solver.Solve(new FleetProgram(problem, programs, Goal.LeastRamp, Tolerance(problem)));
        return solution.IsFeasible ? solution : throw Unsolved();
    }

    public static SweepException Unsolved() =>
        new(new Notice("solverFailed", "No solver found a valid schedule. Check the instance for figures of wildly different sizes, such as a watt beside a gigawatt."));
}
