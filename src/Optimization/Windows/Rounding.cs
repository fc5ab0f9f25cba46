using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Windows;

/// <summary>Turns the fractional windows of a relaxation into patterns.</summary>
internal sealed class Rounding(SweepContext context, Goal goal, Random random)
{
    private readonly Visit[] _visits = context.Problem.Visits;

    /// <summary>Draws every visit's pattern at once. In a large lot the errors cancel, and this is already close to the bound.</summary>
    public Pattern[] Draw(Relaxation relaxation) => Complete(relaxation, new Pattern?[_visits.Length]);

    /// <summary>Fixes the open visits in a few batches, solving the relaxation again after each so that the rest make up for it.</summary>
    /// <returns>Null if the bound reached the cutoff on the way.</returns>
    public Pattern[]? Dive(Relaxation from, Pattern?[] patterns, int batches, double cutoff, Deadline deadline)
    {
        int[] open = [.. Enumerable.Range(0, patterns.Length).Where(i => patterns[i] is null)];
        random.Shuffle(open);
        Relaxation relaxation = from;
        bool fresh = open.Length == patterns.Length;
        foreach (int[] batch in open.Chunk((int)Math.Ceiling((double)open.Length / batches)))
        {
            if (!fresh && !deadline.HasPassed)
            {
                relaxation = relaxation.Fix(patterns);
                relaxation.Solve(cutoff, 5 * context.Tolerance, 2, deadline);
                if (relaxation.Bound >= cutoff)
                {
                    return null;
                }
            }

            fresh = false;
            foreach (int i in batch)
            {
                patterns[i] = Draw(_visits[i], relaxation.Columns[i], 2);
            }
        }

        return Complete(relaxation, patterns);
    }

    private Pattern[] Complete(Relaxation relaxation, Pattern?[] patterns) => Plan.Affordable(
        [.. patterns.Select((pattern, i) => pattern ?? Draw(_visits[i], relaxation.Columns[i], 1))],
        goal.Limit,
        (i, window) => relaxation.Columns[i].Where(column => column.Window.Clashes(window)).Sum(column => column.Weight));

    /// <summary>
    /// The weights are a unit flow through the stay; this follows one path of it. With a sharpness of 1 each window is
    /// drawn with exactly its weight; more favours the heavier choices.
    /// </summary>
    private Pattern Draw(Visit visit, WindowColumn[] columns, double sharpness)
    {
        List<(Window, double)> drawn = [];
        for (int t = 0; t < visit.Periods; t++)
        {
            (Window Window, double Weight)[] starting = [.. columns.Where(column => column.Window.First == t)
                .GroupBy(column => column.Window, (window, same) => (window, same.Sum(column => Math.Max(column.Weight, 0))))];
            if (starting.Length == 0)
            {
                continue;
            }

            double outside = Math.Max(0, 1 - columns.Where(column => column.Window.First <= t && t <= column.Window.Last + 1).Sum(column => column.Weight));
            double dart = random.NextDouble() * (Math.Pow(outside, sharpness) + starting.Sum(choice => Math.Pow(choice.Weight, sharpness)));
            foreach ((Window window, double weight) in starting)
            {
                if ((dart -= Math.Pow(weight, sharpness)) < 0)
                {
                    drawn.Add((window, weight));
                    t = window.Last + 1;
                    break;
                }
            }
        }

        Pattern whole = new(visit, [.. drawn.Select(entry => entry.Item1)]);
        return whole.IsFeasible() ? whole : Pattern.Repaired(visit, drawn);
    }
}
