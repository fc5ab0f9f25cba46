using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Values;

/// <summary>Tells whether a series' times are the starts or the ends of their intervals.</summary>
internal static class IntervalEnds
{
    /// <summary>The hours of a day on which the clocks go forward.</summary>
    private static readonly TimeSpan ShortestDay = TimeSpan.FromHours(23);

    private static readonly TimeSpan Day = TimeSpan.FromDays(1), Hour = TimeSpan.FromHours(1);

    /// <summary>By the caller's word, else the publisher's, else the heading's, else by where the days begin and end.</summary>
    public static bool Detect(
        Table table, TimeSource source, SeriesParts parts, (DateTime Local, SeriesRow Row)[] shown, ImportContext context)
    {
        (string part, Stamps? given) = parts.Stamps;
        if (source.Counter?.IsPeriods == true)
        {
            WarnIfGiven(table, parts, areReadings: false, context);
            return false;
        }

        var layout = KnownLayout.Of(table);
        if ((given ?? layout?.Stamps) is { } known)
        {
            if (given is null)
            {
                context.Note(table.File, new LayoutStamps(layout!.Publisher, known, part));
            }

            return known == Stamps.End;
        }

        Heading heading = source.Main.Heading;
        bool namesStart = heading.Has(Vocabulary.Begin);
        bool namesEnd = !namesStart && (heading.Has(Vocabulary.Finish) || heading.Words.Contains("he"));
        DateTime[] sorted = shown.Select(each => each.Local).DistinctInOrder();
        bool startsLate = sorted is [var first, var second, ..] && first.TimeOfDay == second - first && first.TimeOfDay <= Hour;
        bool endsAtMidnight = sorted is [_, .., var last] && last.TimeOfDay == TimeSpan.Zero;
        bool countsFromOne = source.Counter is not null && startsLate && sorted[^1] - sorted[0].Date is var span
            && span >= ShortestDay && span <= Day + Hour;
        bool fillsDays = startsLate && (endsAtMidnight || countsFromOne);
        bool ends = namesEnd || RunTo24(shown.Select(each => each.Row)) || (fillsDays && !namesStart);
        if (ends || (startsLate && !namesStart))
        {
            context.Note(table.File, new StampsAssumed(source, ends, part));
        }

        return ends;
    }

    /// <summary>Whether times run up to 24:00 and never show 00:00.</summary>
    private static bool RunTo24(IEnumerable<SeriesRow> rows) => rows.Any(row => row.Stamp.Time == Day)
        && rows.All(row => row.Stamp.Time > TimeSpan.Zero && row.Stamp.Time <= Day + Hour)
        && (rows.First().Stamp.Date is not null || rows.First().Stamp.Time <= Hour);

    public static void WarnIfGiven(Table table, SeriesParts parts, bool areReadings, ImportContext context)
    {
        if (parts.Stamps.Value is not null)
        {
            context.Note(table.File, new StampsIgnored(parts.Stamps.Part, areReadings));
        }
    }
}
