namespace V2GService.Optimization.Questions;

/// <summary>
/// The smallest import limit at the site that serves a fleet by charging alone. A limit holds at every instant, so it lies between the
/// least peak of the periods' means and the highest instant of the schedule that has that peak. It is bisected between them.
/// </summary>
internal static class LeastConnection
{
    /// <summary>The search ends within this share of the answer, or within ten watts.</summary>
    private const double PrecisionShare = 0.002, PrecisionKw = 0.01;

    /// <summary>The answer is given to a watt.</summary>
    private const int Decimals = 3;

    /// <summary>No bisection takes more trials than about this, and they share the time.</summary>
    private const int UsualTrials = 8;

    /// <returns>The limit, the trial whose schedule keeps it, and whether the search came to its end.</returns>
    public static (double Kw, Trial Trial, bool IsComplete) Of(Inquiry inquiry, Lot today, SolveOptions options)
    {
        Trial? Try(double limitKw)
        {
            Instance limited = today.Instance with
            {
                Site = (today.Instance.Site ?? new GridConnection()) with { ImportLimitKw = limitKw, MaxAmps = null },
                Vehicles = [.. today.Instance.Vehicles.Select(vehicle => vehicle with { Backup = null })],
            };
            Lot lot = Variant.Of(limited, "for the least connection");
            return inquiry.Settle(lot, options, inquiry.StageTime / UsualTrials) is { } baseline ? new Trial(lot, baseline) : null;
        }

        double ampleKw = Math.Ceiling(Math.Max(0, today.LoadKw.Max()) + today.Stays.Sum(stay => stay.Count * stay.ChargeKw));
        Trial ample = Try(ampleKw) ?? throw inquiry.TooLate(), best = ample;
        double low = Math.Max(0, ample.Baseline.Problem.FleetKw(ample.Baseline.First.Changes).Zip(today.LoadKw, (a, b) => a + b).Max());
        double high = HighestInstantKw(ample);
        while (high - low > Math.Max(PrecisionKw, PrecisionShare * high))
        {
            double middle = Math.Round((low + high) / 2, Decimals);
            if (inquiry.IsTimeUp || Try(middle) is not { } trial)
            {
                return (high, best, false);
            }

            (low, high, best) = trial.ServesAsWellAs(ample)
                ? (low, Math.Min(middle, HighestInstantKw(trial)), trial)
                : (middle, high, best);
        }

        return (high, best, true);
    }

    private static double HighestInstantKw(Trial trial)
    {
        var carried = Headroom.Of(trial.Lot, trial.Schedule);
        double kw = trial.Lot.LoadKw.Select((load, t) => load + carried.MostKw(LimitTree.Site, t, 1, t, t + 1)).Max();
        return Math.Max(0, Math.Round(kw - ScheduleCheck.Tolerance, Decimals, MidpointRounding.ToPositiveInfinity));
    }
}
