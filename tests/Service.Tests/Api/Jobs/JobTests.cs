namespace V2GService.Service.Tests;

[Collection(nameof(SharedOnSqlite))]
public sealed class JobTestsOnSqlite(OnSqlite service) : JobTests(service);

[Collection(nameof(SharedOnPostgres))]
public sealed class JobTestsOnPostgres(OnPostgres service) : JobTests(service);

public abstract class JobTests(Deployment service)
{
    private Node Api => service.Api;

    [Fact]
    public async Task An_instance_keeps_its_offsets_and_text_and_can_be_posted_again()
    {
        Instance instance = Jobs.Small with
        {
            Name = "'; DROP TABLE \"Jobs\"; -- ü🔋",
            Start = Lots.Start.ToOffset(TimeSpan.FromHours(5.5)),
            Vehicles = [Lots.Car(until: 9)],
        };

        Reply created = await Api.SendAsync("POST", "instances", instance);
        JsonNode read = await Api.GetAsync(created.Response.Headers.Location!.ToString()), again = await Api.PostAsync("instances", read);

        Assert.Equal(201, created.Status);
        Assert.Equal(created.Json.ToJsonString(), read.ToJsonString());
        Assert.Equal(
            (instance.Name, "2024-06-03T13:30:00+05:30", "leavesAfterEnd"),
            (read.Text("name"), read.Text("start"), read.List("warnings")[0].Text("code")));
        Assert.NotEqual(read.Text("id"), again.Text("id"));
        Assert.Equal(read["vehicles"]!.ToJsonString(), again["vehicles"]!.ToJsonString());
    }

    [Fact]
    public async Task A_job_gives_a_front_and_a_checked_schedule_for_every_key()
    {
        string instanceId = (await Api.PostAsync("instances", Jobs.Small with { Vehicles = [Lots.Car(until: 9)] })).Text("id");

        Reply accepted = await Api.SendAsync("POST", "jobs", new { instanceId, options = new { steps = 3 } });
        string job = accepted.Response.Headers.Location!.ToString();
        JsonNode done = await Api.WaitAsync(job, "succeeded"), front = await Api.GetAsync(job + "/front");

        Assert.Equal((202, 4, 4), (accepted.Status, done["progress"].Number("done"), done["progress"].Number("total")));
        Assert.True((bool)front["complete"]!);
        Assert.Equal("leavesAfterEnd", front.List("warnings")[0].Text("code"));
        foreach (JsonNode point in front.List("points"))
        {
            JsonNode schedule = await Api.CheckedScheduleAsync(job, $"{point["index"]}", point.Number("budgetPpm"));
            Assert.Equal(point["metrics"]!.ToJsonString(), schedule["metrics"]!.ToJsonString());
        }

        Assert.Equal(
            (await Api.GetAsync($"{job}/schedules/{front["kneeIndex"]}")).ToJsonString(),
            (await Api.GetAsync(job + "/schedules/knee")).ToJsonString());
        Assert.Equal(front["baselines"]!["g2v"].Number("ramp"), (await Api.CheckedScheduleAsync(job, "g2v", 0))["metrics"].Number("ramp"));
        Assert.Equal(5, (await Api.CheckedScheduleAsync(job, "uncontrolled", 0)).List("vehicles")[0].Numbers("energyKwh").Length);
        Assert.Contains("0 to 3", (await Api.SendAsync("GET", job + "/schedules/4")).Problem(404));
        await service.Worker.LoggedAsync($"{done["id"]} Succeeded");
    }

    [Fact]
    public async Task Lists_are_newest_first_filtered_and_paged()
    {
        string instanceId = (await Api.PostAsync("instances", Jobs.Small)).Text("id");
        List<string> posted = [], listed = [];
        for (int i = 0; i < 5; i++)
        {
            posted.Insert(0, await Api.SolveAsync(new { instanceId, options = new { budgetsPpm = new[] { i } } }));
        }

        for (string? cursor = ""; cursor is not null;)
        {
            JsonNode page = await Api.GetAsync($"jobs?instanceId={instanceId}&status=succeeded&limit=2&cursor={cursor}");
            listed.AddRange(page.List("items").Select(job => "jobs/" + job["id"]));
            cursor = (string?)page["next"];
        }

        Assert.Equal(posted, listed);
        Assert.Empty((await Api.GetAsync($"jobs?instanceId={instanceId}&status=failed")).List("items"));
        Assert.Equal(instanceId, (await Api.GetAsync("instances?limit=1")).List("items")[0].Text("id"));
        Assert.Equal(["status"], (await Api.SendAsync("GET", "jobs?status=done")).FaultPaths());
        Assert.Equal(["cursor", "limit"], (await Api.SendAsync("GET", "jobs?cursor=x&limit=0")).FaultPaths());
    }

