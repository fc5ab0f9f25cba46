using System.Text;

namespace V2GService.Service.Tests;

public class OperationTests
{
    [Theory]
    [InlineData("ASPNETCORE_URLS=http://0.0.0.0:0", "V2G__ApiKeys__0__Key")]
    [InlineData("Role=worker", "needs PostgreSQL")]
    [InlineData("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=a-secret", "http or https")]
    [InlineData("Wrokers=2", "Wrokers")]
    [InlineData("ApiKeys__0__Key=a-secret", "read or write")]
    [InlineData("ApiKeys__0__Access=a-secret", "read or write")]
    [InlineData("Webhooks__AllowedHosts__0=localhost", "whsec_")]
    public async Task A_bad_setting_stops_the_start_with_one_clear_line(string setting, string expected)
    {
        await using Site site = await Site.CreateAsync("sqlite");
        Node node = site.Launch(setting);

        Assert.Equal(1, await node.ExitAsync());
        Assert.Contains(expected, Assert.Single(node.Log.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.DoesNotContain("a-secret", node.Log);
    }

    [Fact]
    public async Task Each_limit_is_named_when_it_is_passed()
    {
        await using Site site = await Site.CreateAsync("sqlite");
        Node node = await site.StartAsync(
            "Limits__MaxVehicles=100", "Limits__MaxPeriods=56", "Limits__MaxBodyMb=1", "Limits__MaxImportMb=1", "Limits__MaxQueuedJobs=1",
            "Limits__MaxJobMemoryMb=8", "Limits__MaxRequestsPerMinute=400");
        using MultipartFormDataContent upload = new() { { new ByteArrayContent(new byte[2 << 20]), "load", "big.csv" } };

        Assert.Contains("MaxVehicles", (await node.SendAsync("POST", "instances/generate", new { vehicles = 101 })).Problem(400));
        Assert.Contains("MaxPeriods", (await node.SendAsync("POST", "instances", Lots.Of(new double[57]))).Problem(400));
        Assert.Contains(
            "MaxBodyMb", (await node.SendAsync("POST", "instances", new string(' ', 2 << 20), "Expect: 100-continue")).Problem(413));
        Assert.Contains("MaxImportMb", (await node.SendAsync("POST", "instances/import", upload, "Expect: 100-continue")).Problem(413));
        Assert.Contains(
            "MaxSteps", (await node.SendAsync("POST", "jobs", new { instance = Jobs.Small, options = new { steps = 101 } })).Problem(400));
        Assert.Contains("MaxTimeLimitSeconds", (await node.SendAsync("POST", "jobs", Jobs.Endless(seconds: 1e5))).Problem(400));
        Assert.Contains(
            "MaxJobMemoryMb", (await node.SendAsync("POST", "jobs", new { instance = Lots.Benchmark("lot-100") })).Problem(400));
        await node.WaitAsync(await node.StartJobAsync(Jobs.Endless()), "running");
        await node.StartJobAsync(Jobs.Quick);
        Assert.Contains("MaxQueuedJobs", (await node.SendAsync("POST", "jobs", Jobs.Quick)).Problem(429));
        Reply[] flood = await Task.WhenAll(Enumerable.Range(0, 400).Select(_ => node.SendAsync("GET", "studies")));
        Assert.Contains("MaxRequestsPerMinute", flood.First(reply => reply.Status != 200).Problem(429));
        Assert.NotNull(flood.First(reply => reply.Status != 200).Response.Headers.RetryAfter);
        Reply stream = await node.SendAsync("GET", $"jobs/{Guid.Empty}/events", null, "Accept: text/event-stream");
        Assert.Equal((200, "retry: 60000\n\n"), (stream.Status, stream.Text));
    }

    [Fact]
    public async Task The_default_limits_admit_twenty_thousand_vehicles_and_a_week_of_five_minutes()
    {
        await using Site site = await Site.CreateAsync("postgres");
        Node node = await site.StartAsync("Role=api", "Limits__MaxJobMemoryMb=6000");
        Instance day = Lots.Benchmark("lot-1000");
        Instance large = day with { Vehicles = [.. Enumerable.Range(0, 20_000).Select(i => day.Vehicles[i % 1000] with { Id = $"{i}" })] };
        Vehicle[] hourly = [.. Enumerable.Range(0, 140).Select(i => Lots.Car($"{i}", i, i + 10))];
        Instance week = Lots.Of(new double[2016], hourly) with { PeriodMinutes = 5 };

        foreach (Instance instance in new[] { large, week })
        {
            Assert.Equal(
                202, (await node.SendAsync("POST", "jobs", new { instance, options = new { degradationModel = "rainflow" } })).Status);
        }
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task Retention_removes_finished_jobs_and_what_was_made_for_them_only(string kind)
    {
        await using Site site = await Site.CreateAsync(kind);
        Node node = await site.StartAsync("RetentionDays=0.00002");
        string instanceId = (await node.PostAsync("instances", Jobs.Small)).Text("id");
        await node.StartJobAsync(new { instanceId });
        await node.StartJobAsync(Jobs.Quick);
        await node.PostAsync("studies", """{"fleets": 1, "vehicles": 1, "options": {"degradationModel": "rainflow"}}""");
        await node.PostAsync("questions", new { instance = Jobs.Small, capacity = new { } });
        string running = await node.StartJobAsync(Jobs.Endless());

        await Shell.UntilAsync(
            async () => (await site.CountAsync("Jobs"), await site.CountAsync("Instances"), await site.CountAsync("Studies")) == (1, 2, 0));
        Assert.Equal(0, await site.CountAsync("Questions"));

        Assert.Equal("running", (await node.GetAsync(running)).Text("status"));
        Assert.Equal(instanceId, (await node.GetAsync("instances/" + instanceId)).Text("id"));
    }

    [Fact]
    public async Task Metrics_JSON_logs_and_a_trace_follow_a_job_onto_another_node()
    {
        const string Trace = "0af7651916cd43dd8448eb211c80319c";
        await using Receiver collector = await Receiver.StartAsync();
        await using Site site = await Site.CreateAsync("postgres");
        string[] settings =
        [
            "JsonLogs=true",
            $"OTEL_EXPORTER_OTLP_ENDPOINT={collector.Url}",
            "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf",
            "OTEL_BSP_SCHEDULE_DELAY=100",
        ];
        Node api = await site.StartAsync(["Role=api", .. settings]);
        string id = (await api.SendAsync("POST", "jobs", Jobs.Quick, $"traceparent: 00-{Trace}-b7ad6b7169203331-01")).Success().Text("id");
        Assert.Contains("\nv2g_queue_depth 1\n", (await api.SendAsync("GET", "/metrics")).Text);

        Node worker = await site.StartAsync(["Role=worker", .. settings]);
        await worker.LoggedAsync("Succeeded");

        string metrics = (await worker.SendAsync("GET", "/metrics")).Text;
        Assert.All(
            [
                "v2g_queue_depth 0",
                "v2g_job_outcomes_total{status=\"succeeded\"} 1",
                "v2g_job_wait_seconds_count 1",
                "v2g_job_solve_seconds_count{model=\"rainflow\"} 1",
                "v2g_job_worst_gap_count{model=\"rainflow\"} 1",
            ],
            line => Assert.Contains(line, metrics));
        Assert.Equal(2, worker.Log.Split('\n').Count(line => (string?)JsonNode.Parse(line)!["JobId"] == id));
        await Shell.UntilAsync(() => Task.FromResult(collector.Requests.Any(request =>
            request.Body.AsSpan().IndexOf(Convert.FromHexString(Trace)) >= 0
                && Encoding.ASCII.GetString(request.Body).Contains("solve job"))));
        Assert.Equal(404, (await worker.SendAsync("GET", "jobs")).Status);
    }
}
