using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>A new vehicle, with the fields that any vehicle needs, or the fields of a known one that have changed.</summary>
public record VehicleChange
{
    /// <summary>The id of a known vehicle, or a new one.</summary>
    public required string Id { get; init; }

    /// <summary>The energy in the battery at now, as measured, in kWh. Only for a vehicle that has arrived.</summary>
    public double? MeasuredKwh { get; init; }

    /// <summary>When it plugs in (ISO 8601 with an offset).</summary>
    public DateTimeOffset? Arrival { get; init; }

    /// <summary>When it unplugs (ISO 8601 with an offset).</summary>
    public DateTimeOffset? Departure { get; init; }

    /// <summary>The size of the battery, in kWh.</summary>
    public double? CapacityKwh { get; init; }

    /// <summary>The energy on arrival, in kWh.</summary>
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

    /// <summary>The OCPP EVSE that it is plugged into, from 1.</summary>
    public int? EvseId { get; init; }

    /// <summary>The charger that its evseId is a number of. Repeated beside each of its charging profiles.</summary>
    public string? ChargerId { get; init; }

    /// <summary>The OCPP transaction that is running. With one, its profile is a TxProfile.</summary>
    public string? TransactionId { get; init; }

    /// <summary>Its supply's voltage between a line and neutral, for maxAmps and profiles in amperes. Unset: the station's.</summary>
    public double? Volts { get; init; }

    /// <summary>The number of phases that it charges on, 1 to 3, for maxAmps and profiles in amperes.</summary>
    public int? Phases { get; init; }

    /// <summary>What its stay brings from before the start of the plan being followed.</summary>
    public CarriedOver? Carried { get; init; }

    /// <summary>How many identical vehicles it stands for, over its whole stay. Unset: as before, or 1.</summary>
    public int? Count { get; init; }

    /// <summary>A vehicle with only the fields that any needs; null if one is missing.</summary>
    internal Vehicle? AsNew(Faults faults)
    {
        T Needed<T>(T? value, string name)
            where T : struct
        {
            faults.Require(value.HasValue, name, $"This is required, since {Faults.Show(Id)} is not a known vehicle.");
            return value ?? default;
        }

        int before = faults.Count;
        Vehicle vehicle = new()
        {
            Id = Id,
            Arrival = Needed(Arrival, "arrival"),
            Departure = Needed(Departure, "departure"),
            CapacityKwh = Needed(CapacityKwh, "capacityKwh"),
            ArrivalKwh = Needed(ArrivalKwh, "arrivalKwh"),
            RequestedKwh = DepartureKwh is null ? Needed(RequestedKwh, "requestedKwh") : 0,
        };
        return faults.Count == before ? vehicle : null;
    }

    /// <summary>A most power that falls below the least takes that down with it. Zero only turns its direction off.</summary>
    internal static double? Lowered(double? most, double leastKw) => most > 0 && most < leastKw ? most : null;

    internal Vehicle AppliedTo(Vehicle vehicle, Station station) => vehicle with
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
        MinChargeKw = MinChargeKw ?? Lowered(MaxChargeKw, vehicle.MinChargeKw ?? station.MinChargeKw) ?? vehicle.MinChargeKw,
        MinDischargeKw = MinDischargeKw
            ?? Lowered(MaxDischargeKw, vehicle.MinDischargeKw ?? station.MinDischargeKw)
            ?? vehicle.MinDischargeKw,
        ChargeEfficiency = ChargeEfficiency ?? vehicle.ChargeEfficiency,
        DischargeEfficiency = DischargeEfficiency ?? vehicle.DischargeEfficiency,
        Taper = Taper ?? vehicle.Taper,
        Trips = Trips ?? vehicle.Trips,
        CircuitId = CircuitId ?? vehicle.CircuitId,
        Stress = Stress ?? vehicle.Stress,
        MaxDegradationPpm = MaxDegradationPpm ?? vehicle.MaxDegradationPpm,
        Priority = Priority ?? vehicle.Priority,
        Backup = Backup ?? vehicle.Backup,
        ReadyKwh = ReadyKwh ?? vehicle.ReadyKwh,
        ReadyBy = ReadyBy ?? vehicle.ReadyBy,
        DepartureKwh = DepartureKwh ?? vehicle.DepartureKwh,
        WorthPerKwh = WorthPerKwh ?? vehicle.WorthPerKwh,
        Lines = Lines ?? vehicle.Lines,
        EvseId = EvseId ?? vehicle.EvseId,
        ChargerId = ChargerId ?? vehicle.ChargerId,
        TransactionId = TransactionId ?? vehicle.TransactionId,
        Volts = Volts ?? vehicle.Volts,
        Phases = Phases ?? vehicle.Phases,
        Carried = Carried ?? vehicle.Carried,
        Count = Count ?? vehicle.Count,
    };
}
