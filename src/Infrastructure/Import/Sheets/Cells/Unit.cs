namespace V2GService.Infrastructure.Import.Sheets;

internal enum Quantity
{
    Power,
    Energy,
    Share,

    /// <summary>A price or an emission per kWh, which holds for its whole interval.</summary>
    Rate,
}

/// <param name="Name">As it is usually written.</param>
/// <param name="Quantity">What it measures.</param>
/// <param name="Factor">To kW, kWh, a share of 1, or a price or grams per kWh.</param>
internal sealed record Unit(string Name, Quantity Quantity, double Factor)
{
    private const double JoulesPerKwh = 3.6e6;

    /// <summary>Enough to keep the 3.6 MJ of a kWh, and to drop the noise of a division.</summary>
    private const int DivisorDigits = 6;

    private static readonly Dictionary<string, string> Spellings = new(StringComparer.OrdinalIgnoreCase)
    {
        ["percent"] = "%",
        ["percentage"] = "%",
        ["pct"] = "%",
        ["prozent"] = "%",
        ["pourcent"] = "%",
        ["watt"] = "W",
        ["watts"] = "W",
        ["kilowatt"] = "kW",
        ["kilowatts"] = "kW",
        ["megawatt"] = "MW",
        ["megawatts"] = "MW",
        ["whr"] = "Wh",
        ["kwhr"] = "kWh",
        ["kwhe"] = "kWh",
        ["mwhr"] = "MWh",
        ["mwhe"] = "MWh",
        ["joules"] = "J",
    };

    public static IReadOnlyList<Unit> All { get; } =
    [
        new("W", Quantity.Power, 1e-3), new("kW", Quantity.Power, 1), new("MW", Quantity.Power, 1e3), new("GW", Quantity.Power, 1e6),
        new("Wh", Quantity.Energy, 1e-3),
        new("kWh", Quantity.Energy, 1),
        new("MWh", Quantity.Energy, 1e3),
        new("GWh", Quantity.Energy, 1e6),
        new("TWh", Quantity.Energy, 1e9),
        new("J", Quantity.Energy, 1 / JoulesPerKwh),
        new("kJ", Quantity.Energy, 1e3 / JoulesPerKwh),
        new("MJ", Quantity.Energy, 1e6 / JoulesPerKwh),
        new("GJ", Quantity.Energy, 1e9 / JoulesPerKwh),
        new("%", Quantity.Share, 0.01),
    ];

    private static Dictionary<string, Unit> ByName { get; } = All.ToDictionary(unit => unit.Name, StringComparer.OrdinalIgnoreCase);

    public static Unit? Parse(string? text) => text is null ? null : ByName.GetValueOrDefault(Spellings.GetValueOrDefault(text, text));

    /// <summary>Dividing by 1000 is exact where multiplying by 0.001 is not, so 9744 Wh is the same as 9.744 kWh.</summary>
    public double Convert(double value) => Factor < 1 ? value / Math.Round(1 / Factor, DivisorDigits) : value * Factor;
}
