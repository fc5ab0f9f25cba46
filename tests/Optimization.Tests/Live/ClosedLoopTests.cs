using System.Text.Json;
using V2GService.Optimization.Live.Backtests;

namespace V2GService.Optimization.Tests;

/// <summary>The controller against simulated sites.</summary>
public class ClosedLoopTests
{
    public static TheoryData<int> Seeds => Audit.Seeds(2);

    [Fact]
    public void At_a_workplace_it_serves_nearly_all_for_less_than_equal_shares()
    {
        BacktestResult result = Backtest.Run(Lot.From(Pasts.Workplace(1, days: 18, cars: 8)), new BacktestOptions { HistoryDays = 14 });

        (BacktestRow shares, BacktestRow live, BacktestRow hindsight) = (result.Rows[1], result.Rows[2], result.Rows[3]);
        Assert.Empty(result.Warnings);
        Assert.InRange(live.DeliveredKwh / live.WantedKwh, 0.95, 1);
        Assert.InRange(live.CostPerKwh!.Value, 0, (shares.CostPerKwh!.Value + hindsight.CostPerKwh!.Value) / 2);
        Assert.Equal(0, live.MinutesOverLimit);
    }

    [Fact]
    public void A_bidirectional_depot_keeps_most_of_hindsights_saving_and_fills_every_van()
    {
        BacktestResult result = Backtest.Run(Lot.From(Pasts.Depot(1, days: 10, vans: 4)), new BacktestOptions { HistoryDays = 7 });

        double[] costs = [.. result.Rows.Select(row => row.Bill + row.WearCost)];
        Assert.InRange((costs[0] - costs[2]) / (costs[0] - costs[3]), 0.85, 1.01);
        Assert.InRange(result.Rows[2].DeliveredKwh / result.Rows[2].WantedKwh, 0.995, 1);
        Assert.True(result.Rows[2].WearCost > 0);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Where_features_meet_every_plan_is_made_and_set_points_keep_every_limit_and_least_power(int seed)
    {
        PastSplit split = new(Lot.From(Mixed(seed)), new BacktestOptions { HistoryDays = 1 });
        (SiteController controller, Instance site) = (new(split.Site), split.Played.Instance);
        LiveRun live = new(controller, split, default);
        SiteState before = new();

        new SimulatedSite(split.Played).Play(
            news =>
            {
                // A state that has been stored gives the same as one that has not.
                SiteState stored = JsonSerializer.Deserialize<SiteState>(JsonSerializer.Serialize(before))!;
                Assert.Equal(Written(controller.Step(before, news, null)), Written(controller.Step(stored, news, null)));
                before = live.Step(news);
                (VehicleNews Vehicle, double Kw)[] all = [.. news.Vehicles.Zip(before.Orders!.SetPoints.Select(order => order.PowerKw))];
                AssertKept(site, news.NetKw!.Value - news.Vehicles.Sum(vehicle => vehicle.PowerKw!.Value), all);
                return all.Select(each => each.Kw);
            },
            _ => { });

        Assert.Equal(0, live.Failures);
    }

    private static string Written(SiteStep step) => JsonSerializer.Serialize(step);

    private static void AssertKept(Instance site, double otherKw, (VehicleNews Vehicle, double Kw)[] all)
    {
        const double Watts = 0.01;
        (double fleetKw, Circuit circuit) = (all.Sum(each => each.Kw), site.Circuits!.Value[0]);
        (VehicleNews Vehicle, double Kw)[] behind = Array.FindAll(all, each => each.Vehicle.CircuitId is not null);
        double roomKw = Math.Max(0, site.Site!.ImportLimitKw!.Value - otherKw);
        Assert.InRange(fleetKw, -otherKw - site.Site.ExportLimitKw!.Value - Watts, roomKw + Watts);
        Assert.InRange(behind.Sum(each => each.Kw), -circuit.ExportLimitKw!.Value - Watts, circuit.ImportLimitKw!.Value + Watts);
        Assert.All([1, 2, 3], line => Assert.InRange(
            behind.Sum(each => each.Vehicle.Lines is [int own] ? (own == line ? each.Kw : 0) : each.Kw / 3) / 0.23, -25.1, 25.1));
        Assert.All(all, each => Assert.True(each.Kw == 0 || Math.Abs(each.Kw) >= 1.4 - Watts));
        Assert.All(all, each => Assert.InRange(
            each.Kw, each.Vehicle.CapacityKwh is null ? 0 : -11, (each.Vehicle.MaxChargeKw ?? 11) + Watts));
    }

    /// <summary>Two days of commuters, vans, a bus with a trip and a battery, some of them behind a fuse.</summary>
    private static Instance Mixed(int seed)
    {
        Random random = new(seed);
        Instance depot = Pasts.Depot(seed, days: 3, vans: 3);
        DateTimeOffset At(double hours) => Pasts.Start.AddHours(hours);
        Vehicle battery =
            new() { Id = "battery", Arrival = At(0), Departure = At(48), CapacityKwh = 30, ArrivalKwh = 15, RequestedKwh = 0 };
        Trip trip = new() { Departure = At(31.1), Arrival = At(35), Kwh = 20 };
        Vehicle[] vehicles =
        [
            battery with { Backup = random.Next(2) == 0 },
            battery with { Id = "bus", Arrival = At(25), Departure = At(47), RequestedKwh = 5, Trips = [trip] },
            .. depot.Vehicles.Select(van => van with { Departure = At(47.5), ReadyKwh = random.Next(2) == 0 ? 45 : null }),
            .. Pasts.Workplace(seed, days: 2, cars: 4).Vehicles.Select(car => car with
            {
                Id = "car " + car.Id,
                MaxChargeKw = 5.75,
                MaxDischargeKw = 0,
                Lines = [random.Next(1, 4)],
                Priority = random.Next(2),
            }),
        ];
        Rate sells =
            new() { From = "12:00", To = "13:00", ImportPricePerKwh = random.Next(2) == 0 ? -0.05 : 0.1, ExportPricePerKwh = 0.12 };
        return depot with
        {
            BaseLoadKw = depot.BaseLoadKw[..192],
            Station = depot.Station with { Taper = random.Next(2) == 0 ? new Taper { FromShare = 0.8, FullKw = 2 } : null },
            Site = new GridConnection { ImportLimitKw = 20 + random.Next(25), ExportLimitKw = random.Next(5) },
            Circuits = [new Circuit { Id = "panel", ImportLimitKw = 15, ExportLimitKw = 8, MaxAmps = 25 }],
            Tariff = depot.Tariff! with { Rates = [.. depot.Tariff!.Rates!.Value, sells] },
            Vehicles = [.. vehicles.Select(vehicle => vehicle with { CircuitId = random.Next(3) > 0 ? "panel" : null })],
        };
    }
}
