namespace V2GService.Domain;

/// <summary>
/// The rest of the period in which a re-plan is made follows the old plan. That may have counted on a vehicle which is gone, such as
/// one that discharged so that others could draw more. Those others are then turned down from now on.
/// </summary>
internal static class PeriodUnderWay
{
    /// <param name="before">The old plan's instance. Its limits hold until the first free period.</param>
    /// <param name="followed">The old plan.</param>
    /// <param name="stays">The vehicles as they are now known.</param>
    /// <param name="past">Their profiles, which are changed in place.</param>
    /// <param name="now">In periods after the start.</param>
    public static void KeepLimits(Lot before, Schedule followed, IReadOnlyList<Stay> stays, IList<PowerProfile> past, double now)
    {
        int period = (int)now;
        HashSet<string> circuits = LimitRules.CircuitIds(before.Instance);
        Vehicle Known(Vehicle vehicle) => circuits.Contains(vehicle.CircuitId ?? "") ? vehicle : vehicle with { CircuitId = null };
        ILookup<int, int> behind = Enumerable.Range(0, stays.Count)
            .Where(i => past[i][period] != 0)
            .SelectMany(i => before.Limits.Carrying(Known(stays[i].Vehicle)), (i, carrying) => (i, limit: carrying.Limit))
            .ToLookup(entry => entry.limit, entry => entry.i);
        for (bool changed = now > period; changed;)
        {
            changed = false;
            foreach (IGrouping<int, int> limit in behind)
            {
                double curtailedKw = before.Limits.CarriesSolar(limit.Key) ? followed.CurtailedAt(period) : 0;
                changed |= KeepLimit(before.Limits.All[limit.Key], curtailedKw, [.. limit], stays, past, now);
            }
        }
    }

    private static bool KeepLimit(
        Limit limit, double curtailedKw, int[] vehicles, IReadOnlyList<Stay> stays, IList<PowerProfile> past, double now)
    {
        int period = (int)now;
        var steps = vehicles.SelectMany(i => past[i].StepsIn(period, stays[i]), (i, step) => (Vehicle: i, Step: step)).ToList();
        IEnumerable<double> switches = steps.SelectMany(each => new[] { each.Step.From, each.Step.Until });
        foreach (double instant in switches.Select(at => Math.Max(at, now)).Distinct())
        {
            var together = steps.FindAll(each => each.Step.From <= instant && instant < each.Step.Until);
            double kw = together.Sum(each => limit.WeightOf(stays[each.Vehicle].Vehicle) * each.Step.Kw);
            int sign = kw < 0 ? -1 : 1;
            double excess = (sign * kw) - limit.RoomKw(period, sign, curtailedKw);
            if (excess > ScheduleCheck.Tolerance)
            {
                (int i, PowerStep largest) = together.MaxBy(each => sign * each.Step.Kw);
                double left = Math.Abs(largest.Kw) - (excess / limit.WeightOf(stays[i].Vehicle));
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
