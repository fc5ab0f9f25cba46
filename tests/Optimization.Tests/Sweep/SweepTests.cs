using Google.OrTools.ModelBuilder;
using V2GService.Optimization.Engines;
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
        Assert.InRange((front.Points[^1].Metrics.Ramp - front.RampFloor.Value) / Audit.Span(front), 0.004, 0.0053);
        Assert.All(front.Points, point => Assert.Equal((point.Metrics.Ramp - point.RampLowerBound) / Audit.Span(front), point.Gap, 1e-9));
    }

    [Fact]
    public void A_span_that_only_a_few_least_depths_can_win_is_found()
    {
        // Two kWh of discharge would win all of it. With windows of 1.5 kWh, 7.729 is the least ramp within 5 ppm: 82% of the span.
        Front front = Audit.Solve(Benchmark("few-windows"), new SolveOptions { Steps = 1 }).Front;

        Assert.InRange(front.Points[^1].Metrics.Ramp, front.RampFloor!.Value, 7.729 + (0.2 * Audit.Span(front)));
    }

    [Fact]
    public void Ten_vehicles_beside_gigawatts_still_have_a_front()
    {
        Front front = Audit.Solve(Ten with { BaseLoadKw = [.. Ten.BaseLoadKw.Select(kw => kw * 1e6)] }, Audit.Rainflow).Front;

        Assert.Equal(11, front.Points.Length);
        Assert.All(front.Points, point => Assert.InRange(point.Gap, 0, 0.005));
    }

    [Theory]
    [InlineData(0, "No vehicle may discharge")]
    [InlineData(10, "wins nothing")]
    public void A_front_of_one_point_says_why(double dischargeKw, string reason)
    {
        Front front = Audit.Solve(Of([5, 5, 5, 5], Car(requested: 4) with { MaxDischargeKw = dischargeKw }), Audit.Rainflow).Front;

        Assert.Equal((0, "noTradeOff"), (Assert.Single(front.Points).Gap, Assert.Single(front.Warnings).Code));
        Assert.Contains(reason, front.Warnings[0].Message);
    }

    [Fact]
    public void A_small_lots_bound_takes_its_least_powers_in()
    {
        Instance instance =
            Of([10, 0], Car(until: 2) with { MinDischargeKw = 7 }) with { Policy = new Policy { MaxDeliveredFraction = 1 } };

        Front front = Audit.Solve(instance, Audit.Rainflow with { BudgetsPpm = [1000] }).Front;

        // Without the least power, 5 kW would make the load flat.
        Assert.Equal(16, front.Points[0].Metrics.Ramp, 1e-3);
        Assert.InRange(front.Points[0].Gap, 0, 0.005);
        Assert.Empty(front.Warnings);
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
    public void A_large_lots_points_are_as_good_as_their_own_solves()
    {
        Instance all = Benchmark("lot-1000");
        Instance lossy = all with
        {
            Vehicles = [.. all.Vehicles.Where((_, i) => i % 5 == 0)],
            Station = all.Station with { ChargeEfficiency = 0.92, DischargeEfficiency = 0.92 },
        };

        Front front = Audit.Solve(lossy, Audit.Rainflow with { TimeLimitSeconds = 600 }).Front;

        FrontPoint alone = Audit.Solve(lossy, Audit.Rainflow with { BudgetsPpm = [front.Points[7].BudgetPpm] }).Front.Points[0];
        Assert.All(front.Points, point => Assert.InRange(point.Gap, 0, 0.005));
        Audit.BoundHolds(front, front.Points[7], alone.Metrics);
    }

    /// <summary>The relaxation fills this budget with 1.995 windows, whose weights all look whole.</summary>
    [Fact]
    public void Branching_goes_on_where_a_budget_falls_just_short_of_one_more_window()
    {
        Vehicle car = Car(until: 2, held: 20);
        Instance instance = Of([10, 0], car with { Id = "a" }, car with { Id = "b" });
        double leastPpm = new StressCurve().Ppm(instance.Policy.MinDischargeWindowKwh, car.CapacityKwh);

        Front front = Audit.Solve(instance, new SolveOptions { BudgetsPpm = [1.995 * leastPpm] }).Front;

        Assert.InRange(front.Points[0].Gap, 0, 0.005);
    }

    [Fact]
    public void Branching_closes_a_gap_that_the_root_leaves_open()
    {
        // The relaxation alone proves about 3632 here, and 3646.92 is the best that a restricted MILP found.
        SolveOptions options = new() { BudgetsPpm = [5.9], TimeLimitSeconds = 600 };

        FrontPoint point = Audit.Solve(Benchmark("paper-solar15-ev25"), options).Front.Points[0];

        Assert.InRange(point.RampLowerBound, 3642, 3646.92);
        Assert.InRange(point.Gap, 0, 0.005);
    }

    [Theory]
    [InlineData(DegradationModel.RisingEdge, Formulation.Windows)]
    [InlineData(DegradationModel.RisingEdge, Formulation.BigM)]
    [InlineData(DegradationModel.Rainflow, Formulation.Windows)]
    public void A_vehicles_cap_binds_in_every_method(DegradationModel model, Formulation formulation)
    {
        Vehicle capped = Car(until: 2) with { MaxDegradationPpm = new StressCurve().Ppm(2, 40) };
        Instance instance = Of([0, 10], capped) with { Policy = new Policy { MaxDeliveredFraction = 1 } };
        SolveOptions options = new() { DegradationModel = model, Formulation = formulation, BudgetsPpm = [100], TargetGap = 0.001 };

        FrontPoint point = Audit.Solve(instance, options, Engine.InteriorPoint).Front.Points[0];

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
                if (reports.Count == 1)
                {
                    stop.CancelAfter(1500);
                }
            },
        };
        SolveOptions options = new()
        {
            DegradationModel = model,
            Formulation = formulation,
            TargetGap = 0,
            TimeLimitSeconds = 3600,
            BudgetsPpm = [.. Enumerable.Range(10, 60).Select(ppm => (double)ppm)],
        };

        Assert.ThrowsAny<OperationCanceledException>(() => ParetoSweep.Solve(lot, options, settings, stop.Token));

        Assert.All(reports, report => Assert.Equal((false, 60), (report.Front.Complete, report.Schedules.Length)));
        Audit.Check(lot, reports[0]);
        Audit.Check(lot, reports[^1]);
    }

    [Fact]
    public void Running_out_of_time_gives_useful_schedules_true_gaps_and_a_pointer_to_rainflow()
    {
        // Time is up once every point has discharge, however long this machine takes to get there.
        using CancellationTokenSource timeUp = new();
        SweepSettings settings = new()
        {
            TimeUp = timeUp.Token,
            OnProgress = solution =>
            {
                if (solution.Front.Points is [_, { Metrics.DischargedKwh: > 0 }, ..])
                {
                    timeUp.Cancel();
                }
            },
        };

        Front front =
            Audit.Solve(Benchmark("lot-100"), new SolveOptions { BudgetsPpm = [0, 100, 200], TargetGap = 0 }, settings: settings).Front;

        Assert.Equal(["timeLimit", "tryRainflow"], front.Warnings.Select(warning => warning.Code));
        Assert.All(front.Points.Skip(1), point => Assert.True(point.Gap > 0 && point.Metrics.DischargedKwh > 0));
    }

    [Fact]
    public void Running_out_of_time_before_G2V_is_a_failure_that_says_so()
    {
        SweepSettings settings = new() { TimeUp = new CancellationToken(canceled: true) };

        Assert.Equal("timeLimit", Assert.Throws<SweepException>(() => ParetoSweep.Solve(Lot.From(Ten), new(), settings)).Reason.Code);
    }

    [Fact]
    public void A_resumed_sweep_starts_from_what_was_proven()
    {
        Instance lossy = Ten with { Station = Ten.Station with { ChargeEfficiency = 0.9, DischargeEfficiency = 0.9 } };
        Solution earlier = Audit.Solve(lossy, Audit.Rainflow);
        Solution? first = null;

        Audit.Solve(
            lossy, Audit.Rainflow, settings: new SweepSettings { ResumeFrom = earlier, OnProgress = solution => first ??= solution });

        Assert.All(earlier.Front.Points.Zip(first!.Front.Points), pair =>
        {
            Assert.Equal((pair.First.BudgetPpm, pair.First.DischargePrice), (pair.Second.BudgetPpm, pair.Second.DischargePrice));
            Assert.Equal(pair.First.Metrics.Ramp, pair.Second.Metrics.Ramp, 1e-6);
            Assert.Equal(pair.First.LowerBound, pair.Second.LowerBound, 0.01);
        });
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
