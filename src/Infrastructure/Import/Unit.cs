namespace V2GService.Infrastructure.Import;

internal enum Quantity
{
    Power,
    Energy,
    Share,
    Price,
}

/// <param name="Name">As it is usually written.</param>
/// <param name="Quantity">What it measures.</param>
/// <param name="Factor">To kW, kWh, a share of 1, or a price per kWh.</param>
internal sealed record Unit(string Name, Quantity Quantity, double Factor)
{
    public static IReadOnlyList<Unit> All { get; } =
    [
        new("W", Quantity.Power, 1e-3), new("kW", Quantity.Power, 1), new("MW", Quantity.Power, 1e3), new("GW", Quantity.Power, 1e6),
        new("Wh", Quantity.Energy, 1e-3),
        new("kWh", Quantity.Energy, 1),
        new("MWh", Quantity.Energy, 1e3),
        new("GWh", Quantity.Energy, 1e6),
        new("%", Quantity.Share, 0.01),
    ];

    public static Unit? Parse(string? text) => text is "percent" or "pct" or "prozent" or "pourcent"
        ? All[^1]
        : All.FirstOrDefault(unit => unit.Name.Equals(text, StringComparison.OrdinalIgnoreCase));

    /// <summary>Dividing by 1000 is exact where multiplying by 0.001 is not, so 9744 Wh is the same as 9.744 kWh.</summary>
    public double Convert(double value) => Factor < 1 ? value / Math.Round(1 / Factor) : value * Factor;
}
