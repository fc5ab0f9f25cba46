namespace V2GService.Domain;

/// <summary>The rules of the schedule check that concern one vehicle.</summary>
internal sealed class VehicleCheck
{
    private readonly PlugTimes _plugged;
    private readonly Instance _instance;
    private readonly Vehicle _vehicle;
    private readonly PowerProfile _profile;
    private readonly Shortfall[] _shortfalls;
    private readonly int _free;
    private readonly List<Violation> _found;

    /// <summary>At the edges of the profile's periods, as the charger alone moves the energy.</summary>
    private readonly double[] _cycled;

    /// <summary>When each trip sets out, and what it takes once its shortfall is taken off.</summary>
    private readonly (long Ticks, double Kwh)[] _trips;

    private readonly double[] _drivenKwh;

    public VehicleCheck(PlugTimes plugged, PowerProfile profile, Shortfall[] shortfalls, int free, List<Violation> found)
    {
        (_plugged, _instance, _vehicle) = (plugged, plugged.Instance, plugged.Vehicle);
        (_profile, _shortfalls, _free, _found) = (profile, shortfalls, free, found);
        _trips = [.. (_vehicle.Trips ?? []).Select((trip, k) => (plugged.Ticks(trip.Departure), trip.Kwh - Missing(k)))];
        _drivenKwh = Sorted.RunningSums(_trips.Select(trip => trip.Kwh));
        double dischargeEfficiency = _vehicle.DischargeEfficiency ?? _instance.Station.DischargeEfficiency;
        _cycled = new double[profile.Kw.Length + 1];
        _cycled[0] = _vehicle.ArrivalKwh + (_vehicle.Carried?.GainedKwh ?? 0);
        for (int i = 0; i < profile.Kw.Length; i++)
        {
            double kwh = profile.Kw[i] * Hours;
            _cycled[i + 1] = _cycled[i] + (kwh > 0 ? kwh * ChargeEfficiency : kwh / dischargeEfficiency);
        }
    }

    private double Hours => _instance.PeriodMinutes / 60.0;

    private int Periods => _instance.BaseLoadKw.Length;

    private int FirstChecked => Math.Max(_profile.First, _free);

    private double ChargeKw => _vehicle.MaxChargeKw ?? _instance.Station.MaxChargeKw;

    private double LeastChargeKw => _vehicle.MinChargeKw ?? _instance.Station.MinChargeKw;

    private double ChargeEfficiency => _vehicle.ChargeEfficiency ?? _instance.Station.ChargeEfficiency;

    /// <summary>Eqs. 2 and 3, tied to presence.</summary>
    public void LimitPower()
    {
        double dischargeKw = _vehicle.MaxDischargeKw ?? _instance.Station.MaxDischargeKw;
        for (int t = FirstChecked; t < _profile.End; t++)
        {
            double presence = _plugged.Presence(t);
            Within("power", t, _profile[t], -presence * dischargeKw, presence * ChargeKw);
        }
    }

    /// <summary>A charger gives nothing, or at least its least power.</summary>
    public void KeepLeastPower()
    {
        double leastDischargeKw = _vehicle.MinDischargeKw ?? _instance.Station.MinDischargeKw;
        for (int t = FirstChecked; t < _profile.End; t++)
        {
            double least = _profile[t] > 0 ? LeastChargeKw : leastDischargeKw;
            if (least > 0 && Math.Abs(_profile[t]) > Degradation.IdleKw)
            {
                AtLeast(ScheduleCheck.LeastPowerRule, t, Math.Abs(_profile[t]), _plugged.Presence(t) * least);
            }
        }
    }

