using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows.Annealing;

/// <summary>
/// Simulated annealing over patterns. Every move is judged by the whole convex program, so the other vehicles adapt to
/// it; most moves are thrown out before that, because the current prices already prove that they cannot pay.
/// </summary>
internal sealed class LocalSearch(SearchContext context, Goal goal, Random random)
{
    /// <summary>Annealing ends after this many proposals in a row that lead nowhere.</summary>
    private const int MostIdleProposals = 2000;

    /// <summary>A change below this share of a step is idle.</summary>
    private const double IdleShare = 0.01;

    // Knuth's 64-bit linear congruential generator, as a hash.
    private const long HashMultiplier = 6364136223846793005;
    private const long HashIncrement = 1442695040888963407;

    private readonly Visit[] _visits = context.Problem.Visits;

    /// <summary>By the hash of a fleet's patterns, a score that they cannot beat. A collision only costs one move.</summary>
    private readonly Dictionary<long, double> _seen = [];

    /// <summary>Moves the start of every window across an idle period. The plan stays feasible, so it cannot get worse.</summary>
    public Plan Slide(Plan plan, Deadline deadline)
    {
        while (!deadline.HasPassed && Try([.. plan.Patterns.Zip(plan.Changes, SlideStarts)], plan.Score - context.Tolerance) is { } better)
        {
            plan = better;
        }

        return plan;
    }

    /// <summary>Wanders from a plan, cooling from a temperature to zero at the deadline, and reports each plan that it moves to.</summary>
    public void Anneal(Plan plan, WindowColumn[][] promising, double temperature, Deadline deadline, Func<Plan, bool> visited)
    {
        TimeSpan length = deadline.Left;
        Neighbourhood around = new(context, plan, goal, promising, random);
        for (int idle = 0; !deadline.HasPassed && idle < MostIdleProposals; idle++)
        {
            context.Token.ThrowIfCancellationRequested();
            double threshold = plan.Score - (temperature * (deadline.Left / length) * Math.Log(1 - random.NextDouble()));
            if (around.Propose(threshold) is { } patterns && Try(patterns, threshold) is { } next)
            {
                (plan, idle) = (next, 0);
                around = new Neighbourhood(context, plan, goal, promising, random);
                if (visited(plan))
                {
                    return;
                }
            }
        }
    }

    private static Pattern SlideStarts(Pattern pattern, double[] changes)
    {
        Pattern slid = pattern;
        double idle = IdleShare * pattern.Visit.StepKwh;
        foreach (Window window in pattern.Windows)
        {
            int first = window.First < window.Last && -changes[window.First] < idle ? window.First + 1
                : window.First > 0 && changes[window.First - 1] < idle ? window.First - 1
                : window.First;
            if (first != window.First && slid.Without(window).With(window with { First = first }) is var moved
                && moved.Windows.Length == slid.Windows.Length && moved.IsFeasible())
            {
                slid = moved;
            }
        }

        return slid;
    }

    private Plan? Try(Pattern[] patterns, double threshold)
    {
        long hash = 0;
        for (int i = 0; i < _visits.Length; i++)
        {
            foreach (Window window in patterns[i].Windows)
            {
                foreach (int part in (ReadOnlySpan<int>)[i, window.First, window.Last])
                {
                    hash = unchecked((hash * HashMultiplier) + ((part + 1) * HashIncrement));
                    hash ^= hash >>> (sizeof(int) * 8);
                }
            }
        }

        if (_seen.TryGetValue(hash, out double known) && known >= threshold)
        {
            return null;
        }

        Plan? plan = Plan.Solve(context, patterns, goal, threshold);
        _seen[hash] = plan?.Score ?? threshold;
        return plan?.Score < threshold ? plan : null;
    }
}
