using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

public class ReplanTests
{
    private static readonly Lot Parent = Lot.From(Of([1, 2, 3, 4], Car(requested: 8)));
    private static readonly Schedule Followed = Plan([-2, 4, 3, 3]);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    [InlineData(1.01, 2)]
    [InlineData(3.99, 4)]
    public void Periods_that_began_before_now_are_history(double hours, int free)
    {
        Replan replan = Make(new ReplanRequest { Now = Start.AddHours(hours), Schedule = "0", BaseLoadKw = [9, 9, 9, 9] });

        Assert.Equal(Followed.Vehicles[0].Kw.Take(free), replan.Commitments.History.Vehicles[0].Kw);
        Assert.Equal(
            [.. Parent.Instance.BaseLoadKw.Take(free), .. Enumerable.Repeat(9.0, 4 - free)], replan.Lot.Instance.BaseLoadKw.ToArray());
    }

    [Theory]
    [InlineData(-0.01, null)]
    [InlineData(4, null)]
    [InlineData(1.9, 2.0)]
    public void Now_must_be_in_the_horizon_and_not_before_the_parents(double hours, double? parentHours) => Assert.Equal(
        ["now"],
        Refused(new ReplanRequest { Now = Start.AddHours(hours), Schedule = "0" }, parentHours is { } at ? Start.AddHours(at) : null));

    [Fact]
    public void A_measurement_within_a_period_is_a_correction_that_costs_no_degradation()
    {
        // The plan has 18 kWh at 09:00 and 20 at 09:30.
        VehicleChange measured = new() { Id = "a", MeasuredKwh = 11 };
        Replan replan = Make(new ReplanRequest { Now = Start.AddHours(1.5), Schedule = "0", Vehicles = [measured] });

        PowerProfile history = replan.Commitments.History.Vehicles[0];
        Battery battery = new(replan.Lot.Stays[0], history);
        Assert.Equal(new Correction(Start.AddHours(1.5), 2, -9), Assert.Single(history.Corrections));
        Assert.Equal((18, 13), (battery.EnergyAt(1), battery.EnergyAt(2)));
        Assert.Equal(new StressCurve().Ppm(2, 40), battery.DegradationPpm(DegradationModel.Rainflow));
    }

    [Fact]
    public void Faults_in_the_changes_are_named_by_their_place_in_the_request() => Assert.Equal(
        ["solarKw", "vehicles[0].arrivalKwh", "vehicles[1].id", "vehicles[2].arrivalKwh", "vehicles[2].requestedKwh"],
        Refused(new ReplanRequest
        {
            Now = Start.AddHours(1),
            Schedule = "0",
            SolarKw = [1],
            Vehicles =
            [
                new() { Id = "a", ArrivalKwh = 3 },
                new() { Id = "a" },
                new() { Id = "new", Arrival = Start, Departure = Start.AddHours(2), CapacityKwh = 50 },
            ],
        }));

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    public void History_that_a_vehicle_was_not_there_for_is_kept_with_a_warning(double departure, bool warns)
    {
        VehicleChange left = new() { Id = "a", Departure = Start.AddHours(departure) };

        Replan replan = Make(new ReplanRequest { Now = Start.AddHours(2), Schedule = "0", Vehicles = [left] });

        Assert.Equal(warns ? ["historyKept at vehicles[0]"] : [], replan.Warnings.Select(warning => $"{warning.Code} at {warning.Path}"));
        Assert.Equal([-2, 4], replan.Commitments.History.Vehicles[0].Kw.ToArray());
    }

    private static Replan Make(ReplanRequest request, DateTimeOffset? parentNow = null) =>
        new(Parent, Followed, parentNow, request, new Faults());

    private static IEnumerable<string> Refused(ReplanRequest request, DateTimeOffset? parentNow = null) =>
        Assert.Throws<InvalidInputException>(() => Make(request, parentNow)).Faults.Select(fault => fault.Path);
}
