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
        Replan replan = Make(new Update { Now = Start.AddHours(hours), BaseLoadKw = [9, 9, 9, 9] });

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
        Refused(new Update { Now = Start.AddHours(hours) }, parentHours is { } at ? Start.AddHours(at) : null));

    [Fact]
    public void A_measurement_within_a_period_is_a_correction_that_costs_no_degradation()
    {
        // The plan has 18 kWh at 09:00 and 20 at 09:30.
        VehicleChange measured = new() { Id = "a", MeasuredKwh = 11 };
        Replan replan = Make(new Update { Now = Start.AddHours(1.5), Vehicles = [measured] });

        PowerProfile history = replan.Commitments.History.Vehicles[0];
        Battery battery = new(replan.Lot.Stays[0], history);
        Assert.Equal(new Correction(Start.AddHours(1.5), 2, -9), Assert.Single(history.Corrections));
        Assert.Equal((18, 13), (battery.EnergyAt(1), battery.EnergyAt(2)));
        Assert.Equal(new StressCurve().Ppm(2, 40), battery.DegradationPpm(DegradationModel.Rainflow));
    }

    [Fact]
    public void Faults_in_the_changes_are_named_by_their_place_in_the_request() => Assert.Equal(
        ["solarKw", "vehicles[0].arrivalKwh", "vehicles[1].id", "vehicles[2].arrivalKwh", "vehicles[2].requestedKwh"],
        Refused(new Update
        {
            Now = Start.AddHours(1),
            SolarKw = [1],
            Vehicles =
            [
                new() { Id = "a", ArrivalKwh = 41 },
                new() { Id = "a" },
                new() { Id = "new", Arrival = Start, Departure = Start.AddHours(2), CapacityKwh = 50 },
            ],
        }));

    [Theory]
    [InlineData(0, 1, new[] { -2.0, 0 })]
    [InlineData(0, 1.25, new[] { -2.0, 1 })]
    [InlineData(0.5, 4, new[] { -1.0, 4 })]
    [InlineData(3, 4, new[] { 0.0, 0 })]
    public void The_past_is_cut_to_when_the_vehicle_was_there(double arrival, double departure, double[] kw)
    {
        VehicleChange truth = new() { Id = "a", Arrival = Start.AddHours(arrival), Departure = Start.AddHours(departure) };

        Replan replan = Make(new Update { Now = Start.AddHours(2), Vehicles = [truth] });

        PowerProfile past = replan.Commitments.History.Vehicles[0];
        Assert.Equal(kw, new[] { past[0], past[1] });
        Assert.Equal(20 + kw.Sum(), new Battery(replan.Lot.Stays[0], past).EnergyAt(2));
        Assert.Empty(replan.Warnings);
    }

    [Theory]
    [InlineData(null, 12)]
    [InlineData(15.0, 15)]
    public void A_new_arrival_energy_moves_the_past_unless_there_is_a_measurement(double? measuredKwh, double heldKwh)
    {
        VehicleChange truth = new() { Id = "a", ArrivalKwh = 10, MeasuredKwh = measuredKwh };

        Replan replan = Make(new Update { Now = Start.AddHours(2), Vehicles = [truth] });

        Assert.Equal(heldKwh, Battery.AllOf(replan.Lot, replan.Commitments.History)[0].EnergyAt(2));
    }

    [Theory]
    [InlineData(41.9, 40)]
    [InlineData(-1.9, 0)]
    public void A_reading_a_little_beyond_the_battery_is_full_or_empty(double measuredKwh, double heldKwh)
    {
        Replan replan = Make(new Update { Now = Start.AddHours(2), Vehicles = [new() { Id = "a", MeasuredKwh = measuredKwh }] });

        Assert.Equal(heldKwh, Battery.AllOf(replan.Lot, replan.Commitments.History)[0].EnergyAt(2));
        Notice warning = Assert.Single(replan.Warnings);
        Assert.Equal(("measurementOutOfRange", "vehicles[0].measuredKwh"), (warning.Code, warning.Path));
    }

    [Fact]
    public void A_reading_that_looks_like_a_percentage_is_refused() => Assert.Equal(
        ["vehicles[0].measuredKwh"], Refused(new Update { Now = Start.AddHours(2), Vehicles = [new() { Id = "a", MeasuredKwh = 80 }] }));

    [Fact]
    public void A_no_show_goes_with_its_past_and_its_profile_is_cleared()
    {
        Replan replan = Make(new Update { Now = Start.AddHours(2), RemoveVehicles = ["a", "unknown"] });

        Assert.Empty(replan.Commitments.History.Vehicles);
        Assert.Equal("a", Assert.Single(replan.Commitments.History.Handover!.Cleared).Slot.VehicleId);
        Assert.Equal(["valueIgnored at removeVehicles[1]"], replan.Warnings.Select(warning => $"{warning.Code} at {warning.Path}"));
    }

    [Fact]
    public void A_slower_charger_leaves_the_past_as_planned_with_a_warning()
    {
        Replan replan = Make(new Update { Now = Start.AddHours(2), Vehicles = [new() { Id = "a", MaxChargeKw = 3 }] });

        Assert.Equal([-2, 4], replan.Commitments.History.Vehicles[0].Kw.ToArray());
        Assert.Equal("historyKept", Assert.Single(replan.Warnings).Code);
    }

    [Fact]
    public void A_promise_that_was_scaled_to_the_horizon_grows_with_it()
    {
        var parent = Lot.From(Of([1, 2, 3, 4], Car(until: 8, requested: 16)));
        Update longer = new() { Now = Start.AddHours(3), BaseLoadKw = [.. new double[6]] };

        Replan replan = new(parent, Followed, null, longer, new Faults());

        Assert.Equal((8, 12), (parent.Stays[0].PromisedKwh, replan.Lot.Stays[0].PromisedKwh));
        Assert.Equal(5, Battery.AllOf(replan.Lot, replan.Commitments.History)[0].GainKwh);
    }

    [Fact]
    public void A_series_must_grow_with_the_horizon()
    {
        var parent = Lot.From(Parent.Instance with { PricePerKwh = [1, 1, 1, 1] });
        Update longer = new() { Now = Start, BaseLoadKw = [.. new double[6]] };

        InvalidInputException refusal = Assert.Throws<InvalidInputException>(() => new Replan(parent, Followed, null, longer, new()));

        Assert.Equal("pricePerKwh", Assert.Single(refusal.Faults).Path);
    }

    [Fact]
    public void Changes_replace_the_fields_given_and_circuits_are_merged_by_id()
    {
        Circuit[] circuits = [new() { Id = "east", ImportLimitKw = 9, ExportLimitKw = 2 }, new() { Id = "west", ImportLimitKw = 8 }];
        Update update = new()
        {
            Now = Start,
            Station = new() { ImportLimitKw = 5 },
            Policy = new() { MinDeliveredFraction = 0.5 },
            Circuits = [new() { Id = "east", ImportLimitKw = 3 }, new() { Id = "north", ParentId = "west" }],
        };

        Instance changed =
            new Replan(Lot.From(Parent.Instance with { Circuits = [.. circuits] }), Followed, null, update, new()).Lot.Instance;

        Assert.Equal(Parent.Instance.Station with { ImportLimitKw = 5 }, changed.Station);
        Assert.Equal(0.5, changed.Policy.MinDeliveredFraction);
        Assert.Equal([circuits[0] with { ImportLimitKw = 3 }, update.Circuits.Value[1], circuits[1]], changed.Circuits!.Value.ToArray());
    }

    /// <summary>Clients read an instance, edit a part of it, and send that part back whole.</summary>
    [Theory]
    [InlineData(typeof(Vehicle), typeof(VehicleChange))]
    [InlineData(typeof(Station), typeof(StationChange))]
    [InlineData(typeof(Policy), typeof(PolicyChange))]
    [InlineData(typeof(Tariff), typeof(TariffChange))]
    public void A_change_takes_every_field_of_what_it_changes(Type part, Type change) =>
        Assert.Empty(part.GetProperties().Select(field => field.Name).Except(change.GetProperties().Select(field => field.Name)));

    [Fact]
    public void What_a_change_says_was_carried_over_is_used_or_else_refused()
    {
        static Update Carrying(double kwh) => new()
        {
            Now = Start,
            Vehicles = [new() { Id = "a", Carried = new CarriedOver { Since = Start, GainedKwh = kwh } }],
        };

        Assert.Equal(23, Make(Carrying(3)).Lot.Stays[0].StartKwh);
        Assert.Equal(["vehicles[0].carried.gainedKwh"], Refused(Carrying(21)));
    }

    private static Replan Make(Update request, DateTimeOffset? parentNow = null) =>
        new(Parent, Followed, parentNow, request, new Faults());

    private static IEnumerable<string> Refused(Update request, DateTimeOffset? parentNow = null) =>
        Assert.Throws<InvalidInputException>(() => Make(request, parentNow)).Faults.Select(fault => fault.Path);
}
