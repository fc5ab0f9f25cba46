using V2GService.Infrastructure.Import;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class RosterImportTests
{
    private const string Fleet = "Bus,Model,Battery (kWh),SoC (%),Max power (kW)\nB1,Citaro,300,80,150\nB2,Urbino,200,50,100";
    private const string Head = "Vehicle,Departure,Return,Energy (kWh),Distance (km)\n";

    [Theory]
    [InlineData(Head + "b1,2019-04-17 08:00,2019-04-17 08:30,,10\nB1,2019-04-17 06:30,2019-04-17 07:15,40,1\nB2,2019-04-18 06:00,07:00,1,")]
    [InlineData("Datum;Fahrzeug;Abfahrt;Rückkehr;Strecke (km)\n17.04.2019;B1;06:30;07:15;32,0\n17.04.2019;B1;08:00;08:30;10")]
    [InlineData("Trip ID,Bus no,From,Start,End,kWh\n7,B1,Depot,06:30,07:15,40\n8,B1,Depot,08:00,08:30,12.5")]
    public void A_roster_gives_a_fleet_list_its_trips(string roster)
    {
        Instance instance = With(Morning with { KwhPerKm = 1.25 }, ("vehicles", Fleet), ("trips", roster)).Instance;

        Vehicle bus = instance.Vehicles[0];
        Assert.Equal(["17 06:30-07:15 40", "17 08:00-08:30 12.5"], Trips(bus));
        Assert.Equal(("B1", 300, 240, 0, 150), (bus.Id, bus.CapacityKwh, bus.ArrivalKwh, bus.RequestedKwh, bus.MaxChargeKw));
        Assert.Equal((instance.Start, instance.Start.AddHours(3)), (bus.Arrival, bus.Departure));
        Assert.Null(instance.Vehicles[1].Trips);
    }

    [Fact]
    public void A_roster_with_no_dates_runs_daily_and_needs_no_list()
    {
        ImportRequest request = Morning with { End = "2019-04-19T06:00", KwhPerKm = 1 };

        Vehicle bus = With(request, ("trips", "Van,Departure,Return,Miles\nN1,22:00,07:00,100")).Instance.Vehicles.Single();

        Assert.Equal(["17 06:00-07:00 160.9344", "17 22:00-07:00 160.9344", "18 22:00-06:00 160.9344"], Trips(bus));
        Assert.Equal((178.9, 161), (bus.CapacityKwh, bus.ArrivalKwh));
    }

    [Fact]
    public void Names_match_in_any_Unicode_form_and_a_sum_is_no_vehicle()
    {
        const string List = "Vehicle,Battery (kWh)\nKöln 2,300\nTotal,300";

        (Instance instance, var warnings) = With(Morning, ("vehicles", List), ("trips", Head + "ko\u0308ln\u00A02,07:00,08:00,4,"));

        Assert.Equal(["17 07:00-08:00 4"], Trips(Assert.Single(instance.Vehicles)));
        Assert.Contains(warnings, warning => warning is { Code: "rowSkipped", Path: "vehicles" });
    }

    [Fact]
    public void A_roster_with_no_trips_is_a_warning() =>
        Assert.Contains(With(Morning, ("trips", Head)).Warnings, warning => warning is { Code: "outsideHorizon", Path: "trips" });

    [Fact]
    public void A_trip_goes_to_the_logged_stay_that_holds_it()
    {
        const string Log = "Session ID,Vehicle,Plug in,Plug out,Energy (kWh)\n1,B1,06:00,07:00,5\n2,B1,07:30,09:00,6";

        Instance instance = With(Morning, ("vehicles", Log), ("trips", Head + "B1,08:00,08:30,4,")).Instance;

        Assert.Equal([("B1", 0), ("B1-2", 1)], instance.Vehicles.Select(vehicle => (vehicle.Id, Trips(vehicle).Count())));
        Assert.Contains("within no stay", RefusalWith(Morning, ("vehicles", Log), ("trips", Head + "B1,06:30,08:00,4,")).Message);
    }

    [Theory]
    [InlineData("B1,06:00,07:30,1,\nB1,07:00,08:00,1,", "trips", "row 2 and row 3")]
    [InlineData("B3,06:00,07:00,1,", "trips", "\"B3\"")]
    [InlineData("B1,06:00,07:00,,", "trips", "row 2 has neither")]
    [InlineData("B1,06:00,07:00,-1,", "trips", "\"-1\"")]
    [InlineData(",06:00,07:00,1,", "trips", "names no vehicle")]
    [InlineData("B1,2019-04-17 08:00,2019-04-17 07:00,1,", "trips", "does not return after")]
    [InlineData("B1,06:00,07:00,,20", "kwhPerKm", "distances")]
    public void A_trip_that_cannot_be_placed_is_refused_with_its_row(string rows, string part, string cause)
    {
        Fault fault = RefusalWith(Morning, ("vehicles", Fleet), ("trips", Head + rows));

        Assert.Equal(part, fault.Path);
        Assert.Contains(cause, fault.Message);
    }

    [Fact]
    public void A_fleet_list_and_a_consumption_need_a_roster()
    {
        Assert.Equal(["arrivalColumn", "departureColumn", "energyColumn"], OpenParts(Morning, ("vehicles", Fleet)));
        Assert.Equal("kwhPerKm", RefusalWith(Morning with { KwhPerKm = 1 }).Path);
    }

    private static IEnumerable<string> Trips(Vehicle vehicle) =>
        (vehicle.Trips ?? []).Select(trip => FormattableString.Invariant($"{trip.Departure:dd HH:mm}-{trip.Arrival:HH:mm} {trip.Kwh}"));

    [Fact]
    public void Distances_that_no_vehicle_could_drive_in_km_are_metres_and_a_move_of_no_time_joins_its_trip()
    {
        (string, object?) roster = ("trips", "Vehicle,Departure,Return,Distance\nB1,06:10,06:10,500\nB1,06:10,06:40,14500");
        double KwhOf(ImportRequest request) => Assert.Single(With(request, roster).Instance.Vehicles[0].Trips!.Value).Kwh;

        Assert.Equal(30, KwhOf(Morning with { KwhPerKm = 2 }));
        Assert.Equal(15, KwhOf(Morning with { KwhPerKm = 0.001, TripDistanceUnit = DistanceUnit.Km }));
    }
}
