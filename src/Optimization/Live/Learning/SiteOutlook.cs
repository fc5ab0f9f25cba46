using V2GService.Optimization.Live;
using V2GService.Optimization.Live.Learning;

namespace V2GService.Optimization;

/// <summary>What a live site's past says of one day. It follows from the history alone, so it need not be stored. Thread-safe.</summary>
public sealed class SiteOutlook
{
    /// <summary>The peaks to expect are learnt anew on the first of a month, and every so many days after.</summary>
    private const int DaysBetweenPeaks = 7;

    private readonly DateTimeOffset _peaksDay;

    internal SiteOutlook(SiteCalendar calendar, SiteHistory history, SiteState state, SiteOutlook? earlier, CancellationToken token)
    {
        Day = calendar.DayStart(state.Now ?? throw new InvalidOperationException("A site can learn only after its first update."));
        SiteHistory recent = Before(Day, history);
        Load = new LoadHabits(calendar, recent);
        Drivers = new DriverHabits(calendar, recent.Sessions);
        Arrivals = new ArrivalHabits(calendar, recent, Day);

        // While the history is short, each new day of it counts.
        bool isYoung = Arrivals.Days < 2 * DaysBetweenPeaks;
        _peaksDay = isYoung ? Day : calendar.StartOf(DateOnly.FromDateTime(Day.DateTime).AddDays(-((Day.Day - 1) % DaysBetweenPeaks)));
        Plug[] storage = StorageOf(calendar, state);
        StorageIds = [.. storage.Select(plug => plug.Tracked.Id)];
        LikelyPeaksKw = earlier?._peaksDay == _peaksDay && earlier.StorageIds.SequenceEqual(StorageIds)
            ? earlier.LikelyPeaksKw
            : HindsightPeaks.Of(calendar, Before(_peaksDay, history), _peaksDay, storage, token);
    }

    /// <summary>When that day begins.</summary>
    public DateTimeOffset Day { get; }

    internal LoadHabits Load { get; }

    internal DriverHabits Drivers { get; }

    internal ArrivalHabits Arrivals { get; }

    /// <summary>By demand charge, the peak that hindsight would have had in the last weeks.</summary>
    internal double[] LikelyPeaksKw { get; }

    private string[] StorageIds { get; }

    /// <summary>Whether it is of a state's day, and of the same stationary batteries.</summary>
    internal bool Serves(SiteCalendar calendar, SiteState state) =>
        Day == calendar.DayStart(state.Now!.Value) && StorageIds.SequenceEqual(StorageOf(calendar, state).Select(plug => plug.Tracked.Id));

    private static Plug[] StorageOf(SiteCalendar calendar, SiteState state) =>
        [.. state.Vehicles.Select(vehicle => new Plug(vehicle, calendar.Site, state.Now!.Value)).Where(plug => plug.IsStorage)];

    /// <summary>The four weeks up to a day. A history that ends earlier gives its own last four.</summary>
    private static SiteHistory Before(DateTimeOffset day, SiteHistory history)
    {
        MeteredPeriod[] periods = [.. history.Periods.Where(period => period.Start < day).OrderBy(period => period.Start)];
        PastSession[] sessions = [.. history.Sessions.Where(session => session.Departure < day).OrderBy(session => session.Arrival)];
        DateTimeOffset last = periods.Select(period => period.Start).Concat(sessions.Select(each => each.Arrival))
            .DefaultIfEmpty(day).Max();
        DateTimeOffset from = last - SiteHistory.Memory;
        return new SiteHistory([.. periods.Where(period => period.Start > from)], [.. sessions.Where(session => session.Arrival > from)]);
    }
}
