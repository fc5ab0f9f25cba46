using System.Runtime.CompilerServices;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// One vehicle's block of the Newton system: H·Δx = r − Aᵀ·Δprices, where H is its own Hessian and barrier terms, and A maps its
/// variables to its outputs: its power in each period, its discharge and its degradation. Nothing here allocates after the constructor.
/// </summary>
internal sealed class VehicleBlock
{
    private readonly VehicleProgram _program;
    private readonly int _size;
    private readonly double _margin;
    private readonly Inequality[] _rows;
    private readonly VehicleMatrix _matrix;
    private readonly MarkerChains? _markers;
    private readonly double[] _values;
    private readonly double[] _step;
    private readonly double[] _gradient;
    private readonly double[] _dischargeGradient;
    private readonly double[] _ppmGradient;

    /// <summary>H⁻¹·q, for q the gradient of degradation.</summary>
    private readonly double[] _ppmResponse;

    /// <summary>A·H⁻¹·q, by output.</summary>
    private readonly double[] _ppmColumn;

    /// <summary>
    /// The discharge's price changes only with the multiplier of a limit on the score. Otherwise that output is left at zero.
    /// </summary>
    private readonly bool _dischargeIsCoupled;
    private readonly bool _degrades;
    private Inequality _cap;
    private double _ppmPrice;
    private double _freePpm;

    public VehicleBlock(VehicleProgram program, FleetProgram fleet, double centre)
    {
        (_program, _size, _margin) = (program, program.Variables.Length, fleet.Margin);
        _dischargeIsCoupled = fleet.Goal.LimitsScore && fleet.DischargePrice > 0;
        _matrix = new VehicleMatrix(program);
        (_values, _step, _gradient) = (Zeros(), Zeros(), Zeros());
        (_dischargeGradient, _ppmGradient, _ppmResponse) = (Zeros(), Zeros(), Zeros());
        (_ppmColumn, Prices, FreeStep) = (new double[Outputs], new double[Outputs], new double[Outputs]);
        PowerKw = new double[program.Visit.Periods];
        _degrades = program.Hinges is not null || program.Depths.Count > 0;
        for (int j = 0; j < _size; j++)
        {
            _values[j] = program.Variables[j].Start;
            _dischargeGradient[j] = program.Variables[j].DischargedKwh;
            _degrades |= program.Variables[j].Ppm != 0;
        }

        _rows = new Inequality[program.Rows.Count];
        for (int i = 0; i < _rows.Length; i++)
        {
            double slack = Math.Max(program.Limits[i] - program.Rows.Dot(i, _values), Settings.StartingSlack * program.Visit.StepKwh);
            _rows[i] = new Inequality(slack, centre / slack);
        }

        _cap = HasCap ? new Inequality(program.CapPpm, centre / program.CapPpm) : default;
        if (program.Hinges is { } hinges)
        {
            _markers = new MarkerChains(hinges, _values, program.Energies, program.Visit.StepKwh, centre, fleet.Goal.Exchange + _cap.Dual);
        }
    }

    public VehicleProgram Program => _program;

    /// <summary>In each of the visit's periods, at the current point.</summary>
    public double[] PowerKw { get; }

    /// <summary>By output: the prices before <see cref="MeasureAndFactor"/>, and their changes before <see cref="Expand"/>.</summary>
    public double[] Prices { get; }

    /// <summary>By output: how it would move in the Newton step if prices stayed as they are. Set by <see cref="Reduce"/>.</summary>
    public double[] FreeStep { get; }

    /// <summary>How far the last direction can be followed, and what it does to complementarity. Set by <see cref="Expand"/>.</summary>
    public Sums Direction { get; private set; }

    public double Inequalities => _rows.Length + (HasCap ? 1 : 0) + MarkerInequalities;

    public double MarkerInequalities => _markers?.Inequalities ?? 0;

    private int Periods => _program.Power.Count;

    private int Outputs => Periods + Coordinates.Totals;

    private bool HasCap => _degrades && double.IsFinite(_program.CapPpm);

    /// <summary>With a cap, the share of a change in degradation that the cap's dual takes back.</summary>
    private double CapStiffness => _cap.Weight / (1 + (_cap.Weight * _ppmColumn[^1]));

