using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Values;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>What a file holds, and the days that it has data for.</summary>
/// <param name="Content">For a preview.</param>
/// <param name="Days">Local days; null if it serves any.</param>
/// <param name="AnyYear">Whether its dates have no year.</param>
internal sealed record Coverage(FileContent Content, HashSet<DateTime>? Days, bool AnyYear) : Observation
{
    private const int ValuesShown = 5;

    public static Coverage OfSeries( string name, Series series, TimeSpan step, ImportContext context)
    {
        TimeSpan shift = series.LabelsEnds ? step : TimeSpan.Zero;
        bool isDated = series.FirstDate is not null;
        Sample[] samples =
        [
            .. series.Samples.Where(sample => sample.Value is not null).Select(sample => sample with { Time = sample.Time - shift })
                .Where(sample => isDated || sample.Time >= context.Midnight(context.Start.Date)).OrderBy(sample => sample.Time),
        ];
        Quantity quantity = series.Unit.Quantity;
        double perHour = quantity == Quantity.Energy ? 1 / step.TotalHours : 1;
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
        HashSet<DateTime>? days = isDated && !context.HasHorizon ? WholeDays(samples, step, context) : null;
        return new Coverage( content, days, series.FirstDate?.Spelling == YearSpelling.Missing);
    }

    /// <summary>A log covers the days on which a stay or a trip begins.</summary>
    public static Coverage OfSpans(
         string name, Measure? energy, List<FirstValue> spans, WrittenDate? firstDate, ImportContext context)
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
        HashSet<DateTime>? days = hasRange && !context.HasHorizon ? [.. spans.Select(span => context.OnClock(span.Time).Date)] : null;
        return new Coverage( content, days, firstDate?.Spelling == YearSpelling.Missing);
    }

    public bool Covers(DateTime day, int surveyYear) => Days?.Contains(AnyYear ? day.AddYears(surveyYear - day.Year) : day) != false;

    private static ValueKind? KindOf(Series series) => series.Unit.Quantity switch
    {
        Quantity.Power => ValueKind.Power,
        Quantity.Energy => series.WasReadings ? ValueKind.Reading : ValueKind.Energy,
        _ => null,
    };

    private static HashSet<DateTime> WholeDays(Sample[] samples, TimeSpan step, ImportContext context)
    {
        var slack = TimeSpan.FromSeconds(Resampler.ShortfallSeconds);
        TimeSpan reach = step + TimeSpan.FromSeconds(Sample.LongestGapSeconds);
        HashSet<DateTime> days = [];
        for (int first = 0, last = 0; first < samples.Length; first = ++last)
        {
            while (last + 1 < samples.Length && samples[last + 1].Time - samples[last].Time <= reach)
            {
                last++;
            }

            (DateTimeOffset from, DateTimeOffset until) = (samples[first].Time - slack, samples[last].Time + step + slack);
            for (DateTime day = context.OnClock(from).Date; context.Midnight(day.AddDays(1)) < until; day = day.AddDays(1))
            {
                days.UnionWith(context.Midnight(day) > from ? [day] : []);
            }
        }

        return days;
    }
}
