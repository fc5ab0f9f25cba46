namespace V2GService.Domain;

/// <summary>A vehicle placed on the horizon, with every default filled in.</summary>
internal sealed class Stay
{
    private readonly double _from;
    private readonly double _until;

    public Stay(Vehicle vehicle, Instance instance, Horizon horizon)
    {
        Vehicle = vehicle;
        double departure = horizon.PositionOf(vehicle.Departure);
        _from = Math.Clamp(horizon.PositionOf(vehicle.Arrival), 0, horizon.Periods);
        _until = Math.Clamp(departure, 0, horizon.Periods);
        First = (int)Math.Floor(_from);
        End = _until > _from ? (int)Math.Ceiling(_until) : First;
        ShareInside = _until > _from ? (_until - _from) / (departure - _from) : 0;
        ChargeKw = vehicle.MaxChargeKw ?? instance.Station.MaxChargeKw;
        DischargeKw = vehicle.MaxDischargeKw ?? instance.Station.MaxDischargeKw;
        FloorKwh = Math.Min(vehicle.MinKwh, vehicle.ArrivalKwh);
        CeilingKwh = Math.Max(vehicle.MaxKwh ?? vehicle.CapacityKwh, vehicle.ArrivalKwh);
        PromisedKwh = ShareInside * instance.Policy.MinDeliveredFraction * vehicle.RequestedKwh;
        MostKwh = instance.Policy.MaxDeliveredFraction * vehicle.RequestedKwh ?? double.PositiveInfinity;
        Stress = vehicle.Stress ?? instance.Stress;
    }

    public Vehicle Vehicle { get; }

    /// <summary>The first period in which it is plugged in.</summary>
    public int First { get; }

    /// <summary>One past the last period in which it is plugged in.</summary>
    public int End { get; }

    /// <summary>The share of the stay, from the start of the horizon on, that lies inside the horizon.</summary>
    public double ShareInside { get; }

    public double ChargeKw { get; }

    public double DischargeKw { get; }

    public double FloorKwh { get; }

    public double CeilingKwh { get; }

    /// <summary>The least net gain, before any shortfall.</summary>
    public double PromisedKwh { get; }

    /// <summary>The most net gain; infinite when only the battery limits it.</summary>
    public double MostKwh { get; }

    public StressCurve Stress { get; }

    /// <summary>The share of a period during which it is plugged in, 0 to 1.</summary>
    public double Presence(int period) => Math.Max(0, Math.Min(_until, period + 1) - Math.Max(_from, period));
}