    /// <summary>The limit falls with the energy at the period's end, before any trip leaves.</summary>
    public void FollowTaper()
    {
        if ((_vehicle.Taper ?? _instance.Station.Taper) is not { } taper)
        {
            return;
        }

        for (int t = FirstChecked; t < _profile.End; t++)
        {
            double beyond = ((BeforeTrips(t) / _vehicle.CapacityKwh) - taper.FromShare) / (1 - taper.FromShare);
            if (beyond > 0 && _profile[t] > 0)
            {
                double mostKw = ChargeKw - (Math.Max(0, ChargeKw - taper.FullKw) * beyond);
                Within("taper", t, _profile[t], 0, _plugged.Presence(t) * mostKw);
            }
        }
    }

    /// <summary>Eq. 4, before and after trips. The band widens to take in the energy on arrival and at the first free period.</summary>
    public void StayInBand()
    {
        double held = EnergyAt(_free);
        double floor = Math.Min(Math.Min(_vehicle.MinKwh, _vehicle.ArrivalKwh), held);
        double ceiling = Math.Max(Math.Max(_vehicle.MaxKwh ?? _vehicle.CapacityKwh, _vehicle.ArrivalKwh), held);
        (int first, int end) = (FirstChecked, _profile.End);
        if (_trips.Length > 0)
        {
            // Trips take energy whatever the profile covers. One that set out before the start shows in the first period.
            first = Math.Max(_free, Math.Min(first, PeriodOf(_trips[0].Ticks)));
            end = Math.Min(Periods, Math.Max(end, Math.Max(first, PeriodOf(_trips[^1].Ticks)) + 1));
        }

        for (int t = first; t < end; t++)
        {
            Report("band", t, Math.Max(floor - EnergyAt(t + 1), BeforeTrips(t) - ceiling));
        }
    }

    public void TakeNoMoreOffTripsThanTheyUse()
    {
        foreach (Shortfall shortfall in _shortfalls)
        {
            if (shortfall.Trip is { } k)
            {
                Within("trip", null, shortfall.MissingKwh, 0, k >= 0 && k < _trips.Length ? _vehicle.Trips!.Value[k].Kwh : 0);
            }
        }
    }

    /// <summary>
    /// Once the ready charge is due, nothing is discharged below it. It is also held as soon as the charger can give it, which a limit
    /// or a least power may stand in the way of.
    /// </summary>
    public void KeepReadyCharge(bool isLimited)
    {
        if (_vehicle.ReadyKwh is not { } ready)
        {
            return;
        }

        long due = _vehicle.ReadyBy is { } time ? _plugged.Ticks(time) : 0;
        bool isFreeToHurry = !isLimited && LeastChargeKw == 0 && (_vehicle.Taper ?? _instance.Station.Taper) is null;
        double reachable = Math.Min(ready, EnergyAt(_free));
        int first = Math.Max(_free, PeriodOf(_plugged.Ticks(_vehicle.Arrival)));
        for (int t = first; t < Periods && t * _plugged.PeriodTicks < _plugged.Ticks(_vehicle.Departure); t++)
        {
            reachable = Math.Min(ready, reachable + (_plugged.Presence(t) * ChargeKw * Hours * ChargeEfficiency));
            if (t * _plugged.PeriodTicks >= due && _profile[t] < -Degradation.IdleKw)
            {
                AtLeast("ready", t, BeforeTrips(t), ready);
            }
            else if (isFreeToHurry && (t + 1) * _plugged.PeriodTicks >= due)
            {
                AtLeast("ready", t, BeforeTrips(t), reachable);
            }

            reachable -= Driven(t + 1) - Driven(t);
        }
    }

