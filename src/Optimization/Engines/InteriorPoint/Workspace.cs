using System.Numerics;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>One thread's scratch space, large enough for any vehicle, and what its vehicles add up to in a pass.</summary>
internal sealed class Workspace
{
    public Sums Sums;

    public Workspace(int thread, IReadOnlyList<VehicleProgram> vehicles)
    {
        Thread = thread;
        int outputs = vehicles.Max(vehicle => vehicle.Power.Count) + Coordinates.Totals;
        Schur = new double[outputs * Dense.Pad(outputs)];
        Matrix = new double[vehicles.Max(vehicle => vehicle.Variables.Length * Dense.Pad(vehicle.Power.Count))];
        Vector = new double[Dense.Pad(vehicles.Max(vehicle => vehicle.Variables.Length))];
        Markers = new Vector<double>[vehicles.Max(MarkerChains.ScratchFor)];
    }

    public int Thread { get; }

    /// <summary>For one vehicle's share of the Schur complement.</summary>
    public double[] Schur { get; }

    public double[] Matrix { get; }

    public double[] Vector { get; }

    public Vector<double>[] Markers { get; }
}
