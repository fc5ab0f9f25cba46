using System.Runtime.InteropServices;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Programs;

/// <summary>
/// One vehicle's share of a convex program: its variables and inequalities, and the power, discharge and degradation that they
/// cause. The solving methods write these, and the engines solve them.
/// </summary>
/// <param name="visit">The vehicle.</param>
/// <param name="size">About how many variables it will have.</param>
internal sealed class VehicleProgram(Visit visit, int size)
{
    /// <summary>For a vehicle that moves at least 1 kWh a period. The check allows a hundred times this.</summary>
    private const double MostLoosenedKwh = 2e-7;

    private readonly List<Variable> _variables = new(size);
    private readonly List<double> _limits = new(3 * size);

    public VehicleProgram(Visit visit)
        : this(visit, visit.Periods)
    {
    }

    public Visit Visit => visit;

    public Span<Variable> Variables => CollectionsMarshal.AsSpan(_variables);

    /// <summary>The first this many variables are a path of energies.</summary>
    public int Energies { get; set; }

    /// <summary>
    /// If set, variable Energies + j is what the period that ends at energy j discharges. It shares rows with that period's two
    /// energies only, so an engine can eliminate it at once.
    /// </summary>
    public bool HasLossVariables { get; set; }

    /// <summary>Each row is at most its limit. All are in kWh, so that one step of the visit is their common scale.</summary>
    public SparseRows Rows { get; } = new(3 * size);

    public ReadOnlySpan<double> Limits => CollectionsMarshal.AsSpan(_limits);

    /// <summary>The power at the plug in kW, for each of the <see cref="PowerPeriods"/>.</summary>
    public SparseRows Power { get; } = new(size);

    /// <summary>The visit's periods in which it can have any power, ascending.</summary>
    public List<int> PowerPeriods { get; } = new(size);

    /// <summary>One row for each fixed cycle or window: its depth, which costs the exact curve in <see cref="DepthCosts"/>.</summary>
    public SparseRows Depths { get; } = new(4);

    public List<DepthCost> DepthCosts { get; } = [];

    /// <summary>If set, the rainflow cycles of the path of energies cost these hinges.</summary>
    public Hinges? Hinges { get; set; }

    /// <summary>A constant part of the degradation.</summary>
    public double OffsetPpm { get; set; }

    /// <summary>The most degradation that the vehicle may bear; infinite when the program does not limit it.</summary>
    public double CapPpm { get; set; } = double.PositiveInfinity;

    /// <summary>How far rows on energy are loosened, so that a vehicle with no slack still has an interior.</summary>
    public double LoosenedKwh { get; } = MostLoosenedKwh * Math.Min(1, visit.StepKwh);

    /// <summary>The same for rows on one period's change, whose errors add up along the path.</summary>
    public double LoosenedStepKwh => LoosenedKwh / 100;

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

    /// <summary>Closes the row being built in <see cref="Power"/>.</summary>
    public void EndPower(int period)
    {
        PowerPeriods.Add(period);
        Power.End();
    }

    /// <summary>Closes the row being built in <see cref="Depths"/>.</summary>
    public void EndDepth(WearCurve curve, double offsetKwh = 0)
    {
        DepthCosts.Add(new DepthCost(curve, offsetKwh));
        Depths.End();
    }

    /// <summary>Sets the power in each of the visit's periods, for some values of the variables.</summary>
    public void MeasurePower(double[] values, double[] kw)
    {
        for (int k = 0; k < Power.Count; k++)
        {
            kw[PowerPeriods[k]] = Power.Dot(k, values);
        }
    }
}

/// <param name="Least">With Most, a range that the rows imply. It is not enforced; it serves to prove bounds.</param>
/// <param name="Most">See Least.</param>
/// <param name="Start">A central value to start from.</param>
/// <param name="Ppm">Degradation for each unit of it.</param>
/// <param name="DischargedKwh">Discharge at the plug for each unit of it.</param>
internal record struct Variable(double Least, double Most, double Start, double Ppm = 0, double DischargedKwh = 0);

/// <summary>A depth is its row's value plus an offset, and costs a curve.</summary>
internal readonly record struct DepthCost(WearCurve Curve, double OffsetKwh);
