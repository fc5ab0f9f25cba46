using System.Runtime.CompilerServices;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.InteriorPoint;

/// <summary>
/// One vehicle's block of the Newton system: H·Δx = r − Aᵀ·Δprices, where H is its own Hessian and barrier terms and A
/// maps its variables to power and degradation. Nothing here allocates after the constructor.
/// </summary>
internal sealed class VehicleBlock
{
    private readonly VehicleProgram _program;
    private readonly Visit _visit;
    private readonly int _size;
    private readonly double _margin;
    private readonly Inequality[] _rows;
    private readonly Cholesky _matrix;
    private readonly MarkerChains? _markers;
    private readonly double[] _values;
    private readonly double[] _step;
    private readonly double[] _gradient;
    private readonly double[] _ppmGradient;
    private readonly double[] _ppmResponse;

    /// <summary>A·H⁻¹·q for q the gradient of degradation: by period, then qᵀH⁻¹q.</summary>
    private readonly double[] _ppmCompliance;

    private Inequality _cap;
    private double _ppmPrice;
    private double _ppmDrift;
    private double _hingeError;

    public VehicleBlock(VehicleProgram program, double centre, double ppmPrice, double margin)
    {
        (_program, _visit, _size, _margin) = (program, program.Visit, program.Variables.Length, margin);
        _matrix = new Cholesky(Skyline(program));
        (_values, _step, _gradient, _ppmGradient, _ppmResponse) = (Zeros(), Zeros(), Zeros(), Zeros(), Zeros());
        _ppmCompliance = new double[_visit.Periods + 1];
        for (int j = 0; j < _size; j++)
        {
            _values[j] = program.Variables[j].Start;
            Degrades |= program.Variables[j].Ppm != 0;
        }

        Degrades |= program.Hinges is not null || program.Depths.Count > 0;
        _rows = new Inequality[program.Rows.Count];
        double least = 0.3 * _visit.StepKwh;
        for (int i = 0; i < _rows.Length; i++)
        {
            double slack = Math.Max(program.Limits[i] - program.Rows.Dot(i, _values), least);
            _rows[i] = new Inequality(slack, centre / slack);
        }

        _cap = HasCap ? new Inequality(program.CapPpm, centre / program.CapPpm) : default;
        _markers = program.Hinges is { } hinges ? new MarkerChains(hinges, _values, _size, _visit.StepKwh, centre, ppmPrice + _cap.Dual) : null;
    }

    public double Inequalities => _rows.Length + (HasCap ? 1 : 0) + MarkerInequalities;

    public double MarkerInequalities => _markers?.Inequalities ?? 0;

    private bool Degrades { get; }

    private bool HasCap => Degrades && double.IsFinite(_program.CapPpm);

    /// <summary>With a cap, the share of a change in degradation that the cap's dual takes back.</summary>
    private double CapStiffness => _cap.Weight / (1 + (_cap.Weight * _ppmCompliance[^1]));

    public VehicleSolution Solution() => new(_values[.._size], Array.ConvertAll(_rows, row => row.Dual), _cap.Dual);

    /// <summary>Takes the last direction and adds the vehicle's power to the level. Prices follow from the level, so this comes first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(StepLength step, double[] level)
    {
        for (int j = 0; j < _size; j++)
        {
            _values[j] += step.Primal * _step[j];
        }

        for (int t = 0; t < _visit.Periods; t++)
        {
            level[_visit.First + t] += _program.Power.Dot(t, _values);
        }
    }

    /// <summary>Steps the slacks and duals, measures the residuals and the bound, and builds and factors H.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(StepLength step, double[] prices, bool recount, Totals totals)
    {
        Array.Clear(_matrix.Entries);
        _ppmPrice = prices[^1] + _cap.DualAfter(step);
        Sums sums = totals.Sums;
        double ppm = OwnDegradation();
        for (int j = 0; j < _size; j++)
        {
            _gradient[j] = _ppmPrice * _ppmGradient[j];
        }

        for (int t = 0; t < _visit.Periods; t++)
        {
            _program.Power.AddTo(t, prices[_visit.First + t], _gradient);
        }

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
            _matrix.AddOuterProduct(_program.Rows[i], row.Weight);
        }

        sums.Violation = Math.Max(sums.Violation, 4 * worst / _program.Give);
        double[] residual = totals.Vector;
        _gradient.CopyTo(residual, 0);
        ppm += _markers?.Advance(step, _ppmPrice, residual, ref sums) ?? 0;
        AddDualError(residual, ref sums);
        _hingeError = recount ? _program.Hinges?.ErrorPpm(_values.AsSpan(0, _size)) ?? 0 : _hingeError;
        sums.HingeError += _hingeError;
        totals.Level[^1] += ppm;
        if (HasCap)
        {
            _cap.Advance(step, ppm + _hingeError - (_program.CapPpm * (1 - _margin)), ref sums);
            sums.BoundShift += _cap.Dual * (ppm - _program.CapPpm);
            sums.Violation = Math.Max(sums.Violation, (_cap.Residual - _cap.Slack) / (_program.CapPpm * _margin));
        }

