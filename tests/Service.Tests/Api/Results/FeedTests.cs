using System.Globalization;
using System.IO.Compression;
using CsvHelper;

namespace V2GService.Service.Tests;

public class FeedTests(OnSqlite service) : IClassFixture<OnSqlite>
{
    /// <summary>The car needs all that its panel gives in both of its hours.</summary>
    private static readonly Instance OnCircuits = Lots.Of([5, 5, 5, 5]) with
    {
        Vehicles = [Lots.Car("a", 1, 3, requested: 8) with { CircuitId = "=panel" }],
        Circuits = [new() { Id = "feeder", OtherLoadKw = [2, 2, 2, 2] }, new() { Id = "=panel", ParentId = "feeder", ImportLimitKw = 4 }],
        Tariff = new Tariff { ImportPricePerKwh = [0.1, 0.2, 0.3, 0.4] },
        TargetKw = [6, 7, 8, 9],
        BatteryCostPerKwh = 100,
    };

    private Node Api => service.Api;

    [Fact]
    public async Task CSV_opens_in_Excel_and_ids_stay_text()
    {
        string[] ids = ["=1+1", "-2;=3", " @x", "a,\"b\"\nü"];
        Instance instance = Lots.Of([0, 30], [.. ids.Select(id => Lots.Car(id, until: 2))]);
        string job = await Api.SolveAsync(new { instance, options = new { budgetsPpm = (int[])[0, 50] } });

        Reply schedule = await Api.SendAsync("GET", job + "/schedules/1?format=csv");

        string[][] rows = Rows(schedule), points = Rows(await Api.SendAsync("GET", job + "/front?format=csv"));
        Assert.Equal([0xEF, 0xBB, 0xBF], schedule.Bytes[..3]);
        Assert.Equal(["vehicleId", "'=1+1", "'-2;=3", "' @x", ids[3]], rows.Select(row => row[0]).Distinct());
        Assert.Equal(
            (await Api.GetAsync(job + "/schedules/1")).List("vehicles").SelectMany(vehicle => vehicle.Numbers("powerKw")),
            rows[1..].Select(row => double.Parse(row[3], CultureInfo.InvariantCulture)));
        Assert.Equal(["budgetPpm", "0", "50"], points.Select(row => row[2]));
    }

    [Fact]
    public async Task The_time_series_is_flat_and_on_the_instances_clock()
    {
        Instance instance = Jobs.Small with
        {
            Start = new DateTimeOffset(2024, 10, 27, 0, 0, 0, TimeSpan.Zero),
            TimeZone = "Europe/Berlin",
            SolarKw = [0, 4, 0, 0],
        };

        JsonArray rows = (await Api.GetAsync(await Api.SolveAsync(new { instance }) + "/schedules/g2v/timeseries")).AsArray();

        Assert.Equal(
            """{"time":"2024-10-27T02:00:00+01:00","baseLoadKw":19,"solarKw":4,"vehiclesKw":0,"netLoadKw":15}""",
            rows[1]!.ToJsonString(Infrastructure.Json.Options));
        Assert.Equal("2024-10-27T02:00:00+02:00", rows[0].Text("time"));
    }

    [Fact]
    public async Task Each_drivers_money_adds_up_to_the_total()
    {
        Instance plain = Lots.Of([0, 30], Lots.Car(), Lots.Car("b") with { CapacityKwh = 80 });
        Instance instance = plain with { PricePerKwh = [0.1, 0.4], Co2GramsPerKwh = [50, 400], BatteryCostPerKwh = 120 };

        string job = await Api.SolveAsync(new { instance, options = new { budgetsPpm = (int[])[20] } });
        JsonNode schedule = await Api.GetAsync(job + "/schedules/0");

        Assert.All(
            ["energyCost", "emissionsKg", "degradationCost"],
            name => Assert.Equal(schedule["metrics"].Number(name), schedule.List("vehicles").Sum(vehicle => vehicle.Number(name)), 1e-12));
        Assert.All(schedule.List("vehicles"), vehicle => Assert.True(vehicle.Number("degradationCost") > 0));
    }

