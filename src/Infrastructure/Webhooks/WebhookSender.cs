using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Webhooks;

/// <summary>
/// Starts the deliveries that are due, and waits for none of them. A job's or a site's row is the outbox, so a delivery survives
/// restarts and is made at least once, by whichever node claims it.
/// </summary>
internal sealed class WebhookSender(Database database, ServiceSettings settings, ILogger<WebhookSender> log) : RecurringTask(Interval, log)
{
    /// <summary>Under way at once. A receiver that has its share holds up only its own messages.</summary>
    public const int MostPerReceiver = 16;

    /// <summary>Bounds the sockets of a node.</summary>
    private const int MostInAll = 16 * MostPerReceiver;

    /// <summary>How soon after its job's end a webhook goes out.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    /// <summary>Longer than a request can take, in case this node dies while it is out.</summary>
    private static readonly TimeSpan ClaimedFor = 2 * WebhookClient.Timeout;

    private readonly WebhookClient _client = new(settings.Webhooks);
    private readonly List<(string Receiver, Task Delivery)> _underWay = [];

    public override void Dispose()
    {
        _client.Dispose();
        base.Dispose();
    }

    protected override async Task RoundAsync(CancellationToken token)
    {
        _underWay.RemoveAll(each => each.Delivery.IsCompleted);
        await using V2GContext context = database.Open();
        await StartAsync(context.Jobs.Where(job => job.FinishedAt != null), Ended, token);
        await StartAsync(context.Sites, Planned, token);
    }

    private static Message Ended(JobRow row) =>
        new(row.Id, $"job.{Json.Name(row.Status)}", Job.Of(row).FinishedAt, Job.Of(row) with { Callback = null });

    /// <summary>Always of the latest plan, so a receiver that was away gets no backlog.</summary>
    private static Message Planned(SiteRow row) => new(
        row.PlannedBy!.Value, "site.planned", InstanceStore.Utc(row.PlannedAt!.Value), new { siteId = row.Id, planJobId = row.PlannedBy });

    /// <summary>A URL up to the slash after its host, as it was written, so that the database can match it.</summary>
    private static string ReceiverOf(string url) => string.Join('/', url.Split('/').Take(3)) + "/";

    private async Task StartAsync<TRow>(IQueryable<TRow> rows, Func<TRow, Message> message, CancellationToken token)
        where TRow : CallingRow
    {
        while (_underWay.Count < MostInAll && await NextDueAsync(rows, token) is { } due)
        {
            int claimed = await rows.Where(row => row.Id == due.Id && row.CallbackAttempts == due.CallbackAttempts)
                .Where(row => row.CallbackDueAt == due.CallbackDueAt)
                .ExecuteUpdateAsync(
                    set => set
                        .SetProperty(row => row.CallbackAttempts, due.CallbackAttempts + 1)
                        .SetProperty(row => row.CallbackDueAt, DateTime.UtcNow + ClaimedFor),
                    token);
            if (claimed == 1)
            {
                _underWay.Add((ReceiverOf(due.CallbackUrl!), DeliverAsync(due, message(due), token)));
            }
        }
    }

    private Task<TRow?> NextDueAsync<TRow>(IQueryable<TRow> rows, CancellationToken token)
        where TRow : CallingRow
    {
        DateTime now = DateTime.UtcNow;
        IQueryable<TRow> due = rows.Where(row => row.CallbackDueAt <= now);
        foreach ((string busy, _) in _underWay.CountBy(each => each.Receiver).Where(count => count.Value >= MostPerReceiver))
        {
            due = due.Where(row => !(row.CallbackUrl + "/").StartsWith(busy));
        }

        return due.OrderBy(row => row.CallbackDueAt).ThenBy(row => row.Number).FirstOrDefaultAsync(token);
    }

    /// <summary>If the outcome cannot be stored, the claim runs out and the message is sent again.</summary>
    private async Task DeliverAsync<TRow>(TRow row, Message message, CancellationToken token)
        where TRow : CallingRow
    {
        using IDisposable? scope = log.ForJob(message.Id);
        int attempt = row.CallbackAttempts + 1;
        try
        {
            Failure? failure = await _client.SendAsync(row.CallbackUrl!, message, token);
            DateTime? next = DateTime.UtcNow + failure?.PauseAfter(attempt, Random.Shared);
            await using V2GContext context = database.Open();
            await context.Set<TRow>().Where(own => own.Id == row.Id && own.CallbackAttempts == attempt).ExecuteUpdateAsync(
                set => set.SetProperty(own => own.CallbackDueAt, next).SetProperty(own => own.CallbackDelivered, failure is null), token);
            if (failure is not null)
            {
                log.WebhookFailed(attempt, failure.Reason);
            }
        }
        catch (Exception error) when (!token.IsCancellationRequested)
        {
            log.RoundFailed(nameof(WebhookSender), error.Message, DatabaseErrors.IsOutage(error) ? null : error);
        }
    }
}