    /// <summary>Eq. 7, scaled to the part of the stay inside the horizon.</summary>
    public void KeepPromise()
    {
        long from = Math.Max(0, _plugged.Ticks(_vehicle.Arrival)), until = _plugged.Ticks(_vehicle.Departure);
        long inside = Math.Min(until, Periods * _plugged.PeriodTicks) - from;
        long earlier = _vehicle.Carried is { } carried ? Math.Max(0, from - _plugged.Ticks(carried.Since)) : 0;
        double share = inside > 0 ? (double)(earlier + inside) / (earlier + until - from) : 0;
        double asked = inside > 0 && _vehicle.DepartureKwh is { } atEnd
            ? atEnd - _vehicle.ArrivalKwh
            : share * _instance.Policy.MinDeliveredFraction * _vehicle.RequestedKwh;
        double promised = asked - Missing(null);
        double most = _instance.Policy.MaxDeliveredFraction * _vehicle.RequestedKwh ?? double.PositiveInfinity;

        // One period at the least power may carry a vehicle from below a need to above its cap.
        double needed = Math.Max(_vehicle.DepartureKwh is null ? promised : asked, (_vehicle.ReadyKwh ?? 0) - _vehicle.ArrivalKwh);
        most = Math.Max(most, needed + (LeastChargeKw * Hours * ChargeEfficiency));
        double gainedIfIdle = Charged(_free) - Driven(Periods) - _vehicle.ArrivalKwh;
        Within("promise", null, EnergyAt(Periods) - _vehicle.ArrivalKwh, promised, Math.Max(most, gainedIfIdle));
    }

    /// <summary>Eq. 26, and the least power that ends a window.</summary>
    public void KeepWindowRules()
    {
        foreach (DischargeWindow window in Degradation.Windows(_profile.Kw.AsSpan(), _cycled))
        {
            AtLeast("windowDepth", _profile.First + window.First, window.DepthKwh, _instance.Policy.MinDischargeWindowKwh);
            if (window.End < _profile.Kw.Length)
            {
                AtLeast("resume", _profile.First + window.End, _profile.Kw[window.End], Math.Min(_instance.Policy.MinResumeKw, ChargeKw));
            }
        }
    }

    /// <summary>The degradation of the periods before one.</summary>
    public double DegradationPpm(DegradationModel model, int before)
    {
        int count = Math.Clamp(before - _profile.First, 0, _profile.Kw.Length);
        ReadOnlySpan<double> energies = _cycled.AsSpan(0, count + 1);
        double Ppm(double depth) => (_vehicle.Stress ?? _instance.Stress).Ppm(depth, _vehicle.CapacityKwh);

        return model == DegradationModel.Rainflow
            ? Degradation.AddedByRainflow([.. (_vehicle.Carried?.OpenTurnsKwh ?? []).Select(kwh => _cycled[0] + kwh)], energies, Ppm)
            : Degradation.Windows(_profile.Kw.AsSpan(0, count), energies).Sum(window => Ppm(window.DepthKwh));
    }

    private int PeriodOf(long ticks) => (int)Math.Clamp(ticks / _plugged.PeriodTicks, 0, Periods);

    private double Missing(int? trip) => _shortfalls.Where(shortfall => shortfall.Trip == trip).Sum(shortfall => shortfall.MissingKwh);

    private double EnergyAt(int edge) => Charged(edge) - Driven(edge);

    private double BeforeTrips(int period) => Charged(period + 1) - Driven(period);

    private double Charged(int edge)
    {
        double kwh = _cycled[Math.Clamp(edge - _profile.First, 0, _profile.Kw.Length)];
        foreach (Correction correction in _profile.Corrections)
        {
            kwh += correction.Period <= edge ? correction.Kwh : 0;
        }

        return kwh;
    }

    private double Driven(int edge) =>
        _drivenKwh[Sorted.CountBefore(_trips, edge * _plugged.PeriodTicks, static (trip, ticks) => trip.Ticks < ticks)];

    private void AtLeast(string rule, int? period, double value, double least) => Report(rule, period, least - value);

    private void Within(string rule, int? period, double value, double least, double most) =>
        Report(rule, period, Math.Max(least - value, value - most));

    private void Report(string rule, int? period, double excess)
    {
        if (!(excess <= ScheduleCheck.Tolerance))
        {
            _found.Add(new Violation(rule, _vehicle.Id, period, excess));
        }
    }
}
