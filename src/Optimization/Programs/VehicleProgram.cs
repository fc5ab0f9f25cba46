using System.Runtime.InteropServices;
using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>
/// One vehicle's share of a convex program: its variables and inequalities, and the power and degradation that they
/// cause. The solving methods write these; the interior-point method and the simplex method both solve them.
/// </summary>
internal sealed class VehicleProgram(Visit visit)
{
    private readonly List<Variable> _variables = new(visit.Periods);
    private readonly List<double> _limits = new(3 * visit.Periods);

    public Visit Visit => visit;

    public ReadOnlySpan<Variable> Variables => CollectionsMarshal.AsSpan(_variables);

    /// <summary>Each row is at most its limit. All are in kWh, so that one step of the visit is their common scale.</summary>
    public SparseRows Rows { get; } = new(3 * visit.Periods);

    public ReadOnlySpan<double> Limits => CollectionsMarshal.AsSpan(_limits);

    /// <summary>One row for each period of the visit: the power at the plug, in kW.</summary>
    public SparseRows Power { get; } = new(visit.Periods);

    /// <summary>One row for each fixed discharge window: its depth, which costs the exact Φ.</summary>
    public SparseRows Depths { get; } = new(4);

    /// <summary>If set, the variables are a path of energies whose rainflow cycles cost these hinges.</summary>
    public Hinges? Hinges { get; set; }

    /// <summary>The most degradation that the vehicle may bear; infinite when the program does not limit it.</summary>
    public double CapPpm { get; set; } = double.PositiveInfinity;

    /// <summary>By edge, the row that keeps the energy at most <see cref="Visit.High"/>, where one is needed.</summary>
    public int?[] HighRows { get; } = new int?[visit.Periods + 1];

    /// <summary>By edge, the row that keeps the energy at least <see cref="Visit.Low"/>, where one is needed.</summary>
    public int?[] LowRows { get; } = new int?[visit.Periods + 1];

    /// <summary>How far rows on energy are loosened, so that a vehicle with no slack still has an interior.</summary>
    public double Give { get; } = 2e-7 * Math.Min(1, visit.StepKwh);

    public int Add(Variable variable)
    {
        _variables.Add(variable);
        return _variables.Count - 1;
    }

    /// <summary>Closes the row being built in <see cref="Rows"/> and returns its index.</summary>
    public int AtMost(double limit)
    {
        _limits.Add(limit);
        return Rows.End();
    }
}

/// <param name="Least">With Most, a range that the rows imply. It is not enforced; it serves to prove bounds.</param>
/// <param name="Most">See Least.</param>
/// <param name="Start">A central value to start from.</param>
/// <param name="Ppm">Degradation for each unit of it.</param>
internal readonly record struct Variable(double Least, double Most, double Start, double Ppm = 0);
