using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>
/// Sees to it that no accepted job is lost: takes jobs back from silent workers, and queues those with no live queue entry.
/// </summary>
internal sealed class JobSweeper(Database database, DatabaseWatch watch, JobQueue queue, ServiceSettings settings, ILogger<JobSweeper> log)
    : RecurringTask(Interval, log)
{
    /// <summary>After an outage, living workers get this long to renew their leases before any is taken to be dead.</summary>
    private const double MostGraceSeconds = 5;

    /// <summary>Entries are delivered in order, so a job whose entry is lost soon is among the oldest that wait.</summary>
    private const int OldestChecked = 3;

    /// <summary>Short beside the shortest lease.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly TimeSpan _grace = TimeSpan.FromSeconds(Math.Min(MostGraceSeconds, settings.LeaseSeconds));

    /// <summary>A lease that was last renewed before an outage ended is found to have run out within this time.</summary>
    private readonly TimeSpan _excuse = TimeSpan.FromSeconds(settings.LeaseSeconds + MostGraceSeconds);

    private long _reachableSince = Stopwatch.GetTimestamp();
    private long _lastLook = Stopwatch.GetTimestamp();
    private long? _lastOutage;
    private HashSet<Guid> _suspects = [];

    /// <summary>For a database that this process owns alone: whatever was running has died, and the queue is empty.</summary>
    public async Task RecoverAsync(CancellationToken token)
    {
        await using V2GContext context = database.Open();
        IQueryable<JobRow> running = context.Jobs.Running();
        await TakeBackAsync(running, await running.ToListAsync(token), token);
        await context.Jobs.Waiting()
            .ExecuteUpdateAsync(set => set.SetProperty(job => job.QueueEntry, (string?)null), token);
        await queue.TryEnqueueAsync(await UnqueuedAsync(context, token));
    }

    protected override void OnFailure() => _lastOutage = _reachableSince = Stopwatch.GetTimestamp();

    protected override async Task RoundAsync(CancellationToken token)
    {
        await using V2GContext context = database.Open();
        if (database.IsShared)
        {
            await TakeBackSilentAsync(context, token);
        }

        // A job that has just been stored is about to be queued by its own request, so it must be seen twice.
        List<(Guid Id, int Attempt)> unqueued = await UnqueuedAsync(context, token);
        var oldest = await context.Jobs.Waiting().Where(job => job.QueueEntry != null)
            .OrderBy(job => job.Number)
            .Take(OldestChecked)
            .Select(job => new { job.Id, job.Attempt, job.QueueEntry }).ToListAsync(token);
        unqueued.AddRange(oldest.Where(job => !queue.IsAlive(job.QueueEntry!)).Select(job => (job.Id, job.Attempt)));
        await queue.TryEnqueueAsync(unqueued.Where(job => _suspects.Contains(job.Id)));
        _suspects = [.. unqueued.Select(job => job.Id).Except(_suspects)];
    }

    private static async Task<List<(Guid Id, int Attempt)>> UnqueuedAsync(V2GContext context, CancellationToken token)
    {
        var found = await context.Jobs.Waiting().Where(job => job.QueueEntry == null)
            .OrderBy(job => job.Number)
            .Select(job => new { job.Id, job.Attempt })
            .ToListAsync(token);
        return found.ConvertAll(job => (job.Id, job.Attempt));
    }

    private async Task TakeBackSilentAsync(V2GContext context, CancellationToken token)
    {
        // No lease can be renewed on a database that is frozen or read-only, though a read from it fails in neither case.
        await watch.RequireWritableAsync();
        IQueryable<JobRow> silent = context.Jobs.Silent();
        List<JobRow> found = await silent.ToListAsync(token);
        bool stalled = Stopwatch.GetElapsedTime(_lastLook) > Interval + DatabaseWatch.ProbePatience;
        _lastLook = Stopwatch.GetTimestamp();
        _reachableSince = stalled ? _lastLook : _reachableSince;
        if (Stopwatch.GetElapsedTime(_reachableSince) <= _grace)
        {
            return;
        }

        bool excused = _lastOutage is { } outage && Stopwatch.GetElapsedTime(outage) < _excuse;
        await (excused ? RequeueAsync(silent, found, token) : TakeBackAsync(silent, found, token));
        _suspects.UnionWith(found.Select(job => job.Id));
    }

    /// <summary>Counts no crash, since the worker may only have been cut off.</summary>
    private async Task RequeueAsync(IQueryable<JobRow> silent, List<JobRow> found, CancellationToken token)
    {
        foreach (JobRow lost in found)
        {
            using IDisposable? scope = log.ForJob(lost.Id);
            if (await JobStore.ChangeOneAsync(database.Topics, silent, lost.Id, set => set.Requeue(), token))
            {
                log.LeaseLostInOutage();
            }
        }
    }

    private async Task TakeBackAsync(IQueryable<JobRow> abandoned, List<JobRow> found, CancellationToken token)
    {
        foreach (JobRow lost in found)
        {
            using IDisposable? scope = log.ForJob(lost.Id);
            (int crashes, IQueryable<JobRow> own) = (lost.Crashes + 1, abandoned.Held(lost.Attempt));
            bool giveUp = crashes >= JobLife.MostCrashes;
            if (await JobStore.ChangeOneAsync(database.Topics, own, lost.Id, set => set.CountCrash(crashes), token))
            {
                log.WorkerLost(crashes, giveUp ? "has failed" : "is queued again");
                Telemetry.Ended(JobStatus.Failed, giveUp ? 1 : 0);
            }
        }
    }
}
