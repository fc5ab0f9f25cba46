using Hangfire;
using Hangfire.Common;
using Hangfire.States;
using Hangfire.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>Hangfire as the messenger. An entry carries only a job's id, and a second entry for one job is harmless.</summary>
internal sealed class JobQueue(Database database, ILogger<JobQueue> log)
{
    /// <summary>None, so Hangfire retries nothing: attempts are counted in the job's own row.</summary>
    public static IJobFilterProvider Filters { get; } = new JobFilterCollection();

    /// <summary>Queues jobs that are waiting. A failure is left for the sweeper to make up for.</summary>
    public async Task TryEnqueueAsync(IEnumerable<(Guid Id, int Attempt)> jobs)
    {
        BackgroundJobClient client = new(database.Queue, Filters);
        foreach ((Guid id, int attempt) in jobs)
        {
            try
            {
                string entry = await OwnThread.RunAsync(() => client.Enqueue<JobRunner>(runner => runner.Run(id)));
                await RecordAsync(id, attempt, entry);
            }
            catch (Exception error) when (error is BackgroundJobClientException || DatabaseErrors.IsOutage(error))
            {
                log.NotQueued(id, error.GetBaseException().Message);
                return;
            }
        }
    }

    /// <summary>Asks the next idle worker to help with a job. If that fails, the job's owner does without.</summary>
    public void TryInvite(Guid jobId, int attempt, int seat)
    {
        try
        {
            new BackgroundJobClient(database.Queue, Filters).Enqueue<GuestRunner>(runner => runner.Run(jobId, attempt, seat));
        }
        catch (Exception error) when (error is BackgroundJobClientException || DatabaseErrors.IsOutage(error))
        {
            log.DatabaseAway(error.GetBaseException().Message);
        }
    }

    /// <summary>Notes a waiting job's entry, by which the sweeper knows that it has one.</summary>
    public async Task RecordAsync(Guid id, int attempt, string entry)
    {
        await using V2GContext context = database.Open();
        await context.Jobs.Waiting().Where(job => job.Id == id && job.Attempt == attempt)
            .ExecuteUpdateAsync(set => set.SetProperty(job => job.QueueEntry, entry));
    }

    /// <summary>Whether an entry has yet to be delivered, or is being delivered.</summary>
    public bool IsAlive(string entry)
    {
        using IStorageConnection connection = database.Queue.GetConnection();
        string? state = connection.GetStateData(entry)?.Name;
        return state == EnqueuedState.StateName || state == ProcessingState.StateName;
    }
}
