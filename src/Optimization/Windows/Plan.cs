using V2GService.Optimization.Programs;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Windows;

/// <summary>A pattern for every visit, with the best powers for it.</summary>
internal sealed record Plan(Pattern[] Patterns, FleetSolution Solution)
{
    public double Ramp => Solution.Ramp;

    public double[][] Changes => field ??= EnergyPath.Changes(Array.ConvertAll(Patterns, pattern => pattern.Path), Solution);

    /// <summary>Solves the convex program that the patterns leave. Null if it has no solution, or none below the cutoff.</summary>
    public static Plan? Solve(SweepContext context, Pattern[] patterns, Goal goal, double cutoff = double.PositiveInfinity)
    {
        if (goal.MinimisesRamp && patterns.Sum(pattern => pattern.LeastPpm) > goal.Limit)
        {
            return null;
        }

        FleetProgram program = new(context.Problem, Array.ConvertAll(patterns, pattern => pattern.Path.Program), goal, context.Tolerance / (goal.MinimisesRamp ? 2 : 4))
        {
            Cutoff = goal.MinimisesRamp ? Math.Min(cutoff, context.G2v.Ramp + context.Span) : double.PositiveInfinity,
        };
        FleetSolution solution = context.Solver.Attempt(program);
        return solution.IsFeasible ? new Plan(patterns, solution) : null;
    }

    /// <summary>The patterns of a valid schedule.</summary>
    public static Pattern[] PatternsOf(SweepContext context, Schedule schedule) =>
        [.. context.Problem.Visits.Zip(context.Problem.ChangesIn(schedule), (visit, changes) => Pattern.Of(visit, changes, 1))];

    /// <summary>Drops windows, those of least merit first, until their least depths take at most the budget.</summary>
    public static Pattern[] Affordable(Pattern[] patterns, double budgetPpm, Func<int, Window, double> merit)
    {
        double excess = patterns.Sum(pattern => pattern.LeastPpm) - (budgetPpm * (1 - 1e-4));
        if (!(excess > 0))
        {
            return patterns;
        }

        Pattern[] kept = [.. patterns];
        foreach ((int i, Window window) in patterns.SelectMany((pattern, i) => pattern.Windows.Select(window => (i, window))).OrderBy(entry => merit(entry.i, entry.window)))
        {
            if (excess > 0 && kept[i].Without(window) is var fewer && fewer.IsFeasible())
            {
                excess -= kept[i].LeastPpm - fewer.LeastPpm;
                kept[i] = fewer;
            }
        }

        return kept;
    }
}
