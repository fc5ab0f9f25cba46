using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>
/// The problem that is left at some moment: the instance as now known, and what can no longer change. An update is refused only if it
/// contradicts itself, never because reality left the plan.
/// </summary>
internal sealed class Replan
{
    /// <summary>
    /// A reading this share of the capacity beyond empty or full is a meter's error. Further out, it is probably a percentage.
    /// </summary>
    private const double ReadingMargin = 0.05;
    private const string ReadingUnit = "kWh within 5% of the battery's size, not a percentage";

    private readonly Lot _parent;
    private readonly Schedule _followed;
    private readonly DateTimeOffset _now;
    private readonly int _free;
    private readonly Dictionary<string, int> _parentPlaces;
    private readonly ILookup<string, Shortfall> _shortfalls;
    private readonly Dictionary<string, double> _measuredKwh = [];
    private readonly List<Notice> _warnings = [];

    /// <param name="parent">The instance of the plan being followed.</param>
    /// <param name="followed">Its schedule.</param>
    /// <param name="parentNow">When that plan was made, if it was a re-plan itself.</param>
    /// <param name="update">What has changed.</param>
    /// <param name="faults">What is already known to be wrong with the request.</param>
    /// <exception cref="InvalidInputException">Lists every fault.</exception>
    public Replan(Lot parent, Schedule followed, DateTimeOffset? parentNow, Update update, Faults faults)
    {
        (_parent, _followed, _now) = (parent, followed, update.Now);
        _parentPlaces = parent.Instance.Vehicles.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        _shortfalls = followed.Shortfalls.ToLookup(shortfall => shortfall.VehicleId);
        Instance old = parent.Instance;
        Horizon horizon = new(old.Start, old.PeriodMinutes, Math.Max(old.BaseLoadKw.Length, update.BaseLoadKw?.Length ?? 0), old.TimeZone);
        CheckTimes(update, parentNow, horizon, faults);
        _free = horizon.NextBoundary(_now);

        Instance site = new SiteUpdate(horizon, _free, faults).Apply(update, old) with { Vehicles = [] };
        InstanceRules.Check(site, faults);
        ImmutableArray<Vehicle> vehicles = Fleet(update, site, faults);
        faults.ThrowIfAny();
        Lot = Lot.From(site with { Vehicles = vehicles });

        Schedule history = History();
        if (update.DropBefore is { } before && horizon.PositionOf(before) >= 1)
        {
            RollingOn rolled = new(Lot, history, before);
            (Lot, history, DroppedPpm) = (Lot.From(rolled.Instance), rolled.History, rolled.DroppedPpm);
        }

        history = history with { Handover = Handover.Of(parent, followed).Next(Lot, _now) };
        Commitments = new Commitments(history, [.. Lot.Instance.Vehicles.Select(PromisedBefore)])
        {
            Planned = new Schedule([.. Lot.Stays.Select(PlannedFor)]) { CurtailedKw = [.. followed.CurtailedKw.Skip(DroppedPeriods)] },
        };
    }

    public Lot Lot { get; }

    public Commitments Commitments { get; }

    /// <summary>The degradation of the periods that dropBefore leaves behind.</summary>
    public double DroppedPpm { get; }

    public ImmutableArray<Notice> Warnings => [.. _warnings];

    private int DroppedPeriods => (int)Math.Round(_parent.Horizon.PositionOf(Lot.Instance.Start));

    private void CheckTimes(Update update, DateTimeOffset? parentNow, Horizon horizon, Faults faults)
    {
        DateTimeOffset earliest = parentNow ?? _parent.Instance.Start, end = horizon.StartOf(horizon.Periods);
        string from = $"{Faults.Show(earliest)} ({(parentNow is null ? "the start" : "the parent's own now")})";
        faults.Require(
            _now >= earliest && _now < end,
            "now",
            $"{Faults.Show(_now)} is not allowed: it must be from {from} and before {Faults.Show(end)} (the end).");
        if (update.DropBefore > _now)
        {
            string given = Faults.Show(update.DropBefore.Value);
            faults.Add("dropBefore", $"{given} is not allowed: it must not be after now, {Faults.Show(_now)}.");
        }
    }