    public VehicleSolution Solution() => new(_values[.._size], Array.ConvertAll(_rows, row => row.Dual), _cap.Dual);

    /// <summary>Moves the variables along the last direction. Prices follow from the fleet's power, so this comes first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(StepLength step)
    {
        step = Direction.Limit(step, Settings.ShareToBoundary);
        for (int j = 0; j < _size; j++)
        {
            _values[j] += step.Primal * _step[j];
        }

        _program.MeasurePower(_values, PowerKw);
    }

    /// <summary>Steps the slacks and duals, measures the residuals and the bound, and builds and factors H.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MeasureAndFactor(StepLength step, Workspace work)
    {
        Sums sums = work.Sums;
        step = Direction.Limit(step, Settings.ShareToBoundary);
        _matrix.Clear();
        _ppmPrice = Prices[^1] + _cap.DualAfter(step);
        double ppm = OwnDegradation();
        for (int j = 0; j < _size; j++)
        {
            _gradient[j] = _ppmPrice * _ppmGradient[j];
        }

        AddPriced(_gradient);
        AdvanceRows(step, ref sums);

        double[] residual = work.Vector;
        _gradient.CopyTo(residual, 0);
        ppm += _markers?.Advance(step, _ppmPrice, residual, ref sums) ?? 0;
        ReadOnlySpan<Variable> variables = _program.Variables;
        for (int j = 0; j < variables.Length; j++)
        {
            sums.ChargeResidual(residual[j], _values[j], variables[j].Least, variables[j].Most);
        }

        sums.Ppm += ppm;
        sums.DischargedKwh += Dense.Dot(_dischargeGradient, _values, _size);
        AdvanceCap(step, ppm, ref sums);
        work.Sums = sums;

        _matrix.AddRows(_rows);
        _markers?.Fold(_matrix.Kept, _ppmGradient, work.Markers);
        _matrix.Kept.Factor();
    }

    /// <summary>Writes the lower triangle of A·H⁻¹·Aᵀ into the workspace, and returns the distance between its rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FormSchurComplement(Workspace work)
    {
        int stride = Dense.Pad(Outputs);
        double[] schur = work.Schur;
        _matrix.PowerForm(schur, stride, work.Matrix);
        Span<double> dischargeRow = schur.AsSpan(Periods * stride, Outputs), ppmRow = schur.AsSpan((Periods + 1) * stride, Outputs);
        dischargeRow.Clear();
        if (_dischargeIsCoupled)
        {
            Respond(_dischargeGradient, work.Vector, dischargeRow);
        }

        if (_degrades)
        {
            Respond(_ppmGradient, _ppmResponse, _ppmColumn);
            _ppmColumn[^1] = Dense.Dot(_ppmGradient, _ppmResponse, _size) + (_markers?.PpmSoftness ?? 0);
        }

        // A cap adds a rank-one term to H; Sherman and Morrison take it off the inverse.
        double kept = 1 / (1 + (_cap.Weight * _ppmColumn[^1]));
        for (int k = 0; k < Outputs; k++)
        {
            ppmRow[k] = kept * _ppmColumn[k];
            for (int other = 0; HasCap && k <= Periods && other <= k; other++)
            {
                schur[(k * stride) + other] -= CapStiffness * _ppmColumn[k] * _ppmColumn[other];
            }
        }

        return stride;
    }

    /// <summary>Solves for the step at unchanged prices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reduce(Target target)
    {
        for (int j = 0; j < _size; j++)
        {
            _step[j] = -_gradient[j];
        }

        for (int i = 0; i < _rows.Length; i++)
        {
            _rows[i].Aim(target);
            _program.Rows.AddTo(i, -_rows[i].Pull, _step);
        }

        _freePpm = _markers?.Reduce(target, _ppmPrice, _step) ?? 0;
        _matrix.Solve(_step);
        _freePpm += Dense.Dot(_ppmGradient, _step, _size);
        Measure(_step, FreeStep);
        FreeStep[^1] = _freePpm;
        if (HasCap)
        {
            _cap.Aim(target);
            double capChange = CapChange(_freePpm);
            for (int k = 0; k < Outputs; k++)
            {
                FreeStep[k] -= _ppmColumn[k] * capChange;
            }
        }
    }

