namespace V2GService.Optimization.Live.Dispatch;

/// <summary>The peak that the demand charges in force are held to, and the net load that keeps their windows under it.</summary>
/// <param name="Kw">The lowest target. Null where no charge counts now, or no plan has ever set one.</param>
/// <param name="MostNetKw">The net load that may be drawn for the rest of the window.</param>
internal readonly record struct PeakTarget(double? Kw, double MostNetKw)
{
    /// <summary>
    /// What a window has left unused is made up over at least this share of it, and over the usual time between updates: a higher power
    /// could run on into the next window.
    /// </summary>
    private const double LeastShareLeft = 1.0 / 3;

    public static PeakTarget Of(SiteCalendar calendar, SiteState state, SitePlan? plan)
    {
        (DateTimeOffset now, PeakTarget lowest) = (state.Now!.Value, new(null, double.PositiveInfinity));
        for (int charge = 0; charge < calendar.Charges.Length && charge < plan?.TargetsKw.Length; charge++)
        {
            if (calendar.Charges[charge].PricePerKw == 0 || !calendar.Counts(charge, now))
            {
                continue;
            }

            double targetKw = Math.Max(state.PeaksKw[charge], plan.TargetsKw[charge]), hours = calendar.WindowOf(charge).TotalHours;
            (Tally sofar, double passed) = (state.Windows[charge], (now - calendar.WindowStart(charge, now)).TotalHours);
            double unusedKwh = (targetKw * sofar.Hours) - sofar.NetKwh;
            double leastHours = unusedKwh > 0 ? Math.Max(LeastShareLeft * hours, state.Cadence.TotalHours) : 0;
            double left = Math.Max(hours - passed, leastHours);
            lowest = new(Math.Min(lowest.Kw ?? targetKw, targetKw), Math.Min(lowest.MostNetKw, targetKw + (unusedKwh / left)));
        }

        return lowest;
    }
}
