using static V2GService.Service.Tests.Support.LiveSites;

namespace V2GService.Service.Tests;

/// <summary>What a live site does when things fail, on PostgreSQL with the API and the worker apart.</summary>
public class SiteFailureTests(OnPostgres service) : IClassFixture<OnPostgres>
{
    private const int Day = 24 * 60;

    private Node Api => service.Api;

    [Fact]
    public async Task When_plans_fail_the_last_one_is_followed_and_then_all_share_under_the_target()
    {
        JsonNode history = await Api.PostAsync("instances", Jobs.Small);
        string site = await Api.AddSiteAsync(Office().With("horizonHours", 2).With("historyInstanceId", history.Text("id")));
        await Api.TellAsync(site, News((16 * 60) - 15, 20, new { id = "a" }));

        // The next day's lesson cannot be read.
        await service.Site.SqlAsync($"""UPDATE "SiteHistories" SET "Body" = '\x09' WHERE "SiteId" = '{site[6..]}'""");
        JsonNode stale = await Api.TellAsync(site, News((16 * 60) + 20, 31, new { id = "a" }));
        JsonNode shared = await Api.TellAsync(site, News(18 * 60, 36, new { id = "a" }, new { id = "b" }));

        Assert.Equal(["planFailed", "planStale"], stale.Codes());
        Assert.Equal([11], stale.Powers());
        Assert.Equal(["planFailed", "noPlan"], shared.Codes());
        Assert.All(shared.Powers(), kw => Assert.InRange(kw, 4.14, 7));
        Assert.InRange(25 + shared.Powers().Sum(), 34.9, shared.Number("targetKw") + 0.01);
        Assert.Contains(
            $"v2g_site_fallbacks_total{{site=\"{site[6..]}\",name=\"Depot\"}} 2", (await Api.SendAsync("GET", "/metrics")).Text);
    }

    [Fact]
    public async Task When_the_meter_falls_silent_the_forecast_stands_in_with_a_wider_margin()
    {
        string site = await Api.AddSiteAsync(Office().With("tariff", JsonNode.Parse("""{"rates": [{"importPricePerKwh": 0.2}]}""")));
        JsonNode metered = await Api.TellAsync(site, News(0, 30, Car("a")));

        JsonNode silent = await Api.TellAsync(site, News(5, null, Car("a")));

        Assert.Equal((10, 6), (metered.Powers().Single(), silent.Powers().Single()));
        Assert.Equal(["meterSilent"], silent.Codes());
    }

    [Fact]
    public async Task When_updates_stop_the_set_points_end_and_every_charger_ever_seen_falls_back_to_a_safe_share()
    {
        string site = await Api.AddSiteAsync(Office().With("clock", "wall"));
        double past = (DateTimeOffset.UtcNow - Monday).TotalMinutes - 20;
        await Api.TellAsync(site, News(past - 1, 20, new { id = "a", chargerId = "wall", evseId = 2, powerKw = 0 }));
        await Api.TellAsync(site, News(past, 20, new { id = "b", chargerId = "wall", evseId = 1, phases = 3, powerKw = 0 }));

        JsonNode profiles = await Api.GetAsync(site + "/ocpp?version=1.6");
        JsonNode[][] periods = [.. profiles.List("profiles").Skip(1)
            .Select(call => call["request"]!["csChargingProfiles"]!["chargingSchedule"].List("chargingSchedulePeriod"))];

        Assert.Contains("updatesStopped", (await Api.GetAsync(site))["state"].Codes());
        Assert.Equal(["b", null], profiles.List("profiles").Skip(1).Select(call => (string?)call["vehicleId"]));
        Assert.InRange(periods[0][0].Number("limit"), 15, 16);
        Assert.Equal(0, periods[1][0].Number("limit"));

        // Two EVSEs at 14 A on three phases take 19.3 of the 20 kW that are left.
        Assert.All(periods, own => Assert.Equal((900, 14), (own[^1].Number("startPeriod"), own[^1].Number("limit"))));
        Assert.Equal(["now"], (await Api.SendAsync("POST", site + "/updates", News(past + 60, 20))).FaultPaths());
    }

