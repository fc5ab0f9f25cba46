namespace V2GService.Domain;

/// <summary>What makes a question valid.</summary>
internal static class QuestionRules
{
    private const int MostSteps = 20;
    private const double MostMoney = 1e15;
    private const int MostChargers = 1_000_000;

    /// <summary>Once in a hundred years, and every minute.</summary>
    private const double LeastTimesPerYear = 0.01, MostTimesPerYear = 525_600;

    /// <summary>The rules that need no instance.</summary>
    public static void Check(PlanningQuestion question, Faults faults, double mostSeconds = OptionRules.MostSeconds)
    {
        int asked = new object?[] { question.Flexibility, question.Capacity, question.BusinessCase }.Count(each => each is not null);
        faults.Require(asked == 1, "$", $"{asked} questions are not allowed: give one of flexibility, capacity and businessCase.");
        SolveOptions options = new() { TargetGap = question.Options.TargetGap, TimeLimitSeconds = question.Options.TimeLimitSeconds };
        OptionRules.Check(options, faults.Under("options"), mostSeconds: mostSeconds);
        if (question.Flexibility is { } offer)
        {
            InstanceRules.CheckInterval("start", offer.Start, "end", offer.End, faults.Under("flexibility"));
            faults.Range("flexibility.steps", offer.Steps, 1, MostSteps);
        }

        if (question.BusinessCase is { } costs)
        {
            faults.Range("businessCase.timesPerYear", costs.TimesPerYear, LeastTimesPerYear, MostTimesPerYear);
            faults.Range("businessCase.smartChargingCost", costs.SmartChargingCost, 0, MostMoney);
            faults.Range("businessCase.v2gCostPerCharger", costs.V2gCostPerCharger, 0, MostMoney);
            faults.Range("businessCase.v2gChargers", costs.V2gChargers, 0, MostChargers);
        }
    }

    /// <summary>Whether a valid question can be asked of a lot.</summary>
    public static void CheckAgainst(Lot lot, PlanningQuestion question, Faults faults)
    {
        faults.Require(
            question.Capacity is not null || lot.Instance.TariffInForce is not null,
            "instance.tariff",
            "This is required for a question about money: give the instance a tariff, or else pricePerKwh.");
        if (OptionRules.WhyRefused(lot, new SolveOptions { DegradationModel = question.Options.DegradationModel }) is { } reason)
        {
            faults.Add("options.degradationModel", reason);
        }

        if (question.Flexibility is { } offer)
        {
            (DateTimeOffset start, DateTimeOffset end) = (lot.Horizon.StartOf(0), lot.Horizon.StartOf(lot.Horizon.Periods));
            string within = $"is not allowed: it must lie within the horizon, from {Faults.Show(start)} to {Faults.Show(end)}.";
            faults.Require(offer.Start >= start && offer.Start < end, "flexibility.start", $"{Faults.Show(offer.Start)} {within}");
            faults.Require(offer.End > start && offer.End <= end, "flexibility.end", $"{Faults.Show(offer.End)} {within}");
        }

        if (question.Capacity is { } capacity)
        {
            CheckCopied(lot, capacity, faults);
        }
    }

    private static void CheckCopied(Lot lot, CapacityQuestion capacity, Faults faults)
    {
        HashSet<string> ids = [.. lot.Instance.Vehicles.Select(vehicle => vehicle.Id)];
        faults.Require(ids.Count > 0, "instance.vehicles", "An empty list is not allowed: there must be a vehicle to copy.");
        faults.Require(capacity.Like is not [], "capacity.like", "An empty list is not allowed: leave it out to copy all vehicles.");
        foreach ((int index, string id) in (capacity.Like ?? []).Index().Where(entry => !ids.Contains(entry.Item)))
        {
            faults.Add($"capacity.like[{index}]", $"{Faults.Show(id)} is not allowed: it must be the id of one of the vehicles.");
        }
    }
}
