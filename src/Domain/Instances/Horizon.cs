using NodaTime;

namespace V2GService.Domain;

/// <summary>An instance's periods in time. Period t is the half-open interval [start + t·h, start + (t+1)·h).</summary>
internal sealed class Horizon(DateTimeOffset start, int periodMinutes, int periods, string? timeZone)
{
    private readonly DateTimeZone? _zone = timeZone is null ? null : DateTimeZoneProviders.Tzdb[timeZone];

    public int Periods => periods;

    public int PeriodMinutes => periodMinutes;

    /// <summary>The length of one period.</summary>
    public double Hours => periodMinutes / 60.0;

    public static Horizon Of(Instance instance) =>
        new(instance.Start, instance.PeriodMinutes, instance.BaseLoadKw.Length, instance.TimeZone);

    /// <summary>When a period begins, on the instance's clock.</summary>
    public DateTimeOffset StartOf(int period) => OnClock(start.AddMinutes((double)period * periodMinutes));

    public DateTimeOffset OnClock(DateTimeOffset time) =>
        _zone is null ? time.ToOffset(start.Offset) : Instant.FromDateTimeOffset(time).InZone(_zone).ToDateTimeOffset();

    /// <summary>A time as a fractional number of periods after the start.</summary>
    public double PositionOf(DateTimeOffset time) => (double)(time - start).Ticks / (periodMinutes * TimeSpan.TicksPerMinute);

    /// <summary>The first period that begins at or after a time; the number of periods if none does.</summary>
    public int NextBoundary(DateTimeOffset time) => (int)Math.Clamp(Math.Ceiling(PositionOf(time)), 0, periods);
}
