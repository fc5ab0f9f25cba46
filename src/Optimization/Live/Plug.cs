namespace V2GService.Optimization.Live;

/// <summary>A vehicle at a live site, with every default filled in, as it stands at one moment.</summary>
internal sealed class Plug
{
    /// <summary>A car that draws less than it is offered is offered this much more than it draws, so that it can speed up again.</summary>
    private const double ProbeFactor = 1.15;

    /// <summary>A need that is met within this is met.</summary>
    private const double NegligibleKwh = 0.01;

    public Plug(TrackedVehicle tracked, LiveSite site, DateTimeOffset now)
    {
        (Station station, VehicleNews news) = (site.Station, tracked.News);
        (Tracked, Vehicle) = (tracked, LiveRules.AsVehicle(news, station));
        ChargeEfficiency = Vehicle.ChargeEfficiency ?? station.ChargeEfficiency;
        DischargeEfficiency = Vehicle.DischargeEfficiency ?? station.DischargeEfficiency;
        RatedKw = Vehicle.MaxChargeKw ?? station.MaxChargeKw;
        LeastChargeKw = Math.Min(RatedKw, Vehicle.MinChargeKw ?? station.MinChargeKw);
        ChargeKw = tracked.TakesKw is > 0 and double takes ? Math.Clamp(ProbeFactor * takes, LeastChargeKw, RatedKw) : RatedKw;
        bool mayWear = !(tracked.DegradationPpm >= Vehicle.MaxDegradationPpm);
        DischargeKw = tracked.EnergyKwh is not null && mayWear ? Vehicle.MaxDischargeKw ?? station.MaxDischargeKw : 0;
        LeastDischargeKw = Math.Min(DischargeKw, Vehicle.MinDischargeKw ?? station.MinDischargeKw);
        IsAway = (news.Trips ?? []).Any(trip => trip.Departure <= now && now < trip.Arrival) && tracked.PowerKw == 0;
        double? mostKwh = site.Policy.MaxDeliveredFraction * news.RequestedKwh;
        if (tracked is { EnergyKwh: { } held, ArrivalKwh: { } came })
        {
            double ceiling = Vehicle.MaxKwh ?? Vehicle.CapacityKwh;
            bool isReadyDue = !(Vehicle.ReadyBy > now);
            FloorKwh = Math.Max(Vehicle.MinKwh, isReadyDue ? Vehicle.ReadyKwh ?? 0 : 0);
            IsStorage = news is { Departure: null, RequestedKwh: null, DepartureKwh: null, Trips: null } && DischargeKw > 0;
            NeedKwh = IsStorage ? Vehicle.MinKwh : Math.Min(ceiling, Vehicle.DepartureKwh ?? came + news.RequestedKwh ?? ceiling);
            RoomKwh = (ceiling - held) / ChargeEfficiency;
            IsBelowReady = isReadyDue && held < Vehicle.ReadyKwh - NegligibleKwh;
        }
        else
        {
            mostKwh ??= IsMetered ? null : news.RequestedKwh;
            RoomKwh = (mostKwh / ChargeEfficiency) - tracked.DeliveredKwh ?? double.PositiveInfinity;
        }
    }

    public TrackedVehicle Tracked { get; }

    public Vehicle Vehicle { get; }

    /// <summary>The most that its charger gives.</summary>
    public double RatedKw { get; }

    /// <summary>The most that it is worth offering.</summary>
    public double ChargeKw { get; }

    public double LeastChargeKw { get; }

    /// <summary>Zero unless its battery is known.</summary>
    public double DischargeKw { get; }

    public double LeastDischargeKw { get; }

    public double ChargeEfficiency { get; }

    public double DischargeEfficiency { get; }

    public bool IsAway { get; }

    /// <summary>Whether it is a battery that stays: it can discharge, and names no departure and no need.</summary>
    public bool IsStorage { get; }

    public bool IsBelowReady { get; }

    /// <summary>The most that it can still be given at the plug.</summary>
    public double RoomKwh { get; }

    /// <summary>What a known battery is not discharged below.</summary>
    public double FloorKwh { get; }

    /// <summary>What a known battery is to hold when it leaves. Null where the battery is unknown.</summary>
    public double? NeedKwh { get; }

    /// <summary>Whether it takes no more.</summary>
    public bool IsFull => Tracked.TakesKw == 0 || RoomKwh < NegligibleKwh;

    /// <summary>Whether it has all that it wants for now.</summary>
    public bool IsServed => IsFull || Tracked.EnergyKwh >= NeedKwh - NegligibleKwh;

    /// <summary>Without a meter of its own nobody can see that it is full, so it is given what it declared.</summary>
    private bool IsMetered => (Tracked.News.PowerKw ?? Tracked.News.DeliveredKwh) is not null;
}
