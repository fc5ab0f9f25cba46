namespace V2GService.Infrastructure.Exports;

/// <summary>Profiles count in Unix seconds.</summary>
internal static class ProfileTimes
{
    /// <summary>
    /// The second at or after a position on the horizon. All moments move the same way, so the vehicles that share a second are
    /// those that the schedule has together at its start.
    /// </summary>
    public static long SecondAt(this Lot lot, double position)
    {
        long ticks = (long)Math.Round(position * lot.Instance.PeriodMinutes * TimeSpan.TicksPerMinute);
        return lot.Instance.Start.AddTicks(ticks + TimeSpan.TicksPerSecond - 1).ToUnixTimeSeconds();
    }

    public static DateTimeOffset TimeAt(this Lot lot, long second) => lot.Horizon.OnClock(DateTimeOffset.FromUnixTimeSeconds(second));

    /// <summary>When a schedule takes over.</summary>
    public static DateTimeOffset StartOf(Lot lot, Schedule schedule, Handover handover) =>
        handover.Now ?? lot.Horizon.StartOf(Math.Max(0, schedule.FirstFreePeriod - 1));
}
