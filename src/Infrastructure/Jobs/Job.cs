using System.Globalization;
using System.Text.Json.Serialization;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>How far a job, a study or a question has come.</summary>
/// <param name="Done">Points that need no more work; for a study, jobs that have ended; for a question, stages.</param>
/// <param name="Total">How many there are in all.</param>
internal sealed record Progress(int Done, int Total);

/// <summary>The webhook that is sent when a job ends.</summary>
/// <param name="Url">Where to.</param>
/// <param name="Attempts">How often it has been sent.</param>
/// <param name="Delivered">Whether the receiver has answered with a 2xx status.</param>
internal sealed record Callback(string Url, int Attempts, bool Delivered);

/// <summary>One solve of one instance.</summary>
/// <param name="Id">Its id.</param>
/// <param name="InstanceId">The instance being solved.</param>
/// <param name="InstanceName">That instance's label.</param>
/// <param name="Status">Where it stands.</param>
/// <param name="Progress">How many points are finished.</param>
/// <param name="Options">The options, with defaults filled in.</param>
/// <param name="Error">Why it failed; null otherwise.</param>
/// <param name="CreatedAt">When it was accepted.</param>
/// <param name="StartedAt">When a worker last took it.</param>
/// <param name="FinishedAt">When it ended.</param>
/// <param name="Attempts">How many times a worker has taken it.</param>
/// <param name="ParentId">For a re-plan, the job whose schedule was being followed.</param>
/// <param name="SuccessorId">The newest re-plan of this job that has succeeded. If set, this job's schedules are out of date.</param>
/// <param name="Now">For a re-plan, the moment from which it plans.</param>
/// <param name="StudyId">The study that it belongs to, if any.</param>
/// <param name="Callback">Its webhook, if one was asked for.</param>
internal sealed record Job(
    Guid Id, Guid InstanceId, string InstanceName, JobStatus Status, Progress Progress, SolveOptions Options, Notice? Error,
    DateTimeOffset CreatedAt, DateTimeOffset? StartedAt, DateTimeOffset? FinishedAt, int Attempts,
    Guid? ParentId, Guid? SuccessorId, DateTimeOffset? Now, Guid? StudyId, Callback? Callback)
{
    /// <summary>The question that it belongs to, if any.</summary>
    public Guid? QuestionId { get; private init; }

    [JsonIgnore]
    public int Revision { get; private init; }

    [JsonIgnore]
    public bool HasEnded => Status is not (JobStatus.Queued or JobStatus.Running);

    public static Job Of(JobRow row) => new(
        row.Id,
        row.InstanceId,
        row.InstanceName,
        row.Status,
        new Progress(row.Done, row.Total),
        Json.Read<SolveOptions>(row.Options),
        row.Error is null ? null : Json.Read<Notice>(row.Error),
        InstanceStore.Utc(row.CreatedAt),
        row.StartedAt is { } started ? InstanceStore.Utc(started) : null,
        row.FinishedAt is { } finished ? InstanceStore.Utc(finished) : null,
        row.Attempt,
        row.ParentId,
        row.SuccessorId,
        row.Now is null ? null : DateTimeOffset.Parse(row.Now, CultureInfo.InvariantCulture),
        row.StudyId,
        row.CallbackUrl is null ? null : new Callback(row.CallbackUrl, row.CallbackAttempts, row.CallbackDelivered))
    { Revision = row.Revision, QuestionId = row.QuestionId };
}
