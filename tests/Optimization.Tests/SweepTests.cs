using Google.OrTools.ModelBuilder;
using V2GService.Optimization.BigM;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Sweep;
using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

public class SweepTests
{
    private static readonly Instance Ten = Benchmark("paper-solar30-ev50");

    [Fact]
    public void The_ends_and_budgets_are_those_of_the_definition()
    {
        Front front = Audit.Solve(Ten, Audit.Rainflow with { Steps = 4, Spacing = Spacing.Quadratic }).Front;

        Assert.Equal(1142.245, front.Baselines!.G2v.Ramp, 0.01);
        Assert.Equal(892.948, front.RampFloor!.Value, 0.01);
        Assert.Equal([0, 1, 4, 9, 16], front.Points.Select(point => Math.Round(16 * point.BudgetPpm / front.Points[^1].BudgetPpm, 9)));
        Assert.Equal(0.005, (front.Points[^1].Metrics.Ramp - front.RampFloor.Value) / Audit.Span(front), 0.0003);
        Assert.All(front.Points, point => Assert.Equal((point.Metrics.Ramp - point.RampLowerBound) / Audit.Span(front), point.Gap, 1e-12));
    }

    [Fact]
    public void A_span_that_only_a_few_least_depths_can_win_is_found()
    {
        // Two kWh of discharge would win all of it. With windows of 1.5 kWh, a ramp of 7.729 is the least within 5 ppm: 82% of the span.
        Front front = Audit.Solve(Benchmark("few-windows"), new SolveOptions { Steps = 1 }).Front;

        Assert.InRange(front.Points[^1].Metrics.Ramp, front.RampFloor!.Value, 7.729 + (0.2 * Audit.Span(front)));
    }

    [Fact]
    public void Days_that_share_no_vehicle_solve_as_the_LP_does()
    {
        Instance week = Of(
            [.. Enumerable.Range(0, 42).Select(t => 30 + (20 * Math.Cos(t)))],
            [.. Enumerable.Range(0, 7).Select(day => Car($"v{day}", from: (6 * day) + (day % 3), until: (6 * day) + 5.5, requested: day))]);
        SolveOptions options = Audit.Rainflow with { BudgetsPpm = [5, 60] };

        Front banded = Audit.Solve(week, options, Engine.InteriorPoint).Front;

        Audit.BoundsHold(banded, Audit.Solve(week, options, Engine.Simplex).Front);
        Assert.Empty(banded.Warnings);
    }

    [Fact]
    public void An_idle_battery_does_not_discharge_a_few_watts()
    {
        Solution solution = Audit.Solve(Ten, Audit.Rainflow, settings: new SweepSettings { Threads = 1 });

        Assert.DoesNotContain(solution.Schedules.SelectMany(schedule => schedule.Vehicles).SelectMany(profile => profile.Kw), kw => kw is < 0 and > -0.01);
    }

    [Fact]
    public void Branching_closes_a_gap_that_the_root_leaves_open()
    {
        // The relaxation alone proves about 3632 here, and 3646.92 is the best that a restricted MILP found.
        FrontPoint point = Audit.Solve(Benchmark("paper-solar15-ev25"), new SolveOptions { BudgetsPpm = [5.9], TimeLimitSeconds = 120 }).Front.Points[0];

        Assert.InRange(point.RampLowerBound, 3642, 3646.92);
        Assert.InRange(point.Gap, 0, 0.005);
    }

    [Theory]
    [InlineData(DegradationModel.RisingEdge, Formulation.Windows)]
    [InlineData(DegradationModel.RisingEdge, Formulation.BigM)]
    [InlineData(DegradationModel.Rainflow, Formulation.Windows)]
    public void A_vehicles_cap_binds_in_every_method(DegradationModel model, Formulation formulation)
    {
        Instance instance = Of([0, 10], Car(until: 2) with { MaxDegradationPpm = new StressCurve().Ppm(2, 40) }) with { Policy = new Policy { MaxDeliveredFraction = 1 } };

        FrontPoint point = Audit.Solve(instance, new SolveOptions { DegradationModel = model, Formulation = formulation, BudgetsPpm = [100], TargetGap = 0.001 }, Engine.InteriorPoint).Front.Points[0];

        Assert.Equal(36, point.Metrics.Ramp, 0.2);
        Assert.Equal(36, point.RampLowerBound, 0.5);
    }

