namespace V2GService.Optimization.Model;

/// <summary>
/// The free part of one stay, as the solvers see it. Periods count from <see cref="First"/>; period t runs from edge t
/// to edge t + 1. Energies are in battery kWh above the energy at edge 0.
/// </summary>
internal sealed class Visit
{
    private readonly double _ppmAtOneKwh;

    public Visit(Lot lot, int index, PowerProfile past, int firstFreePeriod)
    {
        Stay stay = lot.Stays[index];
        Station station = lot.Instance.Station;
        Battery battery = new(lot.Instance, stay.Vehicle, past);
        double held = battery.EnergyAt(firstFreePeriod);

        Index = index;
        First = Math.Max(stay.First, firstFreePeriod);
        Periods = Math.Max(0, stay.End - First);
        ChargeKwPerKwh = 1 / (lot.Horizon.Hours * station.ChargeEfficiency);
        DischargeKwPerKwh = station.DischargeEfficiency / lot.Horizon.Hours;
        Exponent = stay.Stress.Exponent;
        _ppmAtOneKwh = stay.Stress.Ppm(1, stay.Vehicle.CapacityKwh);

        CycleCounter history = new();
        foreach (double energy in battery.CycledKwh)
        {
            history.Add(energy - battery.CycledKwh[^1]);
        }

        OpenTurns = history.OpenTurns;
        SpentPpm = history.Finish().Sum(Ppm);
        CapPpm = Math.Max(0, stay.Vehicle.MaxDegradationPpm - SpentPpm ?? double.PositiveInfinity);

        double dischargeKw = CapPpm > 0 ? stay.DischargeKw : 0;
        MostGain = [.. Enumerable.Range(First, Periods).Select(t => stay.Presence(t) * stay.ChargeKw / ChargeKwPerKwh)];
        MostLoss = [.. Enumerable.Range(First, Periods).Select(t => stay.Presence(t) * dischargeKw / DischargeKwPerKwh)];
        StepKwh = Math.Max(MostGain.DefaultIfEmpty().Max(), MostLoss.DefaultIfEmpty().Max());
        ResumeGain = Math.Min(lot.Instance.Policy.MinResumeKw, stay.ChargeKw) / ChargeKwPerKwh;
        LeastDepth = lot.Instance.Policy.MinDischargeWindowKwh;
        GainedKwh = held - stay.Vehicle.ArrivalKwh;
        PromisedKwh = stay.PromisedKwh;
        Floor = Math.Min(stay.FloorKwh - held, 0);
        Ceiling = Math.Max(stay.CeilingKwh - held, 0);
        MostFinal = Math.Clamp(stay.MostKwh - GainedKwh, 0, Ceiling);
        (Low, High) = (new double[Periods + 1], new double[Periods + 1]);
    }

    /// <summary>The vehicle's place in the instance.</summary>
    public int Index { get; }

    public int First { get; }

    public int Periods { get; }

    /// <summary>Plug power for each kWh that a period adds to the battery.</summary>
    public double ChargeKwPerKwh { get; }

    /// <summary>Plug power for each kWh that a period takes from the battery.</summary>
    public double DischargeKwPerKwh { get; }

    /// <summary>Eq. 3 by period, presence included.</summary>
    public double[] MostGain { get; }

    /// <summary>Eq. 2 by period, presence included.</summary>
    public double[] MostLoss { get; }

    /// <summary>The most that one period can move: the natural unit of this vehicle's energies.</summary>
    public double StepKwh { get; }

    /// <summary>What the period that ends a discharge window must add.</summary>
    public double ResumeGain { get; }

    public double LeastDepth { get; }

    public double Floor { get; }

    public double Ceiling { get; }

    public double MostFinal { get; }

    /// <summary>The whole stay's promise, before any shortfall.</summary>
    public double PromisedKwh { get; }

    /// <summary>What the stay has gained before edge 0.</summary>
    public double GainedKwh { get; }

    /// <summary>By edge, the least energy that any valid schedule can have. Set by <see cref="Promise"/>.</summary>
    public double[] Low { get; }

    /// <summary>By edge, the most energy that any valid schedule can have. Set by <see cref="Promise"/>.</summary>
    public double[] High { get; }

    public double Exponent { get; }

    /// <summary>The turning points before edge 0 whose cycles are still open, ending at 0.</summary>
    public double[] OpenTurns { get; }

    /// <summary>Rainflow degradation before edge 0.</summary>
    public double SpentPpm { get; }

    /// <summary>What is left of the vehicle's own cap; infinite without one.</summary>
    public double CapPpm { get; }

    /// <summary>The deepest discharge that the band, the charger and the promise allow. Set by <see cref="Promise"/>.</summary>
    public double MostDepth { get; private set; }

    public bool CanDischarge => MostDepth > 1e-6 * StepKwh;

    /// <summary>Φ of Eq. 28, in ppm.</summary>
    public double Ppm(double depthKwh) => depthKwh > 0 ? _ppmAtOneKwh * Math.Pow(depthKwh, Exponent) : 0;

    /// <summary>Φ′, in ppm per kWh.</summary>
    public double MarginalPpm(double depthKwh) => Exponent * _ppmAtOneKwh * Math.Pow(Math.Max(depthKwh, 0), Exponent - 1);

    /// <summary>The inverse of Φ.</summary>
    public double DepthCosting(double ppm) => Math.Pow(ppm / _ppmAtOneKwh, 1 / Exponent);

    /// <summary>The inverse of Φ′.</summary>
    public double DepthAtMarginal(double ppmPerKwh) => Math.Pow(ppmPerKwh / (Exponent * _ppmAtOneKwh), 1 / (Exponent - 1));

    public double PowerKw(double changeKwh) => changeKwh * (changeKwh > 0 ? ChargeKwPerKwh : DischargeKwPerKwh);

    public double ChangeKwh(double powerKw) => powerKw / (powerKw > 0 ? ChargeKwPerKwh : DischargeKwPerKwh);

    /// <summary>Fixes the settled promise (Eq. 7), and with it the energies that each edge can hold (Eqs. 4–6).</summary>
    public void Promise(double leastFinal)
    {
        for (int t = 0; t < Periods; t++)
        {
            Low[t + 1] = Math.Max(Floor, Low[t] - MostLoss[t]);
            High[t + 1] = Math.Min(Ceiling, High[t] + MostGain[t]);
        }

        High[Periods] = Math.Min(High[Periods], MostFinal);
        Low[Periods] = Math.Clamp(leastFinal, Low[Periods], High[Periods]);
        for (int t = Periods - 1; t > 0; t--)
        {
            Low[t] = Math.Max(Low[t], Low[t + 1] - MostGain[t]);
            High[t] = Math.Min(High[t], High[t + 1] + MostLoss[t]);
        }

        // The deepest fall that ends at each edge, had the battery been as full as it can be when the fall began.
        for (int from = 0; from < Periods; from++)
        {
            double loss = 0;
            for (int to = from + 1; to <= Periods && loss < High[from] - Floor; to++)
            {
                loss += MostLoss[to - 1];
                MostDepth = Math.Max(MostDepth, Math.Min(loss, High[from] - Low[to]));
            }
        }
    }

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
}
