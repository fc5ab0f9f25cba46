using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Values;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>
/// Brings a series onto the horizon's periods. Finer data is averaged; coarser data is interpolated, since steps would invent ramps.
/// Prices are steps, and are never interpolated.
/// </summary>
internal sealed class Resampler(Upload file, string what, ImportContext context)
{
    /// <summary>A file that stops less than this short of the horizon was meant to cover it.</summary>
    public const double ShortfallSeconds = 900;

    /// <summary>Rows this near the horizon count in telling the interval, so that a short horizon has enough.</summary>
    private const double NearSeconds = 3600;

    /// <summary>A refusal names this many of the stretches that the file does cover.</summary>
    private const int MostRunsNamed = 5;

    private readonly double _period = 60.0 * context.Request.PeriodMinutes;
    private readonly double _length = (context.End - context.Start).TotalSeconds;

    public double[] ToPeriods(List<Sample> samples, Unit unit, bool labelsEnds)
    {
        // Times are seconds after the start from here on.
        (double At, Sample Sample)[] all = samples.Select(sample => (At: SecondsOf(sample), sample)).ToArray().InOrderOf(each => each.At);
        double step = StepOf(samples);
        double shift = labelsEnds ? step : 0;
        IEnumerable<(double At, Sample Sample)> valued = all.Where(entry => entry.Sample.Value is not null);
        List<(double At, double Value)> known = Distinct([.. valued.Select(entry => (entry.At - shift, entry.Sample))], step);
        double perHour = unit.Quantity == Quantity.Energy ? TimeSpan.SecondsPerHour / step : 1;
        bool asSteps = unit.Quantity == Quantity.Price;
        HoldEnds(known, all[0].At - shift, all[^1].At + (step - shift), step);
        List<(double At, double Value)> filled = FillGaps(known, step, asSteps);
        double[] periods = step > _period && !asSteps ? Interpolate(filled, step) : Average(filled, step);
        return [.. periods.Select(value => unit.Convert(value) * perHour)];
    }

    /// <summary>The commonest interval around the horizon: a long file may change its resolution on the way.</summary>
    public double StepOf(List<Sample> samples)
    {
        double[] times = samples.Select(SecondsOf).DistinctInOrder();
        double[] near = [.. times.Where(at => at >= -NearSeconds && at <= _length + NearSeconds)];
        near = near.Length > 2 && context.HasHorizon ? near : times;
        if (near.Length < 2)
        {
            throw file.Refuse(new TooFewRows(what));
        }

        IEnumerable<double> intervals = near.Skip(1).Zip(near, (at, before) => at - before);
        double step = intervals.CountBy(interval => interval).MaxBy(entry => (entry.Value, -entry.Key)).Key;
        return step >= 1 ? step : throw file.Refuse(new RowsTooClose(what));
    }

    private List<(double At, double Value)> Distinct(List<(double At, Sample Sample)> sorted, double step)
    {
        List<(double At, double Value)> known = new(sorted.Count);
        for (int i = 0; i < sorted.Count; i++)
        {
            (double at, Sample sample) = sorted[i];
            if (i == 0 || at > sorted[i - 1].At)
            {
                known.Add((at, sample.Value!.Value));
            }
            else if (at + step > 0 && at < _length)
            {
                string earlier = sorted[i - 1].Sample.Place;
                if (sample.Value != known[^1].Value)
                {
                    throw file.Refuse(new ConflictingValues(earlier, sample.Place, sample.Time));
                }

                context.SkipRow(file, sample.Place, SkipCause.Repeat, earlier);
            }
        }

        return known;
    }

    /// <summary>
    /// A gap at either end of the file has no second value to draw a line to, so the nearest is held. It is a gap if the
    /// file has blank rows for it, or stops only minutes short; otherwise the file does not cover the horizon.
    /// </summary>
    private void HoldEnds(List<(double At, double Value)> known, double rowsFrom, double rowsUntil, double step)
    {
        if (known.Count > 0 && known[0].At is > 0 and <= Sample.LongestGapSeconds && rowsFrom < ShortfallSeconds)
        {
            WarnOfGap(0, known[0].At, Filling.ValueAfter);
            known.Insert(0, (known[0].At - (step * Math.Ceiling(known[0].At / step)), known[0].Value));
            Hold(known, 0, known[1].At, step);
        }

        if (known.Count > 0 && _length - known[^1].At - step is > 0 and <= Sample.LongestGapSeconds
            && _length - rowsUntil < ShortfallSeconds)
        {
            WarnOfGap(known[^1].At + step, _length, Filling.ValueBefore);
            Hold(known, known.Count - 1, _length, step);
        }
    }

