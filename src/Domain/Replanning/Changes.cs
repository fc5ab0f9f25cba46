using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>The fields of the station that have changed. They hold from the first free period on.</summary>
public sealed record StationChange
{
    /// <summary>The most charging power of one plug, in kW.</summary>
    public double? MaxChargeKw { get; init; }

    /// <summary>The most discharging power of one plug, in kW.</summary>
    public double? MaxDischargeKw { get; init; }

    /// <summary>The least power at which a plug charges at all, in kW.</summary>
    public double? MinChargeKw { get; init; }

    /// <summary>The least power at which a plug discharges at all, in kW.</summary>
    public double? MinDischargeKw { get; init; }

    /// <summary>How the charging power falls as a battery fills.</summary>
    public Taper? Taper { get; init; }

    /// <summary>The share of the energy at the plug that reaches the battery, up to 1.</summary>
    public double? ChargeEfficiency { get; init; }

    /// <summary>The share of the energy leaving the battery that reaches the plug, up to 1.</summary>
    public double? DischargeEfficiency { get; init; }

    /// <summary>The most that all vehicles together may draw, in kW.</summary>
    public double? ImportLimitKw { get; init; }

    /// <summary>The most that all vehicles together may feed back, in kW.</summary>
    public double? ExportLimitKw { get; init; }

    /// <summary>The most current on each of the three lines, in amperes.</summary>
    public double? MaxAmps { get; init; }

    /// <summary>The supply's voltage between a line and neutral.</summary>
    public double? Volts { get; init; }

    /// <summary>All timed limits. They replace the known ones; an empty list lifts all.</summary>
    public ImmutableArray<TimedLimit>? TimedLimits { get; init; }

    internal Station AppliedTo(Station station) => station with
    {
        MaxChargeKw = MaxChargeKw ?? station.MaxChargeKw,
        MaxDischargeKw = MaxDischargeKw ?? station.MaxDischargeKw,
        MinChargeKw = MinChargeKw ?? VehicleChange.Lowered(MaxChargeKw, station.MinChargeKw) ?? station.MinChargeKw,
        MinDischargeKw = MinDischargeKw ?? VehicleChange.Lowered(MaxDischargeKw, station.MinDischargeKw) ?? station.MinDischargeKw,
        Taper = Taper ?? station.Taper,
        ChargeEfficiency = ChargeEfficiency ?? station.ChargeEfficiency,
        DischargeEfficiency = DischargeEfficiency ?? station.DischargeEfficiency,
        ImportLimitKw = ImportLimitKw ?? station.ImportLimitKw,
        ExportLimitKw = ExportLimitKw ?? station.ExportLimitKw,
        MaxAmps = MaxAmps ?? station.MaxAmps,
        Volts = Volts ?? station.Volts,
        TimedLimits = TimedLimits ?? station.TimedLimits,
    };
}

/// <summary>The fields of the policy that have changed.</summary>
public sealed record PolicyChange
{
    /// <summary>The share of its request that every vehicle is promised, 0 to 1.</summary>
    public double? MinDeliveredFraction { get; init; }

    /// <summary>The most that a vehicle may gain, as a multiple of its request.</summary>
    public double? MaxDeliveredFraction { get; init; }

    /// <summary>Whether, of equally good schedules, the earliest is taken and not the smoothest.</summary>
    public bool? ChargeEarly { get; init; }

    /// <summary>Kept for risingEdge jobs on the new instance: the least depth of a discharge window, in kWh.</summary>
    public double? MinDischargeWindowKwh { get; init; }

    /// <summary>Kept for risingEdge jobs on the new instance: the least charging power that ends a window, in kW.</summary>
    public double? MinResumeKw { get; init; }

    internal Policy AppliedTo(Policy policy) => policy with
    {
        MinDeliveredFraction = MinDeliveredFraction ?? policy.MinDeliveredFraction,
        MaxDeliveredFraction = MaxDeliveredFraction ?? policy.MaxDeliveredFraction,
        ChargeEarly = ChargeEarly ?? policy.ChargeEarly,
        MinDischargeWindowKwh = MinDischargeWindowKwh ?? policy.MinDischargeWindowKwh,
        MinResumeKw = MinResumeKw ?? policy.MinResumeKw,
    };
}

/// <summary>The fields of the tariff that have changed. Past periods keep their prices.</summary>
public sealed record TariffChange
{
    /// <summary>A label for the prices, such as USD.</summary>
    public string? Currency { get; init; }

    /// <summary>The price of energy drawn, per kWh, one value a period. Without a tariff so far, give this or rates.</summary>
    public ImmutableArray<double>? ImportPricePerKwh { get; init; }

    /// <summary>What energy fed back earns, per kWh, one value a period.</summary>
    public ImmutableArray<double>? ExportPricePerKwh { get; init; }

    /// <summary>All rates, in place of the series. They replace the known prices.</summary>
    public ImmutableArray<Rate>? Rates { get; init; }

    /// <summary>All demand charges. They replace the known ones. A reachedKw among them replaces the peak of the past.</summary>
    public ImmutableArray<DemandCharge>? DemandCharges { get; init; }

    /// <summary>The days that one bill covers.</summary>
    public double? BillingDays { get; init; }

    internal Tariff AppliedTo(Tariff tariff, DateTimeOffset now) => tariff with
    {
        Currency = Currency ?? tariff.Currency,
        DemandCharges = DemandCharges?
            .Select(charge => charge.HasReachedKw ? charge with { ReachedAt = charge.ReachedAt ?? now } : charge)
            .ToImmutableArray() ?? tariff.DemandCharges,
        BillingDays = BillingDays ?? tariff.BillingDays,
    };
}
