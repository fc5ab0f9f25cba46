using V2GService.Optimization.Model.Rules;

namespace V2GService.Optimization.Model;

/// <summary>
/// The free part of one stay, as the solvers see it. Periods count from <see cref="First"/>, and energies as in its rules.
/// </summary>
internal sealed class Visit
{
    /// <summary>A vehicle whose deepest discharge is below this share of one period's only charges.</summary>
    private const double LeastUsefulDepth = 1e-6;

    public Visit(InitialState initial)
    {
        Stay stay = initial.Stay;
        Initial = initial;
        Rules = new Envelope(initial);
        ChargeKwPerKwh = 1 / (stay.Hours * stay.ChargeEfficiency);
        DischargeKwPerKwh = stay.DischargeEfficiency / stay.Hours;
        StepKwh = Math.Max(MostGain.DefaultIfEmpty().Max(), MostLoss.DefaultIfEmpty().Max());
        ResumeGain = Math.Min(initial.Policy.MinResumeKw, stay.ChargeKw) / ChargeKwPerKwh;
        Wear = new WearCurve(stay.Stress.Ppm(1, stay.Vehicle.CapacityKwh), stay.Stress.Exponent);

        CycleCounter history = new();
        foreach (double energy in stay.EarlierTurnsKwh.Concat(initial.Past.CycledKwh))
        {
            history.Add(energy - initial.Past.CycledKwh[^1]);
        }

        OpenTurns = history.OpenTurns;
        OpenDepths = CycleDepths([], new CycleCounter());
        SpentPpm = initial.Past.DegradationPpm(DegradationModel.Rainflow);
        CapPpm = Math.Max(0, stay.CapPpm - SpentPpm);
        (Low, High) = ReachableEnergies(Rules);
        MostDepth = DeepestFall();
        double reachable = Math.Min(LeastPowerRule.FirstReachable(initial, Rules, Low[^1]), High[^1]);
        LeastChargedKwh = initial.RoundsUp && reachable > Low[^1] + (Count * ScheduleCheck.Tolerance) ? reachable : Low[^1];
        LeastCycle = new LeastCycle(Rules, Wear, OpenTurns);
    }

    public InitialState Initial { get; }

    public Envelope Rules { get; }

    /// <summary>The vehicle's place in the instance.</summary>
    public int Index => Initial.Index;

    /// <summary>How many vehicles its energies and powers are the sum of.</summary>
    public int Count => Initial.Count;

    public int First => Initial.First;

    public int Periods => Initial.Periods;

    /// <summary>Plug power for each kWh that a period adds to the battery.</summary>
    public double ChargeKwPerKwh { get; }

    /// <summary>Plug power for each kWh that a period takes from the battery.</summary>
    public double DischargeKwPerKwh { get; }

    /// <summary>What reaches the plug of each kWh taken from the battery.</summary>
    public double DischargeEfficiency => Initial.Stay.DischargeEfficiency;

    public double[] MostGain => Rules.MostGain;

    public double[] MostLoss => Rules.MostLoss;

    /// <summary>The most that one period can move: the natural unit of this vehicle's energies.</summary>
    public double StepKwh { get; }

    /// <summary>What the period that ends a discharge window must add.</summary>
    public double ResumeGain { get; }

    public double LeastDepth => Initial.Policy.MinDischargeWindowKwh;

    /// <summary>By edge, the least energy that any valid schedule can have.</summary>
    public double[] Low { get; }

    /// <summary>By edge, the most energy that any valid schedule can have.</summary>
    public double[] High { get; }

    /// <summary>The least energy at the end if it never discharges: its promise, or more where no whole periods add up to that.</summary>
    public double LeastChargedKwh { get; }

    public WearCurve Wear { get; }

    public LeastCycle LeastCycle { get; }

    /// <summary>The turning points before edge 0 whose cycles are still open, ending at 0.</summary>
    public double[] OpenTurns { get; }

    /// <summary>The depths of those open cycles.</summary>
    public IReadOnlyList<double> OpenDepths { get; }

    /// <summary>What those open cycles cost as they stand.</summary>
    public double OpenPpm => OpenDepths.Sum(Wear.Ppm);

    /// <summary>Rainflow degradation before edge 0.</summary>
    public double SpentPpm { get; }

    /// <summary>What is left of the vehicle's own cap; infinite without one.</summary>
    public double CapPpm { get; }

    /// <summary>The deepest discharge that the band, the charger and the promise allow.</summary>
    public double MostDepth { get; }

