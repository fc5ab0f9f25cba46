using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint.Tree;

/// <summary>
/// A vehicle whose runs of plain steps are eliminated in closed form, which leaves a <see cref="DenseBlock"/> of a few variables. A run
/// acts like springs in a row. Step t gives way by its softness dₜ for each unit of force, and the run by c = Σ dₜ. The core sees a
/// curvature 1/c and the mean force f̄ = Σ dₜfₜ/c, and step t then moves by dₜ·(fₜ − f̄) and its share dₜ/c of the run's move.
/// </summary>
internal sealed class CondensedBlock : IWholeBlock
{
    private readonly Condensation _parts;
    private readonly Run[] _runs;
    private readonly DenseBlock _core;
    private readonly Inequalities _upper;
    private readonly Inequalities _lower;

    // By plain step, and padded.
    private readonly double[] _scales;
    private readonly double[] _kwPerKwh;
    private readonly double[] _upperLimits;
    private readonly double[] _lowerLimits;
    private readonly double[] _changes;
    private readonly double[] _residuals;
    private readonly double[] _softness;
    private readonly double[] _step;

    // By run: 1/c, the mean force, and which step is the softest.
    private readonly double[] _stiffness;
    private readonly double[] _forces;
    private readonly int[] _softest;

    public CondensedBlock(VehicleProgram program, Condensation parts, FleetProgram fleet, double centre)
    {
        (Program, _parts, _runs) = (program, parts, parts.Runs);
        double[] ByStep() => new double[Dense.Pad(parts.Steps.Length)];

        (_scales, _kwPerKwh, _upperLimits, _lowerLimits) = (ByStep(), ByStep(), ByStep(), ByStep());
        (_changes, _residuals, _softness, _step) = (ByStep(), ByStep(), ByStep(), ByStep());
        (double[] above, double[] below) = (new double[parts.Steps.Length], new double[parts.Steps.Length]);
        double leastSlack = StartingPoint.LeastSlack(fleet, program);
        for (int p = 0; p < above.Length; p++)
        {
            PlainStep step = parts.Steps[p];
            (_scales[p], _kwPerKwh[p]) = (step.Scale, step.KwPerKwh);
            (_upperLimits[p], _lowerLimits[p]) = (program.Limits[step.UpperRow], program.Limits[step.LowerRow]);
            _changes[p] = program.Variables[step.Energy].Start - (step.Energy > 0 ? program.Variables[step.Energy - 1].Start : 0);
            above[p] = Math.Max(_upperLimits[p] - (step.Scale * _changes[p]), leastSlack);
            below[p] = Math.Max(_lowerLimits[p] + (step.Scale * _changes[p]), leastSlack);
        }

        (_upper, _lower) = (new Inequalities(above, centre), new Inequalities(below, centre));
        (_stiffness, _forces, _softest) = (new double[_runs.Length], new double[_runs.Length], new int[_runs.Length]);
        _core = new DenseBlock(parts.Core, fleet, centre, parts.CoreCostGradient) { Springs = (_stiffness, _forces) };
        int outputs = program.Power.Count + VehicleBlock.Totals;
        (Prices, FreeStep, PowerKw) = (new double[outputs], new double[outputs], new double[program.Visit.Periods]);
    }

    public VehicleProgram Program { get; }

    public double[] PowerKw { get; }

    public double[] Prices { get; }

    public double[] FreeStep { get; }

    public Sums Direction => _core.Direction;

    public double InequalityCount => _core.InequalityCount + _upper.Count + _lower.Count;

    public double MarkerInequalities => 0;

    public VehicleSolution Solution() => _parts.Expand(_core.Solution(), _changes, _upper.Duals(), _lower.Duals());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(StepLength step)
    {
        _core.Move(step);
        (double[] changes, double[] direction, double[] kwPerKwh, double[] kw) = (_changes, _step, _kwPerKwh, PowerKw);
        double length = Direction.Limit(step, Settings.ShareToBoundary).Primal;
        ReadOnlySpan<int> periods = CollectionsMarshal.AsSpan(Program.PowerPeriods);
        for (int r = 0; r < _runs.Length; r++)
        {
            (int output, int from, int end) = _runs[r];
            kw[periods[output]] = _core.PowerKw[r];
            for (int p = from; p < end; p++)
            {
                kw[periods[output++]] = kwPerKwh[p] * (changes[p] += length * direction[p]);
            }
        }
    }

    /// <summary>The core is priced at each run's mean gradient, and the steps' residuals are what is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(StepLength step, Workspace work)
    {
        Sums sums = work.Sums;
        StepLength own = Direction.Limit(step, Settings.ShareToBoundary);
        Array.Clear(_residuals);
        Advance(_upper, 1, _upperLimits, own, work, ref sums);
        Advance(_lower, -1, _lowerLimits, own, work, ref sums);
        Soften();
        (double[] residuals, double[] prices, double[] kwPerKwh) = (_residuals, Prices, _kwPerKwh);
        for (int r = 0; r < _runs.Length; r++)
        {
            (int output, int from, int end) = _runs[r];
            for (int p = from; p < end; p++)
            {
                residuals[p] += kwPerKwh[p] * prices[output + p - from];
            }

            _core.Prices[r] = end > from ? TakeOutMean(r, residuals) : prices[output];
        }

        ChargeResiduals(ref sums);
        work.Sums = sums;
        PassTotals(Prices, _core.Prices);
        _core.Measure(step, work);
    }

