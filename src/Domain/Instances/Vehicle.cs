using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>One stay of one vehicle, or of several identical ones.</summary>
public sealed record Vehicle
{
    private readonly double? _requestedKwh;

    /// <summary>A name for the stay, unique within the instance.</summary>
    public required string Id { get; init; }

    /// <summary>When it plugs in (ISO 8601 with an offset). Not rounded to a period.</summary>
    public required DateTimeOffset Arrival { get; init; }

    /// <summary>When it unplugs (ISO 8601 with an offset). Not rounded to a period.</summary>
    public required DateTimeOffset Departure { get; init; }

    /// <summary>The size of the battery, in kWh.</summary>
    public required double CapacityKwh { get; init; }

    /// <summary>The energy in the battery on arrival, in kWh.</summary>
    public required double ArrivalKwh { get; init; }

    /// <summary>
    /// The energy that the driver asks to have added to the battery, in kWh, over and above what its trips use. Required unless there
    /// is a departureKwh.
    /// </summary>
    public double RequestedKwh { get => _requestedKwh ?? 0; init => _requestedKwh = value; }

    /// <summary>The battery is not discharged below this, in kWh.</summary>
    public double MinKwh { get; init; }

    /// <summary>The battery is not charged above this, in kWh. Unset: capacityKwh.</summary>
    public double? MaxKwh { get; init; }

    /// <summary>The most charging power at the plug, in kW. Unset: the station's.</summary>
    public double? MaxChargeKw { get; init; }

    /// <summary>The most discharging power at the plug, in kW. Unset: the station's.</summary>
    public double? MaxDischargeKw { get; init; }

    /// <summary>The least power at which it charges at all, in kW. Unset: the station's.</summary>
    public double? MinChargeKw { get; init; }

    /// <summary>The least power at which it discharges at all, in kW. Unset: the station's.</summary>
    public double? MinDischargeKw { get; init; }

    /// <summary>The share of the energy at the plug that reaches the battery, up to 1. Unset: the station's.</summary>
    public double? ChargeEfficiency { get; init; }

    /// <summary>The share of the energy leaving the battery that reaches the plug, up to 1. Unset: the station's.</summary>
    public double? DischargeEfficiency { get; init; }

    /// <summary>How its charging power falls as it fills. Unset: the station's.</summary>
    public Taper? Taper { get; init; }

    /// <summary>Times within the stay when it is away and uses energy, in order.</summary>
    public ImmutableArray<Trip>? Trips { get; init; }

    /// <summary>The id of the circuit that its charger hangs on. Unset: none.</summary>
    public string? CircuitId { get; init; }

    /// <summary>This battery's own stress curve. Unset: the instance's.</summary>
    public StressCurve? Stress { get; init; }

    /// <summary>The most degradation that it may bear, in ppm of battery life, in the job's model. Unset: only the budget.</summary>
    public double? MaxDegradationPpm { get; init; }

    /// <summary>When a limit cannot serve all, higher priorities are served first. A whole number from -1000 to 1000; unset: 0.</summary>
    public int? Priority { get; init; }

    /// <summary>Whether it discharges to hold a limit that other load passes, and to serve other vehicles. Unset: false.</summary>
    public bool? Backup { get; init; }

    /// <summary>It charges as fast as it can until it holds this many kWh, and is not discharged below. A trip may use them.</summary>
    public double? ReadyKwh { get; init; }

    /// <summary>When readyKwh is due (ISO 8601 with an offset). Unset: at once.</summary>
    public DateTimeOffset? ReadyBy { get; init; }

    /// <summary>The least that it holds at the end, in kWh. It replaces the promise, and may be below arrivalKwh.</summary>
    public double? DepartureKwh { get; init; }

    /// <summary>What each kWh in the battery at the end is worth, in your currency. cost and totalCost count it as a gain.</summary>
    public double? WorthPerKwh { get; init; }

    /// <summary>The lines that it draws on in equal shares, such as [2]. Unset: all three; with fewer phases, any of them.</summary>
    public ImmutableArray<int>? Lines { get; init; }

    /// <summary>The OCPP EVSE (in 1.6, the connector) that it is plugged into, from 1. Used in charging profiles only.</summary>
    public int? EvseId { get; init; }

    /// <summary>The charger that its evseId is a number of. Repeated beside each of its charging profiles.</summary>
    public string? ChargerId { get; init; }

    /// <summary>The OCPP transaction that is running. With one, its profile is a TxProfile.</summary>
    public string? TransactionId { get; init; }

    /// <summary>Its supply's voltage between a line and neutral, for maxAmps and profiles in amperes. Unset: the station's.</summary>
    public double? Volts { get; init; }

    /// <summary>The number of phases that it charges on, 1 to 3, for maxAmps and profiles in amperes.</summary>
    public int? Phases { get; init; }

    /// <summary>What its stay brings from before the start. A re-plan with dropBefore sets this.</summary>
    public CarriedOver? Carried { get; init; }

    /// <summary>
    /// How many identical vehicles it stands for, all on one schedule. Its other fields are those of one. Needs rainflow. Unset: 1.
    /// </summary>
    public int? Count { get; init; }

    internal bool HasRequest => _requestedKwh is not null;
}
