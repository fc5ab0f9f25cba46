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
    public double GainFromBurning { get; private init; }

    public static Draft Of(FleetProgram program, IEnumerable<IPath> paths, FleetSolution solution)
    {
        double[][] changes = IPath.Changes(paths, solution);
        (ObjectiveTerms terms, double dischargedKwh) = (program.Terms, program.Problem.DischargedKwh(changes));
        double netted = terms.Value(program.Problem.FleetKw(changes)) + (program.DischargePrice * dischargedKwh);
        return new Draft(solution, program.DischargePrice, changes, terms.RelaxedValue(changes), dischargedKwh)
        {
            GainFromBurning = Math.Abs(netted - Unnetted(program, solution)),
        };
    }

    /// <summary>The part of the score that depends on the flows, as the program has them.</summary>
    private static double Unnetted(FleetProgram program, FleetSolution solution)
    {
        (double[] fleetKw, double dischargedKwh) = (new double[program.Problem.Periods], 0);
        foreach ((VehicleProgram vehicle, VehicleSolution own) in program.Vehicles.Zip(solution.Vehicles))
        {
            for (int k = 0; k < vehicle.Power.Count; k++)
            {
                fleetKw[vehicle.Visit.First + vehicle.PowerPeriods[k]] += vehicle.Power.Dot(k, own.Values);
            }

            for (int j = 0; j < own.Values.Length; j++)
            {
                dischargedKwh += vehicle.Variables[j].DischargedKwh * own.Values[j];
            }
        }

        return program.Terms.Value(fleetKw) + (program.DischargePrice * dischargedKwh);
    }
}

/// <summary>Step 1 of the sweep. Both ends are convex programs without degradation, the same for every method.</summary>
internal sealed class Ends(Problem problem, ObjectiveTerms terms, ProgramSolver solver)
{
    /// <summary>With no discharge the net load has a narrower range, over which a corner's chord is closer.</summary>
    private readonly ObjectiveTerms _charging = terms.WithCorners(corner => corner.WithoutDischarge());

    public static SweepException Unsolved() => new(new Notice(
        "solverFailed",
        "No solver found a valid schedule. Check the instance for figures of wildly different sizes, such as a watt beside a gigawatt."));

    /// <summary>The least value with no discharge. Promises that cannot be rounded up within the limits are left as they are.</summary>
    public Draft G2v() => RoundingUp(visit => !visit.CanDischarge)
        ?? Rebased(Solve(_charging, [.. problem.Visits.Select(visit => EnergyPath.ChargingOnly(visit))], 0, terms.FinestTolerance));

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
        FleetProgram program = Program(_charging, paths, 0, terms.FinestTolerance) with { Cutoff = _charging.MostValue + terms.Spread };
        return solver.Attempt(program) is { IsFeasible: true } solution ? Rebased(Draft.Of(program, paths, solution)) : null;
    }

    /// <summary>The least score at any degradation.</summary>
    public Draft Floor(double price, double? tolerance = null) =>
        Solve(terms, FreeFleet.Paths(problem, price), price, tolerance ?? terms.FinestTolerance);

    /// <summary>Values count from the chords with no vehicle, so those under closer chords differ by a constant.</summary>
    private Draft Rebased(Draft draft)
    {
        double[] idle = new double[problem.Periods];
        double offset = terms.Excess(idle) - _charging.Excess(idle);
        FleetSolution solution = draft.Solution with { Score = draft.Solution.Score + offset, Bound = draft.Bound + offset };
        return draft with { Value = draft.Value + offset, Solution = solution };
    }

    private FleetProgram Program(ObjectiveTerms objective, IPath[] paths, double price, double tolerance) =>
        new(problem, objective, Array.ConvertAll(paths, path => path.Program), Goal.LeastScore, tolerance) { DischargePrice = price };

    private Draft Solve(ObjectiveTerms objective, IPath[] paths, double price, double tolerance)
    {
        FleetProgram program = Program(objective, paths, price, tolerance);
        FleetSolution solution = solver.Solve(program);
        return solution.IsFeasible ? Draft.Of(program, paths, solution) : throw Unsolved();
    }
}
