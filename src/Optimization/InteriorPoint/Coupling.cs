using System.Runtime.CompilerServices;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.InteriorPoint;

/// <summary>
/// What ties the vehicles together: the exact quadratic ramp, the station limits and the goal's limit. Their Hessian
/// in the fleet's power and degradation is C·Cᵀ, with C bidiagonal plus one column for the goal. With S the fleet's
/// compliance, the change of prices is C·w, where (I + CᵀSC)·w = pulls + Cᵀ·drift.
/// </summary>
internal sealed class Coupling
{
    private const double ToleratedKw = 1e-6;

    private readonly Problem _problem;
    private readonly Goal _goal;
    private readonly double _limit;
    private readonly double _tolerated;
    private readonly int _periods;
    private readonly Inequality[] _station;
    private readonly Cholesky _matrix;
    private readonly double[] _slopes;
    private readonly double[] _diagonal;
    private readonly double[] _below;
    private readonly double[] _goalColumn;
    private readonly double[] _pulls;
    private readonly double[] _work;
    private readonly double[] _border;
    private readonly double[] _borderResponse;
    private Inequality _goalRow;
    private double _goalPivot;
    private double _goalResidual;

    public Coupling(FleetProgram program, int[] band, double[] level, double centre)
    {
        (_problem, _goal, _periods) = (program.Problem, program.Goal, program.Problem.Periods);
        _tolerated = _goal.MinimisesRamp ? _goal.Limit * program.Margin : program.Tolerance / 10;
        _limit = HasGoalRow ? _goal.Limit - _tolerated : 0;
        _matrix = new Cholesky(Array.ConvertAll(band[.._periods], first => Math.Max(0, first - 1)));
        (_border, _borderResponse) = (Zeros(), Zeros());
        (_slopes, _diagonal, _below, _goalColumn, _pulls, _work) = (Zeros(), Zeros(), Zeros(), Zeros(), Zeros(), Zeros());
        (Prices, PriceChange) = (new double[_periods + 1], new double[_periods + 1]);
        _station = Array.ConvertAll(_problem.StationLimits, limit =>
        {
            double slack = Math.Max(limit.Kw - (limit.Sign * level[limit.Period]), 0.3 * _problem.ReachKw[limit.Period]);
            return new Inequality(slack, centre / slack);
        });
        if (HasGoalRow)
        {
            _goalRow = _goal.MinimisesRamp
                ? new Inequality(_goal.Limit, _goal.Exchange)
                : new Inequality(Math.Max(_problem.Ramp(level) - _limit, 100 * program.Tolerance), 1);
        }
    }

    /// <summary>The gradient of the Lagrangian in the fleet's power by period, then in its degradation.</summary>
    public double[] Prices { get; }

    public double[] PriceChange { get; }

    public double Ramp { get; private set; }

    /// <summary>The ramp's multiplier in the Lagrangian.</summary>
    public double RampWeight { get; private set; }

    public int Inequalities => _station.Length + (HasGoalRow ? 1 : 0);

    private bool HasGoalRow => double.IsFinite(_goal.Limit);

    /// <summary>Sets the prices for the point that the step leads to.</summary>
    public void Reprice(StepLength step, double[] level)
    {
        double goalDual = _goalRow.DualAfter(step);
        RampWeight = _goal.MinimisesRamp ? 1 : goalDual;
        Ramp = _problem.Ramp(level);
        for (int t = 1; t < _periods; t++)
        {
            _slopes[t] = 2 * _problem.Step(level, t);
        }

        for (int t = 0; t < _periods; t++)
        {
            Prices[t] = RampWeight * (_slopes[t] - _slopes[t + 1]);
        }

        for (int j = 0; j < _station.Length; j++)
        {
            Prices[_problem.StationLimits[j].Period] += _problem.StationLimits[j].Sign * _station[j].DualAfter(step);
        }

        Prices[^1] = _goal.MinimisesRamp ? goalDual : _goal.Exchange;
    }

    /// <summary>Steps the coupling rows and adds them to the sums.</summary>
    public void Advance(StepLength step, double[] level, ref Sums sums)
    {
        for (int j = 0; j < _station.Length; j++)
        {
            StationLimit limit = _problem.StationLimits[j];
            double excess = (limit.Sign * level[limit.Period]) - limit.Kw;
            _station[j].Advance(step, excess - ToleratedKw, ref sums);
            sums.BoundShift += _station[j].Dual * excess;
            sums.Violation = Math.Max(sums.Violation, (excess / ToleratedKw) - 1);
        }

        if (HasGoalRow)
        {
            double value = _goal.MinimisesRamp ? level[^1] : Ramp;
            double excess = value + (_goal.MinimisesRamp ? sums.HingeError : 0) - _limit;
            _goalRow.Advance(step, excess, ref sums);
            _goalResidual = _goalRow.Residual;
            sums.BoundShift += _goalRow.Dual * (value - _goal.Limit);
            sums.Violation = Math.Max(sums.Violation, excess / _tolerated);
        }
    }

