namespace V2GService.Infrastructure.Storage;

/// <summary>Where a job or a study stands. The last three are final.</summary>
internal enum JobStatus
{
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}
