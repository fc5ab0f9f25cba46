namespace V2GService.Optimization.Tests;

/// <summary>Any update that is valid can be planned, however its fields meet.</summary>
public class OddNewsTests
{
    public static TheoryData<int> Seeds => Audit.Seeds(30);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_valid_update_gets_a_plan_and_set_points_within_the_limit(int seed)
    {
        Random random = new(seed);
        DateTimeOffset now = new DateTimeOffset(2026, 3, 28, 0, 0, 0, TimeSpan.Zero).AddMinutes(random.Next(5 * 24 * 60));
        T? Maybe<T>(T value)
            where T : struct => random.Next(2) == 0 ? value : null;
        DateTimeOffset Around(double from, double until) => now.AddHours(from + ((until - from) * random.NextDouble()));
        DemandCharge evening = new() { PricePerKw = 9, From = "16:00", To = "21:00", Months = [4], WindowMinutes = 60 };
        SiteController controller = new(new LiveSite
        {
            TimeZone = "Europe/Berlin",
            PeriodMinutes = random.GetItems([10, 15, 60], 1)[0],
            HorizonHours = random.GetItems([1, 12, 30], 1)[0],
            Station = new Station { MaxChargeKw = 11, MaxDischargeKw = 11, MinChargeKw = 1.4, ChargeEfficiency = 0.9 },
            Site = new GridConnection { ImportLimitKw = 30, ExportLimitKw = Maybe(0.0), CurtailsSolar = Maybe(true) },
            Policy = new Policy { MaxDeliveredFraction = Maybe(1.0) },
            BatteryCostPerKwh = Maybe(150.0),
            Tariff = new Tariff
            {
                Rates = [new Rate { ImportPricePerKwh = random.Next(-1, 4) / 10.0, ExportPricePerKwh = random.Next(3) / 10.0 }],
                DemandCharges = [new DemandCharge { PricePerKw = 12 }, evening],
            },
        });
        VehicleNews Draw(int id) => new()
        {
            Id = $"{id}",
            Arrival = Maybe(Around(-30, 1)),
            Departure = Maybe(Around(-2, 40)),
            RequestedKwh = Maybe(random.Next(3) * 40.0),
            DeliveredKwh = Maybe(random.Next(-1, 4) * 10.0),
            PowerKw = Maybe(0.0),
            CapacityKwh = random.Next(4) > 0 ? 60 : null,
            EnergyKwh = random.Next(4) > 0 ? random.Next(7) * 10 : null,
            MinKwh = Maybe(15.0),
            MaxKwh = Maybe(55.0),
            MaxChargeKw = Maybe(random.Next(2) * 50.0),
            DepartureKwh = Maybe(random.Next(2, 6) * 10.0),
            ReadyKwh = id % 2 == 0 ? 25 : null,
            ReadyBy = id % 2 == 0 ? Maybe(Around(-3, 50)) : null,
            WorthPerKwh = Maybe(0.15),
            Backup = Maybe(true),
            MaxDegradationPpm = Maybe(random.Next(2) * 20.0),
            Priority = Maybe(1),
            Trips = id % 3 == 0 ? [new Trip { Departure = Around(-3, 1), Arrival = Around(1, 35), Kwh = 30 }] : null,
        };

        double otherKw = random.Next(-20, 45);
        SiteNews news = new() { Now = now, NetKw = otherKw, Vehicles = [.. Enumerable.Range(1, random.Next(7)).Select(Draw)] };
        SiteState state = controller.Step(new SiteState(), news, null).State;
        SitePlan plan = controller.Plan(state, controller.Learn(() => SiteHistory.Empty, state));
        SiteOrders orders = controller.Follow(state, plan).Orders;

        Assert.Equal(2, plan.TargetsKw.Length);
        Assert.True(double.IsFinite(plan.MostCostAboveBest + plan.Vehicles.Sum(each => each.WorthPerKwh + each.PlannedKwh)));
        Assert.InRange(orders.SetPoints.Sum(order => order.PowerKw), -100, Math.Max(0, 30 - otherKw) + 0.01);
    }
}
