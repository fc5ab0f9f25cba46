using System.Collections.Immutable;

namespace V2GService.Optimization.Live;

/// <summary>Books the time between two updates: the periods that have ended, the month's peaks and its bill for energy.</summary>
internal sealed class Metering(SiteCalendar calendar, List<Notice> warnings)
{
    /// <summary>A reading of this many times the connection's limit is no load but a fault, since the fuse would have blown.</summary>
    private const double JumpFactor = 5;

    /// <summary>A period has a metered load if the meter spoke for at least this share of it.</summary>
    private const double LeastMeteredShare = 0.5;

    /// <summary>A reading of power speaks for no longer than this. A register speaks for any time.</summary>
    private static readonly TimeSpan LongestSample = TimeSpan.FromHours(1);

    private readonly List<MeteredPeriod> _ended = [];

    public ImmutableArray<MeteredPeriod> Ended => [.. _ended];

    /// <param name="state">As of the last update.</param>
    /// <param name="news">This one.</param>
    /// <param name="fleet">The vehicles since then.</param>
    public SiteState Advance(SiteState state, SiteNews news, FleetTracker fleet)
    {
        double? netKw = Believed(news.NetKw, state, "netKw"), otherKw = netKw - fleet.Vehicles.Sum(vehicle => vehicle.PowerKw);
        if (state.Now is not { } before)
        {
            state = state with
            {
                PeaksKw = [.. calendar.Charges.Select(charge => charge.ReachedKw)],
                Windows = [.. calendar.Charges.Select(_ => default(Tally))],
            };
        }
        else if (news.Now > before)
        {
            TimeSpan gap = news.Now - before;
            double vehiclesKw = fleet.DrawnKwh / gap.TotalHours;
            double? sampledKw = gap <= LongestSample ? otherKw + vehiclesKw : null;
            double? importedKw = Believed((news.ImportedKwh - state.ImportedKwh) / gap.TotalHours, state, "importedKwh");

            // The register tells nothing of what was exported.
            double? meanKw = importedKw > 0 && !(sampledKw < 0) ? importedKw : sampledKw ?? importedKw;
            state = Book(state, before, news.Now, meanKw, vehiclesKw) with { Cadence = gap };
        }

        return state with { Now = news.Now, NetKw = netKw, OtherKw = otherKw ?? state.OtherKw, ImportedKwh = news.ImportedKwh };
    }

    private double? Believed(double? kw, SiteState state, string field)
    {
        LiveSite site = calendar.Site;
        double? fuseKw = site.Site?.ImportLimitKw ?? site.Site?.MaxAmps * Supply.BalancedKw(1, site.Station.Volts ?? Supply.UsualVolts);
        double fleetKw = state.Vehicles.Sum(vehicle => vehicle.News.MaxChargeKw ?? site.Station.MaxChargeKw) + site.Station.MaxChargeKw;
        double? usualKw = state.OtherKw is { } other ? JumpFactor * (state.PeaksKw.Append(Math.Abs(other)).Max() + fleetKw) : null;
        bool hasJumped = Math.Abs(kw ?? 0) > JumpFactor * (fuseKw + fleetKw ?? usualKw) || (field == "importedKwh" && kw < 0);
        if (hasJumped)
        {
            warnings.Add(new Notice("meterJumped", $"This reading would mean {Faults.Show(kw!.Value)} kW, so it is not used.", field));
        }

        return hasJumped ? null : kw;
    }

    private SiteState Book(SiteState state, DateTimeOffset from, DateTimeOffset until, double? netKw, double vehiclesKw)
    {
        if (until - from > SiteHistory.Memory)
        {
            return Book(Restarted(state, from, until - calendar.Period), until - calendar.Period, until, null, 0);
        }

        while (from < until)
        {
            DateTimeOffset start = calendar.PeriodStart(from), end = start + calendar.Period, to = end < until ? end : until;
            double hours = (to - from).TotalHours;
            state = state with
            {
                Period = state.Period.Plus(hours, netKw, vehiclesKw),
                Windows = [.. state.Windows.Select(window => window.Plus(hours, netKw, vehiclesKw))],
            };
            (state, from) = (to == end ? Close(state, start, end) : state, to);
        }

        return state;
    }

    private SiteState Close(SiteState state, DateTimeOffset start, DateTimeOffset end)
    {
        static double? MeanKw(Tally tally, TimeSpan length) =>
            tally.Hours >= LeastMeteredShare * length.TotalHours ? tally.NetKwh / tally.Hours : null;

        (double import, double export) = calendar.PricesAt(start, state.Prices);
        (double? netKw, double hours) = (MeanKw(state.Period, calendar.Period), calendar.Period.TotalHours);
        if (netKw is not null || state.Period.VehiclesKwh != 0)
        {
            _ended.Add(new MeteredPeriod(start, netKw, state.Period.VehiclesKwh / hours, import, export));
        }

        bool Ends(int charge) => calendar.WindowStart(charge, end) == end;
        double? Metered(int charge) =>
            Ends(charge) && calendar.Counts(charge, start) ? MeanKw(state.Windows[charge], calendar.WindowOf(charge)) : null;

        state = state with
        {
            Period = default,
            EnergyBill = state.EnergyBill + (hours * netKw * (netKw > 0 ? import : export) ?? 0),
            PeaksKw = [.. state.PeaksKw.Select((peak, charge) => Math.Max(peak, Metered(charge) ?? 0))],
            Windows = [.. state.Windows.Select((window, charge) => Ends(charge) ? default : window)],
        };
        return calendar.MonthOf(end) == calendar.MonthOf(start) ? state : Restarted(state, start, end);
    }

    /// <summary>With nothing of a period or a window under way, and in a new month with no peak and no bill.</summary>
    private SiteState Restarted(SiteState state, DateTimeOffset from, DateTimeOffset until)
    {
        state = state with { Period = default, Windows = [.. state.Windows.Select(_ => default(Tally))] };
        return calendar.MonthOf(from) == calendar.MonthOf(until)
            ? state
            : state with { EnergyBill = 0, PeaksKw = [.. state.PeaksKw.Select(_ => 0.0)] };
    }
}
