namespace V2GService.Optimization.Tests;

public class SiteControllerTests
{
    private static readonly DateTimeOffset Monday = new(2026, 3, 2, 8, 0, 0, TimeSpan.FromHours(1));

    private static readonly LiveSite Office = new()
    {
        TimeZone = "Europe/Berlin",
        Station = new Station { MaxChargeKw = 11, MinChargeKw = 4.14 },
        Site = new GridConnection { ImportLimitKw = 40 },
        Tariff = new Tariff { Rates = [new Rate { ImportPricePerKwh = 0.2 }] },
    };

    private static readonly LiveSite Metered =
        Office with { Tariff = Office.Tariff with { DemandCharges = [new DemandCharge { PricePerKw = 10 }] } };

    private SiteController _controller = new(Office);
    private SiteState _state = new();
    private SitePlan? _plan;
    private SiteStep _step = null!;

    private double[] Powers => [.. _step.Orders.SetPoints.Select(order => order.PowerKw)];

    private OrderReason[] Reasons => [.. _step.Orders.SetPoints.Select(order => order.Reason)];

    private string[] Warnings => [.. _step.Orders.Warnings.Select(warning => warning.Code)];

    [Fact]
    public void With_no_plan_those_that_fit_at_their_least_power_share_the_room()
    {
        Tell(0, netKw: 30, Car("a"), Car("b"), Car("c"));

        Assert.Equal(10, Powers.Sum(), 0.01);
        Assert.Equal(Powers[0], Powers[1], 0.4);
        Assert.Equal(new PowerOrder("c", 0, OrderReason.Limit, "site"), _step.Orders.SetPoints[2]);
        Assert.Equal(["noPlan"], Warnings);
    }

    [Fact]
    public void A_newcomer_is_served_before_any_plan_knows_of_it()
    {
        Tell(0, netKw: 10);
        Plan();

        Tell(1, netKw: 10, Car("a"));

        Assert.Equal(new PowerOrder("a", 11, OrderReason.Newcomer), _step.Orders.SetPoints[0]);
    }

    [Fact]
    public void A_car_that_takes_nothing_is_full_and_its_power_goes_to_another()
    {
        Tell(0, netKw: 29, Car("a"));
        Plan();

        Tell(5, netKw: 29, Car("a") with { DeliveredKwh = 0.1 }, Car("b") with { DeliveredKwh = 0.2 });

        Assert.Equal([0, 11], Powers);
        Assert.Equal(OrderReason.Full, Reasons[0]);
    }

    [Fact]
    public void A_car_that_has_time_waits_for_a_cheaper_hour_and_one_that_has_none_does_not()
    {
        PriceSpan dear = new() { Start = Monday, End = Monday.AddHours(2), ImportPricePerKwh = 0.6 };
        Tell(News(0, netKw: 10, Car("a"), Car("b", hours: 2)) with { Prices = [dear] });

        Plan();

        Assert.Equal([0, 11], Powers);
        Assert.Equal(OrderReason.CheaperHour, Reasons[0]);
    }

    [Fact]
    public void A_timed_limit_is_kept_until_it_is_replaced_and_set_points_end_before_it_begins()
    {
        TimedLimit limit = new() { Start = Monday.AddMinutes(10), End = Monday.AddHours(1), ImportLimitKw = 15 };

        Tell(News(0, netKw: 10, Car("a")) with { TimedLimits = [limit] });
        Assert.Equal(limit.Start, _step.Orders.ValidUntil);
        Tell(10, netKw: 21, Car("a") with { PowerKw = 11, DeliveredKwh = 1.8 });
        Assert.Equal([5], Powers);
        Tell(News(11, netKw: 15, Car("a") with { PowerKw = 5, DeliveredKwh = 1.9 }) with { TimedLimits = [] });
        Assert.Equal([11], Powers);
    }

