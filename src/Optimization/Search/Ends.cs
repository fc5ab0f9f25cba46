using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Search;

/// <summary>
/// A solution of Eqs. 1–9 for a price on discharge. With losses and free signs it is a relaxation's, and may burn energy.
/// </summary>
/// <param name="Solution">What the engine found and proved.</param>
/// <param name="Price">The price on discharge.</param>
/// <param name="Changes">By visit and period, the net change of the battery's energy.</param>
/// <param name="Value">The value of those net changes.</param>
/// <param name="DischargedKwh">What they give at the plug.</param>
internal sealed record Draft(FleetSolution Solution, double Price, double[][] Changes, double Value, double DischargedKwh)
{
    public double Score => Value + (Price * DischargedKwh);

    public double Bound => Solution.Bound;

    public Prices Prices => Solution.Prices;

    /// <summary>How far its score rests on charging and discharging at once. Netting them may also lower it, by passing a limit.</summary>
    public double GainFromBurning => Math.Abs(Score - Solution.Score);

    public static Draft Of(FleetProgram program, IEnumerable<IPath> paths, FleetSolution solution)
    {
        double[][] changes = IPath.Changes(paths, solution);
        double value = program.Terms.Value(program.Problem.FleetKw(changes));
        return new Draft(solution, program.DischargePrice, changes, value, program.Problem.DischargedKwh(changes));
    }
}

/// <summary>Step 1 of the sweep. Both ends are convex programs without degradation, the same for every method.</summary>
internal sealed class Ends(Problem problem, ObjectiveTerms terms, ProgramSolver solver)
{
    public static SweepException Unsolved() => new(new Notice(
        "solverFailed",
        "No solver found a valid schedule. Check the instance for figures of wildly different sizes, such as a watt beside a gigawatt."));

    /// <summary>The least value with no discharge. Promises that cannot be rounded up within the limits are left as they are.</summary>
    public Draft G2v() => RoundingUp(visit => !visit.CanDischarge)
        ?? Solve([.. problem.Visits.Select(visit => EnergyPath.ChargingOnly(visit))], 0, terms.FinestTolerance);

    /// <summary>
    /// The least value with no discharge, and with some visits' promises raised to what their least powers let them end with. Null if
    /// that raises none, or leaves no solution.
    /// </summary>
    public Draft? RoundingUp(Func<Visit, bool> roundsUp)
    {
        if (!Array.Exists(problem.Visits, visit => roundsUp(visit) && visit.LeastChargedKwh > visit.Low[^1]))
        {
            return null;
        }

        IPath[] paths = [.. problem.Visits.Select(visit => EnergyPath.ChargingOnly(visit, roundsUp(visit)))];
        FleetProgram program = Program(paths, 0, terms.FinestTolerance) with { Cutoff = terms.MostValue + terms.Sway };
        return solver.Attempt(program) is { IsFeasible: true } solution ? Draft.Of(program, paths, solution) : null;
    }

    /// <summary>The least score at any degradation.</summary>
    public Draft Floor(double price, double? tolerance = null) =>
        Solve(FreeFleet.Paths(problem, price), price, tolerance ?? terms.FinestTolerance);

    private FleetProgram Program(IPath[] paths, double price, double tolerance) =>
        new(problem, terms, Array.ConvertAll(paths, path => path.Program), Goal.LeastScore, tolerance) { DischargePrice = price };

    private Draft Solve(IPath[] paths, double price, double tolerance)
    {
        FleetProgram program = Program(paths, price, tolerance);
        FleetSolution solution = solver.Solve(program);
        return solution.IsFeasible ? Draft.Of(program, paths, solution) : throw Unsolved();
    }
}
