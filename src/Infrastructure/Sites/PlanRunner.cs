using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Infrastructure.Sites;

/// <summary>A plan job. It takes the site's lease, plans from the latest state, and asks for the next plan if one is due.</summary>
internal sealed class PlanRunner(
    Database database,
    SiteStore sites,
    SitePast past,
    PlanQueue queue,
    ServiceSettings settings,
    TimeProvider time,
    IHostApplicationLifetime lifetime,
    ILogger<PlanRunner> log) : IDisposable
{
    /// <summary>So that two renewals can be missed.</summary>
    private const int RenewalsPerLease = 3;

    /// <summary>A plan that takes longer is out of date when it comes.</summary>
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(5);

    /// <summary>Longer than any period, so that a site that runs is never forgotten.</summary>
    private static readonly TimeSpan OutlookKeptFor = TimeSpan.FromHours(2);

    /// <summary>By site and settings. They follow from the stored past, so each node learns its own.</summary>
    private readonly MemoryCache _outlooks = new(new MemoryCacheOptions());

    /// <summary>Hangfire calls this.</summary>
    public void Run(Guid siteId)
    {
        try
        {
            RunAsync(siteId).GetAwaiter().GetResult();
        }
        catch (Exception error) when (DatabaseErrors.IsOutage(error))
        {
            // The lease runs out, and the next update asks again.
            log.DatabaseAway(error.GetBaseException().Message);
        }
    }

    public void Dispose() => _outlooks.Dispose();

    private async Task RunAsync(Guid id)
    {
        (var holder, DateTime now, var lease) = (Guid.NewGuid(), DateTime.UtcNow, TimeSpan.FromSeconds(settings.LeaseSeconds));
        await using V2GContext context = database.Open();
        int taken = await context.Sites
            .Where(row => row.Id == id && row.PlanJobId != null && (row.PlanLeaseUntil == null || row.PlanLeaseUntil < now))
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.PlanHolder, holder).SetProperty(row => row.PlanLeaseUntil, now + lease));
        if (taken == 0 || await sites.FindAsync(id, CancellationToken.None) is not { } site)
        {
            return;
        }

        IQueryable<SiteRow> held = context.Sites.Where(row => row.Id == id && row.PlanHolder == holder);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(lifetime.ApplicationStopping);
        stop.CancelAfter(TimeLimit);
        Task<(byte[]? Plan, string? Failure)> planning = OwnThread.RunAsync(() => TryPlan(site, stop.Token));
        while (await Task.WhenAny(planning, Task.Delay(lease / RenewalsPerLease)) != planning)
        {
            if (await held.ExecuteUpdateAsync(set => set.SetProperty(row => row.PlanLeaseUntil, DateTime.UtcNow + lease)) == 0)
            {
                await stop.CancelAsync();
            }
        }

        (byte[]? plan, string? failure) = await planning;
        await StoreAsync(held, site, plan, failure);
        database.Topics.Publish(SiteRow.PlanTopic(id), SiteRow.Topic(id));

        // News that came meanwhile found this job running, and asked for no other.
        if (await sites.FindAsync(id, CancellationToken.None) is { } later && later.Row.Updates != site.Row.Updates && later.IsPlanDue)
        {
            await queue.AskAsync(id);
        }
    }

    private (byte[]? Plan, string? Failure) TryPlan(Site site, CancellationToken token)
    {
        try
        {
            (Guid, int) key = (site.Row.Id, site.Row.SettingsRevision);
            SiteOutlook outlook = site.Controller.Learn(
                () => past.ToLearnFromAsync(site, token).GetAwaiter().GetResult(), site.State, _outlooks.Get<SiteOutlook>(key), token);
            _outlooks.Set(key, outlook, OutlookKeptFor);
            return (Packing.Pack(site.Controller.Plan(site.State, outlook, token)), null);
        }
        catch (OperationCanceledException) when (lifetime.ApplicationStopping.IsCancellationRequested)
        {
            return (null, null);
        }
        catch (Exception error) when (!DatabaseErrors.IsOutage(error))
        {
            bool isForeseen = error is SweepException or OperationCanceledException;
            log.PlanFailed(site.Row.Id, error.GetType().Name, isForeseen ? null : error);
            string cause = error is SweepException ? error.Message : isForeseen ? "It took too long." : "The service's log has the cause.";
            return (null, $"The last plan could not be made. {cause}");
        }
    }

    private Task<int> StoreAsync(IQueryable<SiteRow> held, Site site, byte[]? plan, string? failure) => held.ExecuteUpdateAsync(set =>
    {
        set.SetProperty(row => row.PlanFailure, failure)
            .SetProperty(row => row.PlanJobId, (Guid?)null)
            .SetProperty(row => row.PlanQueuedAt, (DateTime?)null)
            .SetProperty(row => row.PlanHolder, (Guid?)null)
            .SetProperty(row => row.PlanLeaseUntil, (DateTime?)null);
        if (plan is not null)
        {
            set.SetProperty(row => row.Plan, plan)
                .SetProperty(row => row.PlannedBy, site.Row.PlanJobId)
                .SetProperty(row => row.PlannedAt, time.GetUtcNow().UtcDateTime)
                .SetProperty(row => row.CallbackAttempts, 0)
                .SetProperty(row => row.CallbackDueAt, site.Row.CallbackUrl is null ? null : DateTime.UtcNow);
        }
    });
}