    [Fact]
    public async Task As_months_pass_only_the_metered_past_and_the_sessions_grow()
    {
        string site = await Api.AddSiteAsync();
        string own = $"\"Id\" = '{site[6..]}'";
        Task<object?> SizeAsync() => service.Site.SqlAsync($"""SELECT length("State") + length("Plan") FROM "Sites" WHERE {own}""");
        async Task<int> PlayAsync(int day)
        {
            await Api.TellAsync(site, News(day * Day, 20, new { id = $"ev-{day}" }));
            await Api.TellAsync(site, News((day * Day) + 30, 31, new { id = $"ev-{day}" }));
            return (int)(await SizeAsync())!;
        }

        (long jobs, long instances) = (await service.Site.CountAsync("Jobs"), await service.Site.CountAsync("Instances"));
        List<int> sizes = [];
        for (int day = 0; day < 90; day += 10)
        {
            sizes.Add(await PlayAsync(day));
        }

        Assert.InRange(sizes[^1], 1, 1.3 * sizes[1]);
        Assert.Equal((jobs, instances), (await service.Site.CountAsync("Jobs"), await service.Site.CountAsync("Instances")));
        Assert.Equal(8, (await Api.GetAsync(site + "/sessions?start=2026-03-01T00:00Z")).AsArray().Count);
        await Api.SendAsync("DELETE", site);
        Assert.Equal(0L, await service.Site.SqlAsync($"""SELECT COUNT(*) FROM "SitePeriods" WHERE "SiteId" = '{site[6..]}'"""));
    }

    [Fact]
    public async Task A_plan_goes_ahead_of_the_jobs_that_fill_every_worker()
    {
        string[] jobs = [await Api.StartJobAsync(Jobs.Lengthy), await Api.StartJobAsync(Jobs.Lengthy)];
        await Api.WaitAsync(jobs[0], "running");

        JsonNode answer = await Api.TellAsync(await Api.AddSiteAsync(), News(0, 20, Car("a")));

        Assert.Empty(answer.Codes());
        Assert.Equal("queued", (await Api.GetAsync(jobs[1])).Text("status"));
        await Task.WhenAll(jobs.Reverse().Select(job => Api.PostAsync(job + "/cancel")));
    }

    [Fact]
    public async Task With_no_worker_all_share_and_updates_on_two_nodes_count_once_and_all_outlasts_a_restart_of_everything()
    {
        await using Server server = await Server.StartAsync();
        await using Receiver receiver = await Receiver.StartAsync();
        await using var cluster = Site.On(server.Connection);
        string[] hooks =
            [$"Webhooks__AllowedHosts__0={receiver.Url.Authority}", $"Webhooks__Secret=whsec_{Convert.ToBase64String(new byte[24])}"];
        Node[] nodes = await Task.WhenAll(cluster.StartAsync(["Role=api", .. hooks]), cluster.StartAsync("Role=api"));
        string site = await nodes[0].AddSiteAsync(Office().With("callbackUrl", receiver.Url.ToString()));

        JsonNode first = await nodes[0].TellAsync(site, News(0, 27, Car("a"), Car("b", 2)), wait: false);
        JsonNode[] answers = await Task.WhenAll(
            Enumerable.Range(0, 20).Select(i => nodes[i % 2].TellAsync(site, News(15, 38), wait: false)));
        await Task.WhenAll(nodes.Select(node => node.SignalAsync("KILL")));
        await server.RunAsync("stop");
        await server.RunAsync("start");
        Node again = await cluster.StartAsync(hooks);
        await Shell.UntilAsync(() => Task.FromResult(!receiver.Requests.IsEmpty));
        JsonNode read = await again.GetAsync(site);

        Assert.Equal(["noPlan"], first.Codes());
        Assert.All(first.Powers(), kw => Assert.Equal(6.5, kw, 0.2));
        Assert.All(answers, answer => Assert.Equal(first.Text("planJobId"), answer.Text("planJobId")));
        Assert.Equal(21, read.Number("updates"));
        Assert.Equal(44.5, read["state"]!["month"].Numbers("peaksKw").Single(), 0.01);
        Assert.Equal((2, 1), (await cluster.CountAsync("SiteSessions"), await cluster.CountAsync("SitePeriods")));
        Assert.Equal(first.Text("planJobId"), JsonNode.Parse(receiver.Requests.First().Body)!["data"].Text("planJobId"));
        Assert.Equal(38, (await again.GetAsync(site + "/plan")).Numbers("otherLoadKw")[0]);
    }
}