    /// <summary>Forms I + CᵀSC and factors its periods' part, which is a band as wide as the longest stay. The goal's column is eliminated apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(Totals totals)
    {
        FactorHessian();
        double[] s = totals.Compliance, system = _matrix.Entries;
        int stride = totals.Stride;
        for (int c = 0; c < _periods; c++)
        {
            // Column c of S·C, from the lower triangle of S.
            int top = Math.Max(0, totals.Band[c] - 1), row = c * stride, next = row + stride;
            for (int r = top; r <= c; r++)
            {
                _work[r] = (_diagonal[c] * s[row + r]) + (_below[c] * s[next + r]);
            }

            _work[c + 1] = (_diagonal[c] * s[next + c]) + (_below[c] * s[next + c + 1]);
            for (int r = top; r <= c; r++)
            {
                system[(r * _matrix.Stride) + c] = (_diagonal[r] * _work[r]) + (_below[r] * _work[r + 1]);
            }

            system[(c * _matrix.Stride) + c] += 1;
        }

        _matrix.Factor();
        totals.MultiplyCompliance(_goalColumn, _border);
        MultiplyByTranspose(_border);
        _border.CopyTo(_borderResponse, 0);
        _matrix.Solve(_borderResponse);
        _goalPivot = Math.Abs(1 + _border[_periods] - DotBorder(_borderResponse)) + (1e-14 * Math.Abs(_border[_periods]));
    }

    /// <summary>Finds <see cref="PriceChange"/> and the coupling rows' own direction, which may overshoot the budget by an allowance.</summary>
    public void Solve(Target target, double allowancePpm, double[] drift, ref Sums sums)
    {
        _goalRow.Residual = _goalResidual - allowancePpm;
        AimRows(target);
        drift.CopyTo(_work, 0);
        MultiplyByTranspose(_work);
        for (int t = 0; t <= _periods; t++)
        {
            _work[t] += _pulls[t];
        }

        _matrix.Solve(_work);
        _work[_periods] = (_work[_periods] - DotBorder(_work)) / _goalPivot;
        for (int t = 0; t < _periods; t++)
        {
            _work[t] -= _borderResponse[t] * _work[_periods];
        }

        for (int t = 0; t <= _periods; t++)
        {
            PriceChange[t] = (_diagonal[t] * _work[t]) + (t > 0 ? _below[t - 1] * _work[t - 1] : 0) + (_goalColumn[t] * _work[_periods]);
        }

        if (HasGoalRow)
        {
            _goalRow.FollowDual(Math.Sqrt(_goalRow.Weight) * _work[_periods], ref sums);
        }

        // The change of the fleet's power solves Cᵀ·change = w − pulls.
        for (int t = _periods - 1; t >= 0 && _station.Length > 0; t--)
        {
            _work[t] = (_work[t] - _pulls[t] - (_below[t] * _work[t + 1])) / _diagonal[t];
        }

        for (int j = 0; j < _station.Length; j++)
        {
            _station[j].FollowValue(_problem.StationLimits[j].Sign * _work[_problem.StationLimits[j].Period], ref sums);
        }
    }

    public Prices Multipliers() =>
        Programs.Prices.From(_problem, _goal, _slopes, Array.ConvertAll(_station, row => row.Dual), Prices[^1] / RampWeight);

    /// <summary>The ramp is a chain of springs between periods, and station limits ground it.</summary>
    private void FactorHessian()
    {
        Array.Clear(_diagonal);
        for (int j = 0; j < _station.Length; j++)
        {
            _diagonal[_problem.StationLimits[j].Period] += _station[j].Weight;
        }

        double behind = 0, root = Math.Sqrt(_goalRow.Weight);
        for (int t = 0; t < _periods; t++)
        {
            double link = t + 1 < _periods ? 2 * RampWeight : 0, ground = _diagonal[t] + behind;
            _diagonal[t] = Math.Sqrt(ground + link);
            _below[t] = link > 0 ? -link / _diagonal[t] : 0;
            behind = link > 0 ? link * ground / (ground + link) : 0;
            _goalColumn[t] = _goal.MinimisesRamp ? 0 : root * (_slopes[t] - _slopes[t + 1]);
        }

        _goalColumn[_periods] = _goal.MinimisesRamp ? root : 0;
    }

    /// <summary>Sets the pulls to C⁻¹ times the coupling rows' pull on the prices.</summary>
    private void AimRows(Target target)
    {
        Array.Clear(_pulls);
        for (int j = 0; j < _station.Length; j++)
        {
            _station[j].Aim(target);
            _pulls[_problem.StationLimits[j].Period] += _problem.StationLimits[j].Sign * _station[j].Pull;
        }

        for (int t = 0; t < _periods && _station.Length > 0; t++)
        {
            _pulls[t] = (_pulls[t] - (t > 0 ? _below[t - 1] * _pulls[t - 1] : 0)) / _diagonal[t];
        }

        if (HasGoalRow)
        {
            _goalRow.Aim(target);
            _pulls[_periods] = _goalRow.Pull / Math.Sqrt(_goalRow.Weight);
        }
    }

    /// <summary>Replaces a vector by Cᵀ times it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyByTranspose(double[] vector)
    {
        double goal = _goalColumn[_periods] * vector[_periods];
        for (int t = 0; t < _periods; t++)
        {
            goal += _goalColumn[t] * vector[t];
            vector[t] = (_diagonal[t] * vector[t]) + (_below[t] * vector[t + 1]);
        }

        vector[_periods] = goal;
    }

    private double DotBorder(double[] vector) => Dense.Dot(_border, vector, _periods);

    private double[] Zeros() => new double[Dense.Pad(_periods + 1)];
}