    public bool IsCurtailment => Initial.CurtailableKw is not null;

    /// <summary>Whether it discharges for the needs of others.</summary>
    public bool IsBackup => Initial.Stay.Vehicle.Backup == true && CanDischarge;

    public bool CanDischarge => MostDepth > LeastUsefulDepth * StepKwh;

    public bool CanCharge => Initial.Stay.ChargeKw > 0;

    /// <summary>Whether it could waste energy by charging and discharging in turn.</summary>
    public bool CanBurn => CanDischarge && CanCharge && Initial.Stay.ChargeEfficiency * DischargeEfficiency < 1;

    public bool HasLeastPower => Initial.Stay.LeastChargeKw > 0 || (CanDischarge && Initial.Stay.LeastDischargeKw > 0);

    public double PowerKw(double changeKwh) => changeKwh * (changeKwh > 0 ? ChargeKwPerKwh : DischargeKwPerKwh);

    public double ChangeKwh(double powerKw) => powerKw / (powerKw > 0 ? ChargeKwPerKwh : DischargeKwPerKwh);

    /// <summary>The deepest cycle if it discharges this much: one that goes on from an open peak, or an open one that is deeper.</summary>
    public double DeepestCycleWith(double fallKwh) => OpenDepths.Append(OpenTurns.Max() + fallKwh).Max();

    /// <summary>The depths of the cycles that a path of energies after edge 0 takes part in.</summary>
    public List<double> CycleDepths(ReadOnlySpan<double> path, CycleCounter counter)
    {
        counter.Clear();
        foreach (double energy in OpenTurns)
        {
            counter.Add(energy);
        }

        foreach (double energy in path)
        {
            counter.Add(energy);
        }

        return counter.Finish();
    }

    /// <summary>The depths that wear the battery under some changes: its cycles, open ones included, or its windows.</summary>
    public List<double> Depths(double[] changes, DegradationModel model)
    {
        double energy = 0;
        if (model == DegradationModel.Rainflow)
        {
            return CycleDepths(Array.ConvertAll(changes, change => energy += change), new CycleCounter());
        }

        List<double> windows = [0];
        foreach (double change in changes)
        {
            if (change > 0 && windows[^1] > 0)
            {
                windows.Add(0);
            }

            windows[^1] += Math.Max(0, -change);
        }

        return windows;
    }

    /// <summary>What some changes add to the degradation that is spent already.</summary>
    public double PpmOf(double[] changes, DegradationModel model) =>
        Depths(changes, model).Sum(Wear.Ppm) - (model == DegradationModel.Rainflow ? OpenPpm : 0);

    /// <summary>Eqs. 4–7, carried forward and then back. Settled promises can be kept, so a floor above a ceiling is rounding.</summary>
    private static (double[] Low, double[] High) ReachableEnergies(Envelope rules)
    {
        int n = rules.MostGain.Length;
        (double[] low, double[] high) = (new double[n + 1], new double[n + 1]);
        for (int t = 0; t < n; t++)
        {
            high[t + 1] = Math.Min(rules.Ceiling[t + 1], rules.MostAfter(t, high[t]));
            low[t + 1] = Math.Min(high[t + 1], Math.Max(rules.Floor[t + 1], low[t] - rules.MostLoss[t]));
        }

        for (int t = n - 1; t > 0; t--)
        {
            high[t] = Math.Min(high[t], high[t + 1] + rules.MostLoss[t]);
            low[t] = Math.Min(high[t], Math.Max(low[t], rules.LeastBefore(t, low[t + 1])));
        }

        return (low, high);
    }

    /// <summary>Over all pairs of edges, had the battery been as full as it can be when the fall began.</summary>
    private double DeepestFall()
    {
        (double[] lost, double[] peaks, double deepest) = (Sorted.RunningSums(MostLoss), [.. High], 0);
        for (int to = 1; to <= Periods; to++)
        {
            peaks[to] = Math.Max(peaks[to], peaks[to - 1]);

            // A later start may have a higher peak, but has less time to fall. The best is where the two limits cross.
            (int low, int high) = (0, to - 1);
            while (low < high)
            {
                int middle = (low + high) / 2;
                (low, high) = peaks[middle] - Low[to] < lost[to] - lost[middle] ? (middle + 1, high) : (low, middle);
            }

            for (int from = Math.Max(0, low - 1); from <= low; from++)
            {
                deepest = Math.Max(deepest, Math.Min(lost[to] - lost[from], peaks[from] - Low[to]));
            }
        }

        return deepest;
    }
}
