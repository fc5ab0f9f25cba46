using System.Numerics;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>One thread's scratch space, large enough for any vehicle, and what its vehicles add up to in a pass.</summary>
internal sealed class Workspace
{
    public Sums Sums;

    public Workspace(int thread, IReadOnlyList<VehicleProgram> vehicles, bool[] isLong)
    {
        Thread = thread;
        int Most(Func<VehicleProgram, int> need) => vehicles.Where((_, i) => !isLong[i]).Select(need).DefaultIfEmpty().Max();
        int outputs = Most(vehicle => vehicle.Power.Count) + VehicleBlock.Totals;
        Schur = new double[outputs * Dense.Pad(outputs)];
        int forInverse = Most(vehicle => vehicle.Variables.Length * Math.Max(Dense.Panel, Dense.Pad(vehicle.Power.Count)));
        Matrix = new double[Math.Max(forInverse, Schur.Length)];
        Vector = new double[Dense.Pad(vehicles.Max(vehicle => vehicle.Variables.Length) + VehicleBlock.Totals)];
        ByRow = new double[Dense.Pad(vehicles.Max(vehicle => Math.Max(vehicle.Rows.Count, vehicle.Power.Count)))];
        Markers = new Vector<double>[Most(MarkerChains.ScratchFor)];
    }

    /// <summary>For a vehicle that is solved alone, and so has no Schur complement.</summary>
    public Workspace(VehicleProgram vehicle)
    {
        (Schur, Matrix) = ([], []);
        Vector = new double[Dense.Pad(vehicle.Variables.Length + VehicleBlock.Totals)];
        ByRow = new double[Dense.Pad(vehicle.Rows.Count)];
        Markers = new Vector<double>[MarkerChains.ScratchFor(vehicle)];
    }

    public int Thread { get; }

    /// <summary>For one vehicle's share of the Schur complement.</summary>
    public double[] Schur { get; }

    public double[] Matrix { get; }

    public double[] Vector { get; }

    public double[] ByRow { get; }

    public Vector<double>[] Markers { get; }
}