    [Theory]
    [InlineData(DegradationModel.RisingEdge, Formulation.Windows, "InteriorPoint")]
    [InlineData(DegradationModel.RisingEdge, Formulation.BigM, "InteriorPoint")]
    [InlineData(DegradationModel.Rainflow, Formulation.Windows, "Simplex")]
    public void A_cancel_stops_every_solver_and_leaves_valid_points(DegradationModel model, Formulation formulation, string engine)
    {
        var lot = Lot.From(Ten);
        using CancellationTokenSource stop = new();
        List<Solution> reports = [];
        SweepSettings settings = new()
        {
            Engine = Enum.Parse<Engine>(engine),
            OnProgress = solution =>
            {
                reports.Add(solution);
                stop.CancelAfter(reports.Count == 1 ? 1000 : 300);
            },
        };
        SolveOptions options = new() { DegradationModel = model, Formulation = formulation, TargetGap = 0, TimeLimitSeconds = 3600, BudgetsPpm = [.. Enumerable.Range(10, 60).Select(ppm => (double)ppm)] };

        Assert.ThrowsAny<OperationCanceledException>(() => ParetoSweep.Solve(lot, options, settings, stop.Token));

        Assert.All(reports, report => Assert.Equal((false, 60), (report.Front.Complete, report.Schedules.Length)));
        Audit.Check(lot, reports[0]);
        Audit.Check(lot, reports[^1]);
    }

    [Fact]
    public void Running_out_of_time_gives_useful_schedules_true_gaps_and_a_pointer_to_rainflow()
    {
        Front front = Audit.Solve(Benchmark("lot-100"), new SolveOptions { TimeLimitSeconds = 3, TargetGap = 0 }).Front;

        Assert.Equal(["timeLimit", "tryRainflow"], front.Warnings.Select(warning => warning.Code));
        Assert.All(front.Points.Skip(1), point => Assert.True(point.Gap > 0 && point.Metrics.DischargedKwh > 0));
    }

    [Fact]
    public void Running_out_of_time_before_G2V_is_a_failure_that_says_so() => Assert.Equal(
        "timeLimit", Assert.Throws<SweepException>(() => ParetoSweep.Solve(Lot.From(Benchmark("lot-1000")), new SolveOptions { TimeLimitSeconds = 0.001 })).Reason.Code);

    [Fact]
    public void A_resumed_sweep_starts_from_what_was_proven()
    {
        Solution earlier = Audit.Solve(Ten, Audit.Rainflow);
        Solution? first = null;

        Audit.Solve(Ten, Audit.Rainflow, settings: new SweepSettings { ResumeFrom = earlier, OnProgress = solution => first ??= solution });

        Assert.Equal(earlier.Front.Points.Select(point => (point.BudgetPpm, point.Metrics.Ramp)), first!.Front.Points.Select(point => (point.BudgetPpm, point.Metrics.Ramp)));
        Assert.All(first.Front.Points, point => Assert.True(point.RampLowerBound >= earlier.Front.Points[point.Index].RampLowerBound));
    }

    [Fact]
    public void When_the_interior_point_method_fails_the_LP_takes_over_with_a_warning()
    {
        List<Notice> warnings = [];
        ProgramSolver solver = new(Engine.BySize, 1, warnings.Add, default) { InteriorPoint = (_, _, _) => new FleetSolution(Outcome.Failed, 0, 0, new Prices([], 0, 0), []) };

        End g2v = Ends.G2v(new Problem(Lot.From(Ten), null, default), solver);

        Assert.Equal(1142.245, g2v.Ramp, 0.01);
        Assert.Equal("numericalFallback", Assert.Single(warnings).Code);
    }

    [Fact]
    public void Shortfalls_are_least_in_total_and_even_relative_to_each_promise()
    {
        // a and b share the first hour's 12 kW; c has the second to itself; d and e are short whatever the station does.
        Instance instance = Of([0, 0, 0], Car("a", 0, 1, 0, 10), Car("b", 0, 1, 0, 5), Car("c", 1, 2, 0, 9), Car("d", 2, 2.5, 0, 8), Car("e", 2, 3, 39, 4))
            with
        { Station = new Station { MaxChargeKw = 10, ImportLimitKw = 12 } };

        Assert.Equal(
            [new("a", 2, ShortfallCause.StationLimit), new("b", 1, ShortfallCause.StationLimit), new("d", 3, ShortfallCause.StayTooShort), new Shortfall("e", 3, ShortfallCause.BatteryFull)],
            Audit.Solve(instance, new SolveOptions()).Front.Shortfalls.Select(shortfall => shortfall with { MissingKwh = Math.Round(shortfall.MissingKwh, 6) }));
    }

    [Fact]
    public void The_MPS_file_is_read_by_another_parser_and_has_the_same_optimum()
    {
        Instance instance = Of([24, 19, 24, 13], Car()) with { Policy = new Policy { MaxDeliveredFraction = 1 } };
        FrontPoint ours = Audit.Solve(instance, new SolveOptions { BudgetsPpm = [3], TargetGap = 0.001 }).Front.Points[0];
        Google.OrTools.ModelBuilder.Model model = new();

        Assert.True(model.ImportFromMpsString(MpsExport.Write(Lot.From(instance), 3, default)));

        Solver scip = new("scip");
        Assert.Equal(SolveStatus.OPTIMAL, scip.Solve(model));
        Assert.InRange(scip.ObjectiveValue, 0.95 * ours.Metrics.Ramp, ours.Metrics.Ramp + 1e-4);
    }
}
