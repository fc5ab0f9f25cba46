using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

public class BusinessCaseTests
{
    private static readonly Tariff Flat = new() { ImportPricePerKwh = [0.2, 0.2, 0.2, 0.2] };

    public static TheoryData<int> Seeds => Audit.Seeds(2);

    [Fact]
    public void No_saving_comes_from_charging_less_or_from_draining_a_battery()
    {
        Instance instance = Of([9, 9, 9, 9], Car(requested: 10), Car("store") with { DepartureKwh = 0, WorthPerKwh = 1 }) with
        {
            Policy = new Policy { MinDeliveredFraction = 0.5 },
            Tariff = Flat,
            BatteryCostPerKwh = 150,
        };

        BusinessCaseAnswer answer = Ask(instance, new() { V2gCostPerCharger = 100 });

        Assert.Equal((0, null), (answer.SmartCharging.SavingPerYear, answer.SmartCharging.PaybackYears));
        Assert.Equal((0, null, 200), (answer.V2g.SavingPerYear, answer.V2g.PaybackYears, answer.V2g.Investment));
        Assert.Equal((2190, "shorterThanADay"), (answer.TimesPerYear, answer.Warnings.Single().Code));
    }

    /// <summary>Spreading 10 kWh over four hours takes 7.5 kW off the peak, at 10 a kW.</summary>
    [Theory]
    [InlineData(250, null, null, 12)]
    [InlineData(250, 30.0, null, 12)]
    [InlineData(250, 365.0, null, 1)]
    [InlineData(5, null, null, 5)]
    [InlineData(250, null, 6, 1)]
    public void A_demand_charge_counts_once_on_each_bill(double times, double? billingDays, int? onlyMonth, int bills)
    {
        DemandCharge charge = new() { PricePerKw = 10, Months = onlyMonth is { } month ? [month] : null };
        Instance instance = Of([5, 5, 5, 5], Car(requested: 10)) with
        {
            Tariff = Flat with { DemandCharges = [charge], BillingDays = billingDays },
        };

        Assert.Equal(bills * 75, Ask(instance, new() { TimesPerYear = times }).SmartCharging.SavingPerYear, 1.0);
    }

    [Fact]
    public void Chargers_are_counted_by_who_can_discharge_at_once_and_too_few_are_told()
    {
        Instance instance = Of([5, 5, 5, 5], Car("a", until: 2), Car("b", from: 2), Car("c"), Car("d") with { MaxDischargeKw = 0 }) with
        {
            Tariff = Flat,
        };

        Assert.Equal(2, Ask(instance, new()).V2gChargers);
        Assert.Contains(Ask(instance, new() { V2gChargers = 1 }).Warnings, warning => warning.Code == "tooFewChargers");
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_plan_gives_a_vehicle_less_than_uncontrolled_charging_does(int seed)
    {
        var lot = Lot.From(Sites.Draw(seed, Features.All | Features.Storage | Features.Wishes) with { BatteryCostPerKwh = 150 });

        SolvedJob job = Planner.Ask(lot, new PlanningQuestion { BusinessCase = new(), Options = new() { TargetGap = 0.05 } }).Jobs.Single();

        double[] Gains(Schedule schedule) => [.. Battery.AllOf(lot, schedule).Select(battery => battery.GainKwh)];

        double[] given = Gains(Uncontrolled.For(lot));
        Assert.Equal(given.Sum(), Gains(job.Solution.Uncontrolled).Sum(), 1e-3);
        Assert.All(
            [job.Solution.G2v, job.Solution.Schedules[^1]],
            schedule => Assert.True(!schedule.Shortfalls.IsEmpty || Gains(schedule).Zip(given).All(kwh => kwh.First >= kwh.Second - 1e-3)));
    }

    private static BusinessCaseAnswer Ask(Instance instance, BusinessCaseQuestion question) =>
        (BusinessCaseAnswer)Planner.Ask(Lot.From(instance), new PlanningQuestion { BusinessCase = question }).Answer;
}
