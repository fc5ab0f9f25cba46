namespace V2GService.Infrastructure.Import;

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
            WarnIfGiven(table, parts, "numbered periods", context);
            return false;
        }

        if ((given ?? table.Layout?.Stamps) is { } known)
        {
            if (given is null)
            {
                table.Layout!.Warn(context, table.File, $"in which each time is the {Json.Name(known)} of its interval", part);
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
            string reading = ends ? "the end of its interval" : "the start of its interval, though the first is one interval past midnight";
            context.Warn("valueAssumed", table.File, $"each time in {source} was read as {reading}. The part {part} overrides that.");
        }

        return ends;
    }

    /// <summary>Whether times run up to 24:00 and never show 00:00.</summary>
    private static bool RunTo24(IEnumerable<SeriesRow> rows) => rows.Any(row => row.Stamp.Time == Day)
        && rows.All(row => row.Stamp.Time > TimeSpan.Zero && row.Stamp.Time <= Day + Hour)
        && (rows.First().Stamp.Date is not null || rows.First().Stamp.Time <= Hour);

    public static void WarnIfGiven(Table table, SeriesParts parts, string what, ImportContext context)
    {
        if (parts.Stamps.Value is not null)
        {
            context.Warn("valueIgnored", table.File, $"it has {what}, so {parts.Stamps.Part} has no effect.");
        }
    }
}
