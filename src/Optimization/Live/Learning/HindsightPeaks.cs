using System.Collections.Immutable;
using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Objectives;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Live.Learning;

/// <summary>
/// The peaks that the last weeks would have had at this month's tariff, had every stay been known and each unserved kWh cost its price.
/// This month's are likely to be near them, and power up to there is then free of demand charges.
/// </summary>
internal static class HindsightPeaks
{
    /// <summary>The share of all that is at stake to which it is solved.</summary>
    private const double ToleranceShare = 1e-6;

    /// <summary>Wear is left out, so discharging costs this share of the mean price, which keeps it to where it pays.</summary>
    private const double DischargePriceShare = 0.1;

    /// <summary>By demand charge. Zeros where there is too little to learn from.</summary>
    public static double[] Of(SiteCalendar calendar, SiteHistory history, DateTimeOffset day, Plug[] storage, CancellationToken token)
    {
        (DateTimeOffset Clock, double Kw)[] metered = [.. LoadHabits.ByPeriod(calendar, history)];
        if (calendar.Charges.Length == 0 || metered.Length == 0)
        {
            return new double[calendar.Charges.Length];
        }

        var lot = Lot.From(InHindsight(calendar, history, metered, day, storage));
        Problem problem = new(lot, null, token);
        problem = problem.Granting(problem.All.Select(visit => visit.Initial with { GrantedKwh = 0 }), []);
        ObjectiveTerms terms = IObjective.TermsOf(Objective.Cost, problem);
        double price = problem.CanDischarge ? DischargePriceShare * lot.Instance.Tariff!.ImportPricePerKwh.Average(Math.Abs) : 0;
        ProgramSolver solver = new(Engine.InteriorPoint, 1, _ => { }, token);
        Draft best = new Ends(problem, terms, solver).Floor(price, (ToleranceShare * terms.Spread) + terms.FinestTolerance);
        double[] netKw = ScheduleMetrics.NetLoadKw(lot, problem.ToSchedule(best.Changes));
        return Array.ConvertAll(lot.Meters, meter => meter.PeakKw(netKw));
    }

    private static Instance InHindsight(
        SiteCalendar calendar, SiteHistory history, (DateTimeOffset Clock, double Kw)[] metered, DateTimeOffset day, Plug[] storage)
    {
        (LiveSite site, DateTimeOffset start, DateTimeOffset end) = (calendar.Site, metered[0].Clock, metered[^1].Clock + calendar.Period);
        (LoadHabits habits, Dictionary<DateTimeOffset, double> known) = (new(calendar, history), metered.ToDictionary());
        double meanKw = metered.Average(each => each.Kw);
        double[] loadKw = [.. Enumerable.Range(0, (int)((end - start) / calendar.Period))
            .Select(t => calendar.OnClock(start + (t * calendar.Period)))
            .Select(clock => known.TryGetValue(clock, out double kw) ? kw : habits.UsualKw(clock) ?? meanKw)];
        IEnumerable<Vehicle> stays = history.Sessions.Select(session => Stay(calendar, session)).OfType<Vehicle>();
        IEnumerable<Vehicle> batteries = storage.Select(plug => Relaxed.Storage(plug) with { Arrival = start, Departure = end });
        return Relaxed.Of(site, start, loadKw, []) with
        {
            Circuits = null,
            Tariff = InMonth(site.Tariff, day.Month),
            Vehicles = [.. stays.Concat(batteries).Select((vehicle, i) => vehicle with { Id = $"{i}", CircuitId = null })],
        };
    }

    /// <summary>On whole periods, so that no limit has rows within one.</summary>
    private static Vehicle? Stay(SiteCalendar calendar, PastSession session)
    {
        DateTimeOffset Nearest(DateTimeOffset time) => calendar.PeriodStart(time + (calendar.Period / 2));

        double spare = session.MaxDischargeKw > 0 ? session.SpareKwh : 0;
        bool counts = session.DeliveredKwh is > 0 and < InstanceRules.MostKwh / 2 && Nearest(session.Departure) > Nearest(session.Arrival);
        return !counts ? null : new Vehicle
        {
            Id = session.VehicleId,
            Arrival = Nearest(session.Arrival),
            Departure = Nearest(session.Departure),
            CapacityKwh = spare + session.DeliveredKwh + InstanceRules.LeastKw,
            ArrivalKwh = spare,
            RequestedKwh = session.DeliveredKwh,
            MaxChargeKw = session.MaxChargeKw,
            MaxDischargeKw = session.MaxDischargeKw,
            ChargeEfficiency = 1,
            DischargeEfficiency = calendar.Site.Station.ChargeEfficiency * calendar.Site.Station.DischargeEfficiency,
            WorthPerKwh = calendar.Site.UnservedPricePerKwh,
        };
    }

    /// <summary>The tariff as it is in one month, for all of a horizon. A charge of other months costs nothing.</summary>
    private static Tariff InMonth(Tariff tariff, int month) => new()
    {
        Rates = [.. tariff.Rates!.Value.Where(rate => rate.Months?.Contains(month) != false).Select(rate => rate with { Months = null })],
        DemandCharges = tariff.DemandCharges?.Select(charge => charge with
        {
            PricePerKw = charge.Months?.Contains(month) != false ? charge.PricePerKw : 0,
            Months = null,
            Monthly = null,
            OnTheClock = true,
            ReachedKw = 0,
            ReachedAt = null,
        }).ToImmutableArray(),
    };
}
