using Microsoft.AspNetCore.Http.HttpResults;
using V2GService.Api.Http;
using V2GService.Api.Security;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Sites;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Sites;

internal static class SiteEndpoints
{
    public static void MapSites(this RouteGroupBuilder api)
    {
        RouteGroupBuilder group = api.MapGroup("/sites").WithTags("Live sites").AllowSiteKeys();
        group.MapPost("", CreateAsync).Accepts<SiteRequest>("application/json")
            .WithName("createSite").WithSummary("Make a site that runs itself");
        group.MapGet("", ListAsync).WithName("listSites").WithSummary("List sites, newest first");
        group.MapGet("/{id:guid}", async ([AsParameters] SiteAddress at) => (await at.ReadAsync()).ToDocument())
            .WithName("getSite").WithSummary("A site, with its state now");
        group.MapPut("/{id:guid}", ChangeAsync).Accepts<SiteRequest>("application/json")
            .WithName("changeSite").WithSummary("Replace a site's settings; its state and its past stay");
        group.MapDelete("/{id:guid}", DeleteAsync).WithName("deleteSite").WithSummary("Delete a site and its past");
        group.MapPost("/{id:guid}/updates", UpdateAsync).Accepts<SiteNews>("application/json").ProducesProblem(409)
            .WithName("updateSite").WithSummary("Say all that is true now, and get the set-points");
        group.MapGroup("/{id:guid}").MapSiteViews();
    }

    private static async Task<Created<StoredSite>> CreateAsync(
        HttpRequest request, Caller caller, SiteStore sites, ServiceSettings settings, CancellationToken token)
    {
        SiteRequest wanted = await ReadSettingsAsync(request, caller, null, settings);
        Site site = await sites.AddAsync(wanted, token);
        return TypedResults.Created($"/api/v1/sites/{site.Row.Id}", site.ToDocument());
    }

    private static Task<Page<SiteSummary>> ListAsync(string? cursor, int? limit, Caller caller, SiteStore sites, CancellationToken token) =>
        sites.ListAsync(
            Query.Page(cursor, limit, new Faults()), caller.IsLimitedToSites ? ([.. caller.SiteIds], [.. caller.SiteNames]) : null, token);

    private static async Task<StoredSite> ChangeAsync(
        [AsParameters] SiteAddress at, HttpRequest request, PlanQueue plans, ServiceSettings settings, CancellationToken token)
    {
        Site site = await at.ReadAsync();
        await at.Sites.ChangeAsync(site, await ReadSettingsAsync(request, at.Caller, site, settings), token);
        if (site.State.Now is not null)
        {
            await plans.AskAsync(at.Id);
        }

        return (await at.Sites.GetAsync(at.Id, token)).ToDocument();
    }

    private static async Task<NoContent> DeleteAsync([AsParameters] SiteAddress at, CancellationToken token)
    {
        await at.Sites.DeleteAsync((await at.ReadAsync()).Row.Id, token);
        return TypedResults.NoContent();
    }

    private static async Task<SiteAnswer> UpdateAsync(
        [AsParameters] SiteAddress at, bool? wait, HttpRequest request, SiteUpdates updates, CancellationToken token)
    {
        Site site = await at.ReadAsync();
        Faults faults = new();
        SiteNews news = await RequestReader.ReadAsync<SiteNews>(request, faults);
        LiveRules.Check(news, site.Settings, faults);
        faults.ThrowIfAny();
        return await updates.ApplyAsync(site, news, wait ?? false, token);
    }

    /// <summary>An imported tariff comes with series for its instance. They say what its rates do, so they are dropped.</summary>
    private static async Task<SiteRequest> ReadSettingsAsync(HttpRequest request, Caller caller, Site? before, ServiceSettings settings)
    {
        Faults faults = new();
        SiteRequest wanted = await RequestReader.ReadAsync<SiteRequest>(request, faults);
        caller.RequireSite(before?.Row.Id, wanted.Name);
        if (caller.IsLimitedToSites && wanted.HistoryInstanceId is { } history && history != before?.Settings.HistoryInstanceId)
        {
            throw new RefusalException(RefusalKind.Forbidden, "This key is limited to named sites, so it cannot use an instance.");
        }

        LiveRules.Check(wanted, faults);
        settings.Webhooks.Check(wanted.CallbackUrl, faults);
        faults.ThrowIfAny();
        return wanted with { Tariff = wanted.Tariff with { ImportPricePerKwh = [], ExportPricePerKwh = null } };
    }
}
