using V2GService.Infrastructure.Storage;
using Change = Microsoft.EntityFrameworkCore.Query.UpdateSettersBuilder<V2GService.Infrastructure.Storage.JobRow>;

namespace V2GService.Infrastructure.Jobs;

/// <summary>
/// The life of a job, in order. Each step is one conditional update of its row: a query below says which rows may take it, and a change
/// below says what becomes of them. Whoever comes second finds no row, so two nodes need no lock between them.
/// </summary>
/// <remarks>
/// <code>
/// Step       Rows      Change             Taken by      When
/// queued     a new one                    JobIntake     A request is accepted. JobQueue then tells Hangfire
/// claimed    Waiting   Claim              JobLease      Hangfire hands the job to a JobRunner
/// renewed    Held      Renew              JobLease      At each heartbeat. A miss stops the solver
/// helped     none      none               GuestRunner   Idle workers take points from the OwnerBoard. Only the owner writes the job
/// saved      Held      Save               JobLease      The front has grown. A complete one ends the job as succeeded
/// failed     Held      End                JobLease      The solver gave up
/// retried    Held      Requeue            JobLease      The worker is stopping
/// retried    Silent    Requeue            JobSweeper    The lease ran out while the database was away
/// retried    Silent    CountCrash         JobSweeper    The worker died. The last of MostCrashes ends the job as failed
/// cancelled  Open      End                JobStore      A user asks
/// </code>
/// A new attempt goes on from the front that was last saved.
/// </remarks>
internal static class JobLife
{
    /// <summary>One death may be chance or a neighbour's doing. After it the job runs alone, and two more are its own.</summary>
    public const int MostCrashes = 3;

    private static readonly Notice Crashed = new(
        "workerCrashed",
        $"The worker died {MostCrashes} times while solving this job, so it is not tried again. "
            + "It may need more memory than the worker has.");

    public static IQueryable<JobRow> Waiting(this IQueryable<JobRow> jobs) => jobs.Where(job => job.Status == JobStatus.Queued);

    public static IQueryable<JobRow> Running(this IQueryable<JobRow> jobs) => jobs.Where(job => job.Status == JobStatus.Running);

    /// <summary>Running in this attempt. A worker whose job was cancelled, deleted or taken back can write nothing.</summary>
    public static IQueryable<JobRow> Held(this IQueryable<JobRow> jobs, int attempt) => jobs.Running().Where(job => job.Attempt == attempt);

    /// <summary>Running on a lease that has run out, by the database's clock.</summary>
    public static IQueryable<JobRow> Silent(this IQueryable<JobRow> jobs) => jobs.Running().Where(job => job.LeaseUntil < DateTime.UtcNow);

    public static IQueryable<JobRow> Open(this IQueryable<JobRow> jobs) =>
        jobs.Where(job => job.Status == JobStatus.Queued || job.Status == JobStatus.Running);

    public static Change Claim(this Change set, int attempt, DateTime? startedAt, double leaseSeconds) => set.Renew(leaseSeconds)
        .SetProperty(job => job.Status, JobStatus.Running)
        .SetProperty(job => job.Attempt, attempt)
        .SetProperty(job => job.StartedAt, startedAt);

    public static Change Renew(this Change set, double leaseSeconds) =>
        set.SetProperty(job => job.LeaseUntil, _ => DateTime.UtcNow.AddSeconds(leaseSeconds));

    public static Change Save(this Change set, int done, int total, bool isComplete) => (isComplete ? set.End(JobStatus.Succeeded) : set)
        .SetProperty(job => job.Done, done)
        .SetProperty(job => job.Total, total);

    public static Change Requeue(this Change set) => set
        .SetProperty(job => job.Status, JobStatus.Queued)
        .SetProperty(job => job.QueueEntry, (string?)null)
        .SetProperty(job => job.LeaseUntil, (DateTime?)null);

    /// <param name="set">The update.</param>
    /// <param name="crashes">How many there have been, with this one.</param>
    public static Change CountCrash(this Change set, int crashes) =>
        (crashes >= MostCrashes ? set.End(JobStatus.Failed, Crashed) : set.Requeue()).SetProperty(job => job.Crashes, crashes);

    public static Change End(this Change set, JobStatus status, Notice? error = null) => set
        .SetProperty(job => job.Status, status)
        .SetProperty(job => job.Error, error is null ? null : Json.Write(error))
        .SetProperty(job => job.FinishedAt, DateTime.UtcNow)
        .SetProperty(job => job.LeaseUntil, (DateTime?)null);
}
