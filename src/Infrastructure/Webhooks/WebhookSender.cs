using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Webhooks;

/// <summary>
/// Starts the deliveries that are due, and waits for none of them. The job's row is the outbox, so a delivery survives restarts and is
/// made at least once, by whichever node claims it.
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
        while (_underWay.Count < MostInAll && await NextDueAsync(context, token) is { } row)
        {
            int claimed = await context.Jobs.Where(job => job.Id == row.Id && job.CallbackAttempts == row.CallbackAttempts)
                .ExecuteUpdateAsync(
                    set => set
                        .SetProperty(job => job.CallbackAttempts, row.CallbackAttempts + 1)
                        .SetProperty(job => job.CallbackDueAt, DateTime.UtcNow + ClaimedFor),
                    token);
            if (claimed == 1)
            {
                _underWay.Add((ReceiverOf(row.CallbackUrl!), DeliverAsync(row, token)));
            }
        }
    }

    /// <summary>A URL up to the slash after its host, as it was written, so that the database can match it.</summary>
    private static string ReceiverOf(string url) => string.Join('/', url.Split('/').Take(3)) + "/";

    private Task<JobRow?> NextDueAsync(V2GContext context, CancellationToken token)
    {
        DateTime now = DateTime.UtcNow;
        IQueryable<JobRow> due = context.Jobs.Where(job => job.CallbackDueAt <= now && job.FinishedAt != null);
        foreach ((string busy, _) in _underWay.CountBy(each => each.Receiver).Where(count => count.Value >= MostPerReceiver))
        {
            due = due.Where(job => !(job.CallbackUrl + "/").StartsWith(busy));
        }

        return due.OrderBy(job => job.CallbackDueAt).ThenBy(job => job.Number).FirstOrDefaultAsync(token);
    }

    /// <summary>If the outcome cannot be stored, the claim runs out and the message is sent again.</summary>
    private async Task DeliverAsync(JobRow row, CancellationToken token)
    {
        using IDisposable? scope = log.ForJob(row.Id);
        int attempt = row.CallbackAttempts + 1;
        try
        {
            Failure? failure = await _client.SendAsync(Job.Of(row), token);
            DateTime? next = DateTime.UtcNow + failure?.PauseAfter(attempt, Random.Shared);
            await using V2GContext context = database.Open();
            await context.Jobs.Where(job => job.Id == row.Id).ExecuteUpdateAsync(
                set => set.SetProperty(job => job.CallbackDueAt, next).SetProperty(job => job.CallbackDelivered, failure is null), token);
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
