using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// The ε-constraint: the budget (Eq. 32) or the limit on the score (Eq. 30). It touches every period, so it is eliminated
/// last, from one more solve of the Newton system: its response to a unit change of this row's dual.
/// </summary>
internal sealed class GoalRow
{
    private readonly Goal _goal;
    private readonly double _margin;
    private Inequality _row;
    private double _residual;
    private double _pivot;

    public GoalRow(FleetProgram program, double startingValue)
    {
        _goal = program.Goal;
        _margin = _goal.MinimisesScore ? _goal.Limit * program.Margin : program.Tolerance * Settings.ScoreMargin;
        double share = StartingPoint.ShareFor(program);
        _row = _goal.MinimisesScore
            ? new Inequality(share * _goal.Limit, share * _goal.Exchange)
            : new Inequality(Math.Max(startingValue - _goal.Limit, Settings.StartingScoreSlack * program.Tolerance), 1);
    }

    public double DualAfter(StepLength step) => _row.DualAfter(step);

    /// <param name="step">The step to take.</param>
    /// <param name="value">What the row limits, as the program has it.</param>
    /// <param name="shortBy">How much more that is in truth, while pieces stand above their heights.</param>
    /// <param name="sums">To add to.</param>
    public void Advance(StepLength step, double value, double shortBy, ref Sums sums)
    {
        double excess = value - (_goal.Limit - _margin);
        _row.Advance(step, excess, ref sums);
        _residual = _row.Residual;
        sums.BoundShift += _row.Dual * (value - _goal.Limit);
        sums.Violation = Math.Max(sums.Violation, (excess + shortBy) / _margin);
    }

    /// <param name="response">How the row's value moves with its dual.</param>
    public void Factor(double response) => _pivot = Math.Abs((1 / _row.Weight) - response);

    /// <summary>Finds the change of this row's dual. The direction may overshoot a budget by an allowance.</summary>
    /// <param name="target">What the step aims at.</param>
    /// <param name="allowancePpm">The allowance.</param>
    /// <param name="change">How the row's value would move if its dual stayed.</param>
    /// <param name="sums">To add to.</param>
    public double Solve(Target target, double allowancePpm, double change, ref Sums sums)
    {
        _row.Residual = _residual - allowancePpm;
        _row.Aim(target);
        double dualStep = ((_row.Pull / _row.Weight) + change) / _pivot;
        _row.FollowDual(dualStep, ref sums);
        return dualStep;
    }
}
