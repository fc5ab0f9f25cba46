using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>A discharge window over a visit's periods First to Last. The period after it, if any, resumes charging.</summary>
internal readonly record struct Window(int First, int Last)
{
    /// <summary>Whether the two overlap, or leave no period between them to resume in.</summary>
    public bool Clashes(Window other) => First <= other.Last + 1 && other.First <= Last + 1;
}

/// <summary>One visit's discharge windows, in order: all of the MILP's binaries. With them fixed, what is left is convex.</summary>
internal sealed class Pattern(Visit visit, Window[] windows)
{
    /// <summary>Energies that differ by no more than this are equal.</summary>
    public const double RoundingKwh = 1e-9;

    /// <summary>A change below this share of a step is idle.</summary>
    private const double IdleShare = 1e-6;

    /// <summary>A solution that has reached a least value, but for its rounding, has this share of it.</summary>
    private const double Nearly = 0.99;

    private EnergyPath? _path;

    public Visit Visit => visit;

    public Window[] Windows => windows;

    /// <summary>The least that these windows can cost.</summary>
    public double LeastPpm => windows.Length * visit.Wear.Ppm(visit.LeastDepth);

    public EnergyPath Path => _path ??= BuildPath();

    /// <summary>Whether a window may end with this period: at departure, or before a period that can charge enough to resume.</summary>
    public static bool CanEnd(Visit visit, int last) =>
        last == visit.Periods - 1 || (visit.ResumeGain > 0 && visit.MostGain[last + 1] >= visit.ResumeGain - RoundingKwh);

    /// <summary>The windows of a path that ignores the rules on them: its runs of discharge that come near the least depth.</summary>
    public static Pattern Of(Visit visit, double[] changes, double shareOfLeastDepth)
    {
        List<(Window Window, double Depth)> runs = [];
        double idle = IdleShare * visit.StepKwh, resuming = Math.Max(idle, Nearly * shareOfLeastDepth * visit.ResumeGain);
        for (int t = 0; t < changes.Length; t++)
        {
            if (changes[t] < -idle)
            {
                (int first, double depth) = (t, -changes[t]);
                while (t + 1 < changes.Length && (changes[t + 1] < resuming || !CanEnd(visit, t)))
                {
                    depth -= Math.Min(changes[++t], 0);
                }

                runs.Add((new Window(first, t), depth));
            }
        }

        runs.RemoveAll(run => run.Depth < Nearly * shareOfLeastDepth * visit.LeastDepth);
        return Repaired(visit, runs.Select(run => (Widened(visit, run.Window), run.Depth)));
    }

    /// <summary>As many of the windows as fit together, taken in order of merit.</summary>
    public static Pattern Repaired(Visit visit, IEnumerable<(Window Window, double Merit)> wanted)
    {
        Pattern pattern = new(visit, []);
        foreach ((Window window, _) in wanted.OrderByDescending(entry => entry.Merit))
        {
            pattern = !pattern.Windows.Any(window.Clashes) && pattern.With(window) is { } more && more.IsFeasible() ? more : pattern;
        }

        return pattern;
    }

    /// <summary>With one more window, less those that it clashes with.</summary>
    public Pattern With(Window window) =>
        new(visit, [.. windows.Where(other => !other.Clashes(window)).Append(window).OrderBy(each => each.First)]);

    public Pattern Without(Window window) => new(visit, [.. windows.Where(other => other != window)]);

    /// <summary>Whether the vehicle alone can keep to this pattern, its band, its promise and its cap.</summary>
    public bool IsFeasible()
    {
        (double low, double high) = (0, 0);
        int t = 0, resume = -1;
        foreach (Window window in windows.Append(new Window(visit.Periods, visit.Periods)))
        {
            for (; t < window.First && low <= high + RoundingKwh; t++)
            {
                low = Math.Max(low + (t == resume ? visit.ResumeGain : 0), visit.Low[t + 1]);
                high = Math.Min(visit.Rules.MostAfter(t, high), visit.High[t + 1]);
            }

            if (low > high + RoundingKwh || t == visit.Periods)
            {
                break;
            }

            double most = MostLoss(visit, window), highest = high;
            for (; t < window.Last; t++)
            {
                // The floor may rise within a window, as it does where a trip sets out.
                highest = Math.Min(highest, visit.High[t + 1]);
                if (highest < visit.Low[t + 1] - RoundingKwh)
                {
                    return false;
                }
            }

            t = resume = window.Last + 1;
            (low, high) = (Math.Max(low - most, visit.Low[t]), Math.Min(high - visit.LeastDepth, visit.High[t]));
            if (most < visit.LeastDepth - RoundingKwh || !visit.CanDischarge || !CanEnd(visit, window.Last))
            {
                return false;
            }
        }

        return low <= high + RoundingKwh && LeastPpm <= visit.CapPpm;
    }

    private static double MostLoss(Visit visit, Window window)
    {
        double most = 0;
        for (int t = window.First; t <= window.Last; t++)
        {
            most += visit.MostLoss[t];
        }

        return most;
    }

    private static Window Widened(Visit visit, Window window)
    {
        while (MostLoss(visit, window) < visit.LeastDepth && window.Last - window.First + 1 < visit.Periods)
        {
            window = window.First > 0 ? window with { First = window.First - 1 } : window with { Last = window.Last + 1 };
        }

        return window;
    }

    private EnergyPath BuildPath()
    {
        (double[] least, double[] most) = (new double[visit.Periods], [.. visit.MostGain]);
        foreach (Window window in windows)
        {
            for (int t = window.First; t <= window.Last; t++)
            {
                (least[t], most[t]) = (-visit.MostLoss[t], 0);
            }

            if (window.Last + 1 < visit.Periods)
            {
                least[window.Last + 1] = Math.Min(visit.ResumeGain, most[window.Last + 1]);
            }
        }

        EnergyPath path = new(visit, EnergyChain.StepsOf(visit, t => (least[t], most[t])));
        Array.ForEach(windows, window => FixedCycles.AddWindow(path, window.First, window.Last + 1));
        return path;
    }
}
