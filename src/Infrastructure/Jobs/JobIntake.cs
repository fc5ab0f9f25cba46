using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Infrastructure.Jobs;

/// <summary>
/// Accepts jobs. A job is accepted once its row is committed; if queueing it then fails, <see cref="JobSweeper"/> makes up for it.
/// </summary>
internal sealed class JobIntake(Database database, JobQueue queue, ServiceSettings settings)
{
    public static JobRow NewRow(Guid instanceId, Lot lot, SolveOptions options, string? callbackUrl = null) => new()
    {
        InstanceId = instanceId,
        InstanceName = lot.Instance.Name,
        Options = Json.Write(options),
        Total = options.Points,
        TraceParent = Activity.Current?.Id,
        CallbackUrl = callbackUrl,
        CallbackDueAt = callbackUrl is null ? null : DateTime.UnixEpoch,
    };

    public void CheckOptions(SolveOptions options, Faults faults) =>
        OptionRules.Check(options, faults, settings.Limits.MaxSteps, settings.Limits.MaxTimeLimitSeconds);

    /// <summary>Why a job would not fit into the memory that it may use; null if it would.</summary>
    public string? WhyTooLarge(Lot lot, SolveOptions options) => WhyTooLarge(lot, options, settings);

    public static string? WhyTooLarge(Lot lot, SolveOptions options, ServiceSettings settings)
    {
        if (OptionRules.WhyRefused(lot, options) is { } reason)
        {
            return reason;
        }

        long needed = MemoryEstimate.For(lot, options, settings.ThreadsPerJob);
        if (needed <= settings.JobMemoryBytes)
        {
            return null;
        }

        long neededMb = (needed / Limits.BytesPerMb) + 1, allowedMb = settings.JobMemoryBytes / Limits.BytesPerMb;
        return $"This job would need about {neededMb} MB, and the limit MaxJobMemoryMb is {allowedMb}. "
            + $"Memory grows with the {lot.Stays.Length} vehicles, with each stay's periods, and with steps: "
            + "use longer periods or a shorter horizon"
            + (options.Formulation == Formulation.BigM ? ", or the windows formulation." : ".");
    }

    public void CheckFits(Lot lot, SolveOptions options, string path)
    {
        if (WhyTooLarge(lot, options) is { } reason)
        {
            throw new InvalidInputException(path, reason);
        }
    }

    /// <summary>The job that this key has already made, if any.</summary>
    public async Task<Job?> RepeatAsync(Idempotency? idempotency, CancellationToken token)
    {
        // A key that was stored with no owner, by an earlier release or with no API keys set, is everyone's.
        await using V2GContext context = database.Open();
        JobRow? earlier = idempotency is null
            ? null
            : await context.Jobs.Where(job => job.IdempotencyKey == idempotency.StoredKey || job.IdempotencyKey == idempotency.Key)
                .OrderBy(job => job.Number)
                .FirstOrDefaultAsync(token);
        if (idempotency is null || earlier is null)
        {
            return null;
        }

        return earlier.RequestHash == idempotency.RequestHash
            ? Job.Of(earlier)
            : throw new RefusalException(
                RefusalKind.Unprocessable,
                $"This Idempotency-Key made job {earlier.Id} from another request. Use a new key for a new request.");
    }

    /// <param name="job">The job.</param>
    /// <param name="others">Rows to be stored with it, all or none.</param>
    /// <param name="idempotency">Of concurrent requests with one key, the database lets one win; the others get its job.</param>
    /// <param name="token">Cancels the request.</param>
    public async Task<Job> SubmitAsync(JobRow job, IEnumerable<object> others, Idempotency? idempotency, CancellationToken token)
    {
        (job.IdempotencyKey, job.RequestHash) = (idempotency?.StoredKey, idempotency?.RequestHash);
        try
        {
            await SubmitAsync([job], others, token);
            return Job.Of(job);
        }
        catch (Exception error) when (idempotency is not null && (DatabaseErrors.IsDuplicate(error) || error is RefusalException))
        {
            return await RepeatAsync(idempotency, token) ?? throw error as RefusalException
                ?? new RefusalException(RefusalKind.Conflict, "The job with this Idempotency-Key was deleted just now. Try again.");
        }
    }

    public async Task SubmitAsync(IReadOnlyList<JobRow> jobs, IEnumerable<object> others, CancellationToken token)
    {
        await using (V2GContext context = database.Open())
        {
            int waiting = await context.Jobs.Waiting().CountAsync(token);
            if (waiting + jobs.Count > settings.Limits.MaxQueuedJobs)
            {
                throw new RefusalException(
                    RefusalKind.TooMany,
                    $"{waiting} jobs are waiting, and {jobs.Count} more would pass the limit MaxQueuedJobs of "
                        + $"{settings.Limits.MaxQueuedJobs}.");
            }

            context.AddRange(others.Concat(jobs));
            try
            {
                await context.SaveChangesAsync(token);
            }
            catch (Exception error) when (DatabaseErrors.IsBrokenReference(error))
            {
                throw new RefusalException(RefusalKind.Conflict, "The instance was deleted just now.");
            }
        }

        await queue.TryEnqueueAsync(jobs.Select(job => (job.Id, job.Attempt)));
    }
}
