using System.Globalization;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Webhooks;

/// <summary>
/// Tells a job's callbackUrl that it has ended, signed as Standard Webhooks specifies. The job's row is the outbox, so a
/// delivery survives restarts and is made at least once, by whichever node claims it.
/// </summary>
internal sealed class WebhookSender(Database database, ServiceSettings settings, ILogger<WebhookSender> log) : RecurringTask(Interval, log)
{
    /// <summary>Sent side by side, so that one slow receiver holds up few others.</summary>
    private const int MostPerRound = 16;

    /// <summary>How soon after its job's end a webhook goes out.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    /// <summary>Receivers need only acknowledge; one that takes longer is tried again.</summary>
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(15);

    /// <summary>A new connection looks the name up again, so a receiver that has moved is found.</summary>
    private static readonly TimeSpan ConnectionLifetime = TimeSpan.FromMinutes(2);

    /// <summary>A redirect could lead to a host that is not listed.</summary>
    private readonly HttpClient _client = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, PooledConnectionLifetime = ConnectionLifetime })
    {
        Timeout = Timeout,
    };

    public static string Signature(byte[] key, string id, string timestamp, string body) =>
        "v1," + Convert.ToBase64String(HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"{id}.{timestamp}.{body}")));

    public override void Dispose()
    {
        _client.Dispose();
        base.Dispose();
    }

    protected override async Task RoundAsync(CancellationToken token)
    {
        List<JobRow> due;
        await using (V2GContext context = database.Open())
        {
            DateTime now = DateTime.UtcNow;
            due = await context.Jobs.Where(job => job.CallbackDueAt <= now && job.FinishedAt != null)
                .OrderBy(job => job.CallbackDueAt)
                .Take(MostPerRound)
                .ToListAsync(token);
        }

        await Task.WhenAll(due.Select(job => DeliverAsync(job, token)));
    }

    private async Task DeliverAsync(JobRow row, CancellationToken token)
    {
        using IDisposable? scope = log.ForJob(row.Id);
        int attempt = row.CallbackAttempts + 1;
        await using V2GContext context = database.Open();

        // The claim lasts longer than a request can, in case this node dies while it is out.
        int claimed = await context.Jobs.Where(job => job.Id == row.Id && job.CallbackAttempts == row.CallbackAttempts).ExecuteUpdateAsync(
            set => set
                .SetProperty(job => job.CallbackAttempts, attempt)
                .SetProperty(job => job.CallbackDueAt, DateTime.UtcNow + (2 * Timeout)),
            token);
        if (claimed == 0)
        {
            return;
        }

        Failure? failure = settings.Webhooks.Allows(row.CallbackUrl!)
            ? await SendAsync(Job.Of(row), token)
            : new Failure("the host is not listed on this node");
        DateTime? next = DateTime.UtcNow + failure?.PauseAfter(attempt);
        await context.Jobs.Where(job => job.Id == row.Id).ExecuteUpdateAsync(
            set => set.SetProperty(job => job.CallbackDueAt, next).SetProperty(job => job.CallbackDelivered, failure is null), token);
        if (failure is not null)
        {
            log.WebhookFailed(attempt, failure.Reason);
        }
    }

    /// <summary>Returns why it failed, or null.</summary>
    private async Task<Failure?> SendAsync(Job job, CancellationToken token)
    {
        string id = $"msg_{job.Id:N}", timestamp = DateTimeOffset.UtcNow.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        string type = $"job.{Json.Name(job.Status)}";
        string body = Json.Write(new { type, timestamp = job.FinishedAt, data = job with { Callback = null } });
        using HttpRequestMessage request = new(HttpMethod.Post, job.Callback!.Url);
        request.Content = new StringContent(body, new MediaTypeHeaderValue("application/json"));
        request.Headers.Add("webhook-id", id);
        request.Headers.Add("webhook-timestamp", timestamp);
        request.Headers.Add("webhook-signature", Signature(settings.Webhooks.Key!, id, timestamp, body));
        try
        {
            using HttpResponseMessage response = await _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, token);
            return response.IsSuccessStatusCode ? null : Failure.Of(response);
        }
        catch (HttpRequestException error)
        {
            return new Failure(error.HttpRequestError.ToString());
        }
        catch (TaskCanceledException) when (!token.IsCancellationRequested)
        {
            return new Failure("no answer in time");
        }
    }
}
