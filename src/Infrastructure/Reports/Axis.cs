using System.Globalization;

namespace V2GService.Infrastructure.Reports;

/// <summary>The range of one side of a chart, and where it is labelled.</summary>
internal sealed record Axis(string Title, double Least, double Most, IReadOnlyList<(double At, string Label)> Ticks)
{
    /// <summary>As many labels as fit side by side.</summary>
    private const int MostTicks = 7;

    /// <summary>Values that differ by less than this share are rounding, and are drawn as one.</summary>
    private const double LeastSpread = 1e-4;

    private static readonly int[] RoundSteps = [1, 2, 5, 10];
    private static readonly int[] ClockStepsInMinutes = [15, 30, 60, 120, 180, 360, 720];

    /// <summary>Round numbers that enclose the finite values.</summary>
    public static Axis Around(string title, IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        (double least, double most) = (finite.Min(), finite.Max());
        double size = Math.Max(1, Math.Max(most, -least));
        most = most - least < LeastSpread * size ? least + size : most;
        double rough = (most - least) / (MostTicks - 1), power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = power * RoundSteps.FirstOrDefault(round => round * power >= rough, RoundSteps[^1]);
        double first = Math.Floor((least / step) + LeastSpread), last = Math.Ceiling((most / step) - LeastSpread);
        int decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step)));
        IEnumerable<double> ticks = Enumerable.Range(0, (int)(last - first) + 1).Select(i => (first + i) * step);
        return new Axis(title, first * step, last * step, [.. ticks.Select(at => (at, Words.Number(at, decimals)))]);
    }

    /// <summary>In periods, and labelled at round times of the site's clock.</summary>
    public static Axis Of(Horizon horizon)
    {
        const int Day = (int)TimeSpan.MinutesPerDay;
        double rough = (double)horizon.Periods * horizon.PeriodMinutes / MostTicks;
        int step = ClockStepsInMinutes.FirstOrDefault(minutes => minutes >= rough, Day * (int)Math.Ceiling(rough / Day));
        DateTimeOffset start = horizon.StartOf(0);
        IEnumerable<(double At, string Label)> ticks = Enumerable.InfiniteSequence(0L, step)
            .Select(minutes => start.Date.AddMinutes(minutes))
            .Select(clock => (Clock: clock, horizon.OnClock(new DateTimeOffset(clock, start.Offset)).Offset))
            .Select(tick => (
                At: horizon.PositionOf(new DateTimeOffset(tick.Clock, tick.Offset)),
                Label: tick.Clock.ToString(tick.Clock.TimeOfDay == TimeSpan.Zero ? "d MMM" : "HH:mm", CultureInfo.InvariantCulture)));
        return new Axis("", 0, horizon.Periods, [.. ticks.SkipWhile(tick => tick.At < 0).TakeWhile(tick => tick.At <= horizon.Periods)]);
    }

    /// <summary>0 at the least and 1 at the most.</summary>
    public double ShareOf(double value) => (value - Least) / (Most - Least);
}
