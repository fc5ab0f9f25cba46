namespace V2GService.Domain;

/// <summary>A demand charge placed on the horizon.</summary>
/// <param name="PricePerKw">The part of its price that the horizon bears.</param>
/// <param name="ReachedKw">The peak that is paid for already.</param>
/// <param name="Windows">The runs of periods whose mean load it looks at.</param>
internal sealed record DemandMeter(double PricePerKw, double ReachedKw, (int First, int End)[] Windows)
{
    private const double HoursADay = 24;

    public static DemandMeter[] AllOf(Instance instance, Horizon horizon)
    {
        double days = horizon.Periods * horizon.Hours / HoursADay;
        double share = Math.Min(1, days / instance.Tariff?.BillingDays ?? 1);
        return [.. (instance.Tariff?.DemandCharges ?? []).Select(charge =>
        {
            int size = charge.WindowMinutes / instance.PeriodMinutes ?? 1;
            return new DemandMeter(share * charge.PricePerKw, charge.ReachedKw, WindowsOf(charge, size, horizon));
        })];
    }

    public double Charge(IReadOnlyList<double> loadKw) => PricePerKw * (PeakKw(loadKw) - ReachedKw);

    /// <summary>The highest mean of any window, or what was reached before.</summary>
    public double PeakKw(IReadOnlyList<double> loadKw)
    {
        double peak = ReachedKw;
        foreach ((int first, int end) in Windows)
        {
            double sum = 0;
            for (int t = first; t < end; t++)
            {
                sum += loadKw[t];
            }

            peak = Math.Max(peak, sum / (end - first));
        }

        return peak;
    }

    private static (int First, int End)[] WindowsOf(DemandCharge charge, int size, Horizon horizon)
    {
        bool[] counts = new bool[horizon.Periods];
        Array.Fill(counts, charge.During is null or []);
        foreach (TimeRange range in charge.During ?? [])
        {
            counts.AsSpan(horizon.NextBoundary(range.Start)..horizon.NextBoundary(range.End)).Fill(true);
        }

        return [.. Enumerable.Range(0, horizon.Periods)
            .Where(t => t % size == 0 && counts[t])
            .Select(t => (t, Math.Min(t + size, horizon.Periods)))];
    }
}
