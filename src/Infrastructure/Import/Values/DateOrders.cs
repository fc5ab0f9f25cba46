using NodaTime;
using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Values;

/// <summary>Settles whether a file writes the day, the month or the year first, and turns written times into moments.</summary>
internal static class DateOrders
{
    /// <summary>How many abbreviations of other zones are remarked on.</summary>
    private const int MostZonesNamed = 5;

    /// <summary>
    /// By the file's own dates if any is over 12, else by the caller's choice or the publisher's, else by the one order under which
    /// the file has data for the horizon. Only the chosen reading's warnings are kept.
    /// </summary>
    /// <param name="table">The file.</param>
    /// <param name="context">The import.</param>
    /// <param name="stamps">All of its times, in its own order.</param>
    /// <param name="read">Reads the file; may refuse it.</param>
    public static T[] Read<T>(Table table, ImportContext context, IEnumerable<Stamp?> stamps, Func<DateReading, ImportContext, T[]> read)
    {
        Upload file = table.File;
        WrittenDate[] dates = [.. Changes(stamps)];
        DateChecks.WarnOfYears(file, dates, context);
        NoteForeignZones(file, stamps.OfType<Stamp>(), context);
        DateOrder? chosen = context.Request.DateOrder ?? KnownLayout.Of(table)?.DateOrder;
        var years = ShortYears.Of(dates, chosen, context);
        T[] Read() => years.ComeFirst
            ? read(new DateReading(DateOrder.YearFirst, Middle(context)), context)
            : ReadYearLast(file, dates, chosen == DateOrder.YearFirst ? null : chosen, context, read);
        if (years.Doubt is not { } doubt)
        {
            return Read();
        }

        try
        {
            context.Note(file, doubt);
            return Read();
        }
        catch (ObstacleException refusal) when (!refusal.Obstacles.Any(obstacle => obstacle is DateQuestion))
        {
            // A refusal has no warnings, and the doubt may be its cause.
            throw new ObstacleException([.. refusal.Obstacles, new OpenYearPlace(doubt) { File = file }]);
        }
    }

    /// <summary>Of day first and month first, those under which all these dates exist.</summary>
    public static DateOrder[] Possible(WrittenDate[] dates) =>
        Array.FindAll([DateOrder.DayFirst, DateOrder.MonthFirst], order => Array.TrueForAll(dates, date => date.In(order) is not null));

    /// <summary>The moments at which a clock shows a time: none in the hour that it skips, two in the hour that it repeats.</summary>
    public static DateTimeOffset[] Moments(DateTime local, Stamp stamp, DateTimeZone zone)
    {
        TimeSpan? offset = stamp.Offset ?? (stamp.Zone is { } name ? ZoneNames.Own(name, local, zone) ?? ZoneNames.Usual(name) : null);
        if (offset is { } given)
        {
            return [new DateTimeOffset(local, given)];
        }

        NodaTime.TimeZones.ZoneLocalMapping mapping = zone.MapLocal(LocalDateTime.FromDateTime(local));
        return mapping.Count == 0 ? []
            : mapping.Count == 1 ? [mapping.First().ToDateTimeOffset()]
            : [mapping.First().ToDateTimeOffset(), mapping.Last().ToDateTimeOffset()];
    }

    private static void NoteForeignZones(Upload file, IEnumerable<Stamp> stamps, ImportContext context)
    {
        foreach (string name in stamps.Select(stamp => stamp.Zone).OfType<string>().Distinct().Take(MostZonesNamed))
        {
            if (ZoneNames.Own(name, context.Start.DateTime, context.Zone) is null)
            {
                context.Note(file, new ForeignZone(name, ZoneNames.Usual(name)));
            }
        }
    }

    /// <summary>Each date once for each run of rows that have it.</summary>
    private static IEnumerable<WrittenDate> Changes(IEnumerable<Stamp?> stamps)
    {
        WrittenDate? last = null;
        foreach (Stamp? stamp in stamps)
        {
            if (stamp?.Date is { } date && date != last)
            {
                last = date;
                yield return date;
            }
        }
    }

    private static DateTime Middle(ImportContext context) => context.Start.DateTime + ((context.End - context.Start) / 2);

    private static T[] ReadYearLast<T>(
        Upload file, WrittenDate[] dates, DateOrder? chosen, ImportContext context, Func<DateReading, ImportContext, T[]> read)
    {
        WrittenDate[] open = [.. dates.Where(date => date.IsOpen).Distinct()];
        DateOrder[] possible = Possible(open);
        DateOrder? settled = open.Length == 0 ? DateOrder.DayFirst : possible is [var only] ? only : chosen;
        DateTime middle = Middle(context);
        if (settled is not null)
        {
            DateReading reading = new(settled.Value, middle);
            bool showsOrder = open.Length == 0 || possible.Length == 1;
            return read(showsOrder ? Unswapped(file, dates, reading, context) : reading, context);
        }

        if (possible.Length == 0)
        {
            throw file.Refuse(new MixedDateOrders());
        }

        DateReading[] readings = [.. possible.Select(order => new DateReading(order, middle))];
        return context.HasHorizon ? ByHorizon(file, readings, context, read) : ByRun(file, dates, readings, context, read);
    }

    private static DateReading Unswapped(Upload file, WrittenDate[] dates, DateReading reading, ImportContext context)
    {
        if (!DateChecks.SeemSwapped(dates, reading))
        {
            return reading;
        }

        bool swaps = DateOrder.DayFirst == ((context.Request.DateOrder == DateOrder.YearFirst ? null : context.Request.DateOrder)
            ?? throw file.Refuse(new DatesSeemSwapped()));
        context.Note(file, new SwappedDates(swaps));
        return reading with { Swaps = swaps };
    }

    /// <summary>With no horizon, the order in which the days follow one another.</summary>
    private static T[] ByRun<T>(
        Upload file, WrittenDate[] dates, DateReading[] readings, ImportContext context, Func<DateReading, ImportContext, T[]> read)
    {
        DateReading[] closer = Array.FindAll(readings, one => Array.Exists(readings, other => DateChecks.RunsCloser(dates, one, other)));
        Refusals refusals = new();
        if (closer.Length == 0)
        {
            refusals.Add(file.Refuse(new OpenDateOrder(HasHorizon: false)));
        }

        T[]? result = refusals.Attempt(() => read(closer.Length == 0 ? readings[0] : closer[0], context));
        refusals.ThrowIfAny();
        return result!;
    }

    private static T[] ByHorizon<T>(Upload file, DateReading[] orders, ImportContext context, Func<DateReading, ImportContext, T[]> read)
    {
        List<(DateOrder Order, T[] Result, ImportContext Trial)> readings = [];
        ObstacleException? refusal = null;
        foreach (DateReading reading in orders)
        {
            try
            {
                ImportContext trial = context.Trial();
                readings.Add((reading.Order, read(reading, trial), trial));
            }
            catch (ObstacleException error)
            {
                refusal ??= error;
            }
        }

        readings = readings.Exists(each => each.Result.Length > 0) ? readings.FindAll(each => each.Result.Length > 0) : readings;
        if (readings.Count == 0 || !readings[0].Result.SequenceEqual(readings[^1].Result))
        {
            throw readings.Count == 0 ? refusal! : file.Refuse(new OpenDateOrder(HasHorizon: true));
        }

        context.Adopt(readings[0].Trial);
        if (readings.Count == 1)
        {
            context.Note(file, new OrderFromHorizon(readings[0].Order));
        }

        return readings[0].Result;
    }
}
