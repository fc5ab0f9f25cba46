using System.Collections.Immutable;

namespace V2GService.Optimization.Live;

/// <summary>Follows the vehicles from one update to the next: what each has drawn, who is full, and who has left.</summary>
internal sealed class FleetTracker
{
    /// <summary>A car draws what it is offered, within this share and <see cref="ToleranceKw"/>, unless it cannot.</summary>
    private const double FollowingShare = 0.9;
    private const double ToleranceKw = 0.1;

    /// <summary>A charger's meter that shows more than this many times its power has jumped.</summary>
    private const double JumpFactor = 2;
    private const double JumpKwh = 0.5;

    /// <summary>A car has this long to wake up and follow an offer.</summary>
    private static readonly TimeSpan WakingTime = TimeSpan.FromSeconds(55);

    private readonly DateTimeOffset _before;
    private readonly DateTimeOffset _now;
    private readonly LiveSite _site;
    private readonly List<Notice> _warnings;

    public FleetTracker(LiveSite site, SiteState state, SiteNews news, List<Notice> warnings)
    {
        (_site, _before, _now, _warnings) = (site, state.Now ?? news.Now, news.Now, warnings);
        var known = state.Vehicles.ToDictionary(vehicle => vehicle.Id);
        Vehicles = [.. news.Vehicles.Select((told, index) =>
        {
            // A vehicle whose arrival moves past the last update has left and come again.
            bool isKnown = known.TryGetValue(told.Id, out TrackedVehicle? old)
                && !(told.Arrival > _before && told.Arrival != old.News.Arrival);
            HasNews |= !isKnown || !DeclaresTheSame(old!.News, told);
            known.Remove(isKnown ? told.Id : "");
            return isKnown ? Follow(old!, told, index) : Welcome(told, index);
        })];
        Sessions = [.. known.Values.Select(End)];
        HashSet<(string?, int?)> inUse = [.. news.Vehicles.Select(vehicle => (vehicle.ChargerId, vehicle.EvseId))];
        Evses = [.. state.Evses.Concat(known.Values.Select(gone => gone.News))
            .Where(last => last is not { ChargerId: null, EvseId: null } && inUse.Add((last.ChargerId, last.EvseId)))
            .TakeLast(LiveRules.MostVehicles)];
    }

    public ImmutableArray<TrackedVehicle> Vehicles { get; }

    /// <summary>Those that have ended.</summary>
    public ImmutableArray<PastSession> Sessions { get; }

    /// <summary>See <see cref="SiteState.Evses"/>.</summary>
    public ImmutableArray<VehicleNews> Evses { get; }

    /// <summary>What all vehicles have drawn since the last update.</summary>
    public double DrawnKwh { get; private set; }

    /// <summary>Whether one has come, or has declared something new.</summary>
    public bool HasNews { get; private set; }

    private double Hours => (_now - _before).TotalHours;

    /// <summary>The same vehicles with their new set-points.</summary>
    public static ImmutableArray<TrackedVehicle> Offered(SiteState state, SiteOrders orders) =>
        [.. state.Vehicles.Zip(orders.SetPoints, (vehicle, order) => vehicle with
        {
            OfferedKw = order.PowerKw,
            OfferedSince = order.PowerKw <= 0 ? null
                : order.PowerKw * FollowingShare > vehicle.OfferedKw ? state.Now
                : vehicle.OfferedSince,
        })];

    private static bool DeclaresTheSame(VehicleNews old, VehicleNews told)
    {
        static VehicleNews Declared(VehicleNews news) =>
            news with { DeliveredKwh = null, PowerKw = null, EnergyKwh = null, Trips = null, Lines = null };

        return Declared(old) == Declared(told)
            && (old.Trips ?? []).SequenceEqual(told.Trips ?? [])
            && (old.Lines ?? []).SequenceEqual(told.Lines ?? []);
    }

    /// <summary>As it is told, or else as it is reckoned. Null unless the battery's size is known too.</summary>
    private static double? InBattery(VehicleNews told, double? reckonedKwh) =>
        told.CapacityKwh is { } size && (told.EnergyKwh ?? reckonedKwh) is { } kwh ? Math.Clamp(kwh, 0, size) : null;

