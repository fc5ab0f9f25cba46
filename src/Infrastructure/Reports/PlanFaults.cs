namespace V2GService.Infrastructure.Reports;

/// <summary>Whatever is wrong with a plan, in plain words and the gravest first.</summary>
internal static class PlanFaults
{
    /// <summary>Of each kind, so that no kind crowds out another.</summary>
    private const int MostNamed = 5;

    /// <summary>Wear that the model understates by less than this factor changes no decision.</summary>
    private const double HiddenWear = 1.1;

    /// <summary>Vehicles that get this share of what uncontrolled charging gives them lack nothing worth a warning.</summary>
    private const double NearlyAll = 0.99;

    /// <summary>The solve's warnings that bear on the plan. Their own messages are for programmers.</summary>
    private static readonly Dictionary<string, string> Doubts = new()
    {
        ["plainSchedule"] = "The optimiser failed on these figures. The plan follows the rules, but it may be far from the best.",
        ["boundDropped"] = "One of the optimiser's proofs turned out wrong and was dropped. The plan was checked apart from it.",
        ["timeLimit"] = "The search ran out of time, so a better plan may exist.",
        ["gapRemains"] = "The search could not prove every plan as close to the best as was asked.",
    };

    public static IEnumerable<string> Of(Plan plan) =>
    [
        .. Breaches(plan),
        .. plan.Front.Complete ? [] : new[] { "The search has not run to its end. This is the best plan that it had found." },
        .. Drawbacks(plan),
        .. plan.Front.Warnings.Select(warning => Doubts.GetValueOrDefault(warning.Code)).OfType<string>().Distinct(),
    ];

    /// <summary>The limits that it passes, and the needs that it does not meet.</summary>
    public static IEnumerable<string> Breaches(Plan plan) =>
    [
        .. AFew([.. PassedLimits(plan)], count => $"{Words.Count(count, "further limit")} passed too."),
        .. AFew([.. Shortfalls(plan)], count => $"There {(count == 1 ? "is" : "are")} {Words.Count(count, "further shortfall")}."),
    ];

    /// <summary>Whether <see cref="Of"/> speaks for this warning.</summary>
    public static bool Covers(Notice warning) => Doubts.ContainsKey(warning.Code);

    private static IEnumerable<string> AFew(string[] faults, Func<int, string> rest) =>
        faults.Length > MostNamed ? faults.Take(MostNamed).Append(rest(faults.Length - MostNamed)) : faults;

    private static IEnumerable<string> PassedLimits(Plan plan)
    {
        foreach (LimitUse use in plan.Limits.Where(use => !use.PeriodsOver.IsEmpty))
        {
            Limit[] own = [.. plan.Lot.Limits.All.Where(limit => limit.Name == use.Id)];
            bool IsPassedAnyway(int t) => own.Any(limit => Limit.Signs.Any(sign => limit.IsPassedWithoutVehicles(t, sign)));

            string cause = use.PeriodsOver.All(IsPassedAnyway) ? " The other load passes it even without the vehicles."
                : use.PeriodsOver[^1] < plan.Schedule.FirstFreePeriod ? " That was before this re-plan took over."
                : "";
            yield return $"The load passes the limit of {Words.LimitName(use.Id)} for "
                + $"{Words.Count(use.PeriodsOver.Length * plan.Instance.PeriodMinutes, "minute")}, first at "
                + $"{Words.Time(plan.Lot, use.PeriodsOver[0])}, by {Words.Amount(use.OverKwh, "kWh")} in all.{cause}";
        }
    }

    private static IEnumerable<string> Shortfalls(Plan plan) => plan.Schedule.Shortfalls
        .OrderByDescending(shortfall => (shortfall.Trip is not null, shortfall.TotalKwh))
        .Select(shortfall => (shortfall.Count is > 1 and int count ? $"Each of the {Words.Number(count, 0)} of " : "")
            + $"“{shortfall.VehicleId}” gets {Words.Amount(shortfall.MissingKwh, "kWh")} less than "
            + (shortfall.Trip is { } trip ? $"its trip {Words.Number(trip + 1, 0)} needs" : "it was promised")
            + shortfall.Cause switch
            {
                ShortfallCause.StayTooShort => ": it does not stay long enough, even at full power.",
                ShortfallCause.BatteryFull => ": its battery has too little room.",
                ShortfallCause.StationLimit => $": {Words.LimitName(shortfall.Limit ?? Limit.StationName)} leaves too little power.",
                ShortfallCause.TripTooLong => ": the trip takes more than the battery can hold, or can be given in time.",
                _ => ".",
            });

    private static IEnumerable<string> Drawbacks(Plan plan)
    {
        (Metrics own, Metrics uncontrolled, Metrics g2v) = (plan.Metrics, plan.Baselines.Uncontrolled, plan.Baselines.G2v);
        if (Plan.IsAbove(plan.Value, plan.ValueOf(uncontrolled)))
        {
            yield return $"The plan's {plan.Goal.Noun} is higher than with uncontrolled charging."
                + (Plan.IsAbove(own.DeliveredKwh, uncontrolled.DeliveredKwh) ? " It also gives the vehicles more energy." : "");
        }
        else if (Plan.IsAbove(NearlyAll * uncontrolled.DeliveredKwh, own.DeliveredKwh))
        {
            yield return $"The vehicles get {Words.Amount(uncontrolled.DeliveredKwh - own.DeliveredKwh, "kWh")} less than with "
                + "uncontrolled charging, which fills each request in full where it can. Part of the gain may come from that.";
        }

        if (plan.Front.Objective == Objective.Cost && own.DegradationCost is { } wear
            && Plan.IsAbove(wear, Math.Max(0, plan.ValueOf(g2v) - plan.Value)))
        {
            yield return $"The battery wear costs {Words.Money(wear, plan.Instance)}, which is more than discharging saves.";
        }

        if (Plan.IsAbove(own.RainflowPpm, HiddenWear * own.DegradationPpm))
        {
            yield return $"The wear is understated. The plan counts {Words.Amount(own.DegradationPpm, "ppm")}, but counted by whole cycles "
                + $"(rainflow) it is {Words.Amount(own.RainflowPpm, "ppm")}.";
        }
    }
}
