using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Values;

/// <summary>Places the rows of one series in time, across clock changes.</summary>
internal sealed class Timeline(Upload file, TimeSource source, DateReading reading, ImportContext context)
{
    /// <summary>A typical day is copied for each day of the horizon, which must not fill the memory.</summary>
    private const long MostRepeatedRows = 2_000_000;

    private static readonly TimeSpan Day = TimeSpan.FromDays(1), Instant = TimeSpan.FromSeconds(1);

    public static bool IsTypicalDay(List<SeriesRow> rows) => rows.TrueForAll(row => row.Stamp.Date is null);

    /// <summary>The time that each row shows, running forward. A typical day is repeated over the horizon.</summary>
    public List<(DateTime Local, SeriesRow Row)> Shown(List<SeriesRow> rows)
    {
        List<(DateTime Local, SeriesRow Row)> shown = IsTypicalDay(rows) ? Repeated(rows) : Dated(rows);

        // In the hour that the clock repeats, a time's first appearance is the earlier.
        if (shown.Count > 1 && shown[0].Local > shown[^1].Local)
        {
            shown.Reverse();
        }

        return shown;
    }

    /// <summary>
    /// An interval's end may be written on the clock that holds after it, or, as "hour ending 02:00", on the one that held during it.
    /// The two differ only at a clock change, where the one that leaves fewer rows without a moment of their own is taken.
    /// </summary>
    public List<(DateTimeOffset Time, SeriesRow Row)> Place(List<(DateTime Local, SeriesRow Row)> shown, bool areEnds)
    {
        static int Placed(List<(DateTimeOffset? Time, SeriesRow Row)> rows) =>
            rows.Where(each => !each.Row.Cells[0].IsMissing).Select(each => each.Time).OfType<DateTimeOffset>().Distinct().Count();

        List<(DateTimeOffset? Time, SeriesRow Row)> placed = Moments(shown, TimeSpan.Zero, areEnds);
        if (areEnds && Placed(placed) < shown.Count && Moments(shown, Instant, areEnds) is var during && Placed(during) > Placed(placed))
        {
            placed = during;
        }

        IEnumerable<SeriesRow> skipped = placed.Where(each => each.Time is null).Select(each => each.Row);
        foreach (SeriesRow row in skipped.Where(row => row.Stamp.Date is not null && !row.Cells[0].IsMissing))
        {
            context.SkipRow(file, row.Place, SkipCause.SkippedByClock);
        }

        return [.. placed.Where(each => each.Time is not null).Select(each => (each.Time!.Value, each.Row))];
    }

    private List<(DateTimeOffset? Time, SeriesRow Row)> Moments(List<(DateTime Local, SeriesRow Row)> shown, TimeSpan before, bool areEnds)
    {
        bool isCounted = source.Counter is { IsPeriods: false };
        HashSet<DateTime> counted = isCounted ? DaysCountedThrough(shown, areEnds) : [];
        List<(DateTimeOffset?, SeriesRow)> placed = new(shown.Count);
        HashSet<DateTime> repeated = [];
        foreach ((DateTime local, SeriesRow row) in shown)
        {
            TimeSpan time = row.Stamp.Time!.Value;
            bool isElapsed = row.Stamp is { Date: not null, Offset: null }
                && (source.Counter?.IsPeriods == true || counted.Contains(local - time));
            bool isPastDay = isCounted && row.Stamp.Date is not null && time > Day;
            DateTimeOffset[] moments = isElapsed ? [context.Midnight(local - time) + time - before]
                : isPastDay ? []
                : DateOrders.Moments(local - before, row.Stamp, context.Zone);
            moments = moments.Length < 2 || row.Stamp.Date is null ? moments : [moments[repeated.Add(local) ? 0 : 1]];
            if (moments.Length == 0)
            {
                placed.Add((null, row));
            }

            foreach (DateTimeOffset moment in moments)
            {
                placed.Add((moment + before, row));
            }
        }

        return placed;
    }

    /// <summary>The days of a clock change whose hours are numbered 1 to 23 or 25, or from 0 with none left out.</summary>
    private HashSet<DateTime> DaysCountedThrough(List<(DateTime Local, SeriesRow Row)> shown, bool areEnds)
    {
        TimeSpan part = source.Counter!.Length;
        bool IsCountedThrough(IGrouping<DateTime, TimeSpan> day)
        {
            TimeSpan length = context.Midnight(day.Key + Day) - context.Midnight(day.Key);
            return length != Day && (areEnds ? day.Max() == length : day.Max() + part == length && day.Distinct().Count() * part == length);
        }

        IEnumerable<(DateTime Local, SeriesRow Row)> dated = shown.Where(each => each.Row.Stamp.Date is not null);
        HashSet<DateTime> days =
        [
            .. dated.GroupBy(each => each.Local - each.Row.Stamp.Time!.Value, each => each.Row.Stamp.Time!.Value)
                .Where(IsCountedThrough).Select(day => day.Key),
        ];
        foreach (DateTime day in days.Where(day => day >= context.Start.Date && day < context.End.DateTime))
        {
            context.Note(file, new DayCountedThrough(day));
        }

        return days;
    }

    private List<(DateTime, SeriesRow)> Repeated(List<SeriesRow> rows)
    {
        context.Note(file, new TypicalDay());
        SeriesRow[] oneDay = [.. rows.Where(row => row.Stamp.Time - rows[0].Stamp.Time < Day)];
        DateTime first = context.Start.Date - Day;
        int days = (context.End.Date - first).Days + 2;
        return (long)days * oneDay.Length > MostRepeatedRows
            ? throw file.Refuse(new TooManyRepeats(oneDay.Length))
            : [.. Enumerable.Range(0, days).SelectMany(day => oneDay.Select(row => (first.AddDays(day) + row.Stamp.Time!.Value, row)))];
    }

    private List<(DateTime, SeriesRow)> Dated(List<SeriesRow> rows)
    {
        List<(DateTime, SeriesRow)> shown = new(rows.Count);
        foreach (SeriesRow row in rows)
        {
            if (row.Stamp.Date?.On(reading) is { } day)
            {
                shown.Add((day + row.Stamp.Time!.Value, row));
            }
            else
            {
                context.SkipRow(file, row.Place, SkipCause.NoDate);
            }
        }

        return shown;
    }
}
