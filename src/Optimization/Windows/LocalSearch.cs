using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Windows;

/// <summary>
/// Simulated annealing over patterns. Every move is judged by the whole convex program, so the other vehicles adapt to
/// it; most moves are thrown out before that, because the current prices already prove that they cannot pay.
/// </summary>
internal sealed class LocalSearch(SweepContext context, Goal goal, Random random)
{
    private readonly Visit[] _visits = context.Problem.Visits;

    /// <summary>By the hash of a fleet's patterns, a ramp that they cannot beat. A collision only costs one move.</summary>
    private readonly Dictionary<long, double> _seen = [];

    /// <summary>Moves the start of every window across a period that is idle there. The plan stays feasible, so it cannot get worse.</summary>
    public Plan Slide(Plan plan, Deadline deadline)
    {
        while (!deadline.HasPassed && Try([.. plan.Patterns.Select((pattern, i) => SlideStarts(pattern, plan.Changes[i]))], plan.Ramp - context.Tolerance) is { } better)
        {
            plan = better;
        }

        return plan;
    }

    /// <summary>Wanders from a plan, cooling from a temperature in kW² to zero at the deadline, and reports each plan that it moves to.</summary>
    public void Anneal(Plan plan, WindowColumn[][] promising, double temperature, Deadline deadline, Func<Plan, bool> visited)
    {
        TimeSpan length = deadline.Left;
        Neighbourhood around = new(plan, goal, promising, random);
        for (int idle = 0; !deadline.HasPassed && idle < 2000; idle++)
        {
            context.Token.ThrowIfCancellationRequested();
            double threshold = plan.Ramp - (temperature * (deadline.Left / length) * Math.Log(1 - random.NextDouble()));
            if (around.Propose(threshold) is { } patterns && Try(patterns, threshold) is { } next)
            {
                (plan, idle) = (next, 0);
                around = new Neighbourhood(plan, goal, promising, random);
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
        double idle = 0.01 * pattern.Visit.StepKwh;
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
                hash = unchecked((hash * 6364136223846793005) + ((((long)i << 24) + (window.First << 12) + window.Last + 1) * 1442695040888963407));
                hash ^= hash >>> 29;
            }
        }

        if (_seen.TryGetValue(hash, out double known) && known >= threshold)
        {
            return null;
        }

        Plan? plan = Plan.Solve(context, patterns, goal, threshold);
        _seen[hash] = plan?.Ramp ?? threshold;
        return plan?.Ramp < threshold ? plan : null;
    }
}
