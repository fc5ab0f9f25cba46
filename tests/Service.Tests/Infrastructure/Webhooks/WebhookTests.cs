using System.Globalization;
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

    [Fact]
    public async Task A_410_ends_the_attempts_and_Retry_After_puts_the_next_one_off_by_up_to_a_day()
    {
        string inThreeHours = DateTime.UtcNow.AddHours(3).ToString("R", CultureInfo.InvariantCulture);
        (int Status, string RetryAfter, double? Hours)[] answers =
            [(410, "1", null), (429, "7200", 2), (503, inThreeHours, 3), (503, "999999999", 24)];
        await using Receiver receiver = await Receiver.StartAsync(
            (count, response) => (response.StatusCode, response.Headers.RetryAfter, _) = answers[count - 1]);
        await using Site site = await Site.CreateAsync("sqlite");
        string secret = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));
        Node node = await site.StartAsync($"Webhooks__AllowedHosts__0={receiver.Url.Authority}", $"Webhooks__Secret=whsec_{secret}");

        foreach ((_, _, double? hours) in answers)
        {
            string job = await node.SolveAsync(new { instance = Jobs.Small, callbackUrl = receiver.Url });
            await node.LoggedAsync($"{job[5..]} Webhook attempt 1 failed");

            object? due = await site.SqlAsync(
                "SELECT round(24 * (julianday(CallbackDueAt) - julianday('now'))) FROM Jobs ORDER BY Number DESC");
            Assert.Equal(hours, due as double?);
            Assert.False((bool)(await node.GetAsync(job))["callback"]!["delivered"]!);
        }
    }
}
