namespace V2GService.Domain;

/// <summary>A demand charge placed on the horizon. A monthly one has a meter for each month.</summary>
/// <param name="Index">The charge's place in the tariff.</param>
/// <param name="PricePerKw">The part of its price that the horizon bears.</param>
/// <param name="ReachedKw">The peak that is paid for already.</param>
/// <param name="Windows">The runs of periods whose mean load it looks at.</param>
internal sealed record DemandMeter(int Index, double PricePerKw, double ReachedKw, (int First, int End)[] Windows)
{
    private const double HoursADay = 24;

    /// <summary>For a monthly charge, the month that it meters.</summary>
    public (int Year, int Month)? Month { get; init; }

    public static DemandMeter[] AllOf(Instance instance, Horizon horizon)
    {
        double days = horizon.Periods * horizon.Hours / HoursADay;
        double share = Math.Min(1, days / instance.Tariff?.BillingDays ?? 1);
        return [.. (instance.Tariff?.DemandCharges ?? []).SelectMany((charge, index) =>
        {
            DemandMeter whole = new(index, share * charge.PricePerKw, charge.ReachedKw, WindowsOf(charge, horizon));
            return charge.Monthly == true ? whole.ByMonth(horizon, charge.ReachedAt) : [whole];
        })];
    }

    public static (int Year, int Month) MonthOf(DateTimeOffset clock) => (clock.Year, clock.Month);

    /// <summary>A window's length in periods.</summary>
    public static int SizeOf(DemandCharge charge, Horizon horizon) => charge.WindowMinutes / horizon.PeriodMinutes ?? 1;

    /// <summary>How many periods of its window have passed when the horizon begins.</summary>
    public static int LeadOf(DemandCharge charge, Horizon horizon) => charge.OnTheClock == true
        ? (int)Math.Round(horizon.StartOf(0).TimeOfDay.TotalMinutes / horizon.PeriodMinutes) % SizeOf(charge, horizon)
        : 0;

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

    private static (int First, int End)[] WindowsOf(DemandCharge charge, Horizon horizon)
    {
        bool[] counts = new bool[horizon.Periods];
        Array.Fill(counts, charge.During is null or []);
        foreach (TimeRange range in charge.During ?? [])
        {
            counts.AsSpan(horizon.NextBoundary(range.Start)..horizon.NextBoundary(range.End)).Fill(true);
        }

        (int size, int lead, ClockRule when) = (SizeOf(charge, horizon), LeadOf(charge, horizon), charge.When);
        double metered = charge.ReachedAt is { } time ? horizon.PositionOf(time) : 0;
        return [.. Enumerable.Range(0, horizon.Periods)
            .Where(t => (t == 0 || (t + lead) % size == 0) && counts[t] && (!when.IsSet || when.HoldsAt(horizon.StartOf(t))))
            .Select(t => (First: t, End: Math.Min(t + size - ((t + lead) % size), horizon.Periods)))
            .Where(window => window.End > metered)];
    }

    /// <summary>What was reached before belongs to the month in which the horizon begins, or in which it was read off.</summary>
    private IEnumerable<DemandMeter> ByMonth(Horizon horizon, DateTimeOffset? reachedAt)
    {
        (int Year, int Month) current = MonthOf(reachedAt is { } time ? horizon.OnClock(time) : horizon.StartOf(0));
        ILookup<(int Year, int Month), (int First, int End)> windows = Windows.ToLookup(window => MonthOf(horizon.StartOf(window.First)));
        return windows.Select(month => month.Key).Prepend(current).Distinct().Select(month =>
            this with { Month = month, ReachedKw = month == current ? ReachedKw : 0, Windows = [.. windows[month]] });
    }
}
