using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using Lanes = System.Numerics.Vector<double>;
using Node = V2GService.Optimization.Engines.InteriorPoint.MarkerChains.Node;

namespace V2GService.Optimization.Engines.InteriorPoint.Sparse;

/// <summary>Takes a symmetric matrix's entries, always in the same order: for their places the first time, and then for values.</summary>
internal interface IEntrySink
{
    void Add(int one, int other, double value);
}

/// <summary>
/// A vehicle whose unknowns stay in the fleet's sparse system: its variables, then its markers, and last the dual of its cap. Its rows
/// tie only neighbouring periods, or the two ends of a cycle, so it costs its length.
/// </summary>
internal sealed class LongBlock : VehicleBlock
{
    /// <summary>By unknown, the gradient of degradation.</summary>
    private readonly double[] _ppmColumn;

    private double _ppmSoftness;
    private double _freePpm;

    public LongBlock(VehicleProgram program, FleetProgram fleet, double centre)
        : base(program, fleet, centre)
    {
        CapUnknown = Size + (program.Energies * (program.Hinges?.Knees.Length ?? 0));
        Unknowns = new double[CapUnknown + (HasCap ? 1 : 0)];
        _ppmColumn = new double[Unknowns.Length];
    }

    /// <summary>By unknown: the right-hand side after <see cref="Reduce"/>, and the solution before <see cref="Expand"/>.</summary>
    public double[] Unknowns { get; }

    /// <summary>Where the dual of its cap is, if it has one.</summary>
    public int CapUnknown { get; }

    /// <summary>How far degradation moves in the Newton step if all unknowns and its price stay.</summary>
    public double FreePpm => _freePpm;

    /// <summary>How far it then falls as its price rises.</summary>
    public double PpmSoftness => _ppmSoftness;

    /// <summary>Gives H, and how the powers enter the channels.</summary>
    /// <param name="sink">Takes the entries.</param>
    /// <param name="first">The number of its first unknown. Channels are numbered from zero.</param>
    /// <param name="wires">Its own.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteEntries<TSink>(ref TSink sink, int first, Wire[] wires)
        where TSink : struct, IEntrySink
    {
        for (int i = 0; i < Rows.Count; i++)
        {
            WriteOuterProduct(ref sink, first, Program.Rows[i], Rows.Weight(i));
        }

        for (int w = 0; w < Curvatures.Length; w++)
        {
            WriteOuterProduct(ref sink, first, Program.Depths[w], Curvatures[w]);
        }

        for (int k = 0; TieCurvature > 0 && k < Periods; k++)
        {
            WriteOuterProduct(ref sink, first, Program.Power[k], TieCurvature);
        }

        foreach (ref readonly Wire wire in wires.AsSpan())
        {
            foreach (ref readonly Term term in Program.Power[wire.Output])
            {
                sink.Add(first + term.Variable, wire.Channel, wire.Weight * term.Coefficient);
            }
        }

        _ppmSoftness = 0;
        Array.Copy(PpmGradient, _ppmColumn, Size);
        for (int g = 0; g < Markers?.Weights.Length; g++)
        {
            WriteMarkers(ref sink, first, g);
        }

        if (HasCap)
        {
            _ppmColumn[CapUnknown] = -_ppmSoftness;
            for (int j = 0; j <= CapUnknown; j++)
            {
                sink.Add(first + j, first + CapUnknown, _ppmColumn[j] - (j == CapUnknown ? 1 / Cap.Weight : 0));
            }
        }
    }

    /// <summary>Sets the gradient over its unknowns of some prices of its outputs. Its entries must have been written.</summary>
    public void WriteGradient(double[] prices, Span<double> gradient, double[] scratch)
    {
        Array.Clear(scratch, 0, Size);
        AddPriced(prices, scratch);
        for (int j = 0; j < gradient.Length; j++)
        {
            gradient[j] = (prices[^1] * _ppmColumn[j]) + (j < Size ? scratch[j] : 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Reduce(Target target, Workspace work)
    {
        AimRows(target, work);
        Array.Copy(Step, Unknowns, Size);
        _freePpm = 0;
        for (int g = 0; g < Markers?.Weights.Length; g++)
        {
            _freePpm += Vector.Sum(Markers.Aim(g, target, PpmPrice));
            Span<Node> chain = Markers.Chain(g);
            Span<Lanes> own = MarkersIn(Unknowns, g);
            for (int t = 0; t < chain.Length; t++)
            {
                own[t] = chain[t].Response;
                Unknowns[t] -= Vector.Sum(chain[t].Lift);
            }
        }

        if (HasCap)
        {
            Cap.Aim(target);
            Unknowns[CapUnknown] = -(Cap.Pull / Cap.Weight) - _freePpm;
        }
    }

    public override void Expand(Workspace work)
    {
        Sums sums = default;
        double dearer = Prices[^1];
        if (HasCap)
        {
            dearer += Unknowns[CapUnknown];
            Cap.FollowDual(Unknowns[CapUnknown], ref sums);
        }

        Array.Copy(Unknowns, Step, Size);
        FollowRows(work, ref sums);
        for (int g = 0; g < Markers?.Weights.Length; g++)
        {
            Markers.Follow(g, Step, MarkersIn(Unknowns, g), dearer, ref sums);
        }

        Direction = sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteOuterProduct<TSink>(ref TSink sink, int first, ReadOnlySpan<Term> row, double weight)
        where TSink : struct, IEntrySink
    {
        for (int a = 0; a < row.Length; a++)
        {
            for (int b = a; b < row.Length; b++)
            {
                sink.Add(first + row[a].Variable, first + row[b].Variable, weight * row[a].Coefficient * row[b].Coefficient);
            }
        }
    }

    /// <summary>Each marker is tied to its energy, and linked to the marker before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteMarkers<TSink>(ref TSink sink, int first, int g)
        where TSink : struct, IEntrySink
    {
        Markers!.Stiffen(g);
        Span<Node> chain = Markers.Chain(g);
        Span<Lanes> ppm = MarkersIn(_ppmColumn, g);
        (Lanes weights, Lanes softness) = (Markers.Weights[g], default);
        for (int t = 0, marker = first + Size + (g * chain.Length * Lanes.Count); t < chain.Length; t++)
        {
            ref Node node = ref chain[t];
            (Lanes nextLink, Lanes nextShare) = t + 1 < chain.Length ? (chain[t + 1].Link, chain[t + 1].Share) : default;
            ppm[t] = weights * (nextShare - node.Share);
            softness += weights * weights * node.FallSoftness;
            (Lanes diagonal, Lanes tie) = (node.Tie + node.Link + nextLink, node.Tie);
            sink.Add(first + t, first + t, Vector.Sum(tie));
            for (int lane = 0; lane < Lanes.Count; lane++, marker++)
            {
                sink.Add(marker, marker, diagonal[lane]);
                sink.Add(marker, first + t, -tie[lane]);
                if (t + 1 < chain.Length)
                {
                    sink.Add(marker, marker + Lanes.Count, -nextLink[lane]);
                }
            }
        }

        _ppmSoftness += Vector.Sum(softness);
    }

    private Span<Lanes> MarkersIn(double[] unknowns, int group) =>
        MemoryMarshal.Cast<double, Lanes>(unknowns.AsSpan(Size + (group * Program.Energies * Lanes.Count), Program.Energies * Lanes.Count));
}
