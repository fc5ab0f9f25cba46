using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Values;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>
/// Brings a series onto the horizon's periods. Finer data is averaged; coarser data is interpolated, since steps would invent ramps.
/// Prices and emissions are steps, and are never interpolated. Times are seconds after the horizon's start.
/// </summary>
internal sealed class Resampler(Upload file, string what, ImportContext context)
{
    /// <summary>A file that stops less than this short of the horizon was meant to cover it.</summary>
    public const double ShortfallSeconds = 900;

    /// <summary>Rows this near the horizon count in telling the interval, so that a short horizon has enough.</summary>
    private const double NearSeconds = 3600;

    /// <summary>Values that are a day apart, or more, are totals. A day is an hour short when the clocks go forward.</summary>
    private const double ShortestDaySeconds = 23 * 3600;

    /// <summary>Less is the noise of arithmetic.</summary>
    private const double LeastGapSeconds = 0.5;

    /// <summary>A refusal names this many of the stretches that the file does cover.</summary>
    private const int MostRunsNamed = 5;

    private readonly double _period = 60.0 * context.Request.PeriodMinutes;
    private readonly double _length = (context.End - context.Start).TotalSeconds;

    /// <summary>The rows that have a time and no value, in order.</summary>
    private Piece[] _blanks = [];

    public double[] ToPeriods(Series series, double step)
    {
        Unit unit = series.Unit;
        Piece[] all = Pieces(series, step);
        bool mayAverage = step < TimeSpan.SecondsPerMinute && unit.Quantity == Quantity.Power;
        _blanks = Array.FindAll(all, piece => double.IsNaN(piece.Value));
        List<Piece> known = Distinct([.. all.Where(piece => !double.IsNaN(piece.Value))], mayAverage);
        double perHour = unit.Quantity == Quantity.Energy ? TimeSpan.SecondsPerHour / step : 1;
        bool asSteps = unit.Quantity == Quantity.Rate;
        HoldEnds(known, all[0].From, all[^1].Until, step);
        List<Piece> filled = FillGaps(Covering(known), step, asSteps);
        double[] periods = step > _period && !asSteps ? Interpolate(filled) : Average(filled);
        return [.. periods.Select(value => unit.Convert(value) * perHour)];
    }

    /// <summary>The commonest interval around the horizon: a long file may change its resolution on the way.</summary>
    public double StepOf(Series series)
    {
        double[] times = series.Samples.Select(SecondsOf).DistinctInOrder();
        double[] near = [.. times.Where(at => at >= -NearSeconds && at <= _length + NearSeconds)];
        near = near.Length > 2 && context.HasHorizon ? near : times;
        double step = Cadence.Commonest(near.Skip(1).Zip(near, (at, before) => at - before));
        bool areTotals = series.Unit.Quantity != Quantity.Rate && step >= ShortestDaySeconds && step > _period + TimeSpan.SecondsPerHour;
        return near.Length < 2 ? throw file.Refuse(new TooFewRows(what))
            : step < 1 ? throw file.Refuse(new RowsTooClose(what))
            : areTotals ? throw file.Refuse(new OnlyTotals(what, AreDaily: step < 2 * ShortestDaySeconds))
            : step;
    }

    /// <summary>In order. An energy becomes that of a usual interval at the same power.</summary>
    private Piece[] Pieces(Series series, double step)
    {
        Cadence cadence = new(series.Samples.Select(SecondsOf).DistinctInOrder(), step, series.LabelsEnds);
        Piece PieceOf(Sample sample)
        {
            double at = SecondsOf(sample), seconds = cadence.SecondsOf(at, sample.StatedSeconds);
            double scale = series.Unit.Quantity == Quantity.Energy && !Cadence.IsAbout(seconds, step, step) ? step / seconds : 1;
            (double from, double until) = series.LabelsEnds ? (at - seconds, at) : (at, at + seconds);
            return new Piece(from, until, scale * sample.Value ?? double.NaN, sample.Place);
        }

        return series.Samples.Select(PieceOf).ToArray().InOrderOf(piece => piece.From);
    }

    /// <summary>A logger that writes every few seconds may write two powers in one, and their mean is taken.</summary>
    private List<Piece> Distinct(Piece[] sorted, bool mayAverage)
    {
        List<Piece> known = new(sorted.Length);
        int repeats = 0;
        foreach ((int i, Piece piece) in sorted.Index())
        {
            repeats = i > 0 && piece.From == sorted[i - 1].From ? repeats + 1 : 0;
            if (repeats == 0)
            {
                known.Add(piece);
            }
            else if (IsInHorizon(piece.From, piece.Until) && piece.Value == known[^1].Value)
            {
                context.SkipRow(file, piece.Place, SkipCause.Repeat, sorted[i - 1].Place);
            }
            else if (IsInHorizon(piece.From, piece.Until))
            {
                known[^1] = mayAverage
                    ? known[^1] with { Value = known[^1].Value + ((piece.Value - known[^1].Value) / (repeats + 1)) }
                    : throw file.Refuse(new ConflictingValues(sorted[i - 1].Place, piece.Place, TimeOf(piece.From)));
                context.Note(file, new RepeatsAveraged(sorted[i - 1].Place, piece.Place));
            }
        }

        return known;
    }

