using System.Security.Cryptography;
using System.Text;

namespace V2GService.Service.Tests;

public class WebhookTests(OnSqlite service) : IClassFixture<OnSqlite>
{
    [Fact]
    public async Task A_webhook_is_signed_retried_sent_only_to_listed_hosts_and_never_redirected()
    {
        byte[] key = RandomNumberGenerator.GetBytes(32);
        await using Receiver unlisted = await Receiver.StartAsync();
        await using Receiver receiver = await Receiver.StartAsync(
            (count, response) => (response.StatusCode, response.Headers.Location) = (count == 1 ? 307 : 204, unlisted.Url.ToString()));
        await using Site site = await Site.CreateAsync("sqlite");
        Node node = await site.StartAsync(
            $"Webhooks__AllowedHosts__0={receiver.Url.Authority}", $"Webhooks__Secret=whsec_{Convert.ToBase64String(key)}");

        static async Task<string[]> RefusalAsync(Node by, object callbackUrl) =>
            (await by.SendAsync("POST", "jobs", new { instance = Jobs.Small, callbackUrl })).FaultPaths();

        Assert.Equal(["callbackUrl"], await RefusalAsync(service.Api, receiver.Url));
        Assert.Equal(["callbackUrl"], await RefusalAsync(node, unlisted.Url));
        Assert.Equal(["callbackUrl"], await RefusalAsync(node, $"http://{receiver.Url.Authority}@{unlisted.Url.Authority}/"));
        string job = await node.SolveAsync(new { instance = Jobs.Small, callbackUrl = receiver.Url + "hook" });
        await Shell.UntilAsync(async () => (bool)(await node.GetAsync(job))["callback"]!["delivered"]!);

        Assert.Empty(unlisted.Requests);
        Assert.Equal(2, receiver.Requests.Count);
        Assert.Single(receiver.Requests.Select(request => request.Headers["webhook-id"]).Distinct());
        (_, Dictionary<string, string> headers, byte[] body) = receiver.Requests.Last();
        byte[] signed = [.. Encoding.UTF8.GetBytes($"{headers["webhook-id"]}.{headers["webhook-timestamp"]}."), .. body];
        Assert.Equal("v1," + Convert.ToBase64String(HMACSHA256.HashData(key, signed)), headers["webhook-signature"]);
        Assert.Equal(("job.succeeded", job[5..]), (JsonNode.Parse(body).Text("type"), JsonNode.Parse(body)!["data"].Text("id")));
    }
}