    [Fact]
    public void Peaks_come_from_the_register_and_start_again_each_month()
    {
        _controller = new SiteController(Metered);
        const int ToApril = ((30 * 24) - 9) * 60;

        Tell(News(ToApril - 30, netKw: 5) with { ImportedKwh = 100 });
        Tell(News(ToApril - 15, netKw: 5) with { ImportedKwh = 107 });
        Assert.Equal((28, 28), (_state.PeaksKw[0], Assert.Single(_step.Ended.Periods).NetKw));
        Assert.Equal(280 + (7 * 0.2), _controller.StatusOf(_state, null)!.Month.Bill, 1e-9);
        Tell(News(ToApril, netKw: 5) with { ImportedKwh = 116 });
        Tell(News(ToApril + 15, netKw: 5) with { ImportedKwh = 118 });
        Assert.Equal((8, 0.4), (_state.PeaksKw[0], _state.EnergyBill));
    }

    [Theory]
    [InlineData(5, 9000)]
    [InlineData(5, 3)]
    [InlineData(9000, null)]
    public void A_meter_that_jumps_is_warned_of_and_sets_no_peak(double netKw, int? importedKwh)
    {
        _controller = new SiteController(Metered);
        Tell(News(0, netKw: 5) with { ImportedKwh = 100 });

        Tell(News(15, netKw) with { ImportedKwh = importedKwh });

        Assert.Contains("meterJumped", Warnings);
        Assert.InRange(_state.PeaksKw[0], 0, 5);
    }

    [Fact]
    public void Only_a_known_battery_is_discharged_and_only_as_far_as_that_pays_for_its_wear()
    {
        double[] PowersAt(double batteryCost)
        {
            LiveSite site = Office with { Station = Office.Station with { MaxDischargeKw = 11 }, BatteryCostPerKwh = batteryCost };
            (_controller, _state, _plan) = (new SiteController(site), new SiteState(), null);
            PriceSpan dear = new() { Start = Monday, End = Monday.AddMinutes(15), ImportPricePerKwh = 0.6 };
            Tell(News(0, netKw: 30, Car("a"), Car("b") with { CapacityKwh = 60, EnergyKwh = 30 }) with { Prices = [dear] });
            Plan();
            return Powers;
        }

        Assert.Equal([0, -11], PowersAt(150));
        Assert.InRange(PowersAt(100_000).Sum(), -2.5, 0);
    }

    [Fact]
    public void A_reading_from_just_before_the_load_falls_does_not_raise_the_target()
    {
        Instance past = Pasts.Workplace(1, days: 7, cars: 16) with { Vehicles = [] };
        _controller = new SiteController(Metered with { TimeZone = past.TimeZone!, Site = null });
        SiteHistory history = SiteHistory.Of(Lot.From(past));
        Tell(new SiteNews { Now = Pasts.Start.AddDays(7).AddHours(21), NetKw = 130, Vehicles = [] });

        SitePlan plan = _controller.Plan(_state, _controller.Learn(() => history, _state));

        Assert.InRange(plan.OtherLoadKw[0], 30, 55);
    }

    [Fact]
    public void A_new_demand_charge_gets_its_peak_from_the_month_so_far_and_the_clock_cannot_change()
    {
        Tell(0, netKw: 5);
        Tell(15, netKw: 33);

        SiteState taken = new SiteController(Metered).TakeOver(_controller, _state, _step.Ended);
        SiteController moved = new(Office with { TimeZone = "UTC" });

        Assert.Equal(33, Assert.Single(taken.PeaksKw));
        Assert.Throws<InvalidInputException>(() => moved.TakeOver(_controller, _state, _step.Ended));
    }

    private static VehicleNews Car(string id, double hours = 8) =>
        new() { Id = id, Departure = Monday.AddHours(hours), RequestedKwh = 20, DeliveredKwh = 0, PowerKw = 0 };

    private static SiteNews News(int minute, double netKw, params VehicleNews[] vehicles) =>
        new() { Now = Monday.AddMinutes(minute), NetKw = netKw, Vehicles = [.. vehicles] };

    private void Tell(int minute, double netKw, params VehicleNews[] vehicles) => Tell(News(minute, netKw, vehicles));

    private void Tell(SiteNews news) => _state = (_step = _controller.Step(_state, news, _plan)).State;

    private void Plan()
    {
        _plan = _controller.Plan(_state, _controller.Learn(() => SiteHistory.Empty, _state));
        _state = (_step = _controller.Follow(_state, _plan)).State;
    }
}