    /// <summary>
    /// A gap at either end of the file has no second value to draw a line to, so the nearest is held. It is a gap if the
    /// file has blank rows for it, or stops only minutes short; otherwise the file does not cover the horizon.
    /// </summary>
    private void HoldEnds(List<Piece> known, double rowsFrom, double rowsUntil, double step)
    {
        IEnumerable<Piece> Held(Piece piece, double from, double seconds) => Enumerable.Range(0, (int)Math.Ceiling(seconds / step))
            .Select(k => piece with { From = from + (k * step), Until = from + ((k + 1) * step) });

        if (known is [{ From: > 0 and <= Sample.LongestGapSeconds } first, ..] && rowsFrom < ShortfallSeconds)
        {
            WarnOfGap(0, first.From, Filling.ValueAfter);
            known.InsertRange(0, [.. Held(first, first.From - (step * Math.Ceiling(first.From / step)), first.From)]);
        }

        if (known is [.., var last] && _length - last.Until is > 0 and <= Sample.LongestGapSeconds
            && _length - rowsUntil < ShortfallSeconds)
        {
            WarnOfGap(last.Until, _length, Filling.ValueBefore);
            known.AddRange(Held(last, last.Until, _length - last.Until));
        }
    }

    /// <summary>The run of pieces, with no long gap, that covers the horizon.</summary>
    private List<Piece> Covering(List<Piece> known)
    {
        List<(int First, int Last)> runs = [];
        for (int i = 0; i < known.Count; i++)
        {
            if (i > 0 && known[i].From - known[i - 1].Until <= Sample.LongestGapSeconds)
            {
                runs[^1] = (runs[^1].First, i);
            }
            else
            {
                runs.Add((i, i));
            }
        }

        if (runs.FindIndex(run => known[run.First].From <= 0 && known[run.Last].Until >= _length) is >= 0 and int covering)
        {
            return known[runs[covering].First..(runs[covering].Last + 1)];
        }

        IEnumerable<(DateTimeOffset, DateTimeOffset)> nearest = runs
            .OrderBy(run => Math.Max(known[run.First].From - _length, -known[run.Last].From))
            .Take(MostRunsNamed)
            .Order()
            .Select(run => (TimeOf(known[run.First].From), TimeOf(known[run.Last].Until)));
        throw file.Refuse(new HorizonNotCovered(what, [.. nearest], runs.Count > MostRunsNamed));
    }

    /// <summary>The pieces in and beside the horizon, with gaps bridged by straight lines or steps.</summary>
    private List<Piece> FillGaps(List<Piece> run, double step, bool asSteps)
    {
        List<Piece> filled = [];
        foreach ((int i, Piece piece) in run.Index())
        {
            Piece next = run[Math.Min(i + 1, run.Count - 1)];
            if (next.Until < -2 * step || piece.From > _length + step)
            {
                continue;
            }

            double missing = next.From - piece.Until, rise = asSteps ? 0 : next.Value - piece.Value;
            int parts = missing < LeastGapSeconds ? 0 : Math.Max(1, (int)Math.Round(missing / step));
            filled.Add(piece);
            double Edge(int k) => piece.Until + (missing * k / parts);
            filled.AddRange(
                Enumerable.Range(1, parts).Select(k => new Piece(Edge(k - 1), Edge(k), piece.Value + (rise * k / (parts + 1)), "")));
            if (parts > 0 && IsInHorizon(piece.Until, next.From))
            {
                WarnOfGap(piece.Until, next.From, asSteps ? Filling.ValueBefore : Filling.Line);
            }
        }

        return filled;
    }

    private double[] Average(List<Piece> pieces)
    {
        double[] periods = new double[context.Periods];
        for (int i = 0; i < pieces.Count; i++)
        {
            (double from, double until) = (pieces[i].From, i + 1 < pieces.Count ? pieces[i + 1].From : pieces[i].Until);
            for (int t = (int)Math.Max(0, from / _period); t < periods.Length && t * _period < until; t++)
            {
                periods[t] += pieces[i].Value * ((Math.Min(until, (t + 1) * _period) - Math.Max(from, t * _period)) / _period);
            }
        }

        return periods;
    }

    /// <summary>Each value stands at the middle of its interval, and each period is read off at its own.</summary>
    private double[] Interpolate(List<Piece> pieces)
    {
        double[] periods = new double[context.Periods];
        for (int t = 0, i = 0; t < periods.Length; t++)
        {
            double at = (t + 0.5) * _period;
            while (i + 2 < pieces.Count && pieces[i + 1].Middle <= at)
            {
                i++;
            }

            (Piece one, Piece next) = (pieces[i], pieces[Math.Min(i + 1, pieces.Count - 1)]);
            double share = next.Middle > one.Middle ? Math.Clamp((at - one.Middle) / (next.Middle - one.Middle), 0, 1) : 0;
            periods[t] = one.Value + ((next.Value - one.Value) * share);
        }

        return periods;
    }

    private bool IsInHorizon(double from, double until) => until > 0 && from < _length;

    private void WarnOfGap(double from, double until, Filling how)
    {
        var byStart = Comparer<Piece>.Create((one, other) => one.From < other.From ? -1 : 1);
        int Before(double at) => ~Array.BinarySearch(_blanks, new Piece(at, at, 0, ""), byStart);

        string[] places = [.. _blanks[Before(from)..Before(until)].Select(blank => blank.Place)];
        context.Note(file, new GapFilled(what, TimeOf(from), TimeOf(until), how, places));
    }

    private double SecondsOf(Sample sample) => (sample.Time - context.Start).TotalSeconds;

    private DateTimeOffset TimeOf(double seconds) => context.Start.AddSeconds(seconds);

    /// <summary>A value over its interval; NaN where the file has none.</summary>
    private readonly record struct Piece(double From, double Until, double Value, string Place)
    {
        public double Middle => (From + Until) / 2;
    }
}
