namespace V2GService.Optimization.Live;

/// <summary>Carries a site's state over to new settings.</summary>
internal static class SiteChange
{
    /// <summary>
    /// A demand charge that is metered as before keeps its peak. Any other starts from this month's metered periods, or its reachedKw.
    /// </summary>
    public static SiteState Carry(SiteCalendar before, SiteCalendar after, SiteState state, SiteHistory history)
    {
        Faults faults = new();
        string Fixed(string what) => $"This cannot change once a site has had an update, since its past is kept by {what}.";
        faults.Require(state.Now is null || after.Site.TimeZone == before.Site.TimeZone, "timeZone", Fixed("that clock"));
        faults.Require(state.Now is null || after.Period == before.Period, "periodMinutes", Fixed("those periods"));
        if (state.Now is not { } now)
        {
            return state;
        }

        SiteNews present = new()
        {
            Now = now,
            Vehicles = [.. state.Vehicles.Select(vehicle => vehicle.News)],
            ExpectedVehicles = state.ExpectedVehicles,
        };
        LiveRules.Check(present, after.Site, faults.Under("lastUpdate"));
        faults.ThrowIfAny();

        MeteredPeriod[] month =
            [.. history.Periods.Where(each => each.NetKw is not null && after.MonthOf(each.Start) == after.MonthOf(now))];
        double MeteredKw(int charge) => month
            .Where(period => after.Counts(charge, period.Start) && period.Start < after.WindowStart(charge, now))
            .GroupBy(period => after.WindowStart(charge, period.Start), (_, periods) => periods.Average(period => period.NetKw!.Value))
            .Append(after.Charges[charge].ReachedKw)
            .Max();
        int[] was = Array.ConvertAll(after.Charges, charge => Array.FindIndex(before.Charges, old => MetersAlike(old, charge)));
        HashSet<string?> circuits = [null, .. (after.Site.Circuits ?? []).Select(circuit => circuit.Id)];
        return state with
        {
            PeaksKw = [.. was.Select((old, charge) => old < 0 ? MeteredKw(charge) : state.PeaksKw[old])],
            Windows = [.. was.Select(old => old < 0 ? state.Period : state.Windows[old])],
            Evses = state.Evses.RemoveAll(evse => !circuits.Contains(evse.CircuitId)),
            News = state.News with { Terms = state.News.Terms + 1 },
        };
    }

    private static bool MetersAlike(DemandCharge one, DemandCharge other) =>
        (one.From, one.To, one.WindowMinutes, one.ReachedKw) == (other.From, other.To, other.WindowMinutes, other.ReachedKw)
        && (one.Months ?? []).SequenceEqual(other.Months ?? [])
        && (one.Weekdays ?? []).SequenceEqual(other.Weekdays ?? [])
        && (one.During ?? []).SequenceEqual(other.During ?? []);
}
