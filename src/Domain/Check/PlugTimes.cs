namespace V2GService.Domain;

/// <summary>
/// When a vehicle is plugged in, for the schedule check: in whole ticks of the clock after the start, so without rounding.
/// </summary>
internal sealed class PlugTimes
{
    public PlugTimes(Instance instance, Vehicle vehicle)
    {
        (Instance, Vehicle) = (instance, vehicle);
        PeriodTicks = instance.PeriodMinutes * TimeSpan.TicksPerMinute;
        DateTimeOffset[] moments =
            [vehicle.Arrival, .. (vehicle.Trips ?? []).SelectMany(trip => new[] { trip.Departure, trip.Arrival }), vehicle.Departure];
        Intervals = [.. moments.Chunk(2).Select(pair => (Ticks(pair[0]), Ticks(pair[1])))];
    }

    public Instance Instance { get; }

    public Vehicle Vehicle { get; }

    public long PeriodTicks { get; }

    private (long From, long Until)[] Intervals { get; }

    public long Ticks(DateTimeOffset time) => (time - Instance.Start).Ticks;

    /// <summary>Those that reach into a period.</summary>
    public ReadOnlySpan<(long From, long Until)> IntervalsIn(int period)
    {
        int first = Sorted.CountBefore(Intervals, period * PeriodTicks, static (interval, ticks) => interval.Until <= ticks);
        ReadOnlySpan<(long From, long Until)> later = Intervals.AsSpan(first);
        return later[..Sorted.CountBefore(later, (period + 1) * PeriodTicks, static (interval, ticks) => interval.From < ticks)];
    }

    public double Presence(int period)
    {
        long ticks = 0;
        foreach ((long from, long until) in IntervalsIn(period))
        {
            ticks += Math.Max(0, Math.Min(until, (period + 1) * PeriodTicks) - Math.Max(from, period * PeriodTicks));
        }

        return (double)ticks / PeriodTicks;
    }
}
