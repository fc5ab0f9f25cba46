namespace V2GService.Infrastructure.Storage;

/// <summary>A question has no status of its own: its first job carries it, and has its lease.</summary>
internal sealed class QuestionRow : ListedRow
{
    /// <summary>The instance as it was given. Its jobs may have changed ones.</summary>
    public required Guid InstanceId { get; set; }

    public required string InstanceName { get; set; }

    /// <summary>Not a foreign key: an answer outlives its jobs.</summary>
    public required Guid JobId { get; set; }

    public required string Request { get; set; }

    public int Done { get; set; }

    public int Total { get; set; }

    public string? Answer { get; set; }
}
