using static V2GService.Domain.Tests.Sites;
using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

public class UncontrolledSiteTests
{
    [Fact]
    public void A_latecomer_gets_what_is_left_at_each_instant() =>
        Expect(Of(Idle, Car("late", 0.5, requested: 6), Car("early", requested: 10)).Behind(14), [2, 4, 0, 0], [10, 0, 0, 0]);

    [Fact]
    public void A_shortfall_names_the_limit_that_held_the_vehicle_back()
    {
        Instance instance = Of([8, 9, 0, 0], Car(requested: 12) with { CircuitId = "c" }).Wired(Cable("c", importKw: 3));

        Schedule schedule = Expect(instance with { Site = new() { ImportLimitKw = 10 } }, [2, 1, 3, 3]);

        Assert.Equal(new Shortfall("a", 3, ShortfallCause.StationLimit) { Limit = "c" }, Assert.Single(schedule.Shortfalls));
    }

    [Fact]
    public void The_last_of_a_request_is_rounded_up_to_the_least_power() =>
        Expect(Of(Idle, Car(requested: 11) with { MinChargeKw = 4 }), [10, 4, 0, 0]);

    [Fact]
    public void A_vehicle_waits_while_less_than_its_least_power_is_left() =>
        Expect(Of(Idle, Car(requested: 10), Car("b", requested: 5) with { MinChargeKw = 4 }).Behind(13), [10, 0, 0, 0], [0, 5, 0, 0]);

    [Fact]
    public void Power_tapers() => Expect(Of(Idle, Car(requested: 16) with { Taper = Falling(0.5, 5) }), [8, 6.4, 1.6, 0]);

    [Fact]
    public void Trips_are_charged_for_from_the_start() => Expect(Of(Idle, Bus(Away(1.5, 3, 18))), [10, 5, 0, 3]);

    [Fact]
    public void A_trip_that_is_too_long_takes_what_there_is()
    {
        Instance instance = Of(Idle, Bus(Away(1, 2, 35)));

        Schedule schedule = Expect(instance, [10, 0, 10, 10]);

        Assert.Equal(new Shortfall("a", 5, ShortfallCause.TripTooLong) { Trip = 0 }, Assert.Single(schedule.Shortfalls));
    }

    private static Schedule Expect(Instance instance, params double[][] powers)
    {
        Schedule schedule = Uncontrolled.For(Lot.From(instance));
        Assert.Equal(powers, schedule.Vehicles.Select(profile => Idle.Select((_, t) => Math.Round(profile[t], 9)).ToArray()));
        Assert.Empty(ScheduleCheck.Violations(instance, schedule, DegradationModel.Rainflow));
        return schedule;
    }
}
