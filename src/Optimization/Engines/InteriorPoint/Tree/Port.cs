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

    private Port(List<Wire> wires) => _wires = [.. wires];

    public static Port OfVehicle(VehicleProgram program, Coordinates outer)
    {
        Stay stay = program.Visit.Initial.Stay;
        List<Wire> wires = [];
        for (int k = 0; k < program.Power.Count; k++)
        {
            int period = program.Visit.First + program.PowerPeriods[k];
            Add(wires, new Wire(k, outer.Mean(period), 1));
            ReadOnlySpan<double> instants = outer.InstantsIn(period);
            double presence = instants.IsEmpty ? 1 : stay.Presence(period);
            for (int i = 0; i < instants.Length && presence < 1; i++)
            {
                Add(wires, new Wire(k, outer.Mean(period) + 1 + i, (stay.IsPluggedAt(instants[i]) ? 1 / presence : 0) - 1));
            }
        }

        Add(wires, new Wire(program.Power.Count, outer.OwnCost, 1));
        Add(wires, new Wire(program.Power.Count + 1, outer.Ppm, 1));
        return new Port(wires);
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

            Add(wires, new Wire(seen.Count - 1, to, 1));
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
        return (new Port(wires), [.. seen]);
    }

    /// <summary>Adds inner quantities to the outer ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void AddVector(double[] inner, double[] outer)
    {
        fixed (double* source = inner, target = outer)
        {
            foreach (ref readonly Wire wire in _wires.AsSpan())
            {
                Dense.AddMultiple(target + wire.Outer, wire.Factor, source + wire.Inner, wire.Count);
            }
        }
    }

    /// <summary>Sets the inner prices from the outer ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void PassPrices(double[] outer, double[] inner)
    {
        inner.AsSpan().Clear();
        fixed (double* source = outer, target = inner)
        {
            foreach (ref readonly Wire wire in _wires.AsSpan())
            {
                Dense.AddMultiple(target + wire.Inner, wire.Factor, source + wire.Outer, wire.Count);
            }
        }
    }

    /// <summary>Adds a symmetric matrix over the inner quantities, given by its lower triangle, to one over the outer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void AddMatrix(double[] inner, int stride, SkylineMatrix outer)
    {
        fixed (double* source = inner, target = outer.Entries)
        fixed (Wire* wires = _wires)
        {
            for (Wire* rows = wires, end = wires + _wires.Length; rows < end; rows++)
            {
                for (int i = 0; i < rows->Count; i++)
                {
                    double* from = source + ((rows->Inner + i) * stride), to = target + outer.Offsets[rows->Outer + i];
                    for (Wire* columns = wires; columns <= rows; columns++)
                    {
                        int count = columns == rows ? i + 1 : columns->Count;
                        Dense.AddMultiple(to + columns->Outer, rows->Factor * columns->Factor, from + columns->Inner, count);
                    }
                }
            }
        }
    }

    /// <summary>A wire that goes on where the last one ends is joined to it, so that vector instructions can take both.</summary>
    private static void Add(List<Wire> wires, Wire wire)
    {
        if (wires is [.., var last] && new Wire(last.Inner + last.Count, last.Outer + last.Count, last.Factor) == wire)
        {
            wires[^1] = last with { Count = last.Count + 1 };
        }
        else
        {
            wires.Add(wire);
        }
    }

    private readonly record struct Wire(int Inner, int Outer, double Factor, int Count = 1);
}
