namespace V2GService.Domain;

/// <summary>What makes a set of solve options valid.</summary>
internal static class OptionRules
{
    /// <summary>A stay's possible discharge windows grow with the square of its periods.</summary>
    private const int MostRisingEdgePeriods = 3000;

    public const int MostSteps = 10_000;
    public const int MostSeconds = 604_800;
    public const double MostDischargePrice = 1e15;

    public static void Check(SolveOptions options, Faults faults, int mostSteps = MostSteps, double mostSeconds = MostSeconds)
    {
        faults.Range("steps", options.Steps, 1, mostSteps, "the limit MaxSteps");
        faults.Range("rampTolerance", options.RampTolerance, 0, 1);
        faults.Range("dischargePrice", options.DischargePrice, 0, MostDischargePrice);
        faults.Range("targetGap", options.TargetGap, 0, 1);
        faults.Range("timeLimitSeconds", options.TimeLimitSeconds, 0.001, mostSeconds, "the limit MaxTimeLimitSeconds");
        faults.Require(
            options.Formulation == Formulation.Windows || options.DegradationModel == DegradationModel.RisingEdge,
            "formulation",
            "bigM is not allowed with rainflow: it is a formulation of the risingEdge model.");
        faults.Require(
            options.Foresight == Foresight.Full || options.DegradationModel == DegradationModel.Rainflow,
            "foresight",
            "onArrival is not allowed with risingEdge: re-planning needs degradationModel rainflow.");
        if (options.BudgetsPpm is not { } budgets)
        {
            return;
        }

        faults.Range("budgetsPpm", budgets.Length, 1, mostSteps + 1, "the number of budgets, set by the limit MaxSteps");
        double? previous = null;
        foreach ((int index, double budget) in budgets.Index())
        {
            string path = $"budgetsPpm[{index}]";
            if (faults.Range(path, budget, 0, InstanceRules.MostPpm))
            {
                string descent = $"{Faults.Show(budget)} is not allowed after {Faults.Show(previous ?? 0)}: budgets must ascend.";
                faults.Require(!(budget < previous), path, descent);
                previous = budget;
            }
        }
    }

    /// <summary>Why the degradation model or its formulation cannot take a lot; null if it can.</summary>
    public static string? WhyRefused(Lot lot, SolveOptions options) => WhyNotCounted(lot, options)
        ?? WhyTooLong(lot, options)
        ?? (options.Formulation == Formulation.BigM && LackedByBigM(lot, options.Objective) is { } field
            ? $"The formulation bigM has no {field}. Use the formulation windows."
            : null);

    private static string? LackedByBigM(Lot lot, Objective objective) => objective switch
    {
        Objective.TotalCost => "objective totalCost",
        _ when lot.CurtailsSolar => "site.curtailsSolar",
        Objective.Cost when lot.Instance.Vehicles.Any(vehicle => vehicle.WorthPerKwh is not null) => "worthPerKwh",
        _ => null,
    };

    /// <summary>Windows are no convex matter: identical vehicles do better by taking turns than on one schedule.</summary>
    private static string? WhyNotCounted(Lot lot, SolveOptions options) =>
        options.DegradationModel == DegradationModel.RisingEdge && lot.Stays.FirstOrDefault(stay => stay.Count > 1) is { } several
            ? $"{Faults.Show(several.Vehicle.Id)} has a count of {several.Count}, which degradationModel risingEdge does not take. "
                + "Use rainflow, or list the vehicles one by one."
            : null;

    private static string? WhyTooLong(Lot lot, SolveOptions options) =>
        options.DegradationModel == DegradationModel.RisingEdge
        && Array.Find([.. lot.Stays], stay => stay.DischargeKw > 0 && stay.End - stay.First > MostRisingEdgePeriods) is { } longer
            ? $"{Faults.Show(longer.Vehicle.Id)} stays for {longer.End - longer.First} periods. With degradationModel risingEdge, "
                + $"a vehicle that may discharge can stay for {MostRisingEdgePeriods}. Use rainflow, which has no such limit."
            : null;

    /// <summary>What a valid instance must hold for an objective. Paths are those of the instance.</summary>
    public static void CheckDataFor(Objective objective, Instance instance, Faults faults)
    {
        switch (objective)
        {
            case Objective.Cost or Objective.TotalCost when instance.TariffInForce is null:
                string name = objective == Objective.Cost ? "cost" : "totalCost";
                faults.Add("tariff", $"This is required for the objective {name}: give the instance a tariff, or else pricePerKwh.");
                break;
            case Objective.Emissions when instance.Co2GramsPerKwh is null:
                faults.Add("co2GramsPerKwh", "This is required for the objective emissions: give the instance one value a period.");
                break;
            case Objective.Tracking when instance.TargetKw is null:
                faults.Add("targetKw", "This is required for the objective tracking: give the instance one value a period.");
                break;
        }
    }
}
