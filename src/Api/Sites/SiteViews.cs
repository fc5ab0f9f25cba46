using Microsoft.AspNetCore.Mvc;
using V2GService.Api.Http;
using V2GService.Api.Results;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Exports;
using V2GService.Infrastructure.Sites;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Sites;

/// <summary>The query of a request for a live site's profiles, which are always those of the preset safe.</summary>
internal sealed record SiteOcppQuery(
    [FromQuery(Name = "version")] string? Version,
    [FromQuery(Name = "unit")] string? Unit,
    [FromQuery(Name = "volts")] double? Volts,
    [FromQuery(Name = "phases")] int? Phases,
    [FromQuery(Name = "minAmps")] int? MinAmps,
    [FromQuery(Name = "levelZero")] string? LevelZero,
    [FromQuery(Name = "clearFirst")] bool? ClearFirst,
    [FromQuery(Name = "numberPhases")] bool? NumberPhases)
{
    public OcppRequest ToRequest() =>
        new OcppQuery(Version, Unit, Volts, Phases, null, null, "safe", MinAmps, LevelZero, ClearFirst, NumberPhases).ToRequest();
}

/// <summary>What can be read of a live site.</summary>
internal static class SiteViews
{
    private static readonly TimeSpan UsualSpan = TimeSpan.FromDays(31), LongestSpan = TimeSpan.FromDays(366);

    public static void MapSiteViews(this RouteGroupBuilder group)
    {
        group.MapGet("/plan", PlanAsync).ProducesProblem(409).WithName("getSitePlan").WithSummary("The current plan");
        group.MapGet("/ocpp", OcppAsync).ProducesProblem(409)
            .WithName("getSiteProfiles").WithSummary("The set-points as OCPP payloads, each followed by a safe fallback");
        group.MapGet("/events", EventsAsync).Produces<string>(200, "text/event-stream")
            .WithName("streamSiteEvents").WithSummary("Server-sent events: site at each change, and plan at each new plan");
        group.MapGet("/timeseries", TimeseriesAsync).Produces<MeteredPeriod[]>(200, "application/json", "text/csv")
            .WithName("getSiteTimeseries").WithSummary("The metered past, one object a period");
        group.MapGet("/sessions", SessionsAsync).Produces<PastSession[]>(200, "application/json", "text/csv")
            .WithName("getSiteSessions").WithSummary("The stays that have ended, by their departure");
    }

    private static async Task<StoredPlan> PlanAsync([AsParameters] SiteAddress at) =>
        await at.ReadAsync() is { Plan: { } plan, Row.PlannedBy: { } job }
            ? new StoredPlan(plan, job)
            : throw new RefusalException(RefusalKind.Conflict, "This site has no plan yet. One is made after its next update.");

    private static async Task<OcppProfiles> OcppAsync([AsParameters] SiteAddress at, [AsParameters] SiteOcppQuery query) =>
        SiteProfiles.Of(await at.ReadAsync(), query.ToRequest());

    /// <summary>Each event holds all that is true, so a client that reconnects loses nothing. It ends when the site is deleted.</summary>
    private static async Task<IResult> EventsAsync(
        [AsParameters] SiteAddress at, Topics topics, DatabaseWatch watch, IHostApplicationLifetime lifetime)
    {
        await at.ReadAsync();
        (string sentSite, Guid? sentPlan) = ("", null);
        async Task<(string, bool)> NextAsync(CancellationToken token)
        {
            Site? site = await watch.WhileAnsweringAsync(at.Sites.FindAsync(at.Id, token));
            if (site is null || !at.Caller.MayUseSite(at.Id, site.Row.Name))
            {
                return ("", true);
            }

            (string document, Guid? job) = (Json.Write(site.ToDocument()), site.Row.PlannedBy);
            string plan = job != sentPlan && site.Plan is { } made
                ? $"event: plan\ndata: {Json.Write(new StoredPlan(made, job!.Value))}\n\n"
                : "";
            string state = document == sentSite ? "" : $"event: site\ndata: {document}\n\n";
            (sentSite, sentPlan) = (document, job);
            return (plan + state, false);
        }

        return new EventFeed(topics, SiteRow.Topic(at.Id), NextAsync, lifetime.ApplicationStopping);
    }

    private static Task<IResult> TimeseriesAsync(
        [AsParameters] SiteAddress at, string? start, string? end, string? format, SitePast past) =>
        PastAsync(at, (start, end, format), past.PeriodsAsync, "timeseries.csv");

    private static Task<IResult> SessionsAsync([AsParameters] SiteAddress at, string? start, string? end, string? format, SitePast past) =>
        PastAsync(at, (start, end, format), past.SessionsAsync, "sessions.csv");

    private static async Task<IResult> PastAsync<T>(
        SiteAddress at,
        (string? Start, string? End, string? Format) query,
        Func<Site, DateTimeOffset, DateTimeOffset, CancellationToken, Task<T[]>> read,
        string fileName)
        where T : class
    {
        Site site = await at.ReadAsync();
        (DateTimeOffset? start, DateTimeOffset? end, bool csv) =
            (Query.Time("start", query.Start), Query.Time("end", query.End), Query.WantsCsv(query.Format));
        Faults faults = new();
        end ??= site.State.Now?.AddSeconds(1) ?? start ?? InstanceStore.Utc(site.Row.CreatedAt);
        faults.Time("end", end.Value);
        faults.ThrowIfAny();
        start ??= end - UsualSpan;
        faults.Require(end - start <= LongestSpan, "start", $"This is more than {LongestSpan.Days} days before end. Ask for it in parts.");
        faults.Require(start <= end || query.End is null, "start", "This is after end.");
        faults.ThrowIfAny();
        T[] records = await read(site, start.Value, end.Value, at.Token);
        return csv
            ? TypedResults.Stream(stream => CsvExport.WriteRecordsAsync(stream, records), "text/csv; charset=utf-8", fileName)
            : TypedResults.Ok(records);
    }
}
