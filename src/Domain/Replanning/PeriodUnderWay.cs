namespace V2GService.Domain;

/// <summary>
/// The rest of the period in which a re-plan is made follows the old plan. That may have counted on a vehicle which is gone, such as
/// one that discharged so that others could draw more. Those others are then turned down from now on.
/// </summary>
internal static class PeriodUnderWay
{
    /// <param name="before">The old plan's instance. Its limits hold until the first free period.</param>
    /// <param name="stays">The vehicles as they are now known.</param>
    /// <param name="past">Their profiles, which are changed in place.</param>
    /// <param name="now">In periods after the start.</param>
    public static void KeepLimits(Lot before, IReadOnlyList<Stay> stays, IList<PowerProfile> past, double now)
    {
        int period = (int)now;
        HashSet<string> circuits = LimitRules.CircuitIds(before.Instance);
        string? KnownCircuit(string? id) => id is not null && circuits.Contains(id) ? id : null;
        ILookup<int, int> behind = Enumerable.Range(0, stays.Count)
            .Where(i => past[i][period] != 0)
            .SelectMany(i => before.Limits.Above(KnownCircuit(stays[i].Vehicle.CircuitId)), (i, limit) => (i, limit))
            .Where(entry => before.Limits.All[entry.limit].IsSet)
            .ToLookup(entry => entry.limit, entry => entry.i);
        for (bool changed = now > period; changed;)
        {
            changed = false;
            foreach (IGrouping<int, int> limit in behind)
            {
                changed |= KeepLimit(before.Limits.All[limit.Key], [.. limit], stays, past, now);
            }
        }
    }

    private static bool KeepLimit(Limit limit, int[] vehicles, IReadOnlyList<Stay> stays, IList<PowerProfile> past, double now)
    {
        int period = (int)now;
        var steps = vehicles.SelectMany(i => past[i].StepsIn(period, stays[i]), (i, step) => (Vehicle: i, Step: step)).ToList();
        IEnumerable<double> switches = steps.SelectMany(each => new[] { each.Step.From, each.Step.Until });
        foreach (double instant in switches.Select(at => Math.Max(at, now)).Distinct())
        {
            var together = steps.FindAll(each => each.Step.From <= instant && instant < each.Step.Until);
            double kw = together.Sum(each => each.Step.Kw);
            int sign = kw < 0 ? -1 : 1;
            double excess = (sign * kw) - limit.RoomKw(period, sign);
            if (excess > ScheduleCheck.Tolerance)
            {
                (int i, PowerStep largest) = together.MaxBy(each => sign * each.Step.Kw);
                double left = Math.Abs(largest.Kw) - excess;
                double lowered = left > 0 && left >= (sign > 0 ? stays[i].LeastChargeKw : stays[i].LeastDischargeKw) ? sign * left : 0;
                past[i] = Past.WithSteps(past[i], period, past[i].StepsIn(period, stays[i]).SelectMany(step => new[]
                {
                    step.Within(period, now),
                    step.Within(now, period + 1) with { Kw = sign * Math.Min(Math.Abs(step.Kw), Math.Abs(lowered)) },
                }));
                return true;
            }
        }

        return false;
    }
}
