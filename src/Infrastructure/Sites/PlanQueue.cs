using Hangfire;
using Hangfire.States;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Sites;

/// <summary>Asks for sites' plans. The site's row is the truth: an entry on the queue only tells a worker to look there.</summary>
internal sealed class PlanQueue(Database database, ServiceSettings settings, ILogger<PlanQueue> log)
{
    /// <summary>
    /// Queues a plan, unless one is queued or running. One that no worker has held for a lease's time is queued again, in case its entry
    /// was lost or its worker died.
    /// </summary>
    /// <returns>The job's id.</returns>
    public async Task<Guid?> AskAsync(Guid id)
    {
        (Guid jobId, DateTime now) = (Guid.CreateVersion7(), DateTime.UtcNow);
        DateTime overdue = now.AddSeconds(-settings.LeaseSeconds);
        await using V2GContext context = database.Open();
        IQueryable<SiteRow> own = context.Sites.Where(row => row.Id == id);
        int asked = await own.Where(row => row.PlanQueuedAt == null || row.PlanQueuedAt < overdue)
            .Where(row => row.PlanLeaseUntil == null || row.PlanLeaseUntil < now)
            .ExecuteUpdateAsync(set => set
                .SetProperty(row => row.PlanJobId, row => row.PlanJobId ?? jobId)
                .SetProperty(row => row.PlanQueuedAt, now));
        Guid? job = await own.Select(row => row.PlanJobId ?? row.PlannedBy).SingleOrDefaultAsync();
        if (asked == 1)
        {
            await OwnThread.RunAsync(() => TryEnqueue(id));
        }

        return job;
    }

    /// <summary>For a database that this process owns alone: whatever was being planned has died, and the queue is empty.</summary>
    public async Task RecoverAsync(CancellationToken token)
    {
        await using V2GContext context = database.Open();
        await context.Sites.ExecuteUpdateAsync(
            set => set.SetProperty(row => row.PlanQueuedAt, (DateTime?)null).SetProperty(row => row.PlanLeaseUntil, (DateTime?)null),
            token);
    }

    private void TryEnqueue(Guid id)
    {
        try
        {
            new BackgroundJobClient(database.Queue, JobQueue.Filters)
                .Create<PlanRunner>(runner => runner.Run(id), new EnqueuedState(Database.LiveQueue));
        }
        catch (Exception error) when (error is BackgroundJobClientException || DatabaseErrors.IsOutage(error))
        {
            log.DatabaseAway(error.GetBaseException().Message);
        }
    }
}
