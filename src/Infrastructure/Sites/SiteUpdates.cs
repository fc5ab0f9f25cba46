using Microsoft.EntityFrameworkCore;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;
using IDbContextTransaction = Microsoft.EntityFrameworkCore.Storage.IDbContextTransaction;

namespace V2GService.Infrastructure.Sites;

/// <summary>
/// Applies updates. Each reads the site, takes a step and writes, unless another has written meanwhile: then it starts again. So each is
/// applied exactly once, on any number of nodes.
/// </summary>
internal sealed class SiteUpdates(Database database, SiteStore sites, PlanQueue queue, ServiceSettings settings)
{
    /// <summary>One later than this would shut out every true update until its time had come.</summary>
    private static readonly TimeSpan MostAhead = TimeSpan.FromMinutes(2);

    /// <summary>The warnings that make an answer a fallback.</summary>
    private static readonly string[] FallbackCodes = ["noPlan", "planStale", "meterSilent"];

    /// <param name="site">As it was just read.</param>
    /// <param name="news">What is true now.</param>
    /// <param name="waits">Whether to wait for a plan that is due, for as long as a lease lasts.</param>
    /// <param name="token">Stops it.</param>
    public async Task<SiteAnswer> ApplyAsync(Site site, SiteNews news, bool waits, CancellationToken token)
    {
        (site, SiteStep step, bool isDue) = await StepAsync(site, news, waits, token);
        Guid? jobId = site.Row.PlannedBy;
        if (isDue && waits)
        {
            (site, step) = await FollowAsync(await PlannedAsync(site.Row.Id, token), site.Row.Updates + 1, step, token);
            jobId = site.Row.PlanJobId ?? site.Row.PlannedBy;
        }
        else if (isDue)
        {
            jobId = await queue.AskAsync(site.Row.Id);
        }

        return new SiteAnswer(step.Orders with { Warnings = [.. site.WarningsFor(step.Orders), .. step.Orders.Warnings] }, jobId);
    }

    private static bool IsFallback(SiteStep step) => step.Orders.Warnings.Any(warning => FallbackCodes.Contains(warning.Code));

    private static void RefuseOutOfTime(Site site, DateTimeOffset now)
    {
        if (now < site.State.Now)
        {
            throw new RefusalException(
                RefusalKind.Conflict,
                $"This update is of {Faults.Show(now)}, before the last, of {Faults.Show(site.State.Now.Value)}. Nothing was changed.");
        }

        if (site.Settings.Clock == SiteClock.Wall && now > site.Now + MostAhead)
        {
            string clock = Faults.Show(site.Controller.Calendar.OnClock(site.Now!.Value));
            throw new InvalidInputException(
                "now", $"{Faults.Show(now)} is not allowed: the time is {clock}. To simulate, give the site the clock caller.");
        }
    }

    private async Task<(Site Before, SiteStep Step, bool IsPlanDue)> StepAsync(
        Site site, SiteNews news, bool waits, CancellationToken token)
    {
        for (; ; site = await sites.GetAsync(site.Row.Id, token))
        {
            RefuseOutOfTime(site, news.Now);
            SiteStep step = site.Controller.Step(site.State, news, site.Plan);
            bool isDue = SiteController.IsPlanDue(step.State, site.Plan);
            if (await TryWriteAsync(site.Row, step, updates: 1, IsFallback(step) && !(isDue && waits), token))
            {
                return (site, step, isDue);
            }
        }
    }

    /// <summary>The site once its plan is current, has failed, or has been waited for long enough.</summary>
    private async Task<Site> PlannedAsync(Guid id, CancellationToken token)
    {
        using Topics.Subscription ended = database.Topics.Subscribe(SiteRow.PlanTopic(id));
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(token);
        patience.CancelAfter(TimeSpan.FromSeconds(settings.LeaseSeconds));
        while (true)
        {
            await queue.AskAsync(id);
            await ((Task)ended.WaitAsync(patience.Token)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Site site = await sites.GetAsync(id, token);
            if (!site.IsPlanDue || site.Row is { PlanJobId: null, PlanFailure: not null } || patience.IsCancellationRequested)
            {
                return site;
            }
        }
    }

    /// <summary>The set-points under the new plan. If a later update has come meanwhile, the first ones stand.</summary>
    private async Task<(Site Site, SiteStep Step)> FollowAsync(Site site, long update, SiteStep first, CancellationToken token)
    {
        SiteStep step = site.Plan is { } plan ? site.Controller.Follow(site.State, plan) : first with { Ended = SiteHistory.Empty };
        bool isLatest = site.Row.Updates == update && await TryWriteAsync(site.Row, step, updates: 0, IsFallback(step), token);
        return (site, isLatest ? step : first);
    }

    private async Task<bool> TryWriteAsync(SiteRow read, SiteStep step, int updates, bool isFallback, CancellationToken token)
    {
        (byte[] state, int fallbacks) = (Packing.Pack(step.State), isFallback ? 1 : 0);
        object[] ended = [.. SitePast.RowsOf(read.Id, step.Ended)];
        await using V2GContext context = database.Open();
        await using IDbContextTransaction? transaction = ended.Length > 0 ? await context.Database.BeginTransactionAsync(token) : null;
        await (transaction is null ? Task.CompletedTask : database.LimitTransactionAsync(context));
        int written = await context.Sites.Where(row => row.Id == read.Id && row.Revision == read.Revision).ExecuteUpdateAsync(
            set => set
                .SetProperty(row => row.State, state)
                .SetProperty(row => row.Revision, row => row.Revision + 1)
                .SetProperty(row => row.Updates, row => row.Updates + updates)
                .SetProperty(row => row.Fallbacks, row => row.Fallbacks + fallbacks),
            token);
        if (written == 0)
        {
            return false;
        }

        if (transaction is not null)
        {
            context.AddRange(ended);
            await context.SaveChangesAsync(token);
            await transaction.CommitAsync(token);
        }

        database.Topics.Publish(SiteRow.Topic(read.Id));
        return true;
    }
}
