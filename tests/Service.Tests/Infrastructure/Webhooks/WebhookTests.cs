using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Webhooks;

namespace V2GService.Service.Tests;

[Collection(nameof(WebhookTests))]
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
        Assert.Equal(Signature(key, headers, body), headers["webhook-signature"]);
        Assert.Equal(("job.succeeded", job[5..]), (JsonNode.Parse(body).Text("type"), JsonNode.Parse(body)!["data"].Text("id")));
    }

    [Fact]
    public async Task A_receiver_that_hangs_holds_up_no_other_and_both_secrets_sign_during_a_rotation()
    {
        byte[][] keys = [RandomNumberGenerator.GetBytes(32), RandomNumberGenerator.GetBytes(32)];
        TaskCompletionSource released = new();
        await using Receiver slow = await Receiver.StartAsync((_, response) => response.OnStarting(() => released.Task));
        await using Receiver quick = await Receiver.StartAsync();
        await using Site site = await Site.CreateAsync("postgres");
        Node node = await site.StartAsync(
            "Role=api",
            "Webhooks__AllowedHosts__0=127.0.0.1",
            $"Webhooks__Secret=whsec_{Convert.ToBase64String(keys[0])}",
            $"Webhooks__PreviousSecret=whsec_{Convert.ToBase64String(keys[1])}");
        string[] urls = [.. Enumerable.Range(0, WebhookSender.MostPerReceiver + 2).Select(i => $"{slow.Url}{i}"), $"{quick.Url}"];
        foreach (string callbackUrl in urls)
        {
            await node.StartJobAsync(new { instance = Jobs.Small, callbackUrl });
        }

        await site.SqlAsync("""UPDATE "Jobs" SET "Status" = 'Cancelled', "FinishedAt" = now()""");
        await Shell.UntilAsync(() => Task.FromResult(!quick.Requests.IsEmpty));

        Assert.Equal(2L, await site.SqlAsync("""SELECT COUNT(*) FROM "Jobs" WHERE "CallbackAttempts" = 0"""));
        released.SetResult();
        await Shell.UntilAsync(async () => await site.SqlAsync("""SELECT bool_and("CallbackDelivered") FROM "Jobs" """) is true);
        Assert.DoesNotContain("failed", node.Log);
        (_, Dictionary<string, string> headers, byte[] body) = Assert.Single(quick.Requests);
        Assert.Equal(keys.Select(key => Signature(key, headers, body)), headers["webhook-signature"].Split(' '));
    }

    [Fact]
    public void Pauses_are_spread_by_a_fifth_either_way_but_never_below_Retry_After()
    {
        Random random = new(1);
        double[] Pauses(Failure failure) => [.. Enumerable.Range(0, 200).Select(_ => failure.PauseAfter(3, random)!.Value.TotalSeconds)];

        double[] pauses = Pauses(new Failure("status 500"));

        Assert.InRange(pauses.Min(), 48, 50);
        Assert.InRange(pauses.Max(), 70, 72);
        Assert.Equal(60, Pauses(new Failure("status 429", RetryAfter: TimeSpan.FromSeconds(60))).Min());
    }

    [Fact]
    public void A_malformed_previous_secret_is_named()
    {
        ServiceSettings settings = new() { Webhooks = { PreviousSecret = "whsec_short" } };

        Assert.Contains("PreviousSecret", Assert.Single(settings.Problems(postgres: false)));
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

    private static string Signature(byte[] key, Dictionary<string, string> headers, byte[] body)
    {
        byte[] signed = [.. Encoding.UTF8.GetBytes($"{headers["webhook-id"]}.{headers["webhook-timestamp"]}."), .. body];
        return "v1," + Convert.ToBase64String(HMACSHA256.HashData(key, signed));
    }
}
