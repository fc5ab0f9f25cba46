using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Values;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>What a file holds, and the times that it has data for.</summary>
/// <param name="Content">For a preview.</param>
/// <param name="Stretches">In order: a series' unbroken runs, or each stay or trip. Null if it serves any day.</param>
/// <param name="AnyYear">Whether its dates have no year.</param>
internal sealed record Coverage(FileContent Content, (DateTimeOffset From, DateTimeOffset Until)[]? Stretches, bool AnyYear) : Observation
{
    private const int ValuesShown = 5;

    /// <summary>Of a log or a roster: for each hour on the clock, how many stays or trips are under way as it strikes.</summary>
    public int[]? UnderWay { get; private init; }

    public static Coverage OfSeries(string name, Series series, TimeSpan step, ImportContext context)
    {
        TimeSpan shift = series.LabelsEnds ? step : TimeSpan.Zero;
        bool isDated = series.FirstDate is not null;
        Sample[] samples =
        [
            .. series.Samples.Where(sample => sample.Value is not null).Select(sample => sample with { Time = sample.Time - shift })
                .Where(sample => isDated || sample.Time >= context.Midnight(context.Start.Date)).OrderBy(sample => sample.Time),
        ];
        double perHour = series.Unit.Quantity == Quantity.Energy ? 1 / step.TotalHours : 1;
        FirstValue Shown(Sample sample) =>
            FirstValue.Of(context.OnClock(sample.Time), null, series.Unit.Convert(sample.Value!.Value) * perHour);

        bool hasRange = isDated && samples.Length > 0;
        FileContent content = new(
            name,
            series.Column,
            series.Unit.Name,
            KindOf(series),
            series.LabelsEnds ? Stamps.End : Stamps.Start,
            step.TotalMinutes,
            hasRange ? context.OnClock(samples[0].Time) : null,
            hasRange ? context.OnClock(samples[^1].Time + step) : null,
            [.. samples.Take(ValuesShown).Select(Shown)]);
        bool anyYear = series.FirstDate?.Spelling == YearSpelling.Missing;
        return new Coverage(content, isDated && !context.HasHorizon ? [.. Runs(samples, step)] : null, anyYear);
    }

    public static Coverage OfSpans(string name, Measure? energy, List<FirstValue> spans, WrittenDate? firstDate, ImportContext context)
    {
        bool hasRange = firstDate is not null && spans.Count > 0;
        FirstValue OnClock(FirstValue span) => span with { Time = context.OnClock(span.Time), Until = context.OnClock(span.Until!.Value) };

        FileContent content = new(
            name,
            energy?.Column.Heading.Text,
            energy?.Unit.Name,
            null,
            null,
            null,
            hasRange ? context.OnClock(spans.Min(span => span.Time)) : null,
            hasRange ? context.OnClock(spans.Max(span => span.Until!.Value)) : null,
            [.. spans.Take(ValuesShown).Select(OnClock)]);
        (DateTimeOffset From, DateTimeOffset Until)[] stretches =
            context.HasHorizon ? [] : [.. spans.Select(OnClock).Select(span => (span.Time, span.Until!.Value)).Order()];
        return new Coverage(content, hasRange && !context.HasHorizon ? stretches : null, firstDate?.Spelling == YearSpelling.Missing)
        {
            UnderWay = CountByHour(stretches),
        };
    }

    /// <summary>A series must run through the whole time; in a log, a stay or a trip must begin within it.</summary>
    public bool Covers(DateTimeOffset from, DateTimeOffset until)
    {
        var byStart = Comparer<(DateTimeOffset From, DateTimeOffset)>.Create((one, other) => one.From < other.From ? -1 : 1);
        int later = ~Array.BinarySearch(Stretches!, (from, until), byStart);
        return UnderWay is null
            ? later > 0 && Stretches![later - 1].Until > until
            : later < Stretches!.Length && Stretches[later].From < until;
    }

    private static ValueKind? KindOf(Series series) => series.Unit.Quantity switch
    {
        Quantity.Power => ValueKind.Power,
        Quantity.Energy => series.WasReadings ? ValueKind.Reading : ValueKind.Energy,
        _ => null,
    };

    private static int[] CountByHour((DateTimeOffset From, DateTimeOffset Until)[] spans)
    {
        int[] counts = new int[TimeSpan.HoursPerDay];
        foreach ((DateTimeOffset from, DateTimeOffset until) in spans)
        {
            DateTime strike = from.Date.AddHours(from.Hour + 1);
            for (int hours = 0; hours < counts.Length && strike.AddHours(hours) < until.DateTime; hours++)
            {
                counts[(strike.Hour + hours) % counts.Length]++;
            }
        }

        return counts;
    }

    /// <summary>Each with the minutes by which a file may stop short.</summary>
    private static IEnumerable<(DateTimeOffset, DateTimeOffset)> Runs(Sample[] samples, TimeSpan step)
    {
        var slack = TimeSpan.FromSeconds(Resampler.ShortfallSeconds);
        DateTimeOffset End(Sample sample) => sample.Time.AddSeconds(Math.Max(step.TotalSeconds, sample.StatedSeconds));

        for (int first = 0, last = 0; first < samples.Length; first = ++last)
        {
            while (last + 1 < samples.Length && (samples[last + 1].Time - End(samples[last])).TotalSeconds <= Sample.LongestGapSeconds)
            {
                last++;
            }

            yield return (samples[first].Time - slack, End(samples[last]) + slack);
        }
    }
}
