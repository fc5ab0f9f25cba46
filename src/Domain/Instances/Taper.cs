namespace V2GService.Domain;

/// <summary>The charging limit falls in a straight line as the battery fills. It is taken at the energy at each period's end.</summary>
public sealed record Taper
{
    /// <summary>The share of the capacity above which the limit falls, from 0 to below 1.</summary>
    public required double FromShare { get; init; }

    /// <summary>The limit at a full battery, in kW. At least minChargeKw.</summary>
    public required double FullKw { get; init; }
}
