using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using V2GService.Optimization.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// The states of one vehicle's rows: what <see cref="Inequality"/> does for one, for a vector of rows at a time. The last vector is filled
/// up with rows that never move and count for nothing.
/// </summary>
internal sealed class Inequalities
{
    private readonly State[] _states;

    /// <summary>A mask of the lanes of the last vector that hold a row.</summary>
    private readonly Lanes _lastUsed;

    /// <param name="slacks">By row.</param>
    /// <param name="centre">Each slack · dual.</param>
    public Inequalities(double[] slacks, double centre)
    {
        Count = slacks.Length;
        _states = new State[Dense.Pad(Count) / Lanes.Count];
        Span<double> padded = stackalloc double[Lanes.Count];
        for (int v = 0; v < _states.Length; v++)
        {
            padded.Fill(1);
            slacks.AsSpan((v * Lanes.Count)..Math.Min(Count, (v + 1) * Lanes.Count)).CopyTo(padded);
            _states[v].Slack = new Lanes(padded);
            _states[v].Dual = new Lanes(centre) / _states[v].Slack;
        }

        Lanes used = new(Count - ((_states.Length - 1) * Lanes.Count));
        _lastUsed = Vector.LessThan<double>(Lanes.Indices, used);
    }

    public int Count { get; }

    public double[] Duals()
    {
        double[] duals = new double[Count];
        for (int row = 0; row < duals.Length; row++)
        {
            duals[row] = Lane(ref _states[(uint)row / (uint)Lanes.Count].Dual, row);
        }

        return duals;
    }

    /// <summary>dual / slack: a row's weight in the Newton matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Weight(int row) => Lane(ref _states[(uint)row / (uint)Lanes.Count].Weight, row);

    /// <summary>Those of the vector of rows that starts with one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Weights(int row) => _states[(uint)row / (uint)Lanes.Count].Weight;

    /// <summary>Takes the step and measures the rows at the new point. Returns the largest excess, or zero.</summary>
    /// <param name="step">The step.</param>
    /// <param name="byRow">Each row's value less its limit. It is replaced by the duals.</param>
    /// <param name="sums">To add to.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Advance(StepLength step, double[] byRow, ref Sums sums)
    {
        Span<Lanes> vectors = MemoryMarshal.Cast<double, Lanes>(byRow.AsSpan());
        Lanes products = default, shift = default, worst = default;
        for (int v = 0; v < _states.Length; v++)
        {
            ref State state = ref _states[v];
            Lanes used = Used(v), excess = vectors[v] & used;
            Lanes slack = state.Slack += step.Primal * state.SlackStep, dual = state.Dual += step.Dual * state.DualStep;
            (state.Residual, state.Weight) = (excess + (slack & used), dual / slack);
            products += (slack * dual) & used;
            shift += dual * excess;
            worst = Vector.MaxNative(worst, excess);
            vectors[v] = dual;
        }

        sums.Complementarity += Vector.Sum(products);
        sums.BoundShift += Vector.Sum(shift);
        return Dense.Max(worst);
    }

    /// <summary>Sets, by row, minus the change of its dual if its value stays as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Aim(Target target, double[] byRow)
    {
        Span<Lanes> vectors = MemoryMarshal.Cast<double, Lanes>(byRow.AsSpan());
        Lanes centre = new(target.Centre);
        for (int v = 0; v < _states.Length; v++)
        {
            ref State state = ref _states[v];
            Lanes aimed = (centre - (target.SecondOrder * state.SlackStep * state.DualStep)) / state.Slack;
            state.Pull = (aimed - state.Dual + (state.Weight * state.Residual)) & Used(v);
            vectors[v] = -state.Pull;
        }
    }

    /// <summary>Completes the direction from the change of each row's value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Follow(double[] byRow, ref Sums sums)
    {
        Span<Lanes> vectors = MemoryMarshal.Cast<double, Lanes>(byRow.AsSpan());
        Tally tally = default;
        for (int v = 0; v < _states.Length; v++)
        {
            ref State state = ref _states[v];
            Lanes change = vectors[v] & Used(v);
            Lanes slackStep = state.SlackStep = -state.Residual - change, dualStep = state.DualStep = state.Pull + (state.Weight * change);
            tally.PrimalUse = Vector.MaxNative(tally.PrimalUse, -slackStep / state.Slack);
            tally.DualUse = Vector.MaxNative(tally.DualUse, -dualStep / state.Dual);
            tally.PrimalTerm += state.Dual * slackStep;
            tally.DualTerm += state.Slack * dualStep;
            tally.CrossTerm += slackStep * dualStep;
        }

        // Calling on a copy lets the tally stay in registers above.
        Tally copy = tally;
        copy.AddTo(ref sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Lane(ref Lanes vector, int row) =>
        Unsafe.Add(ref Unsafe.As<Lanes, double>(ref vector), (uint)row % (uint)Lanes.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Used(int vector) => vector == _states.Length - 1 ? _lastUsed : Lanes.AllBitsSet;

    private struct State
    {
        public Lanes Slack, Dual, Residual, Weight, Pull, SlackStep, DualStep;
    }
}
