using System.Text.RegularExpressions;

namespace V2GService.Service.Tests;

public class AccessControlTests(WithKeys service) : IClassFixture<WithKeys>
{
    private const string Writer = "X-Api-Key: writer-secret", OtherWriter = "X-Api-Key: other-secret";

    [Fact]
    public async Task Keys_give_read_or_write_access_and_are_never_logged()
    {
        Node node = service.Api;
        string basic = "Authorization: Basic " + Convert.ToBase64String("any:writer-secret"u8);
        async Task<int> Status(string method, string path, params string[] headers) =>
            (await node.SendAsync(method, path, method == "POST" ? Jobs.Small : null, headers)).Status;

        Assert.Equal(401, await Status("GET", "jobs"));
        Assert.Equal(401, await Status("GET", "/API/v1/jobs"));
        Assert.Equal(401, await Status("GET", "jobs", "X-Api-Key: reader"));
        Assert.Equal(200, await Status("GET", "jobs", "X-Api-Key: reader-secret"));
        Assert.Equal(200, await Status("GET", "jobs", "Authorization: Bearer writer-secret"));
        Assert.Equal(403, await Status("POST", "instances", "X-Api-Key: reader-secret"));
        Assert.Equal(401, await Status("POST", "instances", basic));
        Assert.Equal(201, await Status("POST", "instances", "X-Api-Key: writer-secret"));
        Assert.Equal(401, await Status("GET", "/hangfire"));
        Assert.Equal(403, await Status("GET", "/hangfire", "X-Api-Key: reader-secret"));
        Assert.Equal(200, await Status("GET", "/hangfire", basic));
        Assert.Equal(401, await Status("GET", "/metrics"));
        Assert.Equal(200, await Status("GET", "/health/ready"));
        Assert.Equal(200, await Status("GET", "/"));
        Assert.Equal(200, await Status("GET", "/swagger/index.html"));
        foreach ((string origin, bool allowed) in new[] { ("https://grafana.example", true), ("https://other.example", false) })
        {
            Reply preflight = await node.SendAsync("OPTIONS", "jobs", null, $"Origin: {origin}", "Access-Control-Request-Method: POST");
            Assert.Equal(allowed, preflight.Response.Headers.Contains("Access-Control-Allow-Origin"));
        }

        Assert.Contains("Request finished", node.Log);
        Assert.DoesNotContain("secret", node.Log);
    }

    [Fact]
    public async Task Every_documented_route_but_health_needs_a_key_and_only_the_sites_own_take_a_site_key()
    {
        JsonNode document = await service.Api.GetAsync("/swagger/v1/swagger.json");
        List<string> open = [], documentedAsOpen = [];
        foreach ((string route, JsonNode? operations) in document["paths"]!.AsObject())
        {
            string path = Regex.Replace(route, "{[^}]+}", Guid.Empty.ToString());
            foreach ((string method, JsonNode? operation) in operations!.AsObject())
            {
                Task<Reply> SendAsync(params string[] headers) => service.Api.SendAsync(method.ToUpperInvariant(), path, null, headers);

                documentedAsOpen.AddRange(operation!["security"] is JsonArray { Count: 0 } ? [route] : []);
                if ((await SendAsync()).Status != 401)
                {
                    open.Add(route);
                }
                else if (!route.StartsWith("/api/v1/sites", StringComparison.Ordinal))
                {
                    Assert.Contains("limited to named sites", (await SendAsync("X-Api-Key: depot-secret")).Problem(403));
                }
            }
        }

        Assert.Equal(["/health/live", "/health/ready"], open.Order());
        Assert.Equal(open, documentedAsOpen);
        Assert.Equal(401, (await service.Api.SendAsync("GET", "/not-a-route")).Status);
        Assert.Equal(403, (await service.Api.SendAsync("GET", "/hangfire", null, "X-Api-Key: depot-secret")).Status);
        Assert.Equal(200, (await service.Api.SendAsync("GET", "/example.json")).Status);
    }

    [Fact]
    public async Task An_idempotency_key_belongs_to_its_sender_unless_it_was_stored_with_no_owner()
    {
        async Task<string> PostAsync(string sender, string key, string path = "jobs", object? body = null) =>
            (await service.Api.SendAsync("POST", path, body ?? Jobs.Quick, sender, "Idempotency-Key: " + key)).Success().Text("id");

        string first = await PostAsync(Writer, "k"), second = await PostAsync(OtherWriter, "k");

        Assert.NotEqual(first, second);
        Assert.Equal((first, second), (await PostAsync(Writer, "k"), await PostAsync(OtherWriter, "k")));

        await Shell.UntilAsync(async () => (await service.Api.SendAsync("GET", "jobs/" + first, null, Writer)).Text.Contains("succeeded"));
        var news = new { now = Jobs.Small.Start, schedule = 0 };
        string replan = await PostAsync(Writer, "r", $"jobs/{first}/replan", news);
        Assert.NotEqual(replan, await PostAsync(OtherWriter, "r", $"jobs/{first}/replan", news));

        // As earlier releases stored them.
        await service.Site.SqlAsync($"""
            UPDATE Jobs SET IdempotencyKey = 'old' WHERE lower(Id) = '{first}';
            UPDATE Jobs SET IdempotencyKey = 'old re-plan' WHERE lower(Id) = '{replan}'
            """);
        Assert.Equal((first, first), (await PostAsync(Writer, "old"), await PostAsync(OtherWriter, "old")));
        Assert.Equal(replan, await PostAsync(Writer, "old re-plan", $"jobs/{first}/replan", news));
    }

    [Fact]
    public async Task With_no_keys_foreign_hosts_and_origins_are_refused()
    {
        await using Site site = await Site.CreateAsync("sqlite");
        Node node = await site.StartAsync();

        Assert.Contains("Host", (await node.SendAsync("GET", "jobs", null, "Host: rebound.example")).Problem(403));
        Assert.Contains("origins", (await node.SendAsync("POST", "instances", Jobs.Small, "Origin: https://other.example")).Problem(403));
        Assert.Contains("origins", (await node.SendAsync("POST", "instances", Jobs.Small, "Origin: null")).Problem(403));
        Assert.Equal(
            201, (await node.SendAsync("POST", "instances", Jobs.Small, $"Origin: http://{node.Http.BaseAddress!.Authority}")).Status);
        Assert.Single(node.Log.Split('\n'));
    }
}
