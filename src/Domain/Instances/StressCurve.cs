namespace V2GService.Domain;

/// <summary>The share of battery life that one discharge uses: coefficient × (depth / capacity)^exponent (Eq. 28).</summary>
public sealed record StressCurve
{
    /// <summary>The share of battery life that a discharge from full to empty uses.</summary>
    public double Coefficient { get; init; } = 5.24e-4;

    /// <summary>How much worse deep discharges are than shallow ones; a pure number, at least 1.</summary>
    public double Exponent { get; init; } = 2.03;

    /// <summary>The cost of one discharge, in ppm of battery life.</summary>
    /// <param name="depthKwh">The energy taken from the battery.</param>
    /// <param name="capacityKwh">The size of the battery.</param>
    public double Ppm(double depthKwh, double capacityKwh) =>
        depthKwh > 0 ? 1e6 * Coefficient * Math.Pow(depthKwh / capacityKwh, Exponent) : 0;
}
