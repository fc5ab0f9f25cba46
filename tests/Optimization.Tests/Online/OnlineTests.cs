using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

public class OnlineTests
{
    private static readonly SolveOptions OnArrival = Audit.Rainflow with { Foresight = Foresight.OnArrival };

    public static TheoryData<int> Seeds => Audit.Seeds(25);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Changing_a_later_vehicle_changes_no_earlier_decision(bool withForecast)
    {
        Instance day =
            Benchmark("paper-solar30-ev50") with { ExpectedVehicles = withForecast ? Benchmark("paper-solar15-ev25").Vehicles : null };
        Vehicle last = day.Vehicles.MaxBy(vehicle => vehicle.Arrival)!;
        int arrives = (int)((last.Arrival - day.Start).TotalMinutes / 15);
        Vehicle changed = last with { Arrival = last.Arrival.AddHours(1), RequestedKwh = 3, CapacityKwh = 100 };
        Instance other = day with { Vehicles = day.Vehicles.Replace(last, changed) };
        SolveOptions options = OnArrival with { BudgetsPpm = [20] };
        double[] Decisions(Instance instance, SolveOptions how, int until) =>
            [.. Audit.Solve(instance, how).Schedules[0].Vehicles.SelectMany(profile => Enumerable.Range(0, until).Select(t => profile[t]))];

        Assert.Equal(Decisions(day, options, arrives), Decisions(other, options, arrives));
        Assert.NotEqual(Decisions(day, options, arrives + 2), Decisions(other, options, arrives + 2));
        SolveOptions knowing = options with { Foresight = Foresight.Full };
        Assert.NotEqual(Decisions(day, knowing, arrives), Decisions(other, knowing, arrives));
    }

