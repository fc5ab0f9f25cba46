using V2GService.Infrastructure;
using V2GService.Infrastructure.Import;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class StayImportTests(OnSqlite service) : IClassFixture<OnSqlite>
{
    public const string Clean =
        "id,arrival,departure,energy (kWh)\n7,2019-04-17 06:30,2019-04-17 08:30,9.5\n8,2019-04-17 07:00,2019-04-18 01:00,0";

    public const string Acn = """
        {"_meta": {"site": "x"}, "_items": [
          {"_id": "zz", "sessionID": "8", "userID": "person-1", "connectionTime": "Wed, 17 Apr 2019 05:00:00 GMT",
           "disconnectTime": "Wed, 17 Apr 2019 23:00:00 GMT", "kWhDelivered": 0, "userInputs": null},
          {"sessionID": "7", "connectionTime": "Wed, 17 Apr 2019 04:30:00 GMT", "doneChargingTime": "Wed, 17 Apr 2019 05:30:00 GMT",
           "disconnectTime": "Wed, 17 Apr 2019 06:30:00 GMT", "kWhDelivered": 4,
           "userInputs": [{"kWhRequested": 30},
            {"userID": "person-2", "kWhRequested": 9.5, "requestedDeparture": "Wed, 17 Apr 2019 09:00:00 GMT"}]}]}
        """;

    [Theory]
    [InlineData(Acn)]
    [InlineData(
        "User_ID;session_ID;Start_plugin;Start_plugin_hour;End_plugout;El_kWh\nperson-1;7;17.04.2019 06:30;6;17.04.2019 08:30;9,5\n"
            + "person-2;8;17.04.2019 07:00;7;18.04.2019 01:00;0\nperson-3;9;17.04.2019 07:00;7;NA;1")]
    [InlineData(
        "Address,Start_Date___Time,Start_Time_Zone,End_Date___Time,Energy__kWh_,ObjectId\n"
            + "person-1,2019/04/17 04:30:00+00,MST,2019/04/17 06:30:00+00,9.5,7\n"
            + "person-2,2019/04/17 05:00:00+00,MST,2019/04/17 23:00:00+00,0,8")]
    [InlineData(
        "ID transaction;ID borne;Date démarrage;Charge batterie démarrage (%);Date fin;Consommation totale (Wh)\n"
            + "8;b;2019-04-17T07:00:00+02:00;0;2019-04-18T01:00:00+02:00;0\n"
            + "7;b;2019-04-17T06:30:00+02:00;0;2019-04-17T08:30:00+02:00;9500")]
    [InlineData(
        "VORGANGSNUMMER\tDATUM\tLADEBEGINN\tLADEENDE\tLADEMENGE (KWH)\n7\t17.04.19\t06:30\t08:30\t9,5\n8\t17.04.19\t07:00\t01:00\t0\n"
            + "9\t20.04.19\t07:00\t09:00\t3")]
    [InlineData(
        "Session ID,Start Date,Start Time,Duration (min),Energy Delivered (kWh),Energy Cost\n7,04/17/2019,6:30 AM,120,9.5,3\n"
            + "8,04/17/2019,7:00 AM,1080,0,0")]
    public void An_ordinary_log_gives_the_same_vehicles_as_its_clean_twin_and_keeps_nothing_personal(string file)
    {
        (Instance instance, var warnings) = Read(AnyLoad, file);

        Assert.Equal(Read(AnyLoad, Clean).Instance.Vehicles.ToArray(), instance.Vehicles.ToArray());
        Assert.Equal([("7", 9.5), ("8", 0)], instance.Vehicles.Select(vehicle => (vehicle.Id, vehicle.RequestedKwh)));
        Assert.DoesNotContain("person-", Json.Write(new { instance, warnings }));
    }

    [Fact]
    public void Headings_that_a_tool_has_split_at_capitals_are_still_known()
    {
        const string Log = "Start,End,Energy (K Wh),Start So C (%),End So C (%)\n2019-04-17 06:00,2019-04-17 09:00,20,20,70";

        Vehicle vehicle = Read(AnyLoad, Log).Instance.Vehicles[0];

        Assert.Equal((40, 8, 20), (vehicle.CapacityKwh, vehicle.ArrivalKwh, vehicle.RequestedKwh));
    }

    [Fact]
    public void What_is_missing_is_assumed_in_keeping_with_the_delivery_and_can_be_overridden()
    {
        const string Log = "Start,End,Energy (kWh),SoC start (%),SoC end (%)\n2019-04-17 06:00,2019-04-17 07:00,40,20,70\n"
            + "2019-04-17 07:00,2019-04-17 09:00,81,,";

        (Instance assumed, var warnings) = Read(AnyLoad, Log);
        ImportRequest telling = Morning with { CapacityKwh = 100, ArrivalShare = 0.1, MaxChargeKw = 50, MaxDischargeKw = 11 };
        Instance told = Read(AnyLoad, Log, telling).Instance;

        Assert.Equal(
            [(80, 16, 40), (90, 9, 40.5)],
            assumed.Vehicles.Select(vehicle => (vehicle.CapacityKwh, vehicle.ArrivalKwh, vehicle.MaxChargeKw!.Value)));
        Assert.Contains(
            warnings,
            warning =>
                warning is { Code: "valueAssumed", Path: "vehicles[1]" }
                    && warning.Message.Contains("a battery of 90 kWh; 9 kWh on arrival; charging at 40.5 kW"));
        Assert.Equal(
            [(100, 20, null), (100, 10, null)],
            told.Vehicles.Select(vehicle => (vehicle.CapacityKwh, vehicle.ArrivalKwh, vehicle.MaxChargeKw)));
        Assert.Equal((50, 11), (told.Station.MaxChargeKw, told.Station.MaxDischargeKw));
    }

    [Fact]
    public void A_stay_that_began_earlier_is_scaled_and_the_load_can_be_scaled_to_the_fleet()
    {
        const string Log = "Arrival,Departure,Requested (kWh)\n2019-04-17 03:00,2019-04-17 07:00,12";

        (Instance instance, var warnings) = Read(AnyLoad, Log, Morning with { EvShare = 0.05 });

        Assert.Equal(3, instance.Vehicles[0].RequestedKwh);
        Assert.Equal([20, 20, 20], instance.BaseLoadKw.ToArray());
        Assert.Contains(warnings, warning => warning.Code == "requestScaled");
        Assert.Contains(warnings, warning => warning is { Code: "loadScaled", Path: "evShare" } && warning.Message.Contains("by 20,"));
    }

    [Theory]
    [InlineData("Start,End,Energy\n2019-04-17 06:00,2019-04-17 07:00,4", "energyUnit")]
    [InlineData("Start,End,Colour\n2019-04-17 06:00,2019-04-17 07:00,red", "energyColumn")]
    [InlineData("Start,Energy (kWh)\n2019-04-17 06:00,4", "departureColumn")]
    [InlineData("""{"_items": [{"connectionTime": """, "vehicles")]
    public void What_cannot_be_read_names_the_part(string file, string part) => Assert.Equal(part, Refusal(AnyLoad, file).Path);

    [Fact]
    public void A_value_that_cannot_be_is_ignored_with_a_warning()
    {
        (Instance instance, var warnings) = Read(AnyLoad, "Start,End,Energy (kWh),Battery size (kWh)\n06:00,07:00,4,-40");

        Assert.Equal(60, instance.Vehicles[0].CapacityKwh);
        Assert.Contains("row 2", Assert.Single(warnings, warning => warning.Code == "valueIgnored").Message);
    }

    [Theory]
    [InlineData("", "it has no energy")]
    [InlineData("NaN", "it has no energy")]
    [InlineData("#VALUE!", "its energy \"#VALUE!\" is not")]
    [InlineData("-4", "its energy \"-4\" is not")]
    public void A_stay_whose_energy_cannot_be_read_is_left_out_and_never_asks_for_nothing(string energy, string cause)
    {
        (Instance instance, var warnings) = Read(AnyLoad, $"Start,End,Energy (kWh)\n06:00,07:00,4\n06:00,08:00,{energy}");

        Assert.Equal(4, Assert.Single(instance.Vehicles).RequestedKwh);
        Assert.Contains($"row 3 was skipped: {cause}", Assert.Single(warnings, warning => warning.Code == "rowSkipped").Message);
    }

    [Theory]
    [InlineData("Charging time (hh:mm:ss)", "25:30:00")]
    [InlineData("Duration", "1d 1h 30min")]
    [InlineData("Duration", "PT25H30M")]
    [InlineData("Total Duration", "1 days 01:30:00")]
    [InlineData("Parking time (h)", "25.5")]
    [InlineData("Stay (min)", "1530")]
    public void A_stay_with_a_start_and_a_duration_lasts_that_long(string heading, string length)
    {
        Vehicle vehicle = Read(AnyLoad, $"Start,{heading},Energy (kWh)\n2019-04-17 06:00,{length},4").Instance.Vehicles[0];

        Assert.Equal(TimeSpan.FromHours(25.5), vehicle.Departure - vehicle.Arrival);
    }

    [Fact]
    public void A_unit_that_is_given_for_one_column_leaves_anothers_alone_and_a_consumption_is_no_power()
    {
        const string Log = "Start,End,PowerConsumption,Battery size (kWh)\n06:00,09:00,9500,40";

        Vehicle vehicle = Read(AnyLoad, Log, Morning with { EnergyUnit = "Wh" }).Instance.Vehicles[0];

        Assert.Equal((9.5, 40, null), (vehicle.RequestedKwh, vehicle.CapacityKwh, vehicle.MaxChargeKw));
    }

    [Theory]
    [InlineData("17", "outsideHorizon", 1)]
    [InlineData("19", "noVehicles", 0)]
    public void Stays_that_miss_the_horizon_are_left_out_with_a_warning(string day, string code, int kept)
    {
        string log = $"Start,End,Energy (kWh)\n2019-04-{day} 06:00,2019-04-{day} 07:00,4\n2019-04-18 06:00,2019-04-18 07:00,4";

        (Instance instance, var warnings) = Read(AnyLoad, log);

        Assert.Equal(kept, instance.Vehicles.Length);
        Assert.Equal(code, Assert.Single(warnings, warning => warning.Code is "outsideHorizon" or "noVehicles").Code);
    }

    [Fact]
    public async Task An_upload_is_stored_with_its_warnings_and_solves()
    {
        static MultipartFormDataContent Form(params string[] parts)
        {
            MultipartFormDataContent form = new()
            {
                { new StringContent("Time,Load (kW)\n06:00,9\n07:00,2\n08:00,9"), "load", "grid.csv" },
                { new StringContent(Clean), "vehicles", "log.csv" },
            };
            Array.ForEach(parts, part => form.Add(new StringContent(part.Split('=')[1]), part.Split('=')[0]));
            return form;
        }

        JsonNode instance = await service.Api.PostAsync(
            "instances/import",
            Form("timeZone=Europe/Berlin", "start=2019-04-17T06:00", "END=2019-04-17T09:00", "maxDischargeKw=7", "loadUnit="));
        string job = await service.Api.SolveAsync(
            new { instanceId = instance.Text("id"), options = new { degradationModel = "rainflow" } });

        Assert.Equal(12, (await service.Api.CheckedScheduleAsync(job, "knee")).Numbers("netLoadKw").Length);
        Assert.Equal(
            instance.List("warnings").Select(warning => warning.ToJsonString()),
            (await service.Api.GetAsync(job + "/front")).List("warnings").Select(warning => warning.ToJsonString()));
        using MultipartFormDataContent faulty = Form("timeZone=CEST", "start=today", "periodMinutes=x", "colour=red");
        Reply refused = await service.Api.SendAsync("POST", "instances/import", faulty);
        Assert.Equal(["colour", "periodMinutes", "start", "timeZone"], refused.FaultPaths());
    }
}
