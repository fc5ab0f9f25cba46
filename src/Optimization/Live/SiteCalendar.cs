using NodaTime;

namespace V2GService.Optimization.Live;

/// <summary>A live site's clock, and what its tariff says at any moment.</summary>
internal sealed class SiteCalendar(LiveSite site)
{
    private readonly DateTimeZone _zone = DateTimeZoneProviders.Tzdb[site.TimeZone];
    private readonly (Rate Rate, ClockRule When)[] _ratesLastFirst =
        [.. site.Tariff.Rates!.Value.Reverse().Select(rate => (rate, rate.When))];
    private readonly ClockRule[] _chargeTimes = [.. (site.Tariff.DemandCharges ?? []).Select(charge => charge.When)];

    public LiveSite Site => site;

    public TimeSpan Period { get; } = TimeSpan.FromMinutes(site.PeriodMinutes);

    public DemandCharge[] Charges { get; } = [.. site.Tariff.DemandCharges ?? []];

    public static bool IsWeekend(DateTimeOffset clock) => clock.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;

    public DateTimeOffset OnClock(DateTimeOffset time) => time.ToOffset(_zone.GetUtcOffset(Instant.FromDateTimeOffset(time)).ToTimeSpan());

    public DateTimeOffset PeriodStart(DateTimeOffset time) => Floor(time, Period);

    public DateTimeOffset DayStart(DateTimeOffset time) => StartOf(DateOnly.FromDateTime(OnClock(time).DateTime));

    public DateTimeOffset StartOf(DateOnly day) => _zone.AtStartOfDay(LocalDate.FromDateOnly(day)).ToDateTimeOffset();

    public (int Year, int Month) MonthOf(DateTimeOffset time) => DemandMeter.MonthOf(OnClock(time));

    public TimeSpan WindowOf(int charge) => TimeSpan.FromMinutes(Charges[charge].WindowMinutes ?? site.PeriodMinutes);

    public DateTimeOffset WindowStart(int charge, DateTimeOffset time) => Floor(time, WindowOf(charge));

    /// <summary>Whether a demand charge counts the window in which a moment lies.</summary>
    public bool Counts(int charge, DateTimeOffset time)
    {
        DateTimeOffset start = WindowStart(charge, time);
        return _chargeTimes[charge].HoldsAt(start)
            && (Charges[charge].During is not { IsEmpty: false } during || during.Any(range => range.Start <= start && start < range.End));
    }

    /// <summary>Those of the period in which a moment lies.</summary>
    public (double Import, double Export) PricesAt(DateTimeOffset time, IEnumerable<PriceSpan> sent)
    {
        DateTimeOffset start = PeriodStart(time);
        Rate rate = Array.Find(_ratesLastFirst, row => row.When.HoldsAt(start)).Rate;
        PriceSpan? span = sent.LastOrDefault(each => each.Start <= start && start < each.End);
        return (span?.ImportPricePerKwh ?? rate.ImportPricePerKwh, span?.ExportPricePerKwh ?? rate.ExportPricePerKwh);
    }

    private DateTimeOffset Floor(DateTimeOffset time, TimeSpan length)
    {
        DateTimeOffset clock = OnClock(time);
        return OnClock(clock.AddTicks(-(clock.TimeOfDay.Ticks % length.Ticks)));
    }
}
