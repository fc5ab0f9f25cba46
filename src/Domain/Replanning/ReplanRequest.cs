using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What has changed since a plan was made.</summary>
internal sealed record ReplanRequest
{
    /// <summary>The present moment (ISO 8601 with an offset). Periods that began before it stay as they were.</summary>
    public required DateTimeOffset Now { get; init; }

    /// <summary>The schedule being followed: a point's index, knee, cheapest, g2v or uncontrolled.</summary>
    public required string Schedule { get; init; }

    /// <summary>The whole day's budget in ppm, what is spent included. Unset: the followed point's, or its rainflowPpm if larger.</summary>
    public double? BudgetPpm { get; init; }

    /// <summary>Vehicles that are new or have changed, by id.</summary>
    public ImmutableArray<VehicleChange>? Vehicles { get; init; }

    /// <summary>A new demand forecast in kW, for the whole horizon. Values for past periods are not used.</summary>
    public ImmutableArray<double>? BaseLoadKw { get; init; }

    /// <summary>A new solar forecast in kW, for the whole horizon. Values for past periods are not used.</summary>
    public ImmutableArray<double>? SolarKw { get; init; }
}

/// <summary>A new vehicle, with the fields that any vehicle needs, or the fields of a known one that have changed.</summary>
internal sealed record VehicleChange
{
    /// <summary>The id of a known vehicle, or a new one.</summary>
    public required string Id { get; init; }

    /// <summary>The energy in the battery at now, as measured, in kWh. Only for a vehicle that is plugged in.</summary>
    public double? MeasuredKwh { get; init; }

    /// <summary>When it plugs in (ISO 8601 with an offset).</summary>
    public DateTimeOffset? Arrival { get; init; }

    /// <summary>When it unplugs (ISO 8601 with an offset).</summary>
    public DateTimeOffset? Departure { get; init; }

    /// <summary>The size of the battery, in kWh.</summary>
    public double? CapacityKwh { get; init; }

    /// <summary>The energy on arrival, in kWh. Once the vehicle has followed the plan, use measuredKwh.</summary>
    public double? ArrivalKwh { get; init; }

    /// <summary>The energy asked for over the whole stay, in kWh.</summary>
    public double? RequestedKwh { get; init; }

    /// <summary>The battery is not discharged below this, in kWh.</summary>
    public double? MinKwh { get; init; }

    /// <summary>The battery is not charged above this, in kWh.</summary>
    public double? MaxKwh { get; init; }

    /// <summary>The most charging power at the plug, in kW.</summary>
    public double? MaxChargeKw { get; init; }

    /// <summary>The most discharging power at the plug, in kW.</summary>
    public double? MaxDischargeKw { get; init; }

    /// <summary>The least power at which it charges at all, in kW.</summary>
    public double? MinChargeKw { get; init; }

    /// <summary>The least power at which it discharges at all, in kW.</summary>
    public double? MinDischargeKw { get; init; }

    /// <summary>The share of the energy at the plug that reaches the battery, up to 1.</summary>
    public double? ChargeEfficiency { get; init; }

    /// <summary>The share of the energy leaving the battery that reaches the plug, up to 1.</summary>
    public double? DischargeEfficiency { get; init; }

    /// <summary>How its charging power falls as it fills.</summary>
    public Taper? Taper { get; init; }

    /// <summary>All trips of the stay, past ones included. They replace the known ones; an empty list cancels all.</summary>
    public ImmutableArray<Trip>? Trips { get; init; }

    /// <summary>The id of the circuit that its charger hangs on.</summary>
    public string? CircuitId { get; init; }

    /// <summary>This battery's own stress curve.</summary>
    public StressCurve? Stress { get; init; }

    /// <summary>The most degradation that this vehicle may bear over the whole stay, in ppm.</summary>
    public double? MaxDegradationPpm { get; init; }

    /// <summary>The OCPP EVSE that it is plugged into, from 1.</summary>
    public int? EvseId { get; init; }

    public Vehicle AppliedTo(Vehicle vehicle) => vehicle with
    {
        Arrival = Arrival ?? vehicle.Arrival,
        Departure = Departure ?? vehicle.Departure,
        CapacityKwh = CapacityKwh ?? vehicle.CapacityKwh,
        ArrivalKwh = ArrivalKwh ?? vehicle.ArrivalKwh,
        RequestedKwh = RequestedKwh ?? vehicle.RequestedKwh,
        MinKwh = MinKwh ?? vehicle.MinKwh,
        MaxKwh = MaxKwh ?? vehicle.MaxKwh,
        MaxChargeKw = MaxChargeKw ?? vehicle.MaxChargeKw,
        MaxDischargeKw = MaxDischargeKw ?? vehicle.MaxDischargeKw,
        MinChargeKw = MinChargeKw ?? vehicle.MinChargeKw,
        MinDischargeKw = MinDischargeKw ?? vehicle.MinDischargeKw,
        ChargeEfficiency = ChargeEfficiency ?? vehicle.ChargeEfficiency,
        DischargeEfficiency = DischargeEfficiency ?? vehicle.DischargeEfficiency,
        Taper = Taper ?? vehicle.Taper,
        Trips = Trips ?? vehicle.Trips,
        CircuitId = CircuitId ?? vehicle.CircuitId,
        Stress = Stress ?? vehicle.Stress,
        MaxDegradationPpm = MaxDegradationPpm ?? vehicle.MaxDegradationPpm,
        EvseId = EvseId ?? vehicle.EvseId,
    };
}
