using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>The part of an objective that depends on one vehicle alone, and not on the fleet's power.</summary>
internal sealed record OwnCost
{
    public static OwnCost None { get; } = new();

    /// <summary>By period of the visit, the cost of a kWh that the battery gains. Null for none.</summary>
    public double[]? PerKwh { get; init; }

    /// <summary>The cost of its degradation.</summary>
    public double PerPpm { get; init; }

    /// <summary>The cost of the square of each period's distance from the plan that is being followed. It only breaks ties.</summary>
    public double PerSquaredKw { get; init; }

    /// <summary>The same with more to pay for each kWh gained.</summary>
    public OwnCost Plus(Visit visit, Func<int, double> perKwh) =>
        this with { PerKwh = [.. Enumerable.Range(0, visit.Periods).Select(t => perKwh(t) + (PerKwh?[t] ?? 0))] };

    /// <summary>Without the tie.</summary>
    public double Value(Visit visit, double[] changes, DegradationModel model) =>
        (PerKwh?.Zip(changes, (price, kwh) => price * kwh).Sum() ?? 0) + (PerPpm != 0 ? PerPpm * visit.PpmOf(changes, model) : 0);

    /// <summary>The most that the linear part can be either way.</summary>
    public double Reach(Visit visit) =>
        PerKwh?.Select((price, t) => Math.Abs(price) * Math.Max(visit.MostGain[t], visit.MostLoss[t])).Sum() ?? 0;

    /// <summary>What its deepest discharge costs.</summary>
    public double DeepestCycle(Visit visit) => Math.Max(0, PerPpm) * visit.Wear.Ppm(visit.DeepestCycleWith(visit.MostDepth));

    /// <summary>By variable of a program, the linear cost, with that of discharging. Energy k is the one that power k ends at.</summary>
    public double[] Gradient(VehicleProgram program, double dischargePrice)
    {
        double[] gradient = new double[program.Variables.Length];
        for (int j = 0; j < gradient.Length; j++)
        {
            gradient[j] = dischargePrice * program.Variables[j].DischargedKwh;
        }

        for (int k = 0; PerKwh is not null && k < program.PowerPeriods.Count; k++)
        {
            double next = k + 1 < program.PowerPeriods.Count ? PerKwh[program.PowerPeriods[k + 1]] : 0;
            gradient[k] += PerKwh[program.PowerPeriods[k]] - next;
        }

        return gradient;
    }
}
