namespace V2GService.Domain;

/// <summary>
/// What happens with no scheduling: full power whenever a vehicle is plugged in, until its trips and its request are met.
/// </summary>
internal sealed class Uncontrolled
{
    private const double RoundingKwh = 1e-9;

    private readonly Stay _stay;
    private readonly Headroom _headroom;
    private readonly List<Shortfall> _shortfalls;
    private readonly double _negligibleKwh;
    private readonly double _floor;
    private readonly double _ceiling;
    private readonly double[] _drivenKwh;
    private double _held;

    /// <summary>The limit that last held it back, if any did since its battery was last full.</summary>
    private Limit? _heldBackBy;

    private Uncontrolled(Stay stay, double heldKwh, Headroom headroom, List<Shortfall> shortfalls, double negligibleKwh)
    {
        (_stay, _held, _headroom, _shortfalls, _negligibleKwh) = (stay, heldKwh, headroom, shortfalls, negligibleKwh);
        _drivenKwh = Sorted.RunningSums(stay.Trips.Select(trip => trip.Kwh));
        _floor = Math.Min(stay.FloorKwh, heldKwh);
        _ceiling = Math.Max(stay.CeilingKwh, heldKwh);
    }

    /// <summary>Whether it is known to leave nobody short, not even by an amount that is too small to report.</summary>
    public static bool ServesAll(Lot lot, Schedule? history) =>
        lot.Stays.All(stay => stay.ReadyKwh == 0) && For(lot, history, RoundingKwh).Shortfalls.IsEmpty;

    /// <summary>Under limits, first come is first served.</summary>
    /// <param name="lot">The instance.</param>
    /// <param name="history">In a re-plan, what has already happened.</param>
    /// <param name="negligibleKwh">No smaller shortfall is named.</param>
    public static Schedule For(Lot lot, Schedule? history = null, double negligibleKwh = PastTrips.NegligibleKwh)
    {
        history ??= PastTrips.BeforeStart(lot);
        int free = history.FirstFreePeriod;
        Battery[] batteries = Battery.AllOf(lot, history);
        Headroom headroom = new(lot.Limits);
        PowerProfile[] profiles = [.. history.Vehicles];
        List<Shortfall>[] shortfalls = [.. lot.Stays.Select(_ => new List<Shortfall>())];
        foreach ((int i, Stay stay) in lot.Stays.Index().OrderBy(entry => entry.Item.Vehicle.Arrival))
        {
            int first = Math.Max(stay.First, free);
            Uncontrolled vehicle = new(stay, batteries[i].EnergyAt(free), headroom, shortfalls[i], negligibleKwh);
            profiles[i] = profiles[i].Then(first, vehicle.Run(first));
        }

        history = history with { Vehicles = [.. profiles], Shortfalls = [.. history.Shortfalls, .. shortfalls.SelectMany(own => own)] };
        return Curtailment.WithinLimits(lot, history);
    }

    private double[] Run(int first)
    {
        double[] kw = new double[Math.Max(0, _stay.End - first)];
        for (int t = first; t < _stay.End; t++)
        {
            kw[t - first] = Charge(t);
            Drive(t);
        }

        double missing = _stay.Vehicle.ArrivalKwh + _stay.PromisedKwh - _held;
        bool full = _ceiling - _held <= Math.Max(RoundingKwh, _stay.LeastChargeKw * _stay.Hours * _stay.ChargeEfficiency);
        Miss(missing, null, full ? ShortfallCause.BatteryFull : ShortfallCause.StayTooShort);
        return kw;
    }

    /// <summary>Charges for one period, and returns the power.</summary>
    private double Charge(int t)
    {
        double kwhPerKw = _stay.Hours * _stay.ChargeEfficiency;
        double toDrive = _drivenKwh[^1] - _drivenKwh[_stay.TripsBefore(t)];
        double GainToEndWith(double netKwh) => _stay.Vehicle.ArrivalKwh + netKwh + toDrive - _held;

        double step = _stay.Presence(t) * _stay.LeastChargeKw * kwhPerKw;
        double wanted = Math.Max(GainToEndWith(_stay.WantedKwh), _stay.ReadyKwh - _held);
        double possible = Math.Min(_stay.MostGainKwh(t, _held), _ceiling - _held);

        // The last of a request is rounded up to the least power. That may pass the cap only for the sake of a need.
        bool roundsUp = step <= GainToEndWith(_stay.MostKwh)
            || Math.Max(GainToEndWith(_stay.PromisedKwh), _stay.ReadyKwh - _held) > RoundingKwh;
        double asked = wanted > RoundingKwh ? Math.Min(possible, roundsUp ? Math.Max(wanted, step) : wanted) : 0;
        (double spareKw, Limit? tightest) = _headroom.Spare(_stay, t);
        double gain = Math.Min(asked, spareKw * kwhPerKw);
        _heldBackBy = gain < asked - RoundingKwh ? tightest : _heldBackBy;
        gain = gain > 0 && gain >= step * (1 - RoundingKwh) ? gain : 0;
        _headroom.Add(_stay, t, gain / kwhPerKw);
        _held += gain;
        _heldBackBy = _held >= _ceiling - RoundingKwh ? null : _heldBackBy;
        return gain / kwhPerKw;
    }

    private void Drive(int t)
    {
        for (int k = _stay.TripsBefore(t); k < _stay.TripsBefore(t + 1); k++)
        {
            _held -= _stay.Trips[k].Kwh;
            _held += Miss(_floor - _held, k, ShortfallCause.TripTooLong);
        }
    }

    /// <summary>Records a shortfall unless it is negligible, and returns what was recorded.</summary>
    private double Miss(double kwh, int? trip, ShortfallCause ownCause)
    {
        if (kwh <= _negligibleKwh)
        {
            return 0;
        }

        ShortfallCause cause = _heldBackBy is null ? ownCause : ShortfallCause.StationLimit;
        Vehicle vehicle = _stay.Vehicle;
        _shortfalls.Add(new Shortfall(vehicle.Id, kwh, cause) { Trip = trip, Limit = _heldBackBy?.Name, Count = vehicle.Count });
        return kwh;
    }
}
