using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Values;

/// <summary>Tells whether a series' times are the starts or the ends of their intervals.</summary>
internal static class IntervalEnds
{
    /// <summary>Fewer odd gaps than one in this many are stray rows.</summary>
    private const int GapsPerOdd = 50;

    /// <summary>The hours of a day on which the clocks go forward.</summary>
    private static readonly TimeSpan ShortestDay = TimeSpan.FromHours(23);

    private static readonly TimeSpan Day = TimeSpan.FromDays(1), Hour = TimeSpan.FromHours(1);

    /// <summary>
    /// By the caller's word, else the publisher's, else the table's, else by where the days begin and end. It asks where the times
    /// suggest ends and do not show it, and where energies have uneven times.
    /// </summary>
    public static bool Detect(
        Table table, TimeSource source, SeriesParts parts, (DateTime Local, SeriesRow Row)[] shown, bool areEnergies, ImportContext context)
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
        bool namesEnd = source.AreEnds
            ?? (!heading.Has(Vocabulary.Begin) && (heading.Has(Vocabulary.Finish) || heading.Words.Contains("he")));
        bool namesStart = !namesEnd && (source.AreEnds == false || heading.Has(Vocabulary.Begin));
        DateTime[] sorted = shown.Select(each => each.Local).DistinctInOrder();
        bool startsLate = sorted is [var first, var second, ..] && first.TimeOfDay == second - first && first.TimeOfDay <= Hour;
        bool endsAtMidnight = sorted is [_, .., var last] && last.TimeOfDay == TimeSpan.Zero;
        bool countsFromOne = source.Counter is not null && startsLate && sorted[^1] - sorted[0].Date is var span
            && span >= ShortestDay && span <= Day + Hour;
        bool fillsDays = startsLate && (endsAtMidnight || countsFromOne);
        bool ends = namesEnd || RunTo24(shown.Select(each => each.Row)) || (fillsDays && !namesStart);
        bool isOpen = !ends && !namesStart;
        bool startsInUtc = startsLate && shown[0].Row.Stamp is { Offset: { } offset } stamp && stamp.Time == offset;
        if (isOpen && ((startsLate && !startsInUtc) || (areEnergies && AreUneven(sorted, context))))
        {
            throw table.File.Refuse(new OpenStamps(part, source, AreUneven: !startsLate));
        }

        if (ends || (isOpen && startsInUtc))
        {
            context.Note(table.File, new StampsAssumed(source, ends, part));
        }

        return ends;
    }

    /// <summary>Whether times fall off the usual grid often, or at all within the horizon. Gaps and new resolutions do not.</summary>
    private static bool AreUneven(DateTime[] sorted, ImportContext context)
    {
        double[] gaps = [.. sorted.Skip(1).Zip(sorted, (time, before) => (time - before).TotalSeconds)];
        double step = Cadence.Commonest(gaps);
        bool IsOdd(int i) => !Cadence.IsAbout(gaps[i], step * Math.Round(gaps[i] / step), step)
            && gaps[i] != gaps.ElementAtOrDefault(i - 1) && gaps[i] != gaps.ElementAtOrDefault(i + 1);
        bool Matters(int i) => context.HasHorizon && sorted[i + 1] > context.Start.DateTime && sorted[i] < context.End.DateTime;

        int[] odd = step > Hour.TotalSeconds ? [] : [.. Enumerable.Range(0, gaps.Length).Where(IsOdd)];
        return odd.Length * GapsPerOdd > gaps.Length || Array.Exists(odd, Matters);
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