    /// <summary>Completes the direction, given the change of prices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand(Workspace work)
    {
        Sums sums = default;
        double dearer = Prices[^1];
        if (HasCap)
        {
            double capChange = CapChange(_freePpm - Dense.Dot(_ppmColumn, Prices, Outputs));
            dearer += capChange;
            _cap.FollowDual(capChange, ref sums);
        }

        double[] response = work.Vector;
        Array.Clear(response, 0, _step.Length);
        AddPriced(response);
        _matrix.Solve(response);
        for (int j = 0; j < _size; j++)
        {
            _step[j] -= response[j] + (dearer * _ppmResponse[j]);
        }

        for (int i = 0; i < _rows.Length; i++)
        {
            _rows[i].FollowValue(_program.Rows.Dot(i, _step), ref sums);
        }

        _markers?.Expand(_step, dearer, work.Markers, ref sums);
        Direction = sums;
    }

    /// <summary>Degradation apart from the markers'; sets its gradient and adds its curvature to H.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double OwnDegradation()
    {
        double ppm = _program.OffsetPpm;
        ReadOnlySpan<Variable> variables = _program.Variables;
        for (int j = 0; j < variables.Length; j++)
        {
            _ppmGradient[j] = variables[j].Ppm;
            ppm += variables[j].Ppm * _values[j];
        }

        for (int w = 0; w < _program.Depths.Count; w++)
        {
            DepthCost cost = _program.DepthCosts[w];
            double depth = _program.Depths.Dot(w, _values) + cost.OffsetKwh;
            if (depth > 0)
            {
                double marginal = cost.Curve.MarginalPpm(depth);
                ppm += marginal * depth / cost.Curve.Exponent;
                _program.Depths.AddTo(w, marginal, _ppmGradient);
                _matrix.Kept.AddOuterProduct(_program.Depths[w], _ppmPrice * marginal * (cost.Curve.Exponent - 1) / depth);
            }
        }

        return ppm;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AdvanceRows(StepLength step, ref Sums sums)
    {
        double worst = 0;
        ReadOnlySpan<double> limits = _program.Limits;
        for (int i = 0; i < _rows.Length; i++)
        {
            ref Inequality row = ref _rows[i];
            double excess = _program.Rows.Dot(i, _values) - limits[i];
            row.Advance(step, excess, ref sums);
            sums.BoundShift += row.Dual * excess;
            worst = excess > worst ? excess : worst;
            _program.Rows.AddTo(i, row.Dual, _gradient);
        }

        sums.Violation = Math.Max(sums.Violation, worst / (Settings.RowViolation * _program.LoosenedKwh));
    }

    private void AdvanceCap(StepLength step, double ppm, ref Sums sums)
    {
        if (HasCap)
        {
            double excess = ppm - (_program.CapPpm * (1 - _margin));
            _cap.Advance(step, excess, ref sums);
            sums.BoundShift += _cap.Dual * (ppm - _program.CapPpm);
            sums.Violation = Math.Max(sums.Violation, excess / (_program.CapPpm * _margin));
        }
    }

    /// <summary>Adds Aᵀ·prices, without degradation's part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPriced(double[] vector)
    {
        for (int k = 0; k < Periods; k++)
        {
            _program.Power.AddTo(k, Prices[k], vector);
        }

        double dischargePrice = Prices[Periods];
        for (int j = 0; dischargePrice != 0 && j < _size; j++)
        {
            vector[j] += dischargePrice * _dischargeGradient[j];
        }
    }

    /// <summary>Sets A·vector, without degradation's part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(double[] vector, Span<double> outputs)
    {
        for (int k = 0; k < Periods; k++)
        {
            outputs[k] = _program.Power.Dot(k, vector);
        }

        outputs[Periods] = _dischargeIsCoupled ? Dense.Dot(_dischargeGradient, vector, _size) : 0;
    }

    private void Respond(double[] gradient, double[] response, Span<double> outputs)
    {
        gradient.CopyTo(response, 0);
        _matrix.Solve(response);
        Measure(response, outputs);
    }

    /// <summary>The change of the cap's dual, given how degradation would move without one.</summary>
    private double CapChange(double ppmChange) => CapStiffness * ((_cap.Pull / _cap.Weight) + ppmChange);

    private double[] Zeros() => new double[Dense.Pad(_size)];
}
