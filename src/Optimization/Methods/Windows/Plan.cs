using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>A pattern for every visit, with the best powers for it.</summary>
internal sealed record Plan(Pattern[] Patterns, FleetSolution Solution)
{
    /// <summary>
    /// Plans are compared with each other, so each is solved to a part of the tolerance; a smaller one under a limit on the score.
    /// </summary>
    private const double ToleranceShare = 0.5;
    private const double TrimToleranceShare = 0.25;

    /// <summary>The share of a budget that least depths may not take, so that the program keeps an interior.</summary>
    public const double SpareShare = 1e-4;

    public double Score => Solution.Score;

    public double[][] Changes => field ??= IPath.Changes(Patterns.Select(pattern => pattern.Path), Solution);

    /// <summary>Solves the convex program that the patterns leave. Null if it has no solution, or none below the cutoff.</summary>
    public static Plan? Solve(SearchContext context, Pattern[] patterns, Goal goal, double cutoff = double.PositiveInfinity)
    {
        if (goal.MinimisesScore && patterns.Sum(pattern => pattern.LeastPpm) > goal.Limit)
        {
            return null;
        }

        double tolerance = context.Tolerance * (goal.MinimisesScore ? ToleranceShare : TrimToleranceShare);
        FleetProgram program = context.Program(Array.ConvertAll(patterns, pattern => pattern.Path.Program), goal, tolerance) with
        {
            Cutoff = goal.MinimisesScore ? Math.Min(cutoff, context.G2v.Score + context.Span) : double.PositiveInfinity,
        };
        FleetSolution solution = context.Solver.Attempt(program);
        return solution.IsFeasible ? new Plan(patterns, solution) : null;
    }

    /// <summary>The patterns of a valid schedule.</summary>
    public static Pattern[] PatternsOf(SearchContext context, Schedule schedule) =>
        [.. context.Problem.Visits.Zip(context.Problem.ChangesIn(schedule), (visit, changes) => Pattern.Of(visit, changes, 1))];

    /// <summary>The patterns nearest to a solution that ignores the rules on windows.</summary>
    public static Pattern[] PatternsNear(SearchContext context, Draft draft) =>
        [.. context.Problem.Visits.Zip(draft.Changes, (visit, changes) => Pattern.Of(visit, changes, shareOfLeastDepth: 0.5))];

    /// <summary>Drops windows, those of least merit or else the shortest first, until their least depths take at most the budget.</summary>
    public static Pattern[] Affordable(Pattern[] patterns, double budgetPpm, Func<int, Window, double>? merit = null)
    {
        double excess = patterns.Sum(pattern => pattern.LeastPpm) - (budgetPpm * (1 - SpareShare));
        if (!(excess > 0))
        {
            return patterns;
        }

        merit ??= (_, window) => window.Last - window.First;
        Pattern[] kept = [.. patterns];
        var windows = patterns.SelectMany((pattern, i) => pattern.Windows.Select(window => (i, window)));
        foreach ((int i, Window window) in windows.OrderBy(entry => merit(entry.i, entry.window)))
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
