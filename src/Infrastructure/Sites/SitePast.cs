using Microsoft.EntityFrameworkCore;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Sites;

/// <summary>A site's metered periods and ended stays. Times are read on its own clock.</summary>
internal sealed class SitePast(Database database)
{
    /// <summary>The four weeks that a site learns from, before the start of the week whose peaks they tell.</summary>
    private static readonly TimeSpan LearntFrom = SiteHistory.Memory + TimeSpan.FromDays(8);

    public static IEnumerable<object> RowsOf(Guid siteId, SiteHistory ended) =>
    [
        .. ended.Periods.Select(period => new SitePeriodRow
        {
            SiteId = siteId,
            Start = period.Start.UtcDateTime,
            NetKw = period.NetKw,
            VehiclesKw = period.VehiclesKw,
            ImportPricePerKwh = period.ImportPricePerKwh,
            ExportPricePerKwh = period.ExportPricePerKwh,
        }),
        .. ended.Sessions.Select(each =>
            new SiteSessionRow { SiteId = siteId, Departure = each.Departure.UtcDateTime, Body = Json.Write(each) }),
    ];

    /// <summary>Those that begin within a time, in order.</summary>
    public async Task<MeteredPeriod[]> PeriodsAsync(Site site, DateTimeOffset start, DateTimeOffset end, CancellationToken token)
    {
        (Guid id, DateTime from, DateTime until) = (site.Row.Id, start.UtcDateTime, end.UtcDateTime);
        await using V2GContext context = database.Open();
        List<SitePeriodRow> rows = await context.SitePeriods
            .Where(row => row.SiteId == id && row.Start >= from && row.Start < until).OrderBy(row => row.Start).ToListAsync(token);
        return [.. rows.Select(row => new MeteredPeriod(
            OnClock(site, InstanceStore.Utc(row.Start)), row.NetKw, row.VehiclesKw, row.ImportPricePerKwh, row.ExportPricePerKwh))];
    }

    /// <summary>Those that ended within a time, in that order.</summary>
    public async Task<PastSession[]> SessionsAsync(Site site, DateTimeOffset start, DateTimeOffset end, CancellationToken token)
    {
        (Guid id, DateTime from, DateTime until) = (site.Row.Id, start.UtcDateTime, end.UtcDateTime);
        await using V2GContext context = database.Open();
        List<string> bodies = await context.SiteSessions
            .Where(row => row.SiteId == id && row.Departure >= from && row.Departure < until)
            .OrderBy(row => row.Departure).ThenBy(row => row.Id).Select(row => row.Body).ToListAsync(token);
        return [.. bodies.Select(Json.Read<PastSession>)
            .Select(session => session with { Arrival = OnClock(site, session.Arrival), Departure = OnClock(site, session.Departure) })];
    }

    /// <summary>What the site has metered lately, after what it was given of the time before.</summary>
    public async Task<SiteHistory> ToLearnFromAsync(Site site, CancellationToken token)
    {
        DateTimeOffset now = site.State.Now!.Value;
        MeteredPeriod[] periods = await PeriodsAsync(site, now - LearntFrom, now, token);
        PastSession[] sessions = await SessionsAsync(site, now - LearntFrom, now, token);
        await using V2GContext context = database.Open();
        SiteHistoryRow? row = await context.SiteHistories.SingleOrDefaultAsync(each => each.SiteId == site.Row.Id, token);
        SiteHistory given = row is null ? SiteHistory.Empty : Packing.Unpack<SiteHistory>(row.Body);
        DateTimeOffset meteredFrom = periods is [var first, ..] ? first.Start : now;
        return new SiteHistory(
            [.. given.Periods.Where(period => period.Start < meteredFrom), .. periods],
            [.. given.Sessions.Where(session => session.Departure <= meteredFrom), .. sessions]);
    }

    private static DateTimeOffset OnClock(Site site, DateTimeOffset time) => site.Controller.Calendar.OnClock(time);
}
