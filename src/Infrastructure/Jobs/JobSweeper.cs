using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>
/// Sees to it that no accepted job is lost: takes jobs back from silent workers, and queues those with no live queue entry.
/// </summary>
internal sealed class JobSweeper(Database database, JobQueue queue, ServiceSettings settings, ILogger<JobSweeper> log)
    : RecurringTask(Interval, log)
{
    /// <summary>One death may be chance or a neighbour's doing. After it the job runs alone, and two more are its own.</summary>
    public const int MostCrashes = 3;

    /// <summary>After an outage, living workers get this long to renew their leases before any is taken to be dead.</summary>
    private const double MostGraceSeconds = 5;

    /// <summary>Entries are delivered in order, so a job whose entry is lost soon is among the oldest that wait.</summary>
    private const int OldestChecked = 3;

    /// <summary>Short beside the shortest lease.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly TimeSpan _grace = TimeSpan.FromSeconds(Math.Min(MostGraceSeconds, settings.LeaseSeconds));
    private long _reachableSince = Stopwatch.GetTimestamp();
    private HashSet<Guid> _suspects = [];

    /// <summary>For a database that this process owns alone: whatever was running has died, and the queue is empty.</summary>
    public async Task RecoverAsync(CancellationToken token)
    {
        await using V2GContext context = database.Open();
        await TakeBackAsync(context.Jobs.Where(job => job.Status == JobStatus.Running), token);
        await context.Jobs.Where(job => job.Status == JobStatus.Queued)
            .ExecuteUpdateAsync(set => set.SetProperty(job => job.QueueEntry, (string?)null), token);
        await queue.TryEnqueueAsync(await UnqueuedAsync(context, token));
    }

    protected override void OnFailure() => _reachableSince = Stopwatch.GetTimestamp();

    protected override async Task RoundAsync(CancellationToken token)
    {
        await using V2GContext context = database.Open();
        if (database.IsShared && Stopwatch.GetElapsedTime(_reachableSince) > _grace)
        {
            IQueryable<JobRow> silent = context.Jobs.Where(job => job.Status == JobStatus.Running && job.LeaseUntil < DateTime.UtcNow);
            _suspects.UnionWith(await TakeBackAsync(silent, token));
        }

        // A job that has just been stored is about to be queued by its own request, so it must be seen twice.
        List<(Guid Id, int Attempt)> unqueued = await UnqueuedAsync(context, token);
        var oldest = await context.Jobs.Where(job => job.Status == JobStatus.Queued && job.QueueEntry != null)
            .OrderBy(job => job.Number)
            .Take(OldestChecked)
            .Select(job => new { job.Id, job.Attempt, job.QueueEntry }).ToListAsync(token);
        unqueued.AddRange(oldest.Where(job => !queue.IsAlive(job.QueueEntry!)).Select(job => (job.Id, job.Attempt)));
        await queue.TryEnqueueAsync(unqueued.Where(job => _suspects.Contains(job.Id)));
        _suspects = [.. unqueued.Select(job => job.Id).Except(_suspects)];
    }

    private static async Task<List<(Guid Id, int Attempt)>> UnqueuedAsync(V2GContext context, CancellationToken token)
    {
        var found = await context.Jobs.Where(job => job.Status == JobStatus.Queued && job.QueueEntry == null)
            .OrderBy(job => job.Number)
            .Select(job => new { job.Id, job.Attempt })
            .ToListAsync(token);
        return found.ConvertAll(job => (job.Id, job.Attempt));
    }

    private async Task<IEnumerable<Guid>> TakeBackAsync(IQueryable<JobRow> abandoned, CancellationToken token)
    {
        var found = await abandoned.Select(job => new { job.Id, job.Attempt, job.Crashes }).ToListAsync(token);
        foreach (var lost in found)
        {
            using IDisposable? scope = log.ForJob(lost.Id);
            bool giveUp = lost.Crashes + 1 >= MostCrashes;
            Notice reason = new(
                "workerCrashed",
                $"The worker died {MostCrashes} times while solving this job, so it is not tried again. "
                    + "It may need more memory than the worker has.");
            int changed = await JobStore.ChangeAsync(
                abandoned.Where(job => job.Id == lost.Id && job.Attempt == lost.Attempt),
                set =>
                    (giveUp ? JobStore.End(set, JobStatus.Failed, reason) : JobStore.Requeue(set))
                        .SetProperty(job => job.Crashes, lost.Crashes + 1),
                token);
            if (changed == 1)
            {
                log.WorkerLost(lost.Crashes + 1, giveUp ? "has failed" : "is queued again");
                Telemetry.Ended(JobStatus.Failed, giveUp ? 1 : 0);
            }
        }

        return found.Select(job => job.Id);
    }
}
