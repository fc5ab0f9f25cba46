using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Query;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;
using IDbContextTransaction = Microsoft.EntityFrameworkCore.Storage.IDbContextTransaction;

namespace V2GService.Infrastructure.Sites;

/// <summary>Makes, reads, changes and deletes live sites.</summary>
internal sealed class SiteStore(Database database, InstanceStore instances, SitePast past, TimeProvider time)
{
    /// <summary>Holds the whole month so far.</summary>
    private static readonly TimeSpan LongestMonth = TimeSpan.FromDays(32);

    public async Task<Site> AddAsync(SiteRequest settings, CancellationToken token)
    {
        SiteRow row = new()
        {
            Name = settings.Name,
            Settings = Packing.Pack(settings),
            State = Packing.Pack(new SiteState()),
            CallbackUrl = settings.CallbackUrl,
        };
        SiteHistoryRow[] history = await HistoryAsync(row.Id, settings, token);
        await using V2GContext context = database.Open();
        context.AddRange([row, .. history]);
        await context.SaveChangesAsync(token);
        return new Site(row, time.GetUtcNow());
    }

    public async Task<Site?> FindAsync(Guid id, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        return await context.Sites.SingleOrDefaultAsync(row => row.Id == id, token) is { } found ? new Site(found, time.GetUtcNow()) : null;
    }

    public async Task<Site> GetAsync(Guid id, CancellationToken token) =>
        await FindAsync(id, token) ?? throw RefusalException.NotFound("site", id);

    public async Task<Site[]> AllAsync(CancellationToken token)
    {
        await using V2GContext context = database.Open();
        return [.. (await context.Sites.ToListAsync(token)).Select(row => new Site(row, time.GetUtcNow()))];
    }

    /// <param name="page">Which part.</param>
    /// <param name="only">The ids and names of those that may be seen. Null: all.</param>
    /// <param name="token">Stops it.</param>
    public async Task<Page<SiteSummary>> ListAsync(PageRequest page, (Guid[] Ids, string[] Names)? only, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        (List<Guid> ids, List<string> names) = ([.. only?.Ids ?? []], [.. only?.Names ?? []]);
        return await page.ReadAsync(
            only is null ? context.Sites : context.Sites.Where(row => ids.Contains(row.Id) || names.Contains(row.Name)),
            row => new { row.Number, row.Id, row.Name, row.CreatedAt, row.Updates },
            row => row.Number,
            row => new SiteSummary(row.Id, row.Name, InstanceStore.Utc(row.CreatedAt), row.Updates),
            token);
    }

    /// <summary>The state and the past stay. Unless only the name changes, the plan goes, even one that is being made.</summary>
    public async Task ChangeAsync(Site site, SiteRequest settings, CancellationToken token)
    {
        Guid id = site.Row.Id;
        bool hasNewHistory = settings.HistoryInstanceId != site.Settings.HistoryInstanceId;
        SiteHistoryRow[] history = hasNewHistory ? await HistoryAsync(id, settings, token) : [];
        for (; ; site = await GetAsync(id, token))
        {
            DateTimeOffset now = site.State.Now ?? time.GetUtcNow();
            SiteHistory month = new([.. await past.PeriodsAsync(site, now - LongestMonth, now, token)], []);
            byte[] state = Packing.Pack(SiteController.Of(settings).TakeOver(site.Controller, site.State, month));
            await using V2GContext context = database.Open();
            await using IDbContextTransaction transaction = await context.Database.BeginTransactionAsync(token);
            await database.LimitTransactionAsync(context);
            bool isRenaming = Json.Write(settings) == Json.Write(site.Settings with { Name = settings.Name });
            int written = await context.Sites.Where(row => row.Id == id && row.Revision == site.Row.Revision)
                .ExecuteUpdateAsync(set => Write(set, settings, isRenaming ? null : state), token);
            if (written == 1)
            {
                await context.SiteHistories.Where(row => row.SiteId == id && hasNewHistory).ExecuteDeleteAsync(token);
                context.AddRange(history);
                await context.SaveChangesAsync(token);
                await transaction.CommitAsync(token);
                database.Topics.Publish(SiteRow.Topic(id));
                return;
            }
        }
    }

    /// <summary>With its past.</summary>
    public async Task DeleteAsync(Guid id, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        await context.Sites.Where(row => row.Id == id).ExecuteDeleteAsync(token);
        database.Topics.Publish(SiteRow.Topic(id), SiteRow.PlanTopic(id));
    }

    /// <summary>With no new state, all but the name stays.</summary>
    private static void Write(UpdateSettersBuilder<SiteRow> set, SiteRequest settings, byte[]? state)
    {
        set.SetProperty(row => row.Name, settings.Name)
            .SetProperty(row => row.Settings, Packing.Pack(settings))
            .SetProperty(row => row.Revision, row => row.Revision + 1);
        if (state is not null)
        {
            set.SetProperty(row => row.SettingsRevision, row => row.SettingsRevision + 1)
                .SetProperty(row => row.State, state)
                .SetProperty(row => row.Plan, (byte[]?)null)
                .SetProperty(row => row.PlanHolder, (Guid?)null)
                .SetProperty(row => row.PlanLeaseUntil, (DateTime?)null)
                .SetProperty(row => row.PlanQueuedAt, (DateTime?)null)
                .SetProperty(row => row.CallbackUrl, settings.CallbackUrl)
                .SetProperty(row => row.CallbackDueAt, (DateTime?)null);
        }
    }

    private async Task<SiteHistoryRow[]> HistoryAsync(Guid siteId, SiteRequest settings, CancellationToken token)
    {
        if (settings.HistoryInstanceId is not { } id)
        {
            return [];
        }

        Instance instance = await instances.FindAsync(id, token)
            ?? throw new InvalidInputException("historyInstanceId", $"There is no instance {id}.");
        return [new SiteHistoryRow { SiteId = siteId, Body = Packing.Pack(SiteHistory.Of(Lot.From(instance))) }];
    }
}
