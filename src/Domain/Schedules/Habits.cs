namespace V2GService.Domain;

/// <summary>How a schedule treats its chargers.</summary>
internal static class Habits
{
    /// <summary>A power up to this is no direction, and so no turn.</summary>
    private const double RestingKw = 0.05;

    public static int Reversals(PowerProfile profile)
    {
        (int turns, double last) = (0, 0);
        foreach (double kw in profile.Kw)
        {
            if (Math.Abs(kw) > RestingKw)
            {
                turns += kw * last < 0 ? 1 : 0;
                last = kw;
            }
        }

        return turns;
    }

    public static int Starts(PowerProfile profile)
    {
        (int starts, bool wasIdle) = (0, true);
        foreach (double kw in profile.Kw)
        {
            bool idle = Math.Abs(kw) <= Degradation.IdleKw;
            starts += wasIdle && !idle ? 1 : 0;
            wasIdle = idle;
        }

        return starts;
    }

    public static double CarToCarKwh(Lot lot, Schedule schedule)
    {
        double[] Flowing(int sign) => schedule.Sum(lot.Horizon.Periods, (i, kw) => lot.Stays[i].Count * Math.Max(0, sign * kw));

        return lot.Horizon.Hours * Flowing(1).Zip(Flowing(-1), Math.Min).Sum();
    }
}
