using static V2GService.Service.Tests.Support.LiveSites;

namespace V2GService.Service.Tests;

public class SiteTests(OnSqlite service) : IClassFixture<OnSqlite>
{
    private Node Api => service.Api;

    [Fact]
    public async Task A_site_is_made_told_read_changed_and_deleted()
    {
        string site = await Api.AddSiteAsync();
        (await Api.SendAsync("GET", site + "/plan")).Problem(409);

        JsonNode answer = await Api.TellAsync(site, News(0, 20, Car("a")));
        (JsonNode read, JsonNode plan) = (await Api.GetAsync(site), await Api.GetAsync(site + "/plan"));
        JsonNode changed = (await Api.SendAsync("PUT", site, read.DeepClone().AsObject().With("marginKw", 12))).Success();

        Assert.Equal((11, 35), (answer.Powers().Single(), answer.Number("targetKw")));
        Assert.Equal(plan.Text("planJobId"), answer.Text("planJobId"));
        Assert.Equal((9, false), (read["state"].Number("headroomKw"), (bool)read["state"].List("vehicles")[0]["isShort"]!));
        Assert.Equal(1, changed.Number("updates"));
        Assert.Equal(8, (await Api.TellAsync(site, News(1, 31, Car("a")))).Powers().Single());
        Assert.Contains(read.Text("id"), (await Api.GetAsync("sites")).List("items").Select(item => item.Text("id")));
        Assert.Equal(204, (await Api.SendAsync("DELETE", site)).Status);
        (await Api.SendAsync("GET", site)).Problem(404);
    }

    [Fact]
    public async Task The_past_is_the_meters_and_ids_stay_text()
    {
        string site = await Api.AddSiteAsync();
        await Api.TellAsync(site, News(0, 20, new { id = "=1+1", deliveredKwh = 0, powerKw = 0 }));
        await Api.TellAsync(site, News(15, 26, new { id = "=1+1", deliveredKwh = 1.5, powerKw = 6 }));
        await Api.TellAsync(site, News(20, 20));

        JsonNode period = Assert.Single((await Api.GetAsync(site + "/timeseries")).AsArray())!;
        string sessions = (await Api.SendAsync("GET", site + "/sessions?format=csv")).Text;

        Assert.Equal((26, 6), (period.Number("netKw"), period.Number("vehiclesKw")));
        Assert.Contains("'=1+1,2026-03-02T08:00:00+01:00,2026-03-02T08:20:00+01:00,1.5,", sessions);
        Assert.Empty((await Api.GetAsync(site + "/sessions?end=2026-03-02T07:10Z")).AsArray());
        Assert.Equal(["start"], (await Api.SendAsync("GET", site + "/timeseries?start=2020-01-01T00:00Z")).FaultPaths());
    }

    [Theory]
    [InlineData("""{"id": "a", "circuitId": "nowhere"}""", "vehicles[0].circuitId")]
    [InlineData("""{"id": "a", "powerKw": 1e9}""", "vehicles[0].powerKw")]
    [InlineData("""{"id": "a", "capacityKwh": 40, "energyKwh": 80}""", "vehicles[0].energyKwh")]
    [InlineData("""{"id": "a"}, {"id": "a"}""", "vehicles[1].id")]
    [InlineData("""{"powerKw": 1}""", "vehicles[0].id")]
    public async Task A_bad_update_is_refused_and_leaves_the_site_as_it_was(string vehicles, string path)
    {
        string site = await Api.AddSiteAsync();
        await Api.TellAsync(site, News(5, 20, Car("a")));
        string before = (await Api.GetAsync(site)).ToString();

        Reply bad = await Api.SendAsync(
            "POST", site + "/updates", $$"""{"now": "2026-03-02T09:00:00+01:00", "vehicles": [{{vehicles}}]}""");
        Reply old = await Api.SendAsync("POST", site + "/updates", News(4, 20));

        Assert.Contains(path, bad.FaultPaths());
        Assert.Contains("Nothing was changed", old.Problem(409));
        Assert.Equal(before, (await Api.GetAsync(site)).ToString());
    }

    [Theory]
    [InlineData("timeZone", "\"Mars/Olympus\"", "timeZone")]
    [InlineData("periodMinutes", "7", "periodMinutes")]
    [InlineData("marginKw", "41", "marginKw")]
    [InlineData("tariff", """{"importPricePerKwh": [0.2]}""", "tariff.rates")]
    [InlineData("tariff", """{"rates": [{"months": [1], "importPricePerKwh": 0.2}]}""", "tariff.rates")]
    [InlineData("historyInstanceId", "\"00000000-0000-0000-0000-000000000000\"", "historyInstanceId")]
    [InlineData("callbackUrl", "\"https://example.org\"", "callbackUrl")]
    public async Task A_bad_site_is_refused_at_its_field(string field, string value, string path) =>
        Assert.Equal([path], (await Api.SendAsync("POST", "sites", Office().With(field, JsonNode.Parse(value)))).FaultPaths());

    [Fact]
    public async Task A_stream_sends_each_plan_and_each_change_and_ends_with_its_site()
    {
        string site = await Api.AddSiteAsync();
        using HttpResponseMessage response = await Api.Http.GetAsync(site + "/events", HttpCompletionOption.ResponseHeadersRead);
        using StreamReader stream = new(await response.Content.ReadAsStreamAsync());
        async Task UntilAsync(string part)
        {
            while (!(await stream.ReadLineAsync().WaitAsync(Shell.Hang))!.Contains(part))
            {
            }
        }

        await UntilAsync("\"updates\":0");
        await Api.TellAsync(site, News(0, 20, Car("a")), wait: false);
        await UntilAsync("event: plan");
        await UntilAsync("\"plannedKwh\":60");
        await Api.SendAsync("DELETE", site);

        Assert.DoesNotContain("event: plan", await stream.ReadToEndAsync().WaitAsync(Shell.Hang));
    }
}

public class SiteAccessTests(WithKeys service) : IClassFixture<WithKeys>
{
    [Fact]
    public async Task A_key_that_is_limited_to_a_site_sees_and_changes_no_other()
    {
        const string Own = "X-Api-Key: depot-secret", Admin = "X-Api-Key: writer-secret";
        Task<Reply> SendAsync(string method, string path, object? body = null) => service.Api.SendAsync(method, path, body, Own);
        string other = "sites/" + (await service.Api.SendAsync("POST", "sites", Office().With("name", "Other"), Admin)).Success()["id"];
        string own = "sites/" + (await SendAsync("POST", "sites", Office())).Success()["id"];

        Reply[] refused =
        [
            await SendAsync("POST", "sites", Office().With("name", "Other")),
            await SendAsync("PUT", own, Office().With("name", "Other")),
            await SendAsync("PUT", own, Office().With("historyInstanceId", Guid.NewGuid())),
            await SendAsync("PUT", other, Office()),
            await SendAsync("DELETE", other),
            await SendAsync("POST", other + "/updates", News(0, 1)),
            await SendAsync("GET", $"sites/{Guid.NewGuid()}"),
            .. await Task.WhenAll(" /plan /ocpp /events /timeseries /sessions".Split(' ').Select(view => SendAsync("GET", other + view))),
        ];

        Assert.All(refused, reply => reply.Problem(403));
        Assert.Equal(["Depot"], (await SendAsync("GET", "sites")).Success().List("items").Select(item => item.Text("name")));
        Assert.Equal(200, (await SendAsync("POST", own + "/updates", News(0, 1))).Status);
    }
}
