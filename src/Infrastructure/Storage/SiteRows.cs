namespace V2GService.Infrastructure.Storage;

/// <summary>A live site: its settings, its state and its one plan. Its size does not grow with time.</summary>
internal sealed class SiteRow : CallingRow
{
    public required string Name { get; set; }

    /// <summary>Packed JSON.</summary>
    public required byte[] Settings { get; set; }

    /// <summary>Rises when they change.</summary>
    public int SettingsRevision { get; set; }

    /// <summary>Packed JSON.</summary>
    public required byte[] State { get; set; }

    /// <summary>Rises with each write of the state or the settings. A writer that finds another than it read starts again.</summary>
    public long Revision { get; set; }

    public long Updates { get; set; }

    /// <summary>Updates that were answered with no current plan, or with no meter.</summary>
    public long Fallbacks { get; set; }

    /// <summary>Packed JSON. Each plan replaces the last.</summary>
    public byte[]? Plan { get; set; }

    /// <summary>The job that made it.</summary>
    public Guid? PlannedBy { get; set; }

    public DateTime? PlannedAt { get; set; }

    /// <summary>Why the last job made none.</summary>
    public string? PlanFailure { get; set; }

    /// <summary>The job that is queued or running. There is one at a time.</summary>
    public Guid? PlanJobId { get; set; }

    /// <summary>When it was last put on the queue.</summary>
    public DateTime? PlanQueuedAt { get; set; }

    /// <summary>The run that holds it, and alone may store a plan.</summary>
    public Guid? PlanHolder { get; set; }

    public DateTime? PlanLeaseUntil { get; set; }

    /// <summary>What is published when anything of a site has changed.</summary>
    public static string Topic(Guid id) => $"site {id}";

    /// <summary>What is published when its plan job has ended.</summary>
    public static string PlanTopic(Guid id) => $"plan {id}";
}

/// <summary>What a site was given to learn from. It is copied, so that the instance can be deleted.</summary>
internal sealed class SiteHistoryRow
{
    public required Guid SiteId { get; set; }

    /// <summary>Packed JSON.</summary>
    public required byte[] Body { get; set; }
}

/// <summary>A <see cref="MeteredPeriod"/>.</summary>
internal sealed class SitePeriodRow
{
    public required Guid SiteId { get; set; }

    public required DateTime Start { get; set; }

    public required double? NetKw { get; set; }

    public required double VehiclesKw { get; set; }

    public required double ImportPricePerKwh { get; set; }

    public required double ExportPricePerKwh { get; set; }
}

internal sealed class SiteSessionRow
{
    public long Id { get; set; }

    public required Guid SiteId { get; set; }

    public required DateTime Departure { get; set; }

    /// <summary>A <see cref="PastSession"/> as JSON.</summary>
    public required string Body { get; set; }
}
