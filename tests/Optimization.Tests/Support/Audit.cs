using V2GService.Optimization.Engines;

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
        Assert.DoesNotContain(front.Warnings, warning => warning.Code is "boundDropped" or "plainSchedule");
        Assert.Empty(ScheduleCheck.Violations(lot.Instance, solution.G2v, front.DegradationModel, 0));
        double previous = front.LeastPpm is null ? front.Baselines!.G2v.ValueOf(front.Objective) : double.PositiveInfinity;
        foreach ((FrontPoint point, Schedule schedule) in front.Points.Zip(solution.Schedules))
        {
            double value = point.Metrics.ValueOf(front.Objective);
            Assert.Empty(ScheduleCheck.Violations(lot.Instance, schedule, front.DegradationModel, point.BudgetPpm));
            Assert.Equal(ScheduleMetrics.Of(lot, schedule, front.DegradationModel).For(front.Objective), point.Metrics);
            Assert.True(!monotone || (value <= previous && point.LowerBound <= value && point.RampLowerBound <= point.Metrics.Ramp));
            Assert.True(point.GapOfSaving is null or >= 0 || !monotone);
            previous = value;
        }
    }

    public static double Span(Front front) => front.Baselines!.G2v.ValueOf(front.Objective) - front.Floor!.Value;

    /// <summary>No bound of either front is beaten by the other's schedule for the same budget.</summary>
    public static void BoundsHold(Front one, Front other)
    {
        foreach ((FrontPoint a, FrontPoint b) in one.Points.Zip(other.Points))
        {
            BoundHolds(one, a, b.Metrics);
            BoundHolds(other, b, a.Metrics);
        }
    }

    /// <summary>A valid schedule within a point's budget does not beat what that point proves, beyond the check's own rounding.</summary>
    public static void BoundHolds(Front front, FrontPoint point, Metrics rival)
    {
        double value = rival.ValueOf(front.Objective), rounding = 2e-4 + (2e-6 * Math.Abs(value));
        double bound = point.LowerBound + (point.DischargePrice * (point.Metrics.DischargedKwh - rival.DischargedKwh));
        Assert.True(bound <= value + rounding && point.RampLowerBound <= rival.Ramp + rounding, $"{point}\n{rival}");
    }

    /// <summary>V2G_SEEDS widens every property test, for a longer hunt by hand.</summary>
    public static TheoryData<int> Seeds(int count) =>
        [.. Enumerable.Range(0, int.TryParse(Environment.GetEnvironmentVariable("V2G_SEEDS"), out int wanted) ? wanted : count)];
}
