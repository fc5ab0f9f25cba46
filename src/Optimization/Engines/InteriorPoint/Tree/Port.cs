using System.Runtime.CompilerServices;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint.Tree;

/// <summary>
/// How a vehicle's outputs, or a smaller group's coordinates, add to a group's coordinates. Each of those takes at most one of the
/// inner ones, and both ascend together.
/// </summary>
internal sealed class Port
{
    private readonly Wire[] _wires;

    /// <summary>The first this many wires are a plain shift, which vector instructions can add.</summary>
    private readonly int _shifted;

    private Port(Wire[] wires)
    {
        _wires = wires;
        while (_shifted < wires.Length && wires[_shifted] == new Wire(_shifted, wires[0].Outer + _shifted, 1))
        {
            _shifted++;
        }
    }

    public static Port OfVehicle(VehicleProgram program, Coordinates outer)
    {
        Stay stay = program.Visit.Initial.Stay;
        List<Wire> wires = new(program.Power.Count + VehicleBlock.Totals);
        for (int k = 0; k < program.Power.Count; k++)
        {
            int period = program.Visit.First + program.PowerPeriods[k];
            wires.Add(new Wire(k, outer.Mean(period), 1));
            ReadOnlySpan<double> instants = outer.InstantsIn(period);
            double presence = instants.IsEmpty ? 1 : stay.Presence(period);
            for (int i = 0; i < instants.Length && presence < 1; i++)
            {
                wires.Add(new Wire(k, outer.Mean(period) + 1 + i, (stay.IsPluggedAt(instants[i]) ? 1 / presence : 0) - 1));
            }
        }

        return new Port([.. wires, new Wire(program.Power.Count, outer.OwnCost, 1), new Wire(program.Power.Count + 1, outer.Ppm, 1)]);
    }

    /// <summary>The port counts only the inner coordinates that the outer group sees, and those are returned with it.</summary>
    public static (Port Port, int[] Seen) OfGroup(Coordinates inner, Coordinates outer)
    {
        List<Wire> wires = [];
        List<int> seen = [];
        void Connect(int from, int to)
        {
            if (seen.Count == 0 || seen[^1] != from)
            {
                seen.Add(from);
            }

            wires.Add(new Wire(seen.Count - 1, to, 1));
        }

        for (int period = inner.First; period < inner.End; period++)
        {
            Connect(inner.Mean(period), outer.Mean(period));
            ReadOnlySpan<double> instants = outer.InstantsIn(period);
            for (int i = 0; i < instants.Length && !inner.InstantsIn(period).IsEmpty; i++)
            {
                Connect(inner.Difference(instants[i]), outer.Mean(period) + 1 + i);
            }
        }

        Connect(inner.OwnCost, outer.OwnCost);
        Connect(inner.Ppm, outer.Ppm);
        return (new Port([.. wires]), [.. seen]);
    }

    /// <summary>Adds inner quantities to the outer ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddVector(double[] inner, double[] outer)
    {
        foreach (ref readonly Wire wire in _wires.AsSpan())
        {
            outer[wire.Outer] += wire.Factor * inner[wire.Inner];
        }
    }

    /// <summary>Sets the inner prices from the outer ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PassPrices(double[] outer, double[] inner)
    {
        Array.Clear(inner);
        foreach (ref readonly Wire wire in _wires.AsSpan())
        {
            inner[wire.Inner] += wire.Factor * outer[wire.Outer];
        }
    }

    /// <summary>Adds a symmetric matrix over the inner quantities, given by its lower triangle, to one over the outer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void AddMatrix(double[] inner, int stride, SkylineMatrix outer)
    {
        fixed (double* source = inner, target = outer.Entries)
        fixed (Wire* wires = _wires)
        {
            for (int a = 0; a < _wires.Length; a++)
            {
                double* from = source + (wires[a].Inner * stride), to = target + outer.Offsets[wires[a].Outer];
                double factor = wires[a].Factor;
                int plain = factor == 1 ? Math.Min(_shifted, a + 1) : 0;
                Dense.Add(to + wires[0].Outer, from, plain);
                for (int b = plain; b <= a; b++)
                {
                    to[wires[b].Outer] += factor * wires[b].Factor * from[wires[b].Inner];
                }
            }
        }
    }

    private readonly record struct Wire(int Inner, int Outer, double Factor);
}