    [Fact]
    public async Task Results_have_ETags_that_follow_the_job_and_are_compressed()
    {
        string job = await Api.StartJobAsync(Jobs.Lengthy);
        string early = "If-None-Match: " + (await Api.SendAsync("GET", job + "/front")).Response.Headers.ETag;
        await Api.WaitAsync(job, "succeeded");

        Reply final = await Api.SendAsync("GET", job + "/front", null, early, "Accept-Encoding: gzip");

        Assert.True((bool)JsonNode.Parse(new GZipStream(new MemoryStream(final.Bytes), CompressionMode.Decompress))!["complete"]!);
        string current = "If-None-Match: " + final.Response.Headers.ETag;
        Assert.Equal(304, (await Api.SendAsync("GET", job + "/front", null, current)).Status);
        Assert.Equal(200, (await Api.SendAsync("GET", job + "/front?format=csv", null, current)).Status);
    }

    [Fact]
    public async Task Every_URL_and_field_of_the_Grafana_dashboard_exists()
    {
        string job = await Api.SolveAsync(Jobs.Quick);
        string dashboard = await File.ReadAllTextAsync(Path.Combine(Lots.Root, "examples", "grafana-dashboard.json"));
        JsonNode[] targets = [.. JsonNode.Parse(dashboard).List("panels").SelectMany(panel => panel.List("targets"))];

        Assert.NotEmpty(targets);
        foreach (JsonNode target in targets)
        {
            JsonNode answer = await Api.GetAsync(
                target.Text("url").Replace("${url}", "").Replace("${job}", job[5..]).Replace("${schedule}", "knee"));
            JsonNode? row = (target.Text("root_selector") is { Length: > 0 } root ? answer[root]! : answer)[0];
            foreach (string[] path in target.List("columns").Select(column => column.Text("selector").Split('.')))
            {
                Assert.True(
                    path[..^1].Aggregate(row!, (node, name) => node[name]!).AsObject().ContainsKey(path[^1]), string.Join('.', path));
            }
        }
    }

    [Fact]
    public async Task The_model_is_served_as_MPS()
    {
        string model = "instances/" + (await Api.PostAsync("instances", Jobs.Small))["id"] + "/model.mps";

        Assert.Matches("(?s)^NAME v2g.* dw_0_3 .* 7.25\n.*ENDATA\n$", (await Api.SendAsync("GET", model + "?budgetPpm=7.25")).Text);
        Assert.Equal(["budgetPpm"], (await Api.SendAsync("GET", model + "?budgetPpm=NaN")).FaultPaths());
    }

    [Fact]
    public async Task The_model_has_every_rule_of_its_instance_or_refuses_it_by_name()
    {
        async Task<Reply> ModelAsync(Instance instance, string query = "") =>
            await Api.SendAsync("GET", $"instances/{(await Api.PostAsync("instances", instance))["id"]}/model.mps{query}");

        Vehicle car = Jobs.Small.Vehicles[0];
        Instance With(Vehicle vehicle) => Jobs.Small with { Vehicles = [vehicle] };
        Instance[] ruled =
        [
            Jobs.Small,
            Jobs.Small with { Site = new GridConnection { ImportLimitKw = 25 } },
            With(car with { CircuitId = "c" }) with { Circuits = [new Circuit { Id = "c", ImportLimitKw = 3 }] },
            With(car with { ChargeEfficiency = 0.9 }),
            With(car with { DischargeEfficiency = 0.9 }),
            With(car with { Taper = new Taper { FromShare = 0.5, FullKw = 1 } }),
            With(car with { Trips = [new Trip { Departure = Lots.Start.AddHours(1), Arrival = Lots.Start.AddHours(2), Kwh = 3 }] }),
        ];

        Reply[] models = await Task.WhenAll(ruled.Select(instance => ModelAsync(instance)));

        Assert.All(models, model => Assert.Equal(200, model.Status));
        Assert.Distinct(models.Select(model => model.Text));
        Assert.Equal(["vehicles[0].minChargeKw"], (await ModelAsync(With(car with { MinChargeKw = 1 }))).FaultPaths());
        Assert.Equal(["objective"], (await ModelAsync(Jobs.Small, "?objective=cost")).FaultPaths());
    }

