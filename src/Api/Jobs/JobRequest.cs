namespace V2GService.Api.Jobs;

/// <summary>What to solve, and how. Give instanceId or instance.</summary>
internal sealed record JobRequest
{
    /// <summary>The id of a stored instance.</summary>
    public Guid? InstanceId { get; init; }

    /// <summary>An instance to store and solve.</summary>
    public Instance? Instance { get; init; }

    /// <summary>Which front to compute, and how hard to try.</summary>
    public SolveOptions Options { get; init; } = new();

    /// <summary>A URL that is sent a signed webhook when the job ends. The operator must have listed its host.</summary>
    public string? CallbackUrl { get; init; }
}
