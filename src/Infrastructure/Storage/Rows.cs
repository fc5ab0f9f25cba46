namespace V2GService.Infrastructure.Storage;

/// <summary>A row that users list and address. Times in all rows are UTC.</summary>
internal abstract class ListedRow
{
    /// <summary>Rises with every row: the order of lists, and their cursor.</summary>
    public long Number { get; set; }

    public Guid Id { get; set; } = Guid.CreateVersion7();

    /// <summary>Cut to the millisecond, so that it reads back the same from either database.</summary>
    public DateTime CreatedAt { get; set; } = DateTime.UnixEpoch.AddMilliseconds(DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());
}

/// <summary>A row that is the outbox of its own webhook.</summary>
internal abstract class CallingRow : ListedRow
{
    public string? CallbackUrl { get; set; }

    public int CallbackAttempts { get; set; }

    public bool CallbackDelivered { get; set; }

    /// <summary>The earliest time for the next delivery, once there is something to tell; null when there is none to make.</summary>
    public DateTime? CallbackDueAt { get; set; }
}

internal sealed class InstanceRow : ListedRow
{
    public required string Name { get; set; }

    public required int Vehicles { get; set; }

    public required int Periods { get; set; }

    /// <summary>Made for a job or a study, not posted by itself: retention removes it with its last job.</summary>
    public required bool Implicit { get; set; }

    /// <summary>Packed JSON.</summary>
    public required byte[] Body { get; set; }

    /// <summary>Packed JSON.</summary>
    public required byte[] Warnings { get; set; }
}

/// <summary>The truth about a job. The queue only tells workers to look here.</summary>
internal sealed class JobRow : CallingRow
{
    public required Guid InstanceId { get; set; }

    /// <summary>Copied, so that a list of jobs needs no join. Renaming the instance changes it too.</summary>
    public required string InstanceName { get; set; }

    public required string Options { get; set; }

    public JobStatus Status { get; set; }

    public string? Error { get; set; }

    public int Done { get; set; }

    public int Total { get; set; }

    /// <summary>Rises with every change that a reader can see: the ETag, and the id of events.</summary>
    public int Revision { get; set; }

    /// <summary>Rises whenever a worker takes the job. Only the latest attempt may write.</summary>
    public int Attempt { get; set; }

    /// <summary>Attempts that ended with their worker silent.</summary>
    public int Crashes { get; set; }

    public DateTime? LeaseUntil { get; set; }

    /// <summary>The Hangfire job that will deliver it; null while it has none.</summary>
    public string? QueueEntry { get; set; }

    public DateTime? StartedAt { get; set; }

    public DateTime? FinishedAt { get; set; }

    /// <summary>With its owner in front, if it has one.</summary>
    public string? IdempotencyKey { get; set; }

    public string? RequestHash { get; set; }

    public string? TraceParent { get; set; }

    public Guid? StudyId { get; set; }

    public int? StudySetting { get; set; }

    public Guid? QuestionId { get; set; }

    /// <summary>Not a foreign key: a re-plan outlives its parent.</summary>
    public Guid? ParentId { get; set; }

    /// <summary>The newest of its re-plans that has succeeded. Not a foreign key: the job stays replaced if that one is deleted.</summary>
    public Guid? SuccessorId { get; set; }

    /// <summary>A re-plan's moment, as ISO 8601 with the offset that it was sent with.</summary>
    public string? Now { get; set; }

    /// <summary>What is published when a job's revision has risen, or the job is deleted.</summary>
    public static string Topic(Guid id) => $"job {id}";
}

internal sealed class FrontRow
{
    public required Guid JobId { get; set; }

    /// <summary>Packed JSON.</summary>
    public required byte[] Body { get; set; }

    public required bool BudgetsFixed { get; set; }
}

internal sealed class ScheduleRow
{
    public required Guid JobId { get; set; }

    /// <summary>A point's index, g2v or uncontrolled.</summary>
    public required string Key { get; set; }

    /// <summary>See <see cref="Packing"/>.</summary>
    public required byte[] Body { get; set; }
}

/// <summary>A point of a running job that other workers may solve. The rows go when the attempt ends.</summary>
internal sealed class PointRow
{
    public required Guid JobId { get; set; }

    public required int Attempt { get; set; }

    public required int Index { get; set; }

    public required double BudgetPpm { get; set; }

    /// <summary>The sweep that took it last.</summary>
    public Guid? Holder { get; set; }

    /// <summary>Until when a guest holds it. The owner needs no lease of its own.</summary>
    public DateTime? LeaseUntil { get; set; }

    public bool Done { get; set; }

    /// <summary>How often a guest has written the two fields below.</summary>
    public int Deliveries { get; set; }

    /// <summary>Packed JSON.</summary>
    public byte[]? Point { get; set; }

    /// <summary>See <see cref="Packing"/>.</summary>
    public byte[]? Schedule { get; set; }
}

/// <summary>What a re-plan inherits.</summary>
internal sealed class CommitmentRow
{
    public required Guid JobId { get; set; }

    /// <summary>A packed schedule.</summary>
    public required byte[] History { get; set; }

    /// <summary>Packed JSON.</summary>
    public required byte[] PromisedKwh { get; set; }

    /// <summary>A packed schedule: the plan being followed. Without it, a re-plan has no plan to keep.</summary>
    public byte[]? Planned { get; set; }
}

internal sealed class StudyRow : ListedRow
{
    public required string Request { get; set; }

    public bool Cancelled { get; set; }
}
