using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace V2GService.Infrastructure.Sites;

/// <summary>What time it is at a site: wall or caller.</summary>
internal enum SiteClock
{
    /// <summary>The service's own. An update from the future is refused, and set-points run out when updates stop.</summary>
    Wall,

    /// <summary>Only updates move time, as in tests and simulations.</summary>
    Caller,
}

/// <summary>A site that the service runs as things happen.</summary>
internal record SiteRequest : LiveSite
{
    /// <summary>An instance of past weeks to learn from: load, solar, and stays as they really were. It is copied.</summary>
    public Guid? HistoryInstanceId { get; init; }

    /// <summary>Whose time counts: the service's own, or only that of the updates.</summary>
    public SiteClock Clock { get; init; }

    /// <summary>Is told of each new plan. The operator must have listed its host.</summary>
    public string? CallbackUrl { get; init; }
}

/// <summary>A site with its state now. It can be sent back as it is, to change it.</summary>
internal sealed record StoredSite : SiteRequest
{
    [SetsRequiredMembers]
    public StoredSite(SiteRequest settings, Guid id)
        : base(settings) => Id = id;

    /// <summary>The site's id.</summary>
    [JsonPropertyOrder(-1)]
    public Guid Id { get; }

    /// <summary>When it was made.</summary>
    [JsonPropertyOrder(-1)]
    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>How many updates it has taken.</summary>
    [JsonPropertyOrder(1)]
    public long Updates { get; init; }

    /// <summary>How many of them were answered with no current plan, or with no meter.</summary>
    [JsonPropertyOrder(1)]
    public long Fallbacks { get; init; }

    /// <summary>The job that is making a plan, or else the one that made the current plan. Null before the first update.</summary>
    [JsonPropertyOrder(1)]
    public Guid? PlanJobId { get; init; }

    /// <summary>Null before the first update.</summary>
    [JsonPropertyOrder(1)]
    public SiteStatus? State { get; init; }
}

/// <summary>A site in a list.</summary>
/// <param name="Id">The site's id.</param>
/// <param name="Name">Its label.</param>
/// <param name="CreatedAt">When it was made.</param>
/// <param name="Updates">How many updates it has taken.</param>
internal sealed record SiteSummary(Guid Id, string Name, DateTimeOffset CreatedAt, long Updates);

/// <summary>What the chargers are to do now. The powers keep every limit and least power, given the meter.</summary>
internal sealed record SiteAnswer : SiteOrders
{
    public SiteAnswer(SiteOrders orders, Guid? planJobId)
        : base(orders) => PlanJobId = planJobId;

    /// <summary>The job that is making a plan from this update, or else the one that made the plan being followed.</summary>
    public Guid? PlanJobId { get; }
}

/// <summary>What a live site expects to do, at the least total cost for the energy that drivers will probably want.</summary>
internal sealed record StoredPlan : SitePlan
{
    [SetsRequiredMembers]
    public StoredPlan(SitePlan plan, Guid planJobId)
        : base(plan) => PlanJobId = planJobId;

    /// <summary>The job that made it.</summary>
    [JsonPropertyOrder(-1)]
    public Guid PlanJobId { get; }
}
