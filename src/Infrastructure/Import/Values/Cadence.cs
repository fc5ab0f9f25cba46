namespace V2GService.Infrastructure.Import.Values;

/// <summary>Tells how long each value of a series lasts, where the times need not be even.</summary>
/// <param name="times">In seconds, ascending, each once.</param>
/// <param name="step">The usual interval.</param>
/// <param name="areEnds">Whether a value lasts from the time before its own.</param>
internal sealed class Cadence(double[] times, double step, bool areEnds)
{
    /// <summary>A logger's clock may wander by this share of an interval.</summary>
    private const double Jitter = 0.05;

    /// <summary>From this many usual intervals on, a row is missing.</summary>
    private const double LeastGap = 1.5;

    /// <summary>An end may be written as its last minute, as in 00:00 to 00:14; in a short interval, as this share of it.</summary>
    private const double InclusiveSeconds = 60, InclusiveShare = 0.25;

    /// <summary>This many equal intervals in a row are a resolution of their own, and no gaps.</summary>
    private const int LeastRun = 3;

    /// <summary>Of equally common ones, the shortest. 0 if there is none.</summary>
    public static double Commonest(IEnumerable<double> intervals) =>
        intervals.CountBy(interval => interval).DefaultIfEmpty().MaxBy(entry => (entry.Value, -entry.Key)).Key;

    public static bool IsAbout(double seconds, double expected, double step) => Math.Abs(seconds - expected) <= Jitter * step;

    /// <summary>What the file states, as far as the next time leaves room; else up to that time, unless rows are missing.</summary>
    public double SecondsOf(double time, double stated)
    {
        int gap = Array.BinarySearch(times, time) - (areEnds ? 1 : 0);
        double? room = Gap(gap);
        if (stated > 0)
        {
            double reach = room ?? Math.Max(step, stated);
            return stated + Math.Min(InclusiveSeconds, InclusiveShare * stated) >= reach ? reach : stated;
        }

        int beside = room is not null ? gap : areEnds ? gap + 1 : gap - 1;
        return room < LeastGap * step || IsInRun(beside) ? Gap(beside)!.Value : step;
    }

    private double? Gap(int index) => index >= 0 && index + 1 < times.Length ? times[index + 1] - times[index] : null;

    private bool IsInRun(int index)
    {
        if (Gap(index) is not (<= Sample.LongestGapSeconds and var length))
        {
            return false;
        }

        int Run(int direction) => Enumerable.Range(1, LeastRun - 1).TakeWhile(away => Gap(index + (direction * away)) == length).Count();
        return 1 + Run(-1) + Run(1) >= LeastRun;
    }
}
