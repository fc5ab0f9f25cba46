using Prometheus;
using Instruments = Prometheus.Metrics;

namespace V2GService.Infrastructure.Sites;

/// <summary>Metrics of each live site. They are read from the database at each scrape, so every node gives the same.</summary>
internal static class SiteMetrics
{
    private static readonly string[] Labels = ["site", "name"];
    private static readonly Lock Showing = new();

    private static readonly (Gauge Gauge, Func<Site, SiteStatus, double?> Figure)[] Gauges =
    [
        Figure("plan_age_seconds", "Since its plan was made, on its clock.", (site, now) => (site.Now - now.PlanMadeAt)?.TotalSeconds),
        Figure("update_age_seconds", "Since its last update, on its clock.", (site, now) => (site.Now - now.Now)?.TotalSeconds),
        Figure("net_kw", "Its meter.", (_, now) => now.NetKw),
        Figure("headroom_kw", "What its import limit leaves under the set-points.", (_, now) => now.HeadroomKw),
        Figure("vehicles", "Vehicles that are there.", (_, now) => now.Vehicles.Length),
        Figure("vehicles_short", "Those that will probably leave short.", (_, now) => now.Vehicles.Count(each => each.IsShort == true)),
    ];

    private static readonly Counter Fallbacks = Instruments.CreateCounter(
        "v2g_site_fallbacks_total", "A live site's updates that were answered with no current plan, or with no meter.", Labels);

    /// <summary>A figure that is unknown has no series, and neither has a site that is gone.</summary>
    public static void Show(IEnumerable<Site> sites)
    {
        (Site Site, SiteStatus? Status, string[] Labels)[] all =
            [.. sites.Select(site => (site, site.Controller.StatusOf(site.State, site.Plan), new[] { $"{site.Row.Id}", site.Row.Name }))];
        lock (Showing)
        {
            foreach ((Gauge gauge, Func<Site, SiteStatus, double?> figure) in Gauges)
            {
                Replace(gauge, all.Select(each => (each.Labels, each.Status is null ? null : figure(each.Site, each.Status))), Set);
            }

            Replace(Fallbacks, all.Select(each => (each.Labels, (double?)each.Site.Row.Fallbacks)), (series, count) => series.IncTo(count));
        }
    }

    private static void Set(Gauge.Child series, double value) => series.Set(value);

    private static (Gauge, Func<Site, SiteStatus, double?>) Figure(string name, string help, Func<Site, SiteStatus, double?> figure) =>
        (Instruments.CreateGauge($"v2g_site_{name}", $"Of a live site. {help}", Labels), figure);

    private static void Replace<T>(Collector<T> metric, IEnumerable<(string[] Labels, double? Value)> figures, Action<T, double> set)
        where T : ChildBase
    {
        HashSet<(string, string)> shown = [];
        foreach ((string[] labels, double? value) in figures.Where(figure => figure.Value is not null))
        {
            set(metric.WithLabels(labels), value!.Value);
            shown.Add((labels[0], labels[1]));
        }

        metric.GetAllLabelValues().Where(labels => !shown.Contains((labels[0], labels[1]))).ToList().ForEach(metric.RemoveLabelled);
    }
}
