using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What an inverter that follows the export limit curtails by itself.</summary>
internal static class Curtailment
{
    /// <summary>A schedule whose free periods curtail as it says, but as much more or less as the site's limits need.</summary>
    public static Schedule WithinLimits(Lot lot, Schedule schedule)
    {
        if (!lot.CurtailsSolar)
        {
            return schedule;
        }

        var carried = Headroom.Of(lot, schedule);
        int[] limits = [.. lot.Limits.WithLines(LimitTree.Site)];
        double Needed(int t) => limits.Max(i => carried.MostKw(i, t, -1, t, t + 1) - lot.Limits.All[i].LeftKw(t, -1));
        double Room(int t) => limits.Min(i => lot.Limits.All[i].RoomKw(t, 1) - carried.MostKw(i, t, 1, t, t + 1));
        double Kept(int t) => Math.Clamp(Math.Max(Needed(t), Math.Min(schedule.CurtailedAt(t), Room(t))), 0, lot.CurtailableKw(t));

        ImmutableArray<double> curtailed = [.. Enumerable.Range(0, lot.Horizon.Periods).Select(t =>
            t < schedule.FirstFreePeriod ? schedule.CurtailedAt(t) : Kept(t))];
        return schedule with { CurtailedKw = curtailed };
    }
}