    [Fact]
    public async Task A_cancel_reaches_the_worker_and_keeps_the_points_found()
    {
        string running = await Api.StartJobAsync(Jobs.Endless()), waiting = await Api.StartJobAsync(Jobs.Endless());
        await Api.ProvenPointsAsync(running);
        Assert.Empty((await Api.GetAsync(waiting + "/front")).List("points"));
        Assert.Contains(
            "may still change",
            (await Api.SendAsync("POST", running + "/replan", new { now = Jobs.Ten.Start, schedule = 0 })).Problem(409));

        await Api.PostAsync(waiting + "/cancel");
        Assert.Equal("cancelled", (await Api.PostAsync(running + "/cancel")).Text("status"));
        string kept = (await Api.GetAsync(running + "/front")).ToJsonString();

        await service.Worker.LoggedAsync($"{running[5..]} Stopped");
        string next = await Api.SolveAsync(Jobs.Quick);
        Assert.Equal(kept, (await Api.GetAsync(running + "/front")).ToJsonString());
        Assert.True((await Api.CheckedScheduleAsync(running, "7", 88))["metrics"].Number("dischargedKwh") > 0);
        Assert.Equal(0, (await Api.GetAsync(waiting)).Number("attempts"));
        Assert.Equal("succeeded", (await Api.PostAsync(next + "/cancel")).Text("status"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Deleting_a_running_job_or_its_instance_stops_the_work_and_leaves_no_rows(bool byInstance)
    {
        (long fronts, long schedules) = (await service.Site.CountAsync("Fronts"), await service.Site.CountAsync("Schedules"));
        string job = await Api.StartJobAsync(Jobs.Endless()), instance = "instances/" + (await Api.GetAsync(job))["instanceId"];
        await Api.ProvenPointsAsync(job);

        Assert.Contains("cascade", (await Api.SendAsync("DELETE", instance)).Problem(409));
        Assert.Equal(204, (await Api.SendAsync("DELETE", byInstance ? instance + "?cascade=true" : job)).Status);

        await service.Worker.LoggedAsync($"{job[5..]} Stopped");
        Assert.Equal((fronts, schedules), (await service.Site.CountAsync("Fronts"), await service.Site.CountAsync("Schedules")));
        Assert.Equal(404, (await Api.SendAsync("GET", job)).Status);
        Assert.Equal(byInstance ? 404 : 204, (await Api.SendAsync("DELETE", instance)).Status);
    }

    [Fact]
    public async Task An_instance_is_renamed_in_place_and_nothing_else_of_it_changes()
    {
        string job = await Api.SolveAsync(Jobs.Quick), instance = "instances/" + (await Api.GetAsync(job))["instanceId"];
        JsonNode expected = await Api.GetAsync(instance);
        expected["name"] = "Yard";

        JsonNode renamed = (await Api.SendAsync("PATCH", instance, new { name = "Yard" })).Success();

        Assert.True(JsonNode.DeepEquals(expected, renamed));
        Assert.Equal("Yard", (await Api.GetAsync(job)).Text("instanceName"));
        Assert.Contains((await Api.GetAsync("instances")).List("items"), each => each.Text("name") == "Yard");
        Assert.Equal(["name", "start"], (await Api.SendAsync("PATCH", instance, new { start = 1 })).FaultPaths().Order());
        Assert.Equal(404, (await Api.SendAsync("PATCH", $"instances/{Guid.Empty}", new { name = "Yard" })).Status);
    }

    [Fact]
    public async Task Twenty_concurrent_posts_with_one_key_make_one_job()
    {
        (long jobs, long instances) = (await service.Site.CountAsync("Jobs"), await service.Site.CountAsync("Instances"));

        Reply[] replies = await Task.WhenAll(
            Enumerable.Range(0, 20).Select(_ => Api.SendAsync("POST", "jobs", Jobs.Quick, "Idempotency-Key: once")));

        Assert.Single(replies.Select(reply => reply.Success().Text("id")).Distinct());
        Assert.Equal((jobs + 1, instances + 1), (await service.Site.CountAsync("Jobs"), await service.Site.CountAsync("Instances")));
        Assert.Contains("another request", (await Api.SendAsync("POST", "jobs", Jobs.Endless(), "Idempotency-Key: once")).Problem(422));
        await Api.WaitAsync("jobs/" + replies[0].Json["id"], "succeeded");
    }

    [Fact]
    public async Task A_job_that_cannot_solve_G2V_in_time_fails_with_that_reason()
    {
        string job = await Api.StartJobAsync(new { instance = Lots.Benchmark("lot-1000"), options = new { timeLimitSeconds = 0.001 } });

        Assert.Equal("timeLimit", (await Api.WaitAsync(job, "failed"))["error"].Text("code"));
    }

    [Fact]
    public async Task Events_bring_points_as_they_are_found_and_resume_after_a_reconnect()
    {
        string job = await Api.StartJobAsync(Jobs.Lengthy);
        string? line, lastId = null;
        using (StreamReader first = new(await Api.Http.GetStreamAsync(job + "/events")))
        {
            while ((line = await first.ReadLineAsync()) != "event: point")
            {
                lastId = line!.StartsWith("id: ", StringComparison.Ordinal) ? line[4..] : lastId;
            }
        }

        Reply rest = await Api.SendAsync("GET", job + "/events", null, $"Last-Event-ID: {lastId ?? "0"}");
        string[][] events = [.. rest.Text.Split("\n\n", StringSplitOptions.RemoveEmptyEntries).Select(block => block.Split('\n'))];

        JsonNode[] points = [.. events.Where(lines => lines[0] == "event: point").Select(lines => JsonNode.Parse(lines[1][6..])!)];
        Assert.Equal(
            (await Api.GetAsync(job + "/front")).List("points").Select(point => point.ToJsonString()),
            points.GroupBy(point => point.Number("index")).OrderBy(same => same.Key).Select(same => same.Last().ToJsonString()));
        Assert.Equal("succeeded", JsonNode.Parse(events[^1][2][6..]).Text("status"));
        Assert.Equal(204, (await Api.SendAsync("GET", job + "/events", null, "Last-Event-ID: " + events[^1][1][4..])).Status);
    }

    [Fact]
    public async Task A_job_links_to_its_newest_replan_and_its_stream_can_wait_for_one()
    {
        string job = await Api.SolveAsync(Jobs.Quick);
        async Task<string> ReplanAsync()
        {
            string id = (await Api.PostAsync(job + "/replan", new { now = Jobs.Small.Start, schedule = 0 })).Text("id");
            Assert.Null((await Api.WaitAsync("jobs/" + id, "succeeded"))["successorId"]);
            return id;
        }

        using HttpResponseMessage waiting =
            await Api.Http.GetAsync(job + "/events?until=replaced", HttpCompletionOption.ResponseHeadersRead);
        Assert.DoesNotContain("event: replaced", (await Api.SendAsync("GET", job + "/events")).Text);

        string first = await ReplanAsync();
        Assert.Contains($"event: replaced\ndata: {{\"successorId\":\"{first}\"}}\n\n", await waiting.Content.ReadAsStringAsync());

        string second = await ReplanAsync();
        Assert.Equal(second, (await Api.GetAsync(job)).Text("successorId"));
        Assert.Equal(["until"], (await Api.SendAsync("GET", job + "/events?until=never")).FaultPaths());
    }

    [Fact]
    public async Task A_report_shows_any_schedule_and_warns_once_a_replan_has_replaced_it()
    {
        string job = await Api.SolveAsync(Jobs.Quick);

        Reply report = await Api.SendAsync("GET", job + "/report");

        Assert.Equal("text/html; charset=utf-8", report.Response.Content.Headers.ContentType!.ToString());
        Assert.Contains($"{(await Api.GetAsync(job + "/front"))["kneeIndex"]} (this plan)", report.Text);
        Assert.DoesNotContain("out of date", report.Text);
        Assert.Contains("comes with no proof", (await Api.SendAsync("GET", job + "/report?schedule=g2v")).Text);
        Assert.Contains("0 to 2", (await Api.SendAsync("GET", job + "/report?schedule=9")).Problem(404));

        string replan = "jobs/" + (await Api.PostAsync(job + "/replan", new { now = Jobs.Small.Start.AddHours(1), schedule = 0 }))["id"];
        await Api.WaitAsync(replan, "succeeded");
        Reply later = await Api.SendAsync("GET", job + "/report", null, $"If-None-Match: {report.Response.Headers.ETag}");
        Assert.Contains($"out of date: job {replan[5..]}", later.Text.Split("The answer")[0]);
        Assert.Contains("Planned again at 3 Jun 2024 09:00", (await Api.SendAsync("GET", replan + "/report")).Text);
    }

    [Fact]
    public async Task A_study_fans_out_and_sums_up_without_its_lost_job()
    {
        string blocker = await Api.StartJobAsync(Jobs.Endless());
        JsonNode posted = await Api.PostAsync(
            "studies", """{"fleets": 3, "vehicles": 4, "options": {"degradationModel": "rainflow", "steps": 3}}""");
        string study = "studies/" + posted["id"];
        await Api.PostAsync($"jobs/{posted.List("settings")[0].List("jobIds")[0]}/cancel");
        await Api.PostAsync(blocker + "/cancel");

        JsonNode[] settings = (await Api.WaitAsync(study, "succeeded")).List("settings");

        Assert.Equal(
            [(0.15, 0.025, 2), (0.15, 0.05, 3), (0.3, 0.025, 3), (0.3, 0.05, 3.0)],
            settings.Select(each => (each.Number("solarShare"), each.Number("evShare"), each.Number("succeeded"))));
        JsonNode[] fronts = await Task.WhenAll(settings[3].List("jobIds").Select(id => Api.GetAsync($"jobs/{id}/front")));
        IEnumerable<double> cuts = fronts.Select(front => front.List("points")[^1]["metrics"].Number("rampDownReduction"));
        Assert.Equal(cuts.Order(), settings[3]["v2gReduction"]!.AsObject().Select(figure => (double)figure.Value!));
        Assert.Equal(204, (await Api.SendAsync("DELETE", study)).Status);
        Assert.Equal(404, (await Api.SendAsync("GET", $"jobs/{settings[3].List("jobIds")[0]}")).Status);
    }

    [Fact]
    public async Task A_study_ends_when_its_jobs_fail_or_it_is_cancelled()
    {
        const string Hopeless = """{"fleets": 1, "vehicles": 1000, "options": {"timeLimitSeconds": 0.001}}""";
        string failing = "studies/" + (await Api.PostAsync("studies", Hopeless))["id"];
        Assert.Equal(4, (await Api.WaitAsync(failing, "failed")).Number("failedJobs"));

        JsonNode cancelled = await Api.PostAsync($"studies/{(await Api.PostAsync("studies", "{}"))["id"]}/cancel");
        Assert.Equal(("cancelled", 20), (cancelled.Text("status"), cancelled["progress"].Number("done")));
    }

    [Fact]
    public async Task A_chain_of_replans_keeps_the_past_and_passes_the_check()
    {
        Instance day = Lots.Benchmark("paper-solar30-ev50");
        string job = await Api.SolveAsync(new { instance = day, options = new { budgetsPpm = (int[])[20], targetGap = 0.05 } });
        JsonNode before = await Api.GetAsync(job + "/schedules/0");
        double budget = Math.Max(20, before["metrics"].Number("rainflowPpm"));
        (DateTimeOffset arrival, DateTimeOffset departure) = (day.Start.AddHours(3), day.Start.AddHours(11));
        var late = new { id = "late", arrival, departure, capacityKwh = 60, arrivalKwh = 20, requestedKwh = 20 };
        (double Hour, int Free, object[]? Vehicles, IEnumerable<double>? Solar)[] news =
        [
            (3.1, 13, [late], null),
            (5, 20, [new { id = "ev-4", departure = day.Start.AddHours(6) }, new { id = "ev-3", measuredKwh = 30 }], null),
            (7, 28, null, day.SolarKw!.Value.Select(kw => 0.7 * kw)),
        ];
        foreach ((double hour, int free, object[]? vehicles, IEnumerable<double>? solarKw) in news)
        {
            JsonNode child = await Api.PostAsync(job + "/replan", new { now = day.Start.AddHours(hour), schedule = 0, vehicles, solarKw });
            Assert.Equal(job, "jobs/" + child["parentId"]);
            await Api.WaitAsync(job = "jobs/" + child["id"], "succeeded");

            JsonNode after = await Api.CheckedScheduleAsync(job, "0", budget);
            JsonNode point = Assert.Single((await Api.GetAsync(job + "/front")).List("points"));
            Assert.Equal(budget, point.Number("budgetPpm"));
            Assert.Equal(before.Numbers("netLoadKw")[..free], after.Numbers("netLoadKw")[..free]);
            Assert.All(
                before.List("vehicles").Zip(after.List("vehicles")),
                pair => Assert.Equal(pair.First.Numbers("powerKw")[..free], pair.Second.Numbers("powerKw")[..free]));
            before = after;
        }

        JsonNode shortfall = Assert.Single(before.List("shortfalls"));
        Assert.Equal(("ev-4", "stayTooShort"), (shortfall.Text("vehicleId"), shortfall.Text("cause")));
        Assert.Equal(30, before.List("vehicles")[2].Numbers("energyKwh")[20], 1e-9);
        Assert.Single(before.List("vehicles")[2].List("corrections"));

        Task<Reply> ReplanAsync(double hour, string schedule) =>
            Api.SendAsync("POST", job + "/replan", new { now = day.Start.AddHours(hour), schedule });

        Assert.Equal(["now"], (await ReplanAsync(6, "knee")).FaultPaths());
        Assert.Equal(["schedule"], (await ReplanAsync(8, "7")).FaultPaths());
        Assert.Equal(0, (await ReplanAsync(8, "g2v")).Success()["options"].Numbers("budgetsPpm").Single());
    }
}
