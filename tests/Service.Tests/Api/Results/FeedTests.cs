using System.Globalization;
using System.IO.Compression;
using CsvHelper;

namespace V2GService.Service.Tests;

public class FeedTests(OnSqlite service) : IClassFixture<OnSqlite>
{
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
        string job = await Api.StartJobAsync(Jobs.Endless(seconds: 1.5));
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
