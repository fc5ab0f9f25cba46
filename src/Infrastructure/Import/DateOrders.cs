using NodaTime;

namespace V2GService.Infrastructure.Import;

/// <summary>Settles whether a file writes the day or the month first, and turns written times into moments.</summary>
internal static class DateOrders
{
    /// <summary>
    /// By the file's own dates if any is over 12, else by the caller's choice, else by the one order under which the file
    /// has data for the horizon. Only the chosen reading's warnings are kept.
    /// </summary>
    /// <param name="file">The file.</param>
    /// <param name="context">The import.</param>
    /// <param name="dates">All of its dates.</param>
    /// <param name="known">The order of a recognised layout.</param>
    /// <param name="read">Reads the file; may refuse it.</param>
    public static T[] Read<T>(
        Upload file, ImportContext context, IEnumerable<WrittenDate?> dates, DateOrder? known, Func<DateOrder, ImportContext, T[]> read)
    {
        WrittenDate[] open = [.. dates.OfType<WrittenDate>().Where(date => date.IsOpen).Distinct()];
        DateOrder[] possible = [.. Enum.GetValues<DateOrder>().Where(order => Array.TrueForAll(open, date => date.In(order) is not null))];
        DateOrder? settled = open.Length == 0 ? DateOrder.DayFirst : possible is [var only] ? only : context.Request.DateOrder ?? known;
        if (settled is not null)
        {
            return read(settled.Value, context);
        }

        List<(DateOrder Order, T[] Result, ImportContext Trial)> readings = [];
        InvalidInputException? refusal = null;
        foreach (DateOrder order in possible)
        {
            try
            {
                ImportContext trial = context.Trial();
                readings.Add((order, read(order, trial), trial));
            }
            catch (InvalidInputException error)
            {
                refusal ??= error;
            }
        }

        readings = readings.Exists(reading => reading.Result.Length > 0)
            ? readings.FindAll(reading => reading.Result.Length > 0)
            : readings;
        if (readings.Count == 0 || !readings[0].Result.SequenceEqual(readings[^1].Result))
        {
            string cause = possible.Length == 0
                ? "some dates have the day first and some the month"
                : "its dates could have the day or the month first, and the horizon does not settle which";
            throw readings.Count == 0 && refusal is not null
                ? refusal
                : file.Refuse($"{cause}. Set dateOrder to dayFirst or monthFirst.", "dateOrder");
        }

        context.Warnings.AddRange(readings[0].Trial.Warnings);
        if (readings.Count == 1)
        {
            context.Warn(
                "valueAssumed",
                file,
                $"its dates were read as {Json.Name(readings[0].Order)}, since only then does it have data for the horizon. "
                    + "The part dateOrder overrides that.");
        }

        return readings[0].Result;
    }

    /// <summary>The moments at which a clock shows a time: none in the hour that it skips, two in the hour that it repeats.</summary>
    public static DateTimeOffset[] Moments(DateTime local, TimeSpan? offset, DateTimeZone zone)
    {
        if (offset is { } given)
        {
            return [new DateTimeOffset(local, given)];
        }

        NodaTime.TimeZones.ZoneLocalMapping mapping = zone.MapLocal(LocalDateTime.FromDateTime(local));
        return mapping.Count == 0 ? []
            : mapping.Count == 1 ? [mapping.First().ToDateTimeOffset()]
            : [mapping.First().ToDateTimeOffset(), mapping.Last().ToDateTimeOffset()];
    }
}
