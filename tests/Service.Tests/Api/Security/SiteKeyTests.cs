using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using V2GService.Api.Http;
using V2GService.Api.Operations;
using V2GService.Api.Security;
using V2GService.Infrastructure;

namespace V2GService.Service.Tests;

public class SiteKeyTests
{
    private const string Listed = "0198c5f2-7a41-7c3e-9d10-5b2f6e8a4c77", Other = "0198c5f2-7a41-7c3e-9d10-000000000000";

    [Fact]
    public async Task A_site_key_reaches_only_marked_endpoints_and_there_only_its_own_sites()
    {
        ServiceSettings settings = Read("Sites:0=Depot", "Sites:1=" + Listed.ToUpperInvariant());
        settings.ApiKeys.Add(new ApiKey { Key = "unlimited", Access = Access.Read });
        WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Services.AddAccessControl(settings);
        await using WebApplication app = builder.Build();
        app.UseProblems();
        app.UseAccessControl(settings);
        app.MapGet("/unmarked", () => TypedResults.Ok());
        app.MapGroup("/marked").AllowSiteKeys().Map("/{id}/{name}", (Guid id, string name, Caller caller) => caller.RequireSite(id, name));
        await app.StartAsync();
        using HttpClient http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(app.Urls.First()) };

        (string Method, string Path, string Key, int Status)[] cases =
        [
            ("GET", "/unmarked", "wrong", 401), ("GET", "/unmarked", "limited", 403), ("GET", "/unmarked", "unlimited", 200),
            ("GET", $"/marked/{Listed}/Depot", "wrong", 401), ("POST", $"/marked/{Listed}/Depot", "limited", 403),
            ("GET", $"/marked/{Listed}/Office", "limited", 200), ("GET", $"/marked/{Other}/Depot", "limited", 200),
            ("GET", $"/marked/{Other}/depot", "limited", 403), ("GET", $"/marked/{Other}/{Listed.ToUpperInvariant()}", "limited", 403),
            ("GET", $"/marked/{Other}/Office", "unlimited", 200),
        ];
        foreach ((string method, string path, string key, int status) in cases)
        {
            using HttpRequestMessage request = new(new HttpMethod(method), path) { Headers = { { "X-Api-Key", key } } };
            using HttpResponseMessage response = await http.SendAsync(request);
            Assert.Equal((method, path, key, status), (method, path, key, (int)response.StatusCode));
        }
    }

    [Theory]
    [InlineData("Sites=Depot")]
    [InlineData("Sites=")]
    [InlineData("Sites:0= ")]
    [InlineData("Site:0=Depot")]
    public void A_mistyped_list_of_sites_stops_the_start_rather_than_lift_the_limit(string setting) =>
        Assert.Contains("V2G__ApiKeys__n__Sites__", Assert.Throws<StartupException>(() => Read(setting)).Message);

    [Fact]
    public void A_keys_stored_id_never_changes()
    {
        DefaultHttpContext context = new() { Request = { Headers = { ["X-Api-Key"] = "limited" } } };

        Assert.Equal("9e588d1f0316c508f3d2cc60", new KeyRing(Read().ApiKeys).Identify(context.Request, allowBasic: false)!.Id);
    }

    private static ServiceSettings Read(params string[] ofTheKey)
    {
        string[] settings = ["Key=limited", "Access=read", .. ofTheKey];
        string[] arguments = [.. settings.Select(setting => "V2G:ApiKeys:0:" + setting)];
        return SettingsReader.Read(new ConfigurationBuilder().AddCommandLine(arguments).Build()).Settings;
    }
}