    /// <summary>The known vehicles in their order, less those removed, and then the new ones.</summary>
    private ImmutableArray<Vehicle> Fleet(Update update, Instance site, Faults faults)
    {
        HashSet<string> removed = [], changed = [], circuitIds = LimitRules.CircuitIds(site);
        foreach ((int index, string id) in (update.RemoveVehicles ?? []).Index())
        {
            removed.Add(id);
            if (!_parentPlaces.ContainsKey(id))
            {
                _warnings.Add(new Notice("valueIgnored", $"{id} is not in the plan, so it was not removed.", $"removeVehicles[{index}]"));
            }
        }

        List<Vehicle> fleet = [.. _parent.Instance.Vehicles];
        foreach ((int index, VehicleChange change) in (update.Vehicles ?? []).Index())
        {
            Faults own = faults.Under($"vehicles[{index}]");
            string id = Faults.Show(change.Id);
            bool isKnown = _parentPlaces.TryGetValue(change.Id, out int place);
            if (own.Require(changed.Add(change.Id), "id", $"{id} is changed twice: give each vehicle once.")
                && own.Require(!removed.Contains(change.Id), "id", $"{id} is in removeVehicles too: change it or remove it.")
                && (isKnown ? fleet[place] : change.AsNew(own)) is { } before)
            {
                Vehicle vehicle = Changed(before, change, site, circuitIds, own);
                if (isKnown)
                {
                    fleet[place] = vehicle;
                }
                else
                {
                    fleet.Add(vehicle);
                }
            }
        }

        return [.. fleet.Where(vehicle => !removed.Contains(vehicle.Id))];
    }

    private Vehicle Changed(Vehicle before, VehicleChange change, Instance site, HashSet<string> circuitIds, Faults faults)
    {
        Vehicle vehicle = change.AppliedTo(before, site.Station);
        if (vehicle.Carried is { } carried && carried.GainedKwh == before.Carried?.GainedKwh)
        {
            // What was carried over never flowed if the vehicle came later, and can have filled or emptied it no further than its size.
            // A figure that the request itself changes is checked instead, like any other field.
            double driven = (vehicle.Trips ?? []).Where(trip => trip.Departure < site.Start).Sum(trip => trip.Kwh);
            double gained = Math.Min(Math.Max(carried.GainedKwh, -vehicle.ArrivalKwh), vehicle.CapacityKwh - vehicle.ArrivalKwh + driven);
            vehicle = vehicle with { Carried = vehicle.Arrival > site.Start ? null : carried with { GainedKwh = gained } };
        }

        InstanceRules.CheckVehicle(vehicle, faults);
        InstanceRules.CheckVehicleIn(vehicle, site.Station, circuitIds, faults);
        double margin = ReadingMargin * vehicle.CapacityKwh;
        if (change.MeasuredKwh is { } measured
            && faults.Range("measuredKwh", measured, -margin, vehicle.CapacityKwh + margin, ReadingUnit)
            && faults.Require(vehicle.Arrival <= _now, "measuredKwh", "This is not allowed before the vehicle arrives: change arrivalKwh."))
        {
            double held = _measuredKwh[vehicle.Id] = Math.Clamp(measured, 0, vehicle.CapacityKwh);
            if (held != measured)
            {
                string state = held > 0 ? "full" : "empty";
                string reading = $"{vehicle.Id} was measured at {Faults.Show(measured)} kWh, which counts as {state}.";
                _warnings.Add(new Notice("measurementOutOfRange", reading, faults.PathOf("measuredKwh")));
            }
        }

        return vehicle;
    }