    private static void Hold(List<(double At, double Value)> known, int from, double until, double step)
    {
        (double at, double value) = known[from];
        int count = Math.Max(0, (int)Math.Ceiling((until - at) / step) - 1);
        known.InsertRange(from + 1, [.. Enumerable.Range(1, count).Select(k => (at + (k * step), value))]);
    }

    /// <summary>The unbroken run of samples that covers the horizon, with short gaps bridged by straight lines or steps.</summary>
    private List<(double At, double Value)> FillGaps(List<(double At, double Value)> known, double step, bool asSteps)
    {
        List<(int First, int Last)> runs = [];
        for (int i = 0; i < known.Count; i++)
        {
            if (i > 0 && known[i].At - known[i - 1].At - step <= Sample.LongestGapSeconds)
            {
                runs[^1] = (runs[^1].First, i);
            }
            else
            {
                runs.Add((i, i));
            }
        }

        int covering = runs.FindIndex(run => known[run.First].At <= 0 && known[run.Last].At + step >= _length);
        if (covering < 0)
        {
            IEnumerable<(DateTimeOffset, DateTimeOffset)> nearest = runs
                .OrderBy(run => Math.Max(known[run.First].At - _length, -known[run.Last].At))
                .Take(MostRunsNamed)
                .Order()
                .Select(run => (TimeOf(known[run.First].At), TimeOf(known[run.Last].At + step)));
            throw file.Refuse(new HorizonNotCovered(what, [.. nearest], runs.Count > MostRunsNamed));
        }

        List<(double At, double Value)> filled = [];
        for (int i = runs[covering].First; i <= runs[covering].Last; i++)
        {
            ((double at, double value), (double next, double nextValue)) = (known[i], known[Math.Min(i + 1, runs[covering].Last)]);
            if (next < -2 * step || at > _length + step)
            {
                continue;
            }

            int parts = Math.Max(1, (int)Math.Round((next - at) / step));
            double rise = asSteps ? 0 : nextValue - value;
            filled.AddRange(Enumerable.Range(0, parts).Select(k => (at + ((next - at) * k / parts), value + (rise * k / parts))));
            if (parts > 1 && next > 0 && at + step < _length)
            {
                WarnOfGap(at + step, next, asSteps ? Filling.ValueBefore : Filling.Line);
            }
        }

        return filled;
    }

    private double[] Average(List<(double At, double Value)> samples, double step)
    {
        double[] periods = new double[context.Periods];
        for (int i = 0; i < samples.Count; i++)
        {
            (double from, double until) = (samples[i].At, i + 1 < samples.Count ? samples[i + 1].At : samples[i].At + step);
            for (int t = (int)Math.Max(0, from / _period); t < periods.Length && t * _period < until; t++)
            {
                periods[t] += samples[i].Value * ((Math.Min(until, (t + 1) * _period) - Math.Max(from, t * _period)) / _period);
            }
        }

        return periods;
    }

    /// <summary>Each value stands at the middle of its interval, and each period is read off at its own.</summary>
    private double[] Interpolate(List<(double At, double Value)> samples, double step)
    {
        double[] periods = new double[context.Periods];
        for (int t = 0, i = 0; t < periods.Length; t++)
        {
            double at = ((t + 0.5) * _period) - (step / 2);
            while (i + 2 < samples.Count && samples[i + 1].At <= at)
            {
                i++;
            }

            ((double from, double value), (double until, double next)) = (samples[i], samples[Math.Min(i + 1, samples.Count - 1)]);
            periods[t] = until > from ? value + ((next - value) * Math.Clamp((at - from) / (until - from), 0, 1)) : value;
        }

        return periods;
    }

    private void WarnOfGap(double from, double until, Filling how) =>
        context.Note(file, new GapFilled(what, TimeOf(from), TimeOf(until), how));

    private double SecondsOf(Sample sample) => (sample.Time - context.Start).TotalSeconds;

    private DateTimeOffset TimeOf(double seconds) => context.Start.AddSeconds(seconds);
}
