using System.Collections.Immutable;
using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

/// <summary>A vehicle with a count, against the same vehicles listed one by one.</summary>
public class CountTests
{
    private const Features Convex = Features.Limits | Features.Fleets | Features.Wishes | Features.Ready;

    public static TheoryData<int> Seeds => Audit.Seeds(12);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Counted_and_listed_vehicles_have_the_same_front(int seed)
    {
        Instance counted = Counted(Sites.Draw(seed, Convex), seed);
        SolveOptions options = Audit.Rainflow with { Objective = (Objective)(seed % 6), BudgetsPpm = [0, 3, 30], DischargePrice = 0 };

        (Solution one, Solution other) = (Audit.Solve(counted, options), Audit.Solve(Listed(counted), options));

        HoldsForEach(counted, one);
        Assert.Equal(other.Front.Shortfalls.Sum(each => each.MissingKwh), one.Front.Shortfalls.Sum(each => each.TotalKwh), 0.01);
        if (one.Front.Shortfalls.All(shortfall => shortfall.Limit is null))
        {
            Audit.BoundsHold(one.Front, other.Front);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_rule_holds_for_each_of_them_where_all_features_meet(int seed)
    {
        Instance counted = Counted(Sites.Draw(seed, Convex | Features.LeastPowers | Features.GridSide | Features.Backup), seed);
        Foresight foresight = seed % 4 == 0 ? Foresight.OnArrival : Foresight.Full;
        SolveOptions options = Audit.Rainflow with { Objective = Sites.ObjectiveFor(seed), Steps = 1, TargetGap = 0.05 };

        HoldsForEach(counted, Audit.Solve(counted, options with { Foresight = foresight }));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_site_that_is_many_times_larger_has_the_same_front_for_each_vehicle(int seed)
    {
        int times = seed % 2 == 0 ? 10_000 : 1_000_000;
        Instance small = Sites.Draw(seed, Convex | (seed % 4 < 2 ? Features.None : Features.LeastPowers));
        SolveOptions options = Audit.Rainflow with { Objective = Objective.Cost, BudgetsPpm = [0, 5], TargetGap = 0.02 };

        Front front = Audit.Solve(small, options).Front;
        Front large = Audit.Solve(Times(small, times), options with { BudgetsPpm = [0, 5 * times] }).Front;

        Assert.Equal(front.Shortfalls.Sum(each => each.MissingKwh), large.Shortfalls.Sum(each => each.MissingKwh), 0.01);
        foreach ((FrontPoint point, FrontPoint scaled) in front.Points.Zip(large.Points))
        {
            double value = point.Metrics.ValueOf(Objective.Cost), margin = 0.01 + (0.05 * Audit.Span(front));
            Assert.InRange(scaled.Metrics.ValueOf(Objective.Cost) / times, point.LowerBound - margin, value + margin);
        }
    }

    [Fact]
    public void With_least_powers_the_bound_holds_for_vehicles_that_take_turns()
    {
        Vehicle car = Car(until: 2, held: 0, requested: 4) with { MinChargeKw = 4, MaxDischargeKw = 0, Count = 2 };
        SolveOptions options = Audit.Rainflow with { Objective = Objective.Peak, BudgetsPpm = [0] };

        Front together = Audit.Solve(Of([0, 0], car), options).Front, apart = Audit.Solve(Listed(Of([0, 0], car)), options).Front;

        Assert.Equal(8, together.Points[0].Metrics.PeakKw, 1e-3);
        Assert.Equal(4, apart.Points[0].Metrics.PeakKw, 1e-3);
        Assert.Equal(4, together.Points[0].LowerBound, 1e-3);
        Assert.Contains(together.Warnings, warning => warning is { Code: "switchesTogether", Path: "vehicles[0].count" });
    }

    [Fact]
    public void The_check_counts_each_vehicle_against_limits_and_the_budget()
    {
        Instance instance = Of([0, 0], Car(until: 2) with { Count = 3 }) with { Site = new GridConnection { ImportLimitKw = 11 } };
        double ppm = new StressCurve().Ppm(4, 40);

        ImmutableArray<Violation> broken = ScheduleCheck.Violations(instance, Plan([-4, 4]), DegradationModel.Rainflow, 2 * ppm);

        Assert.Equal(["site", "budget"], broken.Select(violation => violation.Rule));
        Assert.Equal([1, ppm], broken.Select(violation => violation.Excess), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void RisingEdge_refuses_a_count_by_name()
    {
        var lot = Lot.From(Of([0, 0], Car() with { Count = 2 }));

        var refusal = Assert.Throws<InvalidInputException>(() => ParetoSweep.Solve(lot, new SolveOptions()));

        Assert.Contains("count of 2", refusal.Message);
    }

    [Theory]
    [InlineData(3, 10)]
    [InlineData(4, 7.5)]
    public void A_replan_keeps_the_past_of_all_and_may_change_the_count(int count, double gainKwh)
    {
        Instance instance = Of([0, 0, 0, 0], Car(held: 0, requested: 10) with { Count = 3, MaxDischargeKw = 0 });
        var lot = Lot.From(instance with { Site = new GridConnection { ImportLimitKw = 7.5 } });
        SolveOptions options = Audit.Rainflow with { BudgetsPpm = [0] };
        Update update = new() { Now = Start.AddHours(0.5), Vehicles = [new VehicleChange { Id = "a", Count = count }] };

        (Lot after, Solution solution) = ParetoSweep.Replan(lot, ParetoSweep.Solve(lot, options).Schedules[0], update, options);

        // Four draw 10 kW for the first half hour, which is past, and are held to the limit from then on.
        Audit.Check(after, solution);
        Assert.Equal(gainKwh + ((count - 3) * 1.25 / 4), solution.Schedules[0].Vehicles[0].Kw.Sum(), 1e-3);
        Assert.Equal(count > 3, solution.Front.Warnings.Any(warning => warning.Code == "historyRecounted"));
    }

    [Fact]
    public void Capacity_counts_single_vehicles()
    {
        Instance instance = Of([0, 0, 0, 0], Car(held: 0, requested: 10) with { Count = 1000, MaxDischargeKw = 0 });
        var lot = Lot.From(instance with { Site = new GridConnection { ImportLimitKw = 6251 } });

        CapacityAnswer answer = Assert.IsType<CapacityAnswer>(Planner.Ask(lot, new PlanningQuestion { Capacity = new() }).Answer);

        Assert.Equal((1000, 1500), (answer.Vehicles, answer.MoreVehicles));
        Assert.InRange(answer.LeastConnectionKw, 2500, 2506);
    }

    [Fact]
    public void A_live_site_learns_from_each_of_them()
    {
        var lot = Lot.From(Of([0, 0, 0, 0], Car(from: 1, until: 3, requested: 5) with { Count = 3 }));

        Assert.Equal([5, 5, 5], SiteHistory.Of(lot).Sessions.Select(session => session.DeliveredKwh));
    }

    private static Instance Counted(Instance lot, int seed) => lot with
    {
        BatteryCostPerKwh = 150,
        Vehicles = [.. lot.Vehicles.Select((vehicle, i) => vehicle with { Count = 1 + ((seed + i + 1) % 3) })],
    };

    private static Instance Listed(Instance lot) => lot with
    {
        Vehicles = [.. lot.Vehicles.SelectMany(own => Ids(own.Id, own.Count), (own, id) => own with { Id = id, Count = null })],
    };

    private static IEnumerable<string> Ids(string id, int? count) => Enumerable.Range(0, count ?? 1).Select(k => $"{id}#{k}");

    /// <summary>Spelt out for the listed vehicles, each schedule is valid and has the same figures.</summary>
    private static void HoldsForEach(Instance counted, Solution solution)
    {
        var listed = Lot.From(Listed(counted));
        foreach ((FrontPoint point, Schedule schedule) in solution.Front.Points.Zip(solution.Schedules))
        {
            Schedule spelt = schedule with
            {
                Vehicles = [.. schedule.Vehicles.SelectMany((profile, i) => Enumerable.Repeat(profile, counted.Vehicles[i].Count!.Value))],
                Shortfalls = [.. schedule.Shortfalls
                    .SelectMany(own => Ids(own.VehicleId, own.Count), (own, id) => own with { VehicleId = id })],
            };
            Metrics metrics = ScheduleMetrics.Of(listed, spelt, DegradationModel.Rainflow).For(solution.Front.Objective);
            Assert.Empty(ScheduleCheck.Violations(listed.Instance, spelt, DegradationModel.Rainflow, point.BudgetPpm));
            Assert.All(typeof(Metrics).GetProperties().Where(field => field.GetValue(metrics) is double), field =>
                Assert.Equal((double)field.GetValue(metrics)!, (double)field.GetValue(point.Metrics)!, 1e-6));
        }
    }

    private static Instance Times(Instance lot, int times)
    {
        ImmutableArray<double>? Scaled(ImmutableArray<double>? series) => series?.Select(kw => times * kw).ToImmutableArray();

        return lot with
        {
            BaseLoadKw = Scaled(lot.BaseLoadKw)!.Value,
            SolarKw = Scaled(lot.SolarKw),
            Station = lot.Station with
            {
                ImportLimitKw = times * lot.Station.ImportLimitKw,
                ExportLimitKw = times * lot.Station.ExportLimitKw,
                TimedLimits = [.. (lot.Station.TimedLimits ?? []).Select(own => own with { ImportLimitKw = times * own.ImportLimitKw })],
            },
            Site = new GridConnection { ImportLimitKw = times * lot.Site?.ImportLimitKw, ExportLimitKw = times * lot.Site?.ExportLimitKw },
            Circuits = [.. lot.Circuits!.Value.Select(own => own with
            {
                ImportLimitKw = times * own.ImportLimitKw,
                ExportLimitKw = times * own.ExportLimitKw,
                OtherLoadKw = Scaled(own.OtherLoadKw),
            })],
            Tariff = lot.Tariff! with
            {
                DemandCharges = [.. (lot.Tariff.DemandCharges ?? []).Select(own => own with { ReachedKw = times * own.ReachedKw })],
            },
            Vehicles = [.. lot.Vehicles.Select(vehicle => vehicle with { Count = times })],
        };
    }
}
