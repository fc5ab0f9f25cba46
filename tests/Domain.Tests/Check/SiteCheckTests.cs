using static V2GService.Domain.Tests.Probes;
using static V2GService.Domain.Tests.Sites;
using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

public class SiteCheckTests
{
    [Fact]
    public void The_least_charging_power_is_scaled_by_presence() =>
        Probe("leastPower", 2, -1, x => (Of(Idle, Car(from: 0.5) with { MinChargeKw = 4 }), Plan([x, 0, 4])));

    [Fact]
    public void Discharging_has_its_own_least_power() =>
        Probe("leastPower", -3, +1, x => (Of(Idle, Car() with { MinDischargeKw = 3 }), Plan([x, 5])));

    /// <summary>At 20 + x kWh the limit is 10 − 0.25·x.</summary>
    [Fact]
    public void The_taper_is_taken_at_the_periods_end() =>
        Probe("taper", 8, +1, x => (Of(Idle, Car() with { Taper = Falling(0.5, 5) }), Plan([x])));

    [Fact]
    public void A_vehicles_own_efficiency_replaces_the_stations() =>
        Probe("band", 8, +1, x => (Of(Idle, Car() with { ChargeEfficiency = 0.5, MaxKwh = 24 }), Plan([x])));

    [Fact]
    public void A_trip_unplugs_the_vehicle() => Probe("power", 2.5, +1, x => (Of(Idle, Bus(Away(0.25, 2))), Plan([x])));

    [Fact]
    public void A_trip_is_short_by_at_most_its_energy() => Probe(
        "trip", 5, +1, x => (Of(Idle, Bus(Away(1, 2, 5))), Plan([1]) with { Shortfalls = [new("a", x, default) { Trip = 0 }] }));

    [Fact]
    public void The_floor_holds_after_a_trip() =>
        Probe("band", 3, -1, x => (Of(Idle, Bus(Away(1, 1.5, 13)) with { MinKwh = 10 }), Plan([x, 0, 10, 5])));

    [Fact]
    public void The_ceiling_holds_before_a_trip() =>
        Probe("band", 4, +1, x => (Of(Idle, Bus(Away(0.9, 2, 3)) with { MaxKwh = 24 }), Plan([x])));

    [Fact]
    public void The_promise_includes_the_trips() =>
        Probe("promise", 7, -1, x => (Of(Idle, Bus(Away(1, 2, 5)) with { RequestedKwh = 2 }), Plan([x])));

    [Fact]
    public void The_cap_may_be_passed_by_one_period_at_the_least_power() => Probe("promise", 9, +1, x => (
        Of(Idle, Car(requested: 5) with { MinChargeKw = 4 }) with { Policy = new() { MinDeliveredFraction = 1, MaxDeliveredFraction = 1 } },
        Plan([x])));

    [Fact]
    public void The_site_limits_the_net_load() => Probe(
        "site", 5, +1, x => (Of([12, 0], Car(until: 2)) with { SolarKw = [2, 0], Site = new() { ImportLimitKw = 15 } }, Plan([x])));

    [Fact]
    public void The_site_limits_what_is_fed_back() =>
        Probe("site", -5, -1, x => (Of([3, 0], Car(until: 2)) with { Site = new() { ExportLimitKw = 2 } }, Plan([x, 6])));

    [Fact]
    public void Where_other_load_passes_a_limit_the_vehicles_add_nothing() => Probe(
        "site", 2, +1, x => (Of([30, 0, 0, 0], Car(), Car("b")) with { Site = new() { ImportLimitKw = 15 } }, Plan([x], [-2, 2])));

    [Fact]
    public void A_circuit_carries_all_below_it_and_nothing_else()
    {
        Instance instance = Of(Idle, Car() with { CircuitId = "low" }, Car("b") with { CircuitId = "top" }, Car("c"))
            .Wired(Cable("top", importKw: 9), Cable("low", "top") with { OtherLoadKw = [3, 0, 0, 0] });

        Probe("circuit", 4, +1, x => (instance, Plan([x], [2], [10])));
        Assert.Equal(
            new Violation("circuit", null, 0, 1) { CircuitId = "top" },
            Assert.Single(ScheduleCheck.Violations(instance, Plan([5], [2], [10]), DegradationModel.Rainflow)));
    }

    [Fact]
    public void A_limit_holds_at_every_instant() =>
        Probe("station", 2, +1, x => (Of(Idle, Car(from: 0.5), Car("b")).Behind(10), Plan([x], [6])));

    [Fact]
    public void A_discharge_makes_room_only_while_it_lasts() =>
        Probe("station", 6, +1, x => (Of(Idle, Car(), Car("b", from: 0.5)).Behind(6), Plan([x], [-2, 2])));

    [Fact]
    public void One_that_leaves_as_another_comes_is_not_counted_with_it()
    {
        Probe("station", 4, +1, x => (Of(Idle, Car(until: 0.5), Car("b", from: 0.5)).Behind(8), Plan([4], [x])));
        Assert.Equal(["station"], Rules(Of(Idle, Car(until: 0.501), Car("b", from: 0.5)).Behind(8), Plan([4], [4])));
    }
}
