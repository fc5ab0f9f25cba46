using static V2GService.Domain.Tests.Probes;
using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

/// <summary>Each rule is probed just inside its limit, at it, and just beyond.</summary>
public class ScheduleCheckTests
{
    private static readonly double[] Flat = [0, 0, 0, 0];

    [Fact]
    public void Charging_power_is_limited() => Probe("power", 10, +1, x => (Of(Flat, Car()), Plan([x])));

    [Fact]
    public void Discharging_power_is_limited_by_the_vehicles_own_figure() =>
        Probe("power", -3, -1, x => (Of(Flat, Car() with { MaxDischargeKw = 3 }), Plan([x, 5])));

    [Fact]
    public void A_partly_present_period_allows_its_share() => Probe("power", 2.5, +1, x => (Of(Flat, Car(from: 0.75)), Plan([x])));

    [Fact]
    public void An_absent_vehicle_is_idle() => Assert.Equal(["power"], Rules(Of(Flat, Car(until: 1)), Plan([0, 0.001])));

    [Fact]
    public void The_ceiling_counts_charging_losses() => Probe("band", 5, +1, x => (Lossy(Car() with { MaxKwh = 24 }), Plan([x])));

    [Fact]
    public void The_floor_counts_discharging_losses() => Probe("band", -4, -1, x => (Lossy(Car() with { MinKwh = 15 }), Plan([x, 10])));

    [Fact]
    public void A_vehicle_that_arrives_below_its_floor_goes_no_lower() =>
        Probe("band", -2, -1, x => (Of(Flat, Car(held: 4) with { MinKwh = 6 }), Plan([2, x, 5])));

    [Fact]
    public void The_promise_is_a_share_of_the_request() =>
        Probe("promise", 9, -1, x => (Of(Flat, Car(requested: 10)) with { Policy = new Policy() }, Plan([0, 0, 0, x])));

    [Fact]
    public void The_promise_is_scaled_to_the_stay_inside_the_horizon() =>
        Probe("promise", 5, -1, x => (Of(Flat, Car(from: -3, until: 8, requested: 10)), Plan([x])));

    [Fact]
    public void A_declared_shortfall_reduces_the_promise() =>
        Probe(
            "promise",
            7,
            -1,
            x => (Of(Flat, Car(requested: 10)), Plan([x]) with { Shortfalls = [new Shortfall("a", 3, ShortfallCause.StationLimit)] }));

    [Fact]
    public void Delivery_has_a_ceiling() =>
        Probe("promise", 6, +1, x => (Of(Flat, Car(requested: 5)) with { Policy = new Policy { MaxDeliveredFraction = 1.2 } }, Plan([x])));

    [Fact]
    public void The_import_limit_is_on_the_net_sum() =>
        Probe(
            "station", 8, +1, x => (Limited(new Station { MaxChargeKw = 10, MaxDischargeKw = 10, ImportLimitKw = 6 }), Plan([x], [-2, 2])));

    [Fact]
    public void The_export_limit_is_on_the_net_sum() =>
        Probe(
            "station",
            -5,
            -1,
            x => (Limited(new Station { MaxChargeKw = 10, MaxDischargeKw = 10, ExportLimitKw = 3 }), Plan([x, 10], [2])));

    [Fact]
    public void A_timed_limit_holds_in_every_period_that_it_touches() => Probe("station", 2, +1, x => (
        Limited(
            new Station
            {
                MaxChargeKw = 10,
                TimedLimits = [new TimedLimit { Start = Start.AddHours(1.5), End = Start.AddHours(2), ImportLimitKw = 2 }],
            }),
        Plan([5, x, 5], [])));

    [Fact]
    public void A_window_has_a_least_depth_and_idling_does_not_end_it() =>
        Probe("windowDepth", -0.5, +1, x => (Of(Flat, Car()), Plan([-1, 1e-6, x, 5])));

    [Fact]
    public void The_departure_closes_a_window() => Probe("windowDepth", -1.5, +1, x => (Of(Flat, Car()), Plan([5, 0, 0, x])));

    [Fact]
    public void A_window_ends_with_the_resume_power() => Probe("resume", 1, -1, x => (Of(Flat, Car()), Plan([-2, x, 5])));

    [Fact]
    public void Rainflow_has_no_rules_on_windows() =>
        Assert.Empty(Rules(Of(Flat, Car()), Plan([-0.1, 0.01, 5]), DegradationModel.Rainflow));

    [Fact]
    public void The_budget_limits_the_exact_degradation() =>
        Probe("budget", -4, -1, x => (Of(Flat, Car()), Plan([x, 5])), new StressCurve().Ppm(4, 40));

    [Fact]
    public void A_cap_limits_one_vehicle() =>
        Probe("vehicleCap", -4, -1, x => (Of(Flat, Car() with { MaxDegradationPpm = new StressCurve().Ppm(4, 40) }), Plan([x, 5])));

    [Fact]
    public void History_is_not_held_to_limits_but_the_first_free_period_is() =>
        Probe("power", 10, +1, x => (Of(Flat, Car(held: 0)), Plan([25, x]) with { FirstFreePeriod = 1 }));

    [Fact]
    public void A_malformed_schedule_is_refused()
    {
        Assert.Equal(["shape"], Rules(Of(Flat, Car()), Plan()));
        Assert.Equal(["shape"], Rules(Of(Flat, Car()), Plan([double.NaN])));
        Assert.Equal(["shape"], Rules(Of(Flat, Car()), Plan([0, 0, 0, 0, 0])));
    }

    private static Instance Lossy(Vehicle vehicle) =>
        Of(Flat, vehicle) with
        {
            Station = new Station { MaxChargeKw = 10, MaxDischargeKw = 10, ChargeEfficiency = 0.8, DischargeEfficiency = 0.8 },
        };

    private static Instance Limited(Station station) => Of(Flat, Car(), Car("b")) with { Station = station };
}