    public void Factor(Workspace work) => _core.Factor(work);

    /// <summary>
    /// With uₜ = dₜ/c and R the core's own, steps s and t have uₛ·R·uₜ. Within a run, dₛdₜ/c comes off that, and dₜ is added to the
    /// diagonal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe int FormSchurComplement(Workspace work)
    {
        int coreStride = _core.FormSchurComplement(work), stride = Dense.Pad(Prices.Length), outputs = Program.Power.Count;
        work.Schur.AsSpan(0, coreStride * _core.Prices.Length).CopyTo(work.Matrix);
        fixed (double* core = work.Matrix, schur = work.Schur, shares = work.ByRow, line = work.Vector)
        {
            WriteShares(shares);
            for (int r = 0; r < _runs.Length; r++)
            {
                Run run = _runs[r];
                double* own = core + (r * coreStride);
                double kept = own[r];
                own[r] -= run.IsPlain ? 1 / _stiffness[r] : 0;
                Spread(own, r + 1, shares, line);
                for (int k = run.FirstOutput; k < run.EndOutput; k++)
                {
                    double* row = schur + (k * stride);
                    for (int c = 0; c <= k; c += Dense.Width)
                    {
                        (Vector.Load(line + c) * shares[k]).Store(row + c);
                    }

                    row[k] = shares[k] * shares[k] * kept;
                }

                AddDiagonal(r, shares, schur + (run.FirstOutput * (stride + 1)), stride + 1);
            }

            for (int total = 0; total < VehicleBlock.Totals; total++)
            {
                double* own = core + ((_runs.Length + total) * coreStride), row = schur + ((outputs + total) * stride);
                Spread(own, _runs.Length, shares, row);
                new Span<double>(own + _runs.Length, total + 1).CopyTo(new Span<double>(row + outputs, total + 1));
            }
        }

        return stride;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reduce(Target target, Workspace work)
    {
        (double[] step, double[] byRow) = (_step, work.ByRow);
        _upper.Aim(target, byRow);
        byRow.AsSpan(0, step.Length).CopyTo(step);
        _lower.Aim(target, byRow);
        for (int p = 0; p < step.Length; p += Dense.Width)
        {
            ((At(_scales, p) * (At(step, p) - At(byRow, p))) - At(_residuals, p)).CopyTo(step, p);
        }

        for (int r = 0; r < _runs.Length; r++)
        {
            _forces[r] = _runs[r].IsPlain ? TakeOutMean(r, step) : 0;
        }

        _core.Reduce(target, work);
        (double[] free, double[] softness, double[] kwPerKwh) = (FreeStep, _softness, _kwPerKwh);
        for (int r = 0; r < _runs.Length; r++)
        {
            (int output, int from, int end) = _runs[r];
            double force = (free[output] = _core.FreeStep[r]) * _stiffness[r];
            for (int p = from; p < end; p++)
            {
                free[output++] = kwPerKwh[p] * softness[p] * (step[p] + force);
            }
        }

        PassTotals(_core.FreeStep, free);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand(Workspace work)
    {
        (double[] step, double[] dearer, double[] prices, double[] kwPerKwh) = (_step, work.Vector, Prices, _kwPerKwh);
        for (int r = 0; r < _runs.Length; r++)
        {
            (int output, int from, int end) = _runs[r];
            for (int p = from; p < end; p++)
            {
                dearer[p] = kwPerKwh[p] * prices[output + p - from];
            }

            _core.Prices[r] = end > from ? TakeOutMean(r, dearer) : prices[output];
            for (int p = from; p < end; p++)
            {
                step[p] -= dearer[p];
            }
        }

        PassTotals(prices, _core.Prices);
        _core.Expand(work);
        double[] softness = _softness;
        for (int r = 0; r < _runs.Length; r++)
        {
            (_, int from, int end) = _runs[r];
            double force = end > from ? _core.StepOf(r) * _stiffness[r] : 0;
            for (int p = from; p < end; p++)
            {
                step[p] = softness[p] * (step[p] + force);
            }
        }

        Sums sums = _core.Direction;
        Follow(_upper, 1, work, ref sums);
        Follow(_lower, -1, work, ref sums);
        _core.Direction = sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> At(double[] values, int first) => new(values, first);

    private static void PassTotals(double[] from, double[] to) => (to[^2], to[^1]) = (from[^2], from[^1]);

    /// <summary>Advances the rows on one side, and adds their duals to the steps' gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(Inequalities rows, double sign, double[] limits, StepLength step, Workspace work, ref Sums sums)
    {
        double[] byRow = work.ByRow;
        for (int p = 0; p < limits.Length; p += Dense.Width)
        {
            ((sign * At(_scales, p) * At(_changes, p)) - At(limits, p)).CopyTo(byRow, p);
        }

        double worst = rows.Advance(step, byRow, ref sums);
        sums.Violation = Math.Max(sums.Violation, worst / (Settings.RowViolation * Program.LoosenedKwh));
        for (int p = 0; p < limits.Length; p += Dense.Width)
        {
            (At(_residuals, p) + (sign * At(_scales, p) * At(byRow, p))).CopyTo(_residuals, p);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(Inequalities rows, double sign, Workspace work, ref Sums sums)
    {
        for (int p = 0; p < _step.Length; p += Dense.Width)
        {
            (sign * At(_scales, p) * At(_step, p)).CopyTo(work.ByRow, p);
        }

        rows.Follow(work.ByRow, ref sums);
    }

    /// <summary>Sets the steps' softness from their rows' weights, and the runs' from that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Soften()
    {
        double[] softness = _softness;
        for (int p = 0; p < softness.Length; p += Dense.Width)
        {
            Vector<double> scales = At(_scales, p);
            (Vector<double>.One / (scales * scales * (_upper.Weights(p) + _lower.Weights(p)))).CopyTo(softness, p);
        }

        for (int r = 0; r < _runs.Length; r++)
        {
            (double sum, double most, int softest) = (0, 0, _runs[r].From);
            for (int p = softest, end = _runs[r].End; p < end; p++)
            {
                sum += softness[p];
                (most, softest) = softness[p] > most ? (softness[p], p) : (most, softest);
            }

            (_stiffness[r], _softest[r]) = (_runs[r].IsPlain ? 1 / sum : 0, softest);
        }
    }

    /// <summary>
    /// Takes a run's mean off its steps' forces, and returns it. Forces are counted from the softest step's, whose softness would
    /// otherwise magnify the rounding of the difference.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TakeOutMean(int run, double[] forces)
    {
        Span<double> own = forces.AsSpan(_runs[run].From.._runs[run].End);
        ReadOnlySpan<double> softness = _softness.AsSpan(_runs[run].From, own.Length);
        double origin = forces[_softest[run]], sum = 0;
        for (int p = 0; p < own.Length; p++)
        {
            sum += softness[p] * (own[p] - origin);
        }

        double mean = sum * _stiffness[run];
        for (int p = 0; p < own.Length; p++)
        {
            own[p] = own[p] - origin - mean;
        }

        return origin + mean;
    }

    /// <summary>As <see cref="Sums.ChargeResidual"/>, against each change's range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChargeResiduals(ref Sums sums)
    {
        Vector<double> errors = default, sizes = default;
        for (int p = 0; p < _residuals.Length; p += Dense.Width)
        {
            (Vector<double> residual, Vector<double> scales) = (At(_residuals, p), At(_scales, p));
            var limit = Vector.ConditionalSelect(Vector.GreaterThan<double>(residual, default), -At(_lowerLimits, p), At(_upperLimits, p));
            Vector<double> error = (residual * (At(_changes, p) - (limit / scales))) & Vector.GreaterThan<double>(scales, default);
            (errors, sizes) = (errors + error, sizes + Vector.Abs(error));
        }

        sums.BoundShift -= Vector.Sum(errors);
        sums.DualError += Vector.Sum(sizes);
    }

    /// <summary>By output, how far it moves with its output of the core.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void WriteShares(double* shares)
    {
        for (int r = 0; r < _runs.Length; r++)
        {
            (int output, int from, int end) = _runs[r];
            shares[output] = 1;
            for (int p = from; p < end; p++)
            {
                shares[output++] = _kwPerKwh[p] * _softness[p] * _stiffness[r];
            }
        }
    }

    /// <summary>Turns a row over the core's first outputs into one over the vehicle's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Spread(double* byRun, int runs, double* shares, double* byOutput)
    {
        for (int r = 0; r < runs; r++)
        {
            for (int k = _runs[r].FirstOutput, end = _runs[r].EndOutput; k < end; k++)
            {
                byOutput[k] = byRun[r] * shares[k];
            }
        }
    }

    /// <summary>dₜ·(c − dₜ)/c. For the softest step, the others are summed, since the difference would cancel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void AddDiagonal(int run, double* shares, double* diagonal, int stride)
    {
        ((int output, int from, int end), int softest) = (_runs[run], _softest[run]);
        double whole = 1 / _stiffness[run], others = 0;
        for (int p = from; p < end; p++)
        {
            others += p == softest ? 0 : _softness[p];
        }

        for (int p = from; p < end; p++, diagonal += stride)
        {
            *diagonal += _kwPerKwh[p] * shares[output++] * (p == softest ? others : whole - _softness[p]);
        }
    }
}
