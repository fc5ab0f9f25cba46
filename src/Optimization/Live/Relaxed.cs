namespace V2GService.Optimization.Live;

/// <summary>
/// A live site as its convex programs see it. Least powers are left to the set-points. Nothing is promised: a need is energy that is
/// worth the unserved price, up to what is requested.
/// </summary>
internal static class Relaxed
{
    /// <param name="site">The site.</param>
    /// <param name="start">When the first period begins.</param>
    /// <param name="otherKw">By period, the load without the vehicles.</param>
    /// <param name="sent">The timed limits that updates have set.</param>
    public static Instance Of(LiveSite site, DateTimeOffset start, IReadOnlyList<double> otherKw, IEnumerable<TimedLimit> sent) =>
        site.Over(start, site.PeriodMinutes, otherKw) with
        {
            Station = site.Station with { MinChargeKw = 0, MinDischargeKw = 0, Taper = null },
            Site = Connection(site, sent, site.MarginKw),
            Policy = new Policy { MinDeliveredFraction = 0, MaxDeliveredFraction = 1 },
        };

    /// <summary>The grid connection with more timed limits, and with a margin kept free under each import limit.</summary>
    public static GridConnection Connection(LiveSite site, IEnumerable<TimedLimit> sent, double marginKw)
    {
        double? Less(double? kw) => kw is { } limit ? Math.Max(0, limit - marginKw) : null;

        GridConnection own = site.Site ?? new GridConnection();
        double ampsPerKw = 1 / Supply.BalancedKw(1, site.Station.Volts ?? Supply.UsualVolts);
        return own with
        {
            ImportLimitKw = Less(own.ImportLimitKw),
            MaxAmps = own.MaxAmps is { } amps ? Math.Max(0, amps - (marginKw * ampsPerKw)) : null,
            TimedLimits =
                [.. (own.TimedLimits ?? []).Concat(sent).Select(limit => limit with { ImportLimitKw = Less(limit.ImportLimitKw) })],
        };
    }

    /// <summary>A vehicle whose battery is known, as it stands now, with no need yet.</summary>
    public static Vehicle Storage(Plug plug) => plug.Vehicle with
    {
        ArrivalKwh = plug.Tracked.EnergyKwh!.Value,
        RequestedKwh = plug.Vehicle.CapacityKwh,
        DepartureKwh = null,
        MinChargeKw = null,
        MinDischargeKw = null,
        MaxChargeKw = plug.RatedKw,
        MaxDischargeKw = plug.DischargeKw,
        ReadyKwh = null,
        ReadyBy = null,
        Trips = null,
    };
}
