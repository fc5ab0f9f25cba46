namespace V2GService.Service.Tests;

public class AccessControlTests
{
    [Fact]
    public async Task Keys_give_read_or_write_access_and_are_never_logged()
    {
        await using Site site = await Site.CreateAsync("sqlite");
        string[] keys =
        [
            "ApiKeys__0__Key=reader-secret", "ApiKeys__0__Access=read", "ApiKeys__1__Key=writer-secret", "ApiKeys__1__Access=write",
        ];
        Node node = await site.StartAsync([.. keys, "Serilog__MinimumLevel__Default=Debug", "CorsOrigins__0=https://grafana.example"]);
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