    [Fact]
    public void A_perfect_forecast_costs_almost_nothing_and_no_forecast_costs_more()
    {
        Instance day = Benchmark("paper-solar30-ev50");
        SolveOptions options = OnArrival with { BudgetsPpm = [20] };

        FrontPoint blind = Audit.Solve(day, options).Front.Points[0];
        FrontPoint informed = Audit.Solve(day with { ExpectedVehicles = day.Vehicles }, options).Front.Points[0];

        Assert.InRange(informed.Gap, 0, 0.02);
        Assert.True(blind.Gap > informed.Gap + 0.01);
        Assert.Equal(blind.FullForesight!.Ramp, informed.FullForesight!.Ramp, 1.0);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_replayed_day_keeps_every_rule(int seed)
    {
        Instance instance = Random(seed, mostVehicles: 8, mostPeriods: 14);
        instance = instance with { ExpectedVehicles = seed % 2 == 0 ? Random(seed + 1, 8, 14).Vehicles : null };

        Solution solution = Audit.Solve(instance, OnArrival with { Steps = 2 });

        // Without a station limit, not knowing the future costs nobody a kWh.
        if (instance.Station is { ImportLimitKw: null, TimedLimits: null })
        {
            double missingKwh = solution.Front.Shortfalls.Sum(each => each.MissingKwh);
            Assert.All(solution.Schedules, schedule => Assert.Equal(missingKwh, schedule.Shortfalls.Sum(each => each.MissingKwh), 1e-4));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void So_does_a_replayed_day_of_a_real_site_with_any_objective(int seed)
    {
        Instance instance = Sites.Draw(seed, seed % 2 == 0 ? Features.All : Features.Limits | Features.Fleets, 6, 12);
        instance = instance with { ExpectedVehicles = seed % 3 == 0 ? Sites.Draw(seed + 1, Features.All, 6, 12).Vehicles : null };

        Solution solution = Audit.Solve(instance, OnArrival with { Steps = 2, Objective = Sites.ObjectiveFor(seed) });

        Assert.All(solution.Front.Points, point => Assert.NotNull(point.FullForesight));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_re_plan_with_no_news_keeps_the_past_and_does_no_worse(int seed)
    {
        Instance instance = Sites.Draw(seed + 300, Features.Limits | Features.Fleets, 6, 12);
        SolveOptions options = Audit.Rainflow with { Objective = Sites.ObjectiveFor(seed), BudgetsPpm = [20] };
        Solution plan = Audit.Solve(instance, options);
        Replan replan = new(Lot.From(instance), plan.Schedules[0], null, new Update { Now = Start.AddHours(1.5) }, new Faults());

        Solution again = Audit.Solve(replan.Lot.Instance, options, settings: new SweepSettings { Commitments = replan.Commitments });

        Assert.All(plan.Schedules[0].Vehicles.Zip(again.Schedules[0].Vehicles), pair => Assert.Equal(pair.First[1], pair.Second[1]));
        if (again.Front.Shortfalls.Sum(each => each.MissingKwh) is var missing && plan.Front.Shortfalls.IsEmpty && missing == 0)
        {
            Audit.BoundHolds(again.Front, again.Front.Points[0], plan.Front.Points[0].Metrics);
        }
    }

    [Fact]
    public void A_discharge_under_way_continues_as_the_same_cycle()
    {
        // Two kWh are gone. The budget is one cycle of five, so three more fit; as a cycle of their own, 4.6 would.
        Instance instance = Of([2, 10, 0, 0], Car());

        Solution solution = Replan(instance, Plan([-2, 0, 0, 2]), new Update { Now = Start.AddHours(1) }, new StressCurve().Ppm(5, 40));

        Assert.Equal(-2, solution.Schedules[0].Vehicles[0][0]);
        Assert.Equal(-3, solution.Schedules[0].Vehicles[0][1], 0.03);
    }

    [Fact]
    public void With_the_budget_spent_nothing_more_is_discharged()
    {
        Solution solution = Replan(Of([5, 10, 0, 0], Car()), Plan([-5, 0, 0, 5]), new Update { Now = Start.AddHours(1) }, 1);

        Assert.Equal(5, solution.Front.Points[0].Metrics.DischargedKwh, 1e-9);
        Assert.Equal(0, solution.Front.Points[0].Gap, 1e-4);
    }

    [Fact]
    public void A_promise_already_made_comes_before_a_newcomers()
    {
        Instance instance =
            Of([0, 0], Car("old", 0, 2, requested: 16)) with { Station = new Station { MaxChargeKw = 10, ImportLimitKw = 12 } };
        VehicleChange newcomer = new()
        {
            Id = "new",
            Arrival = Start.AddHours(1),
            Departure = Start.AddHours(2),
            CapacityKwh = 40,
            ArrivalKwh = 0,
            RequestedKwh = 10,
        };

        Update update = new() { Now = Start.AddHours(1), Vehicles = [newcomer] };
        Shortfall shortfall = Assert.Single(Replan(instance, Plan([8, 8]), update, 0).Front.Shortfalls);

        Assert.Equal(("new", 6, ShortfallCause.StationLimit), (shortfall.VehicleId, Math.Round(shortfall.MissingKwh, 4), shortfall.Cause));
    }

    /// <summary>Six solves take about 20 iterations each. One that jams, or whose hinges miss an open cycle, needs more solves.</summary>
    [Theory]
    [InlineData(300)]
    [InlineData(2000)]
    public void A_large_lot_is_replanned_on_what_is_left_of_its_budget_in_few_iterations(double budgetPpm)
    {
        Instance lot = Benchmark("lot-1000");
        SolveOptions options = Audit.Rainflow with { BudgetsPpm = [budgetPpm], TimeLimitSeconds = 600 };
        Schedule followed = Audit.Solve(lot, options).Schedules[0];
        Replan replan = new(Lot.From(lot), followed, null, new Update { Now = lot.Start.AddHours(2.5) }, new Faults());
        int iterations = 0;
        SweepSettings counting = new() { Commitments = replan.Commitments, OnIteration = _ => iterations++ };

        Front front = Audit.Solve(replan.Lot.Instance, options, settings: counting).Front;

        Assert.InRange(front.Points[0].Gap, 0, options.TargetGap);
        Assert.InRange(iterations, 1, 190);
    }

    /// <summary>The six are the promises, G2V, the floor, the fit, and two that finish.</summary>
    [Fact]
    public void A_large_lots_budget_that_hardly_binds_is_met_with_no_solve_of_the_markers()
    {
        Instance lot = Benchmark("lot-1000");
        Station lossy = lot.Station with { ChargeEfficiency = 0.92, DischargeEfficiency = 0.92 };
        lot = lot with { Station = lossy with { ImportLimitKw = 2200, ExportLimitKw = 1000 } };
        SolveOptions options = Audit.Rainflow with { BudgetsPpm = [1000], TimeLimitSeconds = 600 };
        int solves = 0;
        SweepSettings counting = new() { OnIteration = line => solves += line.TrimStart()[0] == '0' ? 1 : 0 };

        Front front = Audit.Solve(lot, options, settings: counting).Front;

        Assert.InRange(front.Points[0].Gap, 0, options.TargetGap);
        Assert.InRange(solves, 1, 6);
    }

    private static Solution Replan(Instance instance, Schedule followed, Update request, double budgetPpm)
    {
        Replan replan = new(Lot.From(instance), followed, null, request, new Faults());
        SolveOptions options = Audit.Rainflow with { BudgetsPpm = [budgetPpm], TargetGap = 0.001 };
        return Audit.Solve(replan.Lot.Instance, options, settings: new SweepSettings { Commitments = replan.Commitments });
    }
}