    [Fact]
    public async Task A_schedule_lists_its_limits_and_may_be_compact()
    {
        string schedule = await Api.SolveAsync(new { instance = OnCircuits }) + "/schedules/uncontrolled";

        JsonNode whole = await Api.GetAsync(schedule), compact = await Api.GetAsync(schedule + "?compact=true");

        Assert.Equal(["feeder", "=panel"], whole.List("limits").Select(limit => limit.Text("id")));
        Assert.Equal([1, 2], whole.List("limits")[1].Numbers("periodsAtImportLimit"));
        Assert.Equal([0, 4, 4, 0], whole.List("vehicles")[0].Numbers("powerKw"));
        JsonNode car = compact.List("vehicles")[0];
        Assert.Equal((0, 1), (whole.List("vehicles")[0].Number("firstPeriod"), car.Number("firstPeriod")));
        Assert.Equal([4, 4], car.Numbers("powerKw"));
        Assert.Equal([20, 24, 28], car.Numbers("energyKwh"));
        Assert.Equal(whole["metrics"].Number("calendarPpm"), car.Number("calendarPpm"));
        Assert.Equal(
            [
                "vehicleId period time powerKw startKwh endKwh circuitId circuitKw",
                "a 1 2024-06-03T09:00:00+00:00 4 20 24 '=panel 4",
                "a 2 2024-06-03T10:00:00+00:00 4 24 28 '=panel 4",
            ],
            Rows(await Api.SendAsync("GET", schedule + "?compact=true&format=csv")).Select(row => string.Join(' ', row)));
        Assert.Contains("compact", (await Api.SendAsync("GET", schedule + "?compact=maybe")).Problem(400));
    }

    [Fact]
    public async Task The_time_series_has_prices_the_target_and_each_circuit()
    {
        string series = await Api.SolveAsync(new { instance = OnCircuits }) + "/schedules/uncontrolled/timeseries";

        JsonObject row = (await Api.GetAsync(series))[1]!.AsObject();
        string[][] rows = Rows(await Api.SendAsync("GET", series + "?format=csv"));

        Assert.Equal(
            ["importPricePerKwh", "exportPricePerKwh", "targetKw", "circuitKw_feeder", "circuitKw_=panel"], rows[0][5..]);
        Assert.Equal(["2024-06-03T09:00:00+00:00", "5", "0", "4", "9", "0.2", "0", "7", "6", "4"], rows[2]);
        Assert.Equal(rows[0].Zip(rows[2]), row.Select(field => (field.Key, field.Value!.ToString())));
    }

    [Fact]
    public async Task The_fronts_CSV_keeps_its_columns_and_adds_the_objectives()
    {
        string job = await Api.SolveAsync(new { instance = OnCircuits, options = new { objective = "cost", dischargePrice = 0.5 } });

        string[][] rows = Rows(await Api.SendAsync("GET", job + "/front?format=csv"));

        Assert.Equal(
            "index knee budgetPpm rampLowerBound gap ramp rampDownReduction rampUpReduction peakKw deliveredKwh dischargedKwh "
                + "degradationPpm risingEdgePpm rainflowPpm chargeDegradationPpm relativeDegradation energyCost emissionsKg "
                + "degradationCost objective value lowerBound dischargePrice cheapest "
                + "bill billEnergy billDemand trackingError reversals starts carToCarKwh calendarPpm gapOfSaving storedWorth "
                + "curtailedKwh",
            string.Join(' ', rows[0]));
        Assert.Equal(("cost", "0.5", "true"), (rows[1][19], rows[1][22], rows[1][23]));
        Assert.All(
            [rows[1][20], rows[1][21], rows[1][24]], bill => Assert.Equal(7, double.Parse(bill, CultureInfo.InvariantCulture), 0.01));
    }

    private static string[][] Rows(Reply reply)
    {
        using CsvParser parser = new(new StreamReader(new MemoryStream(reply.Bytes)), CultureInfo.InvariantCulture);
        List<string[]> rows = [];
        while (parser.Read())
        {
            rows.Add(parser.Record!);
        }

        return [.. rows];
    }
}
