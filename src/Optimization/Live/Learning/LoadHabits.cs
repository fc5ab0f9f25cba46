namespace V2GService.Optimization.Live.Learning;

/// <summary>The load without the vehicles, by time of day, on working days and at weekends. Recent days count more.</summary>
internal sealed class LoadHabits
{
    /// <summary>A day counts half as much as one that is so many days younger.</summary>
    private const double HalfLifeDays = 7;

    /// <summary>The latest error is taken to fade to this share in each hour: by a tenth each quarter hour.</summary>
    private const double ErrorLeftAfterAnHour = 0.66;

    /// <summary>The usual error is this quantile. A higher one would let one odd day widen the margin for weeks.</summary>
    private const double ErrorQuantile = 0.9;

    /// <summary>How old a meter's reading may be.</summary>
    private static readonly TimeSpan MeterDelay = TimeSpan.FromMinutes(2);

    private readonly SiteCalendar _calendar;
    private readonly (double Weight, double Sum)[,] _means;

    public LoadHabits(SiteCalendar calendar, SiteHistory history)
    {
        _calendar = calendar;
        _means = new (double, double)[2, (int)(TimeSpan.FromDays(1) / calendar.Period)];
        (DateTimeOffset Clock, double Kw)[] metered = [.. ByPeriod(calendar, history)];
        foreach ((DateTimeOffset clock, double kw) in metered)
        {
            double weight = Math.Pow(2, (clock - metered[^1].Clock).TotalDays / HalfLifeDays);
            ref (double Weight, double Sum) mean = ref _means[SiteCalendar.IsWeekend(clock) ? 1 : 0, SlotOf(clock)];
            mean = (mean.Weight + weight, mean.Sum + (weight * kw));
        }

        double[] errors = [.. metered.Select(each => Math.Abs(each.Kw - UsualKw(each.Clock)!.Value)).Order()];
        ErrorKw = errors.Length > 0 ? errors[(int)(ErrorQuantile * errors.Length)] : 0;
        HighestKw = metered.Length > 0 ? metered.Max(each => each.Kw) : double.NegativeInfinity;
    }

    /// <summary>What nine in ten of its past errors are below.</summary>
    public double ErrorKw { get; }

    public double HighestKw { get; }

    /// <summary>A history's load without the vehicles on the site's periods, in order. One with longer periods fills several.</summary>
    public static IEnumerable<(DateTimeOffset Clock, double Kw)> ByPeriod(SiteCalendar calendar, SiteHistory history)
    {
        TimeSpan longest = TimeSpan.FromHours(1);
        return history.Periods
            .SelectMany((period, i) =>
            {
                TimeSpan length = i + 1 < history.Periods.Length ? history.Periods[i + 1].Start - period.Start : calendar.Period;
                int parts = period.NetKw is null ? 0 : length <= longest ? (int)Math.Ceiling(length / calendar.Period) : 1;
                return Enumerable.Range(0, parts)
                    .Select(k => (At: period.Start + (k * calendar.Period), Kw: period.NetKw!.Value - period.VehiclesKw));
            })
            .GroupBy(each => calendar.PeriodStart(each.At), (clock, parts) => (clock, parts.Average(part => part.Kw)));
    }

    /// <summary>Null where that time of day has never been metered.</summary>
    public double? UsualKw(DateTimeOffset clock)
    {
        int kind = SiteCalendar.IsWeekend(clock) ? 1 : 0, slot = SlotOf(clock);
        (double weight, double sum) = _means[kind, slot].Weight > 0 ? _means[kind, slot] : _means[1 - kind, slot];
        return weight > 0 ? sum / weight : null;
    }

    /// <summary>By period from the one under way. A forecast that was sent comes before the usual load.</summary>
    public double[] Forecast(SiteState state, DateTimeOffset start, int periods)
    {
        double Expected(int t)
        {
            DateTimeOffset clock = _calendar.OnClock(start + (t * _calendar.Period));
            LoadSpan? sent = state.Forecast.LastOrDefault(span => span.Start <= clock && clock < span.End);
            return sent?.BaseLoadKw - sent?.SolarKw ?? UsualKw(clock) ?? state.OtherKw ?? 0;
        }

        // Early in a period the reading may still be of the last one.
        int[] readIn = state.Now - start < MeterDelay ? [0, -1] : [0];
        double error = state.NetKw is null ? 0 : readIn.Select(t => state.OtherKw!.Value - Expected(t)).MinBy(Math.Abs);
        double fading = Math.Pow(ErrorLeftAfterAnHour, _calendar.Period.TotalHours);
        return [.. Enumerable.Range(0, periods).Select(t => Expected(t) + (error * Math.Pow(fading, t)))];
    }

    private int SlotOf(DateTimeOffset clock) => (int)(clock.TimeOfDay / _calendar.Period);
}