    private TrackedVehicle Welcome(VehicleNews told, int index)
    {
        DateTimeOffset arrival = told.Arrival < _now ? told.Arrival.Value : _now;
        double delivered = told.DeliveredKwh ?? 0, gained = delivered * (told.ChargeEfficiency ?? _site.Station.ChargeEfficiency);
        double? energy = InBattery(told, told.ArrivalKwh + gained);
        DrawnKwh += arrival > _before ? delivered : 0;
        if (energy is null && (told.ReadyKwh ?? told.DepartureKwh ?? told.EnergyKwh ?? (told.MaxDischargeKw > 0 ? 0 : null)) is not null)
        {
            string unknown = $"The battery of {told.Id} is unknown, so it charges until it is full. Give capacityKwh and energyKwh.";
            _warnings.Add(new Notice("batteryUnknown", unknown, $"vehicles[{index}]"));
        }

        return new TrackedVehicle(told, arrival)
        {
            DeliveredKwh = delivered,
            PowerKw = told.PowerKw ?? 0,
            EnergyKwh = energy,
            ArrivalKwh = energy is null ? null : told.ArrivalKwh ?? Math.Max(0, energy.Value - gained),
        };
    }

    private TrackedVehicle Follow(TrackedVehicle old, VehicleNews told, int index)
    {
        Plug plug = new(old with { News = told }, _site, _now);
        double drawn = Drawn(old, told, plug, index);
        double powerKw = told.PowerKw ?? (told.DeliveredKwh is null ? old.OfferedKw : Hours > 0 ? drawn / Hours : old.PowerKw);
        double gain = drawn > 0 ? drawn * plug.ChargeEfficiency : drawn / plug.DischargeEfficiency;
        double driven = (told.Trips ?? []).Where(trip => trip.Departure > _before && trip.Departure <= _now).Sum(trip => trip.Kwh);
        double? energy = InBattery(told, old.EnergyKwh + gain - driven);
        double Ppm(double depthKwh) => (told.Stress ?? _site.Stress).Ppm(depthKwh, plug.Vehicle.CapacityKwh);

        double[] path = [old.TurnsKwh[^1], old.TurnsKwh[^1] + (energy is null ? 0 : gain)];
        DrawnKwh += drawn;
        return old with
        {
            News = told,
            DeliveredKwh = told.DeliveredKwh ?? old.DeliveredKwh + drawn,
            PowerKw = powerKw,
            EnergyKwh = energy,
            ArrivalKwh = energy is null ? null : told.ArrivalKwh ?? old.ArrivalKwh ?? energy,
            TakesKw = plug.IsAway || powerKw < -ToleranceKw ? null : Takes(old, powerKw),
            TurnsKwh = [.. Degradation.OpenTurns([.. old.TurnsKwh, path[1]]).TakeLast(InstanceRules.MostOpenTurns)],
            DegradationPpm = old.DegradationPpm + (gain < 0 ? Degradation.AddedByRainflow(old.TurnsKwh.AsSpan(), path, Ppm) : 0),
        };
    }

    /// <summary>By its own meter, unless that has none or has jumped.</summary>
    private double Drawn(TrackedVehicle old, VehicleNews told, Plug plug, int index)
    {
        double estimate = Hours * (told.PowerKw ?? old.OfferedKw), metered = told.DeliveredKwh - old.DeliveredKwh ?? estimate;
        double ratedDischargeKw = told.MaxDischargeKw ?? _site.Station.MaxDischargeKw;
        if (metered <= (JumpFactor * Hours * plug.RatedKw) + JumpKwh && -metered <= (JumpFactor * Hours * ratedDischargeKw) + JumpKwh)
        {
            return metered;
        }

        string jump = $"The meter of {told.Id} moved by {Faults.Show(metered)} kWh, more than its charger can give. That is not counted.";
        _warnings.Add(new Notice("meterJumped", jump, $"vehicles[{index}].deliveredKwh"));
        return estimate;
    }

    private double? Takes(TrackedVehicle old, double powerKw)
    {
        if (old.OfferedKw <= 0 || !(_now - old.OfferedSince >= WakingTime))
        {
            return powerKw > old.TakesKw + ToleranceKw ? null : old.TakesKw;
        }

        bool follows = powerKw >= Math.Min(FollowingShare * old.OfferedKw, old.OfferedKw - ToleranceKw);
        return follows ? null : powerKw < ToleranceKw ? 0 : powerKw;
    }

    /// <summary>It is taken to have drawn on for half the time since it was last seen.</summary>
    private PastSession End(TrackedVehicle gone)
    {
        Plug plug = new(gone, _site, _now);
        double hours = Math.Min(Hours, TimeSpan.FromMinutes(_site.PeriodMinutes).TotalHours);
        double unseenKwh = Math.Min(plug.IsFull ? 0 : Math.Max(0, gone.OfferedKw), plug.ChargeKw) * hours / 2;
        DrawnKwh += unseenKwh;
        return new PastSession(
            gone.Id,
            gone.Arrival,
            _now,
            gone.DeliveredKwh,
            plug.IsServed,
            gone.News.RequestedKwh,
            gone.News.Departure,
            plug.RatedKw,
            plug.DischargeKw,
            Math.Max(0, gone.ArrivalKwh - plug.Vehicle.MinKwh ?? 0));
    }
}
