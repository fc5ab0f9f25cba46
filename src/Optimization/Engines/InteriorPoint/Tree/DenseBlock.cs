using System.Runtime.CompilerServices;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint.Tree;

/// <summary>
/// A vehicle that is eliminated whole by factoring H. That is fastest for a short stay and for crowds, but the work grows with the square
/// of its length at least.
/// </summary>
internal sealed class DenseBlock : VehicleBlock, IWholeBlock
{
    private readonly VehicleMatrix _matrix;
    private readonly FoldedMarkers? _markers;

    /// <summary>H⁻¹·q, for q the gradient of degradation.</summary>
    private readonly double[] _ppmResponse;

    /// <summary>A·H⁻¹·q, by output.</summary>
    private readonly double[] _ppmColumn;

    /// <summary>
    /// The weight of its own cost changes only with the multiplier of a limit on the score. Otherwise that output is left at zero.
    /// </summary>
    private readonly bool _costIsCoupled;

    private double _freePpm;

    public DenseBlock(VehicleProgram program, FleetProgram fleet, double centre, double[]? costGradient = null)
        : base(program, fleet, centre, costGradient)
    {
        _costIsCoupled = fleet.Goal.LimitsScore && Array.Exists(CostGradient, cost => cost != 0);
        _matrix = new VehicleMatrix(program, fleet.MostDenseUnknowns ?? VehicleMatrix.MostDenseUnknowns);
        _markers = Markers is null ? null : new FoldedMarkers(Markers);
        (_ppmResponse, _ppmColumn, FreeStep) = (Zeros(), new double[Outputs], new double[Outputs]);
    }

    public double[] FreeStep { get; }

    /// <summary>For the core of a <see cref="CondensedBlock"/>: by power, what its steps add to H and to the right-hand side.</summary>
    public (double[] Curvatures, double[] Forces)? Springs { get; init; }

    /// <summary>With a cap, the share of a change in degradation that the cap's dual takes back.</summary>
    private double CapStiffness => Cap.Weight / (1 + (Cap.Weight * _ppmColumn[^1]));

    /// <summary>How far a power moves along the last direction.</summary>
    public double StepOf(int power) => Program.Power.Dot(power, Step);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(Workspace work)
    {
        _matrix.Clear();
        for (int w = 0; w < Curvatures.Length; w++)
        {
            _matrix.Kept.AddOuterProduct(Program.Depths[w], Curvatures[w]);
        }

        for (int k = 0; (TieCurvature > 0 || Springs is not null) && k < Periods; k++)
        {
            _matrix.Kept.AddOuterProduct(Program.Power[k], Springs?.Curvatures[k] ?? TieCurvature);
        }

        _matrix.AddRows(Rows);
        _markers?.Fold(_matrix, PpmGradient, work.Markers);
        _matrix.Factor();
        if (Degrades)
        {
            Respond(PpmGradient, _ppmResponse, _ppmColumn);
            _ppmColumn[^1] = Dense.Dot(PpmGradient, _ppmResponse, Size) + (_markers?.PpmSoftness ?? 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FormSchurComplement(Workspace work)
    {
        int stride = Dense.Pad(Outputs);
        double[] schur = work.Schur;
        _matrix.PowerForm(schur, stride, work.Matrix);
        Span<double> costRow = schur.AsSpan(Periods * stride, Outputs), ppmRow = schur.AsSpan((Periods + 1) * stride, Outputs);
        costRow.Clear();
        if (_costIsCoupled)
        {
            Respond(CostGradient, work.Vector, costRow);
        }

        // A cap adds a rank-one term to H; Sherman and Morrison take it off the inverse.
        double kept = 1 / (1 + (Cap.Weight * _ppmColumn[^1]));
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
    public override void Reduce(Target target, Workspace work)
    {
        AimRows(target, work);
        if (Springs is { } springs)
        {
            Program.Power.AddAllTo(springs.Forces, Step);
        }

        _freePpm = _markers?.Reduce(target, PpmPrice, Step) ?? 0;
        _matrix.Solve(Step);
        _freePpm += Dense.Dot(PpmGradient, Step, Size);
        MeasureOutputs(Step, FreeStep);
        FreeStep[^1] = _freePpm;
        if (HasCap)
        {
            Cap.Aim(target);
            double capChange = CapChange(_freePpm);
            for (int k = 0; k < Outputs; k++)
            {
                FreeStep[k] -= _ppmColumn[k] * capChange;
            }
        }
    }

    /// <summary>Completes the direction, given the change of prices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Expand(Workspace work)
    {
        Sums sums = default;
        double dearer = Prices[^1];
        if (HasCap)
        {
            double capChange = CapChange(_freePpm - Dense.Dot(_ppmColumn, Prices, Outputs));
            dearer += capChange;
            Cap.FollowDual(capChange, ref sums);
        }

        double[] response = work.Vector;
        Array.Clear(response, 0, Step.Length);
        AddPriced(Prices, response);
        _matrix.Solve(response);
        for (int j = 0; j < Size; j++)
        {
            Step[j] -= response[j] + (dearer * _ppmResponse[j]);
        }

        FollowRows(work, ref sums);
        _markers?.Expand(Step, dearer, work.Markers, ref sums);
        Direction = sums;
    }

    /// <summary>Sets A·vector, without degradation's part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureOutputs(double[] vector, Span<double> outputs)
    {
        Program.Power.Multiply(vector, outputs);
        outputs[Periods] = _costIsCoupled ? Dense.Dot(CostGradient, vector, Size) : 0;
    }

    private void Respond(double[] gradient, double[] response, Span<double> outputs)
    {
        gradient.CopyTo(response, 0);
        _matrix.Solve(response);
        MeasureOutputs(response, outputs);
    }

    /// <summary>The change of the cap's dual, given how degradation would move without one.</summary>
    private double CapChange(double ppmChange) => CapStiffness * ((Cap.Pull / Cap.Weight) + ppmChange);
}
