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

    /// <summary>The batteries' net gain from the chargers, in kWh. What trips use is not taken off.</summary>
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

    /// <summary>billEnergy + billDemand, in your currency. Null without a tariff or pricePerKwh.</summary>
    public double? Bill { get; init; }

    /// <summary>What the whole net load costs at the import price, less what it earns at the export price, in your currency.</summary>
    public double? BillEnergy { get; init; }

    /// <summary>The sum of the demand charges, in your currency.</summary>
    public double? BillDemand { get; init; }

    /// <summary>The sum of the squared distances of the net load from targetKw, in kW². Null without targetKw.</summary>
    public double? TrackingError { get; init; }

    /// <summary>The most turns between charging and discharging of any vehicle; up to 0.05 kW is idle. Null in results of 0.1.0.</summary>
    public int? Reversals { get; init; }

    /// <summary>The most times that any vehicle goes from idle to a power. Null in results of 0.1.0.</summary>
    public int? Starts { get; init; }

    /// <summary>What vehicles discharge while others charge as much, in kWh. Null in results of 0.1.0.</summary>
    public double? CarToCarKwh { get; init; }

    /// <summary>
    /// The life that time uses while plugged in, in ppm summed over vehicles; not in the budget. Null in results of 0.1.0.
    /// </summary>
    public double? CalendarPpm { get; init; }

    /// <summary>What the batteries gain, at each vehicle's worthPerKwh, in your currency. Null if no vehicle has one.</summary>
    public double? StoredWorth { get; init; }

    /// <summary>The solar that is curtailed, in kWh. Null where the site cannot curtail.</summary>
    public double? CurtailedKwh { get; init; }

    /// <summary>What the job's objective minimises, in its unit. Null in fronts of 0.1.0 and 0.2.0.</summary>
    public double? Value { get; init; }

    /// <summary>The figure that an objective minimises.</summary>
    /// <param name="objective">The objective.</param>
    /// <exception cref="InvalidOperationException">The instance lacks the data for it.</exception>
    public double ValueOf(Objective objective) => objective switch
    {
        Objective.Ramp => Ramp,
        Objective.Cost => Bill - (StoredWorth ?? 0),
        Objective.TotalCost => Bill + (DegradationCost ?? 0) - (StoredWorth ?? 0),
        Objective.Peak => PeakKw,
        Objective.Emissions => EmissionsKg,
        Objective.Tracking => TrackingError,
        _ => null,
    } ?? throw new InvalidOperationException($"The instance has no data for the objective {objective}.");

    /// <summary>The same figures, with the value of an objective among them.</summary>
    internal Metrics For(Objective objective) => this with { Value = ValueOf(objective) };
}
