using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>A convex program for the whole lot. Its vehicles are tied only by the net loads and the total degradation.</summary>
/// <param name="Problem">The load curve and the station limits.</param>
/// <param name="Vehicles">One program for each visit.</param>
/// <param name="Goal">What to minimise, and the limit on the other objective.</param>
/// <param name="Tolerance">How close to optimal is close enough, in kW².</param>
internal sealed record FleetProgram(Problem Problem, IReadOnlyList<VehicleProgram> Vehicles, Goal Goal, double Tolerance)
{
    /// <summary>The solve may stop as soon as it has proven that the ramp is at least this.</summary>
    public double Cutoff { get; init; } = double.PositiveInfinity;

    /// <summary>The share of the budget and the caps that is left unused, so that rounding cannot break them.</summary>
    public double Margin { get; init; } = 1e-5;
}

/// <summary>One of the two ε-constraint problems.</summary>
/// <param name="MinimisesRamp">True for Eq. 1 under Eq. 32; false for Eq. 29 under Eq. 30.</param>
/// <param name="Limit">The limit on the other objective: ppm or kW². May be infinite.</param>
/// <param name="Exchange">A rough guess at the front's slope there, in kW² per ppm. It scales degradation to ramp.</param>
internal readonly record struct Goal(bool MinimisesRamp, double Limit, double Exchange)
{
    public static Goal LeastRamp { get; } = new(true, double.PositiveInfinity, 0);

    public static Goal WithinBudget(double budgetPpm, double span) => new(true, budgetPpm, 0.3 * span / budgetPpm);

    public static Goal WithinRamp(double ramp, double span, double roughPpm) => new(false, ramp, 0.1 * span / roughPpm);
}

internal enum Outcome
{
    /// <summary>Feasible, and optimal within the tolerance.</summary>
    Solved,

    /// <summary>Feasible, but the solver could not close the last of the gap.</summary>
    Inexact,

    /// <summary>The bound passed the cutoff. The program may be infeasible.</summary>
    CutOff,

    /// <summary>No feasible point was found.</summary>
    Failed,
}

/// <summary>The result of solving a <see cref="FleetProgram"/>.</summary>
/// <param name="Outcome">How it ended.</param>
/// <param name="Ramp">The exact ramp of the values.</param>
/// <param name="Bound">A proven lower bound on the ramp within the goal's budget; for a least-degradation goal, on ramp + PerPpm·degradation.</param>
/// <param name="Prices">The multipliers of the coupling rows.</param>
/// <param name="Vehicles">One for each vehicle program.</param>
internal sealed record FleetSolution(Outcome Outcome, double Ramp, double Bound, Prices Prices, VehicleSolution[] Vehicles)
{
    public bool IsFeasible => Outcome is Outcome.Solved or Outcome.Inexact;
}

/// <param name="Values">By variable.</param>
/// <param name="RowDuals">By row; never negative.</param>
/// <param name="CapDual">The multiplier of the vehicle's own cap.</param>
internal sealed record VehicleSolution(double[] Values, double[] RowDuals, double CapDual);

/// <summary>
/// A Lagrangian of the least-ramp problem: every valid schedule within the budget has
/// ramp ≥ Constant + Σ PerKw·(the fleet's power) + PerPpm·(its degradation).
/// </summary>
internal sealed record Prices(double[] PerKw, double PerPpm, double Constant)
{
    /// <summary>From the slope taken for each step's square, and the multipliers of the station limits and the budget.</summary>
    public static Prices From(Problem problem, Goal goal, ReadOnlySpan<double> slopes, ReadOnlySpan<double> stationDuals, double perPpm)
    {
        double[] perKw = new double[problem.Periods];
        double constant = goal.MinimisesRamp && perPpm > 0 ? -perPpm * goal.Limit : 0;
        for (int t = 1; t < problem.Periods; t++)
        {
            // step² ≥ slope·step − slope²/4, whatever the slope.
            constant += slopes[t] * (problem.LoadKw[t] - problem.LoadKw[t - 1] - (slopes[t] / 4));
            perKw[t] += slopes[t];
            perKw[t - 1] -= slopes[t];
        }

        foreach ((int j, StationLimit limit) in problem.StationLimits.Index())
        {
            perKw[limit.Period] += limit.Sign * stationDuals[j];
            constant -= stationDuals[j] * limit.Kw;
        }

        return new Prices(perKw, perPpm, constant);
    }
}
