namespace V2GService.Domain;

/// <summary>A schedule's figures, each recomputed from its powers with the exact square and the exact stress curve.</summary>
public sealed record Metrics
{
    /// <summary>The sum of the squared steps of the net load, in kW².</summary>
    public required double Ramp { get; init; }

    /// <summary>The share by which the vehicles flatten the net load's slope from 07:15 to 11:30. Null where undefined.</summary>
    public double? RampDownReduction { get; init; }

    /// <summary>The share by which the vehicles flatten the net load's slope from 15:30 to 19:45. Null where undefined.</summary>
    public double? RampUpReduction { get; init; }

    /// <summary>The highest net load, in kW.</summary>
    public required double PeakKw { get; init; }

    /// <summary>The batteries' net gain, in kWh.</summary>
    public required double DeliveredKwh { get; init; }

    /// <summary>What the batteries give at the plug, in kWh.</summary>
    public required double DischargedKwh { get; init; }

    /// <summary>Degradation in the job's model, in ppm of battery life summed over vehicles.</summary>
    public required double DegradationPpm { get; init; }

    /// <summary>Degradation counted by discharge windows, in ppm.</summary>
    public required double RisingEdgePpm { get; init; }

    /// <summary>Degradation counted by rainflow, in ppm. Never below risingEdgePpm.</summary>
    public required double RainflowPpm { get; init; }

    /// <summary>The degradation that the net charge causes anyway (Eq. 33), in ppm.</summary>
    public required double ChargeDegradationPpm { get; init; }

    /// <summary>degradationPpm as a share of chargeDegradationPpm (Eq. 35). Null when that is zero.</summary>
    public double? RelativeDegradation { get; init; }

    /// <summary>The vehicles' energy bill less their earnings, in your currency. Null without pricePerKwh.</summary>
    public double? EnergyCost { get; init; }

    /// <summary>The emissions of the energy drawn less that fed back, in kg of CO2. Null without co2GramsPerKwh.</summary>
    public double? EmissionsKg { get; init; }

    /// <summary>The battery life that discharging uses, in your currency. Null without batteryCostPerKwh.</summary>
    public double? DegradationCost { get; init; }
}
