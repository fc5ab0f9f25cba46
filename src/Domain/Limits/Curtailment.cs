using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What an inverter that follows the export limit curtails by itself.</summary>
internal static class Curtailment
{
    /// <summary>A schedule with the least solar curtailed in its free periods that keeps the site's export limits.</summary>
    public static Schedule ToExportLimit(Lot lot, Schedule schedule)
    {
        if (!lot.CurtailsSolar)
        {
            return schedule;
        }

        var carried = Headroom.Of(lot, schedule);
        int[] limits = [.. lot.Limits.WithLines(LimitTree.Site)];
        double Needed(int t) => limits.Max(i => carried.MostKw(i, t, -1, t, t + 1) - lot.Limits.All[i].LeftKw(t, -1));

        ImmutableArray<double> curtailed = [.. Enumerable.Range(0, lot.Horizon.Periods).Select(t =>
            t < schedule.FirstFreePeriod ? schedule.CurtailedAt(t) : Math.Clamp(Needed(t), 0, lot.CurtailableKw(t)))];
        return schedule with { CurtailedKw = curtailed };
    }
}
