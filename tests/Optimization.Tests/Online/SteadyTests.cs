using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

public class SteadyTests
{
    private static readonly SolveOptions Cheapest = Audit.Rainflow with { Objective = Objective.Cost, BudgetsPpm = [0] };

    /// <summary>Three cars take turns at one price, so every order is as good as any other.</summary>
    private static readonly Instance Queue = Priced(Enumerable.Repeat(0.2, 8), 4.14, [.. "abc".Select(id => Car($"{id}", 0, 8, 5, 15))]);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void With_no_news_the_plan_stands(bool dropsThePast)
    {
        (Lot lot, Schedule first) = (Lot.From(Queue), Audit.Solve(Queue, Cheapest).Schedules[0]);
        Schedule followed = first;
        for (int hour = 1; hour < 6; hour++)
        {
            Update update = new() { Now = Start.AddHours(hour), DropBefore = dropsThePast ? Start.AddHours(hour) : null };
            (lot, Solution solution) = ParetoSweep.Replan(lot, followed, update, Cheapest);
            followed = solution.Schedules[0];

            int shift = dropsThePast ? hour : 0;
            IEnumerable<double> Rest(Schedule schedule, int from) =>
                schedule.Vehicles.SelectMany(own => Enumerable.Range(from, 8 - hour).Select(t => Math.Round(own[t], 6)));
            Assert.Equal(Rest(first, hour), Rest(followed, hour - shift));
        }
    }

    [Fact]
    public void A_plan_that_discharges_stands_too()
    {
        Instance day = Benchmark("paper-solar30-ev50");
        SolveOptions options = Audit.Rainflow with { BudgetsPpm = [20] };
        Solution first = Audit.Solve(day, options);

        (_, Solution again) = ParetoSweep.Replan(Lot.From(day), first.Schedules[0], new Update { Now = day.Start.AddHours(1) }, options);

        Assert.Equal(first.Front.Points[0].Metrics.Ramp, again.Front.Points[0].Metrics.Ramp, 1e-6);
        Assert.InRange(again.Front.Points[0].Gap, 0, options.TargetGap);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4.14)]
    public void After_news_the_nearest_of_the_equally_good_plans_is_chosen(double leastKw)
    {
        Instance day = Priced(Enumerable.Repeat(0.2, 6), leastKw, Car("a", 0, 6, 5, 15), Car("b", 0, 6, 5, 10));
        double[][] followed = [[0, 0, 0, 0, 10, 5], [0, 10, 0, 0, 0, 0]];
        Update update = new() { Now = Start.AddHours(1), Vehicles = [new VehicleChange { Id = "a", RequestedKwh = 18 }] };

        Schedule again = ParetoSweep.Replan(Lot.From(day), Plan(followed), update, Cheapest).Solution.Schedules[0];

        Assert.All(followed[1], (kw, t) => Assert.Equal(kw, again.Vehicles[1][t], 1.0));
        Assert.All(followed[0], (kw, t) => Assert.InRange(again.Vehicles[0][t], kw - 0.2, kw + 3.01));
    }

    [Fact]
    public void A_re_plan_of_the_total_cost_needs_no_budget()
    {
        Instance day = Priced([0.2, 0.5, 0.1, 0.1], 0, Car() with { MaxDischargeKw = 10 });
        day = day with { BaseLoadKw = [9, 9, 9, 9], BatteryCostPerKwh = 200 };
        SolveOptions options = Audit.Rainflow with { Objective = Objective.TotalCost };

        Solution again = ParetoSweep.Replan(Lot.From(day), Plan([0, 0, 0, 0]), new Update { Now = Start.AddHours(1) }, options).Solution;

        Assert.Equal(9, Assert.Single(again.Front.Points).Metrics.DischargedKwh, 0.01);
    }

    [Fact]
    public void A_plan_that_new_prices_make_dear_is_replaced()
    {
        Instance day = Priced([0.3, 0.1, 0.2, 0.2], 0, Car(requested: 10));
        Update update = new() { Now = Start.AddHours(1), Tariff = new TariffChange { ImportPricePerKwh = [0.3, 0.1, 0.2, 0.05] } };

        (_, Solution solution) = ParetoSweep.Replan(Lot.From(day), Plan([0, 10, 0, 0]), update, Cheapest);

        Assert.Equal(10, solution.Schedules[0].Vehicles[0][3], 0.01);
    }

    [Fact]
    public void A_car_that_is_slower_than_its_least_power_takes_that_as_its_least()
    {
        Instance day = Priced([0.2, 0.1, 0.1, 0.3], 4.14, Car(requested: 7));
        Update Slower(double? least) =>
            new() { Now = Start.AddHours(1), Vehicles = [new VehicleChange { Id = "a", MaxChargeKw = 3.68, MinChargeKw = least }] };

        (Lot lot, Solution solution) = ParetoSweep.Replan(Lot.From(day), Plan([0, 7, 0, 0]), Slower(null), Cheapest);

        Assert.Equal(3.68, lot.Instance.Vehicles[0].MinChargeKw);
        Assert.Equal([0, 3.68, 3.68, 0], Enumerable.Range(0, 4).Select(t => Math.Round(solution.Schedules[0].Vehicles[0][t], 4)));
        Assert.Throws<InvalidInputException>(() => ParetoSweep.Replan(Lot.From(day), Plan([0, 7, 0, 0]), Slower(5), Cheapest));
    }

    private static Instance Priced(IEnumerable<double> prices, double leastKw, params Vehicle[] cars) =>
        Of([.. prices.Select(_ => 0.0)], cars) with
        {
            Station = new Station { MaxChargeKw = 10, MinChargeKw = leastKw, ImportLimitKw = 10 },
            Tariff = new Tariff { ImportPricePerKwh = [.. prices] },
        };
}
