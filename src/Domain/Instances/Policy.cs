namespace V2GService.Domain;

/// <summary>What drivers are promised, and the rules for discharge windows.</summary>
public sealed record Policy
{
    /// <summary>The share of its request that every vehicle is promised, 0 to 1.</summary>
    public double MinDeliveredFraction { get; init; } = 0.9;

    /// <summary>The most that a vehicle may gain, as a multiple of its request. Unset: up to a full battery.</summary>
    public double? MaxDeliveredFraction { get; init; }

    /// <summary>Whether, of equally good schedules, the earliest is taken and not the smoothest. Unset: false.</summary>
    public bool? ChargeEarly { get; init; }

    /// <summary>risingEdge only: the least depth of a discharge window, in kWh taken from the battery.</summary>
    public double MinDischargeWindowKwh { get; init; } = 1.5;

    /// <summary>risingEdge only: the least charging power that ends a discharge window, in kW. At least 0.001.</summary>
    public double MinResumeKw { get; init; } = 1;
}