    private Schedule History()
    {
        List<PowerProfile> past = [.. Lot.Stays.Select(PastOf)];
        if (Lot.Stays.Count(StaysAsPlanned) < _parent.Stays.Length)
        {
            PeriodUnderWay.KeepLimits(_parent, _followed, Lot.Stays, past, Lot.Horizon.PositionOf(_now));
        }

        List<Shortfall> pastTrips = [];
        foreach ((int i, Stay stay) in Lot.Stays.Index())
        {
            List<Shortfall> own = PastTripShortfalls(stay, past[i]);
            Battery battery = new(stay, past[i], own);
            double planned = battery.EnergyAt(_free);
            double held = _measuredKwh.TryGetValue(stay.Vehicle.Id, out double measured)
                ? Past.AtBoundary(measured, stay, past[i], battery, _now, Lot.Horizon)
                : planned;
            Correction correction = new(_now, _free, Math.Clamp(held, 0, stay.Vehicle.CapacityKwh) - planned);
            bool isWorthNoting = _measuredKwh.ContainsKey(stay.Vehicle.Id) || Math.Abs(correction.Kwh) > ScheduleCheck.Tolerance;
            past[i] = isWorthNoting ? past[i] with { Corrections = [.. past[i].Corrections, correction] } : past[i];
            pastTrips.AddRange(own);
        }

        return new Schedule([.. past])
        {
            FirstFreePeriod = _free,
            Shortfalls = [.. pastTrips],
            CurtailedKw = [.. _followed.CurtailedKw.Take(_free)],
        };
    }

    private bool StaysAsPlanned(Stay stay) => _parentPlaces.TryGetValue(stay.Vehicle.Id, out int place)
        && _parent.Stays[place].Plugged.SequenceEqual(stay.Plugged) && _parent.Stays[place].Count == stay.Count;

    private PowerProfile PastOf(Stay stay, int index)
    {
        if (!_parentPlaces.TryGetValue(stay.Vehicle.Id, out int place))
        {
            return PowerProfile.Idle;
        }

        Stay planned = _parent.Stays[place];
        PowerProfile past = Past.InTruth(_followed.Vehicles[place].Before(_free), planned, stay, _now, _free);
        bool IsTooFast(int t) => past[t] > (stay.Presence(t) * stay.ChargeKw) + ScheduleCheck.Tolerance
            || -past[t] > (stay.Presence(t) * stay.DischargeKw) + ScheduleCheck.Tolerance;

        bool isSlower =
            (stay.Vehicle.MaxChargeKw, stay.Vehicle.MaxDischargeKw) != (planned.Vehicle.MaxChargeKw, planned.Vehicle.MaxDischargeKw);
        if (isSlower && Enumerable.Range(past.First, past.Kw.Length).Any(IsTooFast))
        {
            string kept = $"The plan gave {stay.Vehicle.Id} more power than it now has. "
                + "Past periods stay as they were planned: send measuredKwh.";
            _warnings.Add(new Notice("historyKept", kept, $"vehicles[{index}]"));
        }

        if (stay.Count != planned.Count && past.Kw.Any(kw => kw != 0))
        {
            string recounted = $"The count of {stay.Vehicle.Id} holds for its whole stay, so past loads and wear change with it.";
            _warnings.Add(new Notice("historyRecounted", recounted, $"vehicles[{index}].count"));
        }

        return past;
    }

    /// <summary>The followed powers, on the periods of the new instance.</summary>
    private PowerProfile PlannedFor(Stay stay)
    {
        PowerProfile planned = _parentPlaces.TryGetValue(stay.Vehicle.Id, out int place) ? _followed.Vehicles[place] : PowerProfile.Idle;
        int dropped = DroppedPeriods;
        return new PowerProfile(stay.First, [.. Enumerable.Range(stay.First + dropped, stay.End - stay.First).Select(t => planned[t])]);
    }

    private double PromisedBefore(Vehicle vehicle) => _parentPlaces.TryGetValue(vehicle.Id, out int place)
        ? _parent.Stays[place].PromisedKwh - _shortfalls[vehicle.Id].Where(each => each.Trip is null).Sum(each => each.MissingKwh)
        : 0;

    /// <summary>
    /// A past trip that is unchanged stays as short as it was planned. Any other took all it says, until the battery was empty.
    /// </summary>
    private List<Shortfall> PastTripShortfalls(Stay stay, PowerProfile past)
    {
        ImmutableArray<Trip> planned =
            _parentPlaces.TryGetValue(stay.Vehicle.Id, out int place) ? _parent.Stays[place].Vehicle.Trips ?? [] : [];
        IEnumerable<Shortfall> kept = _shortfalls[stay.Vehicle.Id]
            .Where(shortfall => shortfall.Trip is not null)
            .Select(shortfall => shortfall with { Trip = (stay.Vehicle.Trips ?? []).IndexOf(planned[shortfall.Trip!.Value]) });
        return PastTrips.Shortfalls(stay, past, _free, kept, leastKwh: 0);
    }
}
