namespace V2GService.Optimization.Model;

/// <summary>
/// The shallowest cycle that a vehicle's least powers allow. Between zero and that depth no schedule has any cycle, so a relaxation
/// may price such depths on the straight line from zero to that cycle's Φ. Without it, a small budget would seem to buy a sip from
/// every battery, which no charger can take.
/// </summary>
internal sealed class LeastCycle
{
    private readonly Envelope _rules;
    private readonly WearCurve _wear;

    /// <param name="rules">The vehicle's.</param>
    /// <param name="wear">Its Φ.</param>
    /// <param name="openTurns">The turning points that its history has left open.</param>
    public LeastCycle(Envelope rules, WearCurve wear, double[] openTurns)
    {
        (_rules, _wear) = (rules, wear);

        // A cycle is never shallower than the shortest run in one direction. A rise at either end of the stay is part of no cycle.
        int first = openTurns.Length > 1 ? 0 : 1;
        IEnumerable<double> rises = rules.LeastGain.Where((_, t) => t >= first && t < rules.LeastGain.Length - 1 && rules.MostGain[t] > 0);
        IEnumerable<double> pastRuns = openTurns.Zip(openTurns.Skip(1), (one, next) => Math.Abs(next - one));
        Kwh = rises.Concat(pastRuns).Append(rules.LeastLoss.DefaultIfEmpty().Max()).Min();
        PpmPerKwh = SlopeTo(Kwh);
    }

    /// <summary>Its depth; zero without least powers. Only a discharge within part of a period can be shallower.</summary>
    public double Kwh { get; }

    /// <summary>The slope of the line.</summary>
    public double PpmPerKwh { get; }

    /// <summary>The least that each kWh wears which a period discharges.</summary>
    public double PpmPerKwhIn(int period) => SlopeTo(Math.Min(Kwh, _rules.LeastLoss[period]));

    /// <summary>What the relaxation takes a depth to cost.</summary>
    public double RelaxedPpm(double depthKwh) => Math.Max(_wear.Ppm(depthKwh), PpmPerKwh * depthKwh);

    private double SlopeTo(double depthKwh) => depthKwh > 0 ? _wear.Ppm(depthKwh) / depthKwh : 0;
}
