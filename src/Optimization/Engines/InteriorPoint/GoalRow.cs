using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// The ε-constraint: the budget (Eq. 32) or the limit on the score (Eq. 30). It touches every period, so it borders the root and is
/// eliminated last, from one more solve of the root's system: its response to a unit change of this row's dual.
/// </summary>
internal sealed class GoalRow
{
    private readonly FleetProgram _program;
    private readonly Goal _goal;
    private readonly ObjectiveBlock _objective;
    private readonly double _margin;
    private Inequality _row;
    private double _residual;
    private double _pivot;

    // The row's gradient g over the root's coordinates, S·g, B·S·g, and the responses of the links' duals and of the heights.
    private double[] _gradient = [];
    private double[] _schurGradient = [];
    private double[] _linkGradient = [];
    private double[] _linkResponse = [];
    private double[] _heightResponse = [];

    public GoalRow(FleetProgram program, ObjectiveBlock objective, double startingValue)
    {
        (_program, _goal, _objective) = (program, program.Goal, objective);
        _margin = _goal.MinimisesScore ? _goal.Limit * program.Margin : program.Tolerance * Settings.ScoreMargin;
        _row = _goal.MinimisesScore
            ? new Inequality(_goal.Limit, _goal.Exchange)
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

    public void Attach(CouplingNode root)
    {
        (_gradient, _schurGradient) = (new double[root.Prices.Length], new double[root.Prices.Length]);
        (_linkGradient, _linkResponse) = (new double[root.LinkVector.Length], new double[root.LinkVector.Length]);
        _heightResponse = new double[_program.Terms.Maxima.Count];
    }

    public void Factor(CouplingNode root)
    {
        Array.Clear(_gradient);
        if (_goal.MinimisesScore)
        {
            _gradient[root.Coordinates.Ppm] = 1;
        }
        else
        {
            _objective.AddGradient(_gradient);
            _gradient[root.Coordinates.Discharge] = _program.DischargePrice;
        }

        root.Schur.Multiply(_gradient, _schurGradient);
        for (int j = 0; j < root.Links.Count; j++)
        {
            _linkGradient[j] = root.Rows.Dot(j, _schurGradient);
            _linkResponse[j] = -_linkGradient[j];
        }

        for (int j = 0; j < _heightResponse.Length; j++)
        {
            _heightResponse[j] = _goal.MinimisesScore ? 0 : _program.Terms.Maxima[j].Price;
        }

        _objective.Solve(_linkResponse, _heightResponse);
        double unlinked = Dense.Dot(_gradient, _schurGradient);
        _pivot = Math.Abs((1 / _row.Weight) + unlinked - ChangeBy(_linkResponse, _heightResponse)) + (Cholesky.PivotRounding * unlinked);
    }

    /// <summary>Finds this row's direction, which may overshoot a budget by an allowance, and corrects the root's for it.</summary>
    /// <returns>The change of the score's weight in the Lagrangian.</returns>
    public double Solve(Target target, double allowancePpm, CouplingNode root, double[] heightSteps, ref Sums sums)
    {
        _row.Residual = _residual - allowancePpm;
        _row.Aim(target);
        double change = Dense.Dot(_gradient, root.FreeStep) + ChangeBy(root.LinkVector, heightSteps);
        double dualStep = ((_row.Pull / _row.Weight) + change) / _pivot;
        _row.FollowDual(dualStep, ref sums);
        Dense.AddMultiple(root.LinkVector, dualStep, _linkResponse);
        Dense.AddMultiple(heightSteps, dualStep, _heightResponse);
        Dense.AddMultiple(root.Prices, dualStep, _gradient);
        return _goal.MinimisesScore ? 0 : dualStep;
    }

    /// <summary>How the row's value moves with the links' duals and the heights.</summary>
    private double ChangeBy(double[] linkSteps, double[] heightSteps) =>
        (_goal.MinimisesScore ? 0 : _objective.ValueOfHeights(heightSteps)) - Dense.Dot(_linkGradient, linkSteps);
}
