using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Infrastructure.Sites;

/// <summary>A site as it was read, at one moment of the service's clock.</summary>
internal sealed class Site(SiteRow row, DateTimeOffset readAt)
{
    public SiteRow Row => row;

    public SiteRequest Settings => field ??= Packing.Unpack<SiteRequest>(row.Settings);

    public SiteState State => field ??= Packing.Unpack<SiteState>(row.State);

    public SitePlan? Plan => field ??= row.Plan is null ? null : Packing.Unpack<SitePlan>(row.Plan);

    public SiteController Controller => field ??= SiteController.Of(Settings);

    /// <summary>On its own clock. Null where only updates move that, and there has been none.</summary>
    public DateTimeOffset? Now => Settings.Clock == SiteClock.Wall ? readAt : State.Now;

    public bool IsPlanDue => SiteController.IsPlanDue(State, Plan);

    /// <summary>What the service knows and the controller cannot.</summary>
    public IEnumerable<Notice> WarningsFor(SiteOrders orders)
    {
        if (row.PlanFailure is { } failure)
        {
            yield return new Notice("planFailed", failure);
        }

        if (Settings.Clock == SiteClock.Wall && readAt >= orders.ValidUntil)
        {
            string ended = $"The set-points ended at {Faults.Show(orders.ValidUntil)}, and no later update has come.";
            yield return new Notice("updatesStopped", $"{ended} Chargers with profiles are on their fallback.");
        }
    }

    public StoredSite ToDocument() => new(Settings, row.Id)
    {
        CreatedAt = InstanceStore.Utc(row.CreatedAt),
        Updates = row.Updates,
        Fallbacks = row.Fallbacks,
        PlanJobId = row.PlanJobId ?? row.PlannedBy,
        State = Controller.StatusOf(State, Plan) is { } status
            ? status with { Warnings = [.. WarningsFor(State.Orders!), .. status.Warnings] }
            : null,
    };
}
