using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>A vehicle's program, and how to read each period's change from a solution of it.</summary>
internal interface IPath
{
    VehicleProgram Program { get; }

    /// <summary>What a period adds to the battery, and what it takes.</summary>
    (double Gain, double Loss) Flows(double[] values, int period);

    /// <summary>By period, the net change of the battery's energy.</summary>
    double[] Changes(double[] values)
    {
        double[] changes = new double[Program.Visit.Periods];
        for (int t = 0; t < changes.Length; t++)
        {
            (double gain, double loss) = Flows(values, t);
            changes[t] = gain - loss;
        }

        return changes;
    }

    /// <summary>The same by visit.</summary>
    static double[][] Changes(IEnumerable<IPath> paths, FleetSolution solution) =>
        [.. paths.Select((path, i) => path.Changes(solution.Vehicles[i].Values))];
}

/// <summary>
/// Eqs. 2–7 with the energies as the only variables. Each period's change has a range. With losses or a price on discharge, the
/// range must lie on one side of zero, so that power and discharge are linear in it.
/// </summary>
internal sealed class EnergyPath : IPath
{
    private readonly ChainStep[] _steps;

    /// <param name="visit">The vehicle.</param>
    /// <param name="steps">By period.</param>
    /// <param name="start">The energies to start from.</param>
    /// <param name="wears">Whether each loss carries the first part of the wear, for a program that adds <see cref="Hinges"/>.</param>
    public EnergyPath(Visit visit, ChainStep[] steps, double[]? start = null, bool wears = false)
    {
        _steps = steps;
        Chain = new EnergyChain(new VehicleProgram(visit), steps, start);
        foreach ((int t, ChainStep step) in steps.Index().Where(entry => !entry.Item.IsIdle))
        {
            Chain.LimitChange(t);
            Chain.AddChange(Program.Power, t, step.Most > 0 ? visit.ChargeKwPerKwh : visit.DischargeKwPerKwh);
            Program.EndPower(t);
            if (step.Most <= 0)
            {
                double ppm = wears ? visit.LeastCycle.PpmPerKwhIn(t) : 0;
                CountDischarge(Chain.At(t), visit.DischargeEfficiency, ppm);
                CountDischarge(Chain.At(t + 1), -visit.DischargeEfficiency, -ppm);
            }
        }

        Chain.KeepBand();
    }

    public EnergyChain Chain { get; }

    public VehicleProgram Program => Chain.Program;

    /// <param name="visit">The vehicle.</param>
    /// <param name="roundsUp">Whether its promise is raised to what its least power lets it end with.</param>
    public static EnergyPath ChargingOnly(Visit visit, bool roundsUp = false)
    {
        ChainStep[] steps = EnergyChain.StepsOf(visit, t => (0, visit.MostGain[t]));
        steps[^1] = roundsUp ? steps[^1] with { Low = visit.LeastChargedKwh } : steps[^1];
        return new EnergyPath(visit, steps);
    }

    /// <summary>Either sign in every period.</summary>
    public static EnergyPath Free(Visit visit, bool wears = false) =>
        new(visit, EnergyChain.StepsOf(visit, t => (-visit.MostLoss[t], visit.MostGain[t])), wears: wears);

    /// <summary>Rounding beyond the period's range is removed.</summary>
    public (double Gain, double Loss) Flows(double[] values, int period)
    {
        double change = Chain.EnergyAt(period + 1, values) - Chain.EnergyAt(period, values);
        change = Math.Max(Math.Min(change, _steps[period].Most), _steps[period].Least);
        return (Math.Max(change, 0), Math.Max(-change, 0));
    }

    private void CountDischarge(int variable, double kwh, double ppm)
    {
        if (variable >= 0)
        {
            Program.Variables[variable].DischargedKwh += kwh;
            Program.Variables[variable].Ppm += ppm;
        }
    }
}