        totals.Sums = sums;
        _markers?.Fold(_matrix, _ppmGradient, totals.Markers);
        _matrix.Factor();
        AddCompliance(totals);
    }

    /// <summary>Solves for the step at unchanged prices, and adds what that does to power and degradation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reduce(Target target, Totals totals)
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

        _ppmDrift = _markers?.Reduce(target, _ppmPrice, _step) ?? 0;
        _matrix.Solve(_step);
        _ppmDrift += Dense.Dot(_ppmGradient, _step, _size);
        double capChange = 0;
        if (HasCap)
        {
            _cap.Aim(target);
            capChange = CapChange(_ppmDrift);
        }

        for (int t = 0; t < _visit.Periods; t++)
        {
            totals.Drift[_visit.First + t] += _program.Power.Dot(t, _step) - (_ppmCompliance[t] * capChange);
        }

        totals.Drift[^1] += _ppmDrift - (_ppmCompliance[^1] * capChange);
    }

    /// <summary>Completes the direction, given the change of prices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand(double[] priceChange, Totals totals)
    {
        Sums sums = default;
        double[] response = totals.Vector;
        Array.Clear(response, 0, _matrix.Stride);
        double ppmChange = _ppmDrift - (_ppmCompliance[^1] * priceChange[^1]);
        for (int t = 0; t < _visit.Periods; t++)
        {
            _program.Power.AddTo(t, priceChange[_visit.First + t], response);
            ppmChange -= _ppmCompliance[t] * priceChange[_visit.First + t];
        }

        double dearer = priceChange[^1];
        if (HasCap)
        {
            dearer += CapChange(ppmChange);
            _cap.FollowDual(CapChange(ppmChange), ref sums);
        }

        _matrix.Solve(response);
        for (int j = 0; j < _size; j++)
        {
            _step[j] -= response[j] + (dearer * _ppmResponse[j]);
        }

        for (int i = 0; i < _rows.Length; i++)
        {
            _rows[i].FollowValue(_program.Rows.Dot(i, _step), ref sums);
        }

        _markers?.Expand(_step, dearer, totals.Markers, ref sums);
        totals.Sums.Add(sums);
    }

    private static int[] Skyline(VehicleProgram program)
    {
        int[] top = new int[program.Variables.Length];
        if (program.Hinges is null)
        {
            for (int j = 0; j < top.Length; j++)
            {
                top[j] = j;
            }

            foreach (SparseRows rows in (ReadOnlySpan<SparseRows>)[program.Rows, program.Depths])
            {
                for (int i = 0; i < rows.Count; i++)
                {
                    foreach (Term term in rows[i])
                    {
                        top[term.Variable] = Math.Min(top[term.Variable], rows[i][0].Variable);
                    }
                }
            }
        }

        return top;
    }

    /// <summary>Degradation apart from the markers'; sets its gradient and adds its curvature to H.</summary>
    private double OwnDegradation()
    {
        double ppm = 0;
        ReadOnlySpan<Variable> variables = _program.Variables;
        for (int j = 0; j < variables.Length; j++)
        {
            _ppmGradient[j] = variables[j].Ppm;
            ppm += variables[j].Ppm * _values[j];
        }

        for (int w = 0; w < _program.Depths.Count; w++)
        {
            double depth = _program.Depths.Dot(w, _values);
            if (depth > 0)
            {
                double marginal = _visit.MarginalPpm(depth);
                ppm += marginal * depth / _visit.Exponent;
                _program.Depths.AddTo(w, marginal, _ppmGradient);
                _matrix.AddOuterProduct(_program.Depths[w], _ppmPrice * marginal * (_visit.Exponent - 1) / depth);
            }
        }

        return ppm;
    }

    /// <summary>The Lagrangian is convex, so its tangent plane, minimised over the variables' ranges, bounds it from below.</summary>
    private void AddDualError(double[] residual, ref Sums sums)
    {
        ReadOnlySpan<Variable> variables = _program.Variables;
        for (int j = 0; j < variables.Length; j++)
        {
            double error = residual[j] * (_values[j] - (residual[j] > 0 ? variables[j].Least : variables[j].Most));
            sums.BoundShift -= error;
            sums.DualError += Math.Abs(error);
        }
    }

    private void AddCompliance(Totals totals)
    {
        _matrix.AddInverseForm(_program.Power, totals.Compliance, _visit.First, totals.Stride, totals.Matrix);
        if (!Degrades)
        {
            return;
        }

        _ppmGradient.CopyTo(_ppmResponse, 0);
        _matrix.Solve(_ppmResponse);
        _ppmCompliance[^1] = Dense.Dot(_ppmGradient, _ppmResponse, _size) + (_markers?.Compliance ?? 0);
        for (int t = 0; t < _visit.Periods; t++)
        {
            _ppmCompliance[t] = _program.Power.Dot(t, _ppmResponse);
        }

        // A cap adds a rank-one term to H; Sherman and Morrison take it off the inverse.
        double stiffness = HasCap ? CapStiffness : 0, kept = 1 / (1 + (_cap.Weight * _ppmCompliance[^1]));
        int last = totals.Level.Length - 1;
        for (int t = 0; t < _visit.Periods; t++)
        {
            totals.Compliance[(last * totals.Stride) + _visit.First + t] += kept * _ppmCompliance[t];
            for (int u = 0; HasCap && u <= t; u++)
            {
                totals.Compliance[((_visit.First + t) * totals.Stride) + _visit.First + u] -= stiffness * _ppmCompliance[t] * _ppmCompliance[u];
            }
        }

        totals.Compliance[(last * totals.Stride) + last] += kept * _ppmCompliance[^1];
    }

    /// <summary>The change of the cap's dual, given how degradation would move without one.</summary>
    private double CapChange(double ppmChange) => CapStiffness * ((_cap.Pull / _cap.Weight) + ppmChange);

    private double[] Zeros() => new double[_matrix.Stride];
}
