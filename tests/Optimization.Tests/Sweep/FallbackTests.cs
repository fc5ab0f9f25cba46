using V2GService.Optimization.Engines.Simplex;
using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

/// <summary>A feasible lot always gets a valid schedule, whichever engines fail.</summary>
public class FallbackTests
{
    private static readonly Lot Ten = Lot.From(Benchmark("paper-solar30-ev50"));

    [Fact]
    public void With_no_engine_left_every_point_is_plain_charging_and_says_so()
    {
        SweepSettings broken = new() { IsBroken = (_, _) => true };

        Solution solution = ParetoSweep.Solve(Ten, Audit.Rainflow with { BudgetsPpm = [0, 20] }, broken);

        Assert.Equal(["numericalFallback", "plainSchedule"], solution.Front.Warnings.Select(warning => warning.Code));
        Assert.All(solution.Schedules, each => Assert.Empty(ScheduleCheck.Violations(Ten.Instance, each, DegradationModel.Rainflow, 0)));
        Assert.Equal(2, solution.Front.Points.Length);

        // The optimum within 20 ppm is 931.5.
        Assert.All(solution.Front.Points, point => Assert.Equal((1, 1, true), (point.Gap, point.GapOfSaving, point.LowerBound < 931)));
    }

    [Fact]
    public void If_only_discharge_defeats_the_engines_the_best_charging_stands()
    {
        bool hasG2v = false;
        SweepSettings broken = new() { IsBroken = (_, _) => hasG2v, OnProgress = _ => hasG2v = true };

        Front front = ParetoSweep.Solve(Ten, Audit.Rainflow, broken).Front;

        Assert.Contains(front.Warnings, warning => warning.Code == "plainSchedule");
        Assert.Equal(1142.245, Assert.Single(front.Points).Metrics.Ramp, 0.2);
    }

    [Theory]
    [InlineData("highs")]
    [InlineData("scip")]
    public void Infeasible_out_of_time_and_solved_are_told_apart(string solver)
    {
        LinearStatus Solve(LinearModel model, TimeSpan time)
        {
            using Highs highs = new(model, 1e-7, default);
            return (solver == "highs" ? highs.SolveMilp(new MilpLimits(0, int.MaxValue, time, true)) : Scip.Solve(model, "", time, default))
                .Status;
        }

        Assert.Equal(LinearStatus.Optimal, Solve(Splitting([3, 5, 8], 8), TimeSpan.FromMinutes(1)));
        Assert.Equal(LinearStatus.Infeasible, Solve(Splitting([3, 5, 8], 7), TimeSpan.FromMinutes(1)));
        Assert.Equal(LinearStatus.OutOfTime, Solve(MarketSplit(), TimeSpan.FromMilliseconds(20)));
    }

    [Fact]
    public void A_model_that_HiGHS_refuses_is_broken_and_not_infeasible()
    {
        using Highs highs = new(Splitting([1e30, 1], 1), 1e-7, default);

        Assert.Equal(LinearStatus.Broken, highs.Solve().Status);
    }

    private static LinearModel Splitting(double[] weights, double total)
    {
        LinearModel model = new(default);
        model.Equal(total, [.. weights.Select(weight => (weight, (Column?)model.Binary()))]);
        return model;
    }

    /// <summary>Six equations in fifty binary columns, which no branching settles soon.</summary>
    private static LinearModel MarketSplit()
    {
        (LinearModel model, Random random) = (new(default), new(1));
        Column?[] columns = [.. Enumerable.Range(0, 50).Select(_ => model.Binary())];
        for (int row = 0; row < 6; row++)
        {
            double[] weights = [.. columns.Select(_ => (double)random.Next(100))];
            model.Equal(Math.Floor(weights.Sum() / 2), [.. weights.Zip(columns)]);
        }

        return model;
    }
}
