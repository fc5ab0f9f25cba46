using static V2GService.Domain.Tests.Sites;
using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

/// <summary>The plan takes the bus from 20 to 26 kWh, sends it out in the second hour with 12, and then charges 6 more.</summary>
public class ReplanTripTests
{
    private static readonly Lot Parent = Lot.From(Of(Idle, Bus(Away(1, 2, 12))));
    private static readonly Schedule Followed = Plan([6, 0, 4, 2]);

    [Fact]
    public void What_was_planned_before_a_late_return_never_flowed()
    {
        Replan replan = Make(3, Away(1, 2.75, 12));

        Assert.Equal([6, 0, 1], replan.Commitments.History.Vehicles[0].Kw.ToArray());
        Assert.Equal(15, EnergyAt(replan, 3));
        Assert.Empty(replan.Warnings);
    }

    [Fact]
    public void A_trip_that_sets_out_late_takes_its_energy_later()
    {
        Replan replan = Make(2, Away(2.5, 3, 12));

        Assert.Equal((26, 14), (EnergyAt(replan, 2), EnergyAt(replan, 3)));
    }

    [Theory]
    [InlineData(20, 6, 0)]
    [InlineData(30, 0, 4)]
    public void A_longer_trip_takes_more_until_the_battery_is_empty(double kwh, double leftKwh, double missingKwh)
    {
        Replan replan = Make(2, Away(1, 2, kwh));

        Assert.Equal(leftKwh, EnergyAt(replan, 2));
        Assert.Equal(missingKwh, replan.Commitments.History.Shortfalls.Where(each => each.Trip == 0).Sum(each => each.MissingKwh));
    }

    [Fact]
    public void A_cancelled_trip_leaves_its_energy_in_the_battery()
    {
        Replan replan = Make(2);

        Assert.Equal((26, 1), (EnergyAt(replan, 2), replan.Lot.Stays[0].Presence(1)));
    }

    [Fact]
    public void Changed_trips_are_checked() => Assert.Equal(
        "vehicles[0].trips[0].arrival", Assert.Single(Assert.Throws<InvalidInputException>(() => Make(2, Away(1, 5))).Faults).Path);

    private static double EnergyAt(Replan replan, int period) => Battery.AllOf(replan.Lot, replan.Commitments.History)[0].EnergyAt(period);

    private static Replan Make(double now, params Trip[] trips)
    {
        ReplanRequest request = new() { Now = Start.AddHours(now), Schedule = "0", Vehicles = [new() { Id = "a", Trips = [.. trips] }] };
        return new Replan(Parent, Followed, null, request, new Faults());
    }
}
