namespace V2GService.Infrastructure.Reports;

/// <summary>An objective in a reader's words.</summary>
/// <param name="Aim">What a plan is made for.</param>
/// <param name="Noun">What it lowers.</param>
/// <param name="Unit">Null for money.</param>
/// <param name="Meaning">How that is measured.</param>
internal sealed record Goal(string Aim, string Noun, string? Unit, string Meaning)
{
    private const string LessStored = "less what the energy left in the batteries is worth, where that is given";

    public static Goal Of(Objective objective) => objective switch
    {
        Objective.Ramp => new(
            "the smoothest load", "ramping", "kW²", "Ramping is the sum of the squared changes of the load from one period to the next."),
        Objective.Cost => new("the lowest bill", "cost", null, $"The cost is the whole site's bill, {LessStored}."),
        Objective.TotalCost => new(
            "the lowest total cost", "total cost", null, $"The total cost is the whole site's bill plus battery wear, {LessStored}."),
        Objective.Peak => new("the lowest peak", "peak", "kW", "The peak is the site's highest mean load in any period."),
        Objective.Emissions => new(
            "the least CO₂", "CO₂", "kg", "The CO₂ is that of the energy that the vehicles draw, less that of what they feed back."),
        Objective.Tracking => new(
            "following a target",
            "distance from the target",
            "kW²",
            "The distance is the sum of the squared differences between the site's load and the target."),
        _ => throw new ArgumentOutOfRangeException(nameof(objective), objective, "A report has no words for this objective."),
    };

    public string Show(double value, Instance instance) => Unit is null ? Words.Money(value, instance) : Words.Amount(value, Unit);

    public string Heading(Instance instance) =>
        Words.Capitalised(Noun) + ((Unit ?? instance.Tariff?.Currency) is { Length: > 0 } unit ? $" ({unit})" : "");
}
