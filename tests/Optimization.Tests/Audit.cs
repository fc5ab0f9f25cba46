using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Tests;

internal static class Audit
{
    public static readonly SolveOptions Rainflow = new() { DegradationModel = DegradationModel.Rainflow };

    /// <summary>Solves, and holds the result to all that every front must satisfy.</summary>
    public static Solution Solve(Instance instance, SolveOptions options, Engine engine = Engine.BySize, SweepSettings? settings = null)
    {
        var lot = Lot.From(instance);
        Solution solution = ParetoSweep.Solve(lot, options, (settings ?? new SweepSettings()) with { Engine = engine });
        Assert.True(solution.Front.Complete);
        Check(lot, solution, monotone: options.Foresight == Foresight.Full);
        return solution;
    }

    public static void Check(Lot lot, Solution solution, bool monotone = true)
    {
        Front front = solution.Front;
        Assert.Empty(ScheduleCheck.Violations(lot.Instance, solution.G2v, front.DegradationModel, 0));
        double previous = front.Baselines!.G2v.Ramp;
        foreach ((FrontPoint point, Schedule schedule) in front.Points.Zip(solution.Schedules))
        {
            Assert.Empty(ScheduleCheck.Violations(lot.Instance, schedule, front.DegradationModel, point.BudgetPpm));
            Assert.Equal(ScheduleMetrics.Of(lot, schedule, front.DegradationModel), point.Metrics);
            Assert.True(!monotone || (point.Metrics.Ramp <= previous && point.RampLowerBound <= point.Metrics.Ramp));
            previous = point.Metrics.Ramp;
        }
    }

    public static double Span(Front front) => front.Baselines!.G2v.Ramp - front.RampFloor!.Value;

    /// <summary>No bound of either front is above the other's schedule for the same budget, beyond the check's own rounding.</summary>
    public static void BoundsHold(Front one, Front other)
    {
        foreach ((FrontPoint a, FrontPoint b) in one.Points.Zip(other.Points))
        {
            double rounding = 1e-4 + (1e-6 * a.Metrics.Ramp);
            Assert.True(a.RampLowerBound <= b.Metrics.Ramp + rounding && b.RampLowerBound <= a.Metrics.Ramp + rounding, $"{a}\n{b}");
        }
    }

    /// <summary>V2G_SEEDS widens every property test, for a longer hunt by hand.</summary>
    public static TheoryData<int> Seeds(int count) => [.. Enumerable.Range(0, int.TryParse(Environment.GetEnvironmentVariable("V2G_SEEDS"), out int wanted) ? wanted : count)];
}
