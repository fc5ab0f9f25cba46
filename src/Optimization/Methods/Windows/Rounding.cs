using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>Turns the fractional windows of a relaxation into patterns.</summary>
internal sealed class Rounding(SearchContext context, Goal goal, Random random)
{
    // Between a dive's batches the relaxation gets a few rounds, solved to several tolerances.
    private const int DiveRounds = 2;
    private const double DiveTolerances = 5;

    /// <summary>A dive favours the heavier choices, since the vehicles after it can make up for that.</summary>
    private const double DiveSharpness = 2;

    private readonly Visit[] _visits = context.Problem.Visits;

    /// <summary>Draws every visit's pattern at once. In a large lot the errors cancel, and this is already close to the bound.</summary>
    public Pattern[] Draw(Relaxation relaxation) => Complete(relaxation, new Pattern?[_visits.Length]);

    /// <summary>
    /// Frees some visits of a plan at random, or all if there is none. It fixes them again in batches, solving the relaxation after each
    /// so that the rest make up for it.
    /// </summary>
    /// <returns>Null if the visits that were kept already rule out a score below the best.</returns>
    public Pattern[]? Dive(Relaxation from, Plan? plan, int freed, int batches, double bestScore, Deadline deadline)
    {
        int[] open = [.. Enumerable.Range(0, _visits.Length)];
        random.Shuffle(open);
        open = plan is null ? open : open[..Math.Min(freed, open.Length)];
        Pattern?[] patterns = plan is null ? new Pattern?[_visits.Length] : [.. plan.Patterns];
        Array.ForEach(open, i => patterns[i] = null);
        double cutoff = open.Length < _visits.Length ? bestScore : double.PositiveInfinity;
        Relaxation relaxation = from;
        bool fresh = open.Length == patterns.Length;
        foreach (int[] batch in open.Chunk((int)Math.Ceiling((double)open.Length / batches)))
        {
            if (!fresh && !deadline.HasPassed)
            {
                relaxation = relaxation.Fix(patterns);
                relaxation.Solve(cutoff, DiveTolerances * context.Tolerance, DiveRounds, deadline);
                if (relaxation.Bound >= cutoff)
                {
                    return null;
                }
            }

            fresh = false;
            foreach (int i in batch)
            {
                patterns[i] = Draw(_visits[i], relaxation.Columns[i], DiveSharpness);
            }
        }

        return Complete(relaxation, patterns);
    }

    private Pattern[] Complete(Relaxation relaxation, Pattern?[] patterns) => Plan.Affordable(
        [.. patterns.Select((pattern, i) => pattern ?? Draw(_visits[i], relaxation.Columns[i], sharpness: 1))],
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

            double taken = columns.Where(column => column.Window.First <= t && t <= column.Window.Last + 1).Sum(column => column.Weight);
            double all = Math.Pow(Math.Max(0, 1 - taken), sharpness) + starting.Sum(choice => Math.Pow(choice.Weight, sharpness));
            double dart = random.NextDouble() * all;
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
