using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>The problem that is left at some moment of a day: the instance as now known, and what can no longer change.</summary>
internal sealed class Replan
{
    private readonly Lot _parent;
    private readonly DateTimeOffset _now;
    private readonly int _free;
    private readonly List<Vehicle> _vehicles;
    private readonly List<PowerProfile> _history;
    private readonly HashSet<string> _circuitIds;
    private readonly ILookup<string, Shortfall> _followed;
    private readonly List<Notice> _warnings = [];

    /// <param name="parent">The instance of the plan being followed.</param>
    /// <param name="followed">Its schedule.</param>
    /// <param name="parentNow">When that plan was made, if it was a re-plan itself.</param>
    /// <param name="request">What has changed.</param>
    /// <param name="faults">What is already known to be wrong with the request.</param>
    /// <exception cref="InvalidInputException">Lists every fault.</exception>
    public Replan(Lot parent, Schedule followed, DateTimeOffset? parentNow, ReplanRequest request, Faults faults)
    {
        (_parent, _now) = (parent, request.Now);
        CheckRequest(request, parentNow, faults);
        _free = parent.Horizon.NextBoundary(_now);
        _circuitIds = LimitRules.CircuitIds(parent.Instance);
        _followed = followed.Shortfalls.ToLookup(shortfall => shortfall.VehicleId);
        _vehicles = [.. parent.Instance.Vehicles];
        _history = [.. followed.Vehicles.Select(profile => profile.Before(_free))];
        var places = _vehicles.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        HashSet<string> changed = [];
        foreach ((int index, VehicleChange change) in (request.Vehicles ?? []).Index())
        {
            Faults own = faults.Under($"vehicles[{index}]");
            if (own.Require(changed.Add(change.Id), "id", $"{Faults.Show(change.Id)} is changed twice: give each vehicle once.")
                && (places.TryGetValue(change.Id, out int place) || Add(change, own, out place)))
            {
                Apply(change, place, own);
            }
        }

        faults.ThrowIfAny();
        Instance before = parent.Instance.WithSolar();
        Lot = Lot.From(before with
        {
            Vehicles = [.. _vehicles],
            BaseLoadKw = Forecast(before.BaseLoadKw, request.BaseLoadKw),
            SolarKw = Forecast(before.SolarKw!.Value, request.SolarKw),
        });

        Schedule history = new([.. _history])
        {
            FirstFreePeriod = _free,
            Shortfalls = [.. Lot.Stays.SelectMany((stay, place) => PastTripShortfalls(stay, place, _history[place]))],
        };
        Commitments = new Commitments(history, [.. _vehicles.Select((_, place) => PromisedBefore(place))]);
    }

    public Lot Lot { get; }

    public Commitments Commitments { get; }

    public ImmutableArray<Notice> Warnings => [.. _warnings];

    private void CheckRequest(ReplanRequest request, DateTimeOffset? parentNow, Faults faults)
    {
        const double MostKw = InstanceRules.MostLoadKw;
        int periods = _parent.Horizon.Periods;
        DateTimeOffset earliest = parentNow ?? _parent.Instance.Start, end = _parent.Horizon.StartOf(periods);
        string from = $"{Faults.Show(earliest)} ({(parentNow is null ? "the start" : "the parent's own now")})";
        faults.Require(
            _now >= earliest && _now < end,
            "now",
            $"{Faults.Show(_now)} is not allowed: it must be from {from} and before {Faults.Show(end)} (the end).");
        faults.Range("budgetPpm", request.BudgetPpm, 0, InstanceRules.MostPpm);
        InstanceRules.CheckSeries("baseLoadKw", request.BaseLoadKw, periods, -MostKw, MostKw, faults);
        InstanceRules.CheckSeries("solarKw", request.SolarKw, periods, -MostKw, MostKw, faults);
    }

    private ImmutableArray<double> Forecast(ImmutableArray<double> old, ImmutableArray<double>? fresh) =>
        [.. old[.._free], .. (fresh ?? old)[_free..]];

    private double PromisedBefore(int place) => place < _parent.Stays.Length
        ? _parent.Stays[place].PromisedKwh - _followed[_vehicles[place].Id].Where(each => each.Trip is null).Sum(each => each.MissingKwh)
        : 0;

    /// <summary>A past trip that is unchanged stays as short as it was planned. Any other took all it says, until the battery was empty.</summary>
    private List<Shortfall> PastTripShortfalls(Stay stay, int place, PowerProfile past)
    {
        ImmutableArray<Trip> planned = place < _parent.Stays.Length ? _parent.Stays[place].Vehicle.Trips ?? [] : [];
        IEnumerable<Shortfall> kept = _followed[stay.Vehicle.Id]
            .Where(shortfall => shortfall.Trip is not null)
            .Select(shortfall => shortfall with { Trip = (stay.Vehicle.Trips ?? []).IndexOf(planned[shortfall.Trip!.Value]) });
        return PastTrips.Shortfalls(stay, past, _free, kept, leastKwh: 0);
    }

    private bool Add(VehicleChange change, Faults faults, out int place)
    {
        (string Name, bool Given)[] needed =
        [
            ("arrival", change.Arrival.HasValue), ("departure", change.Departure.HasValue), ("capacityKwh", change.CapacityKwh.HasValue),
            ("arrivalKwh", change.ArrivalKwh.HasValue), ("requestedKwh", change.RequestedKwh.HasValue),
        ];
        foreach ((string name, _) in needed.Where(field => !field.Given))
        {
            faults.Add(name, $"This is required, since {Faults.Show(change.Id)} is not a known vehicle.");
        }

        place = _vehicles.Count;
        _vehicles.Add(new Vehicle
        {
            Id = change.Id,
            Arrival = default,
            Departure = default,
            CapacityKwh = 0,
            ArrivalKwh = 0,
            RequestedKwh = 0,
        });
        _history.Add(PowerProfile.Idle);
        return Array.TrueForAll(needed, field => field.Given);
    }

    private void Apply(VehicleChange change, int place, Faults faults)
    {
        (Vehicle old, PowerProfile past) = (_vehicles[place], _history[place]);
        Vehicle vehicle = _vehicles[place] = change.AppliedTo(old);
        InstanceRules.CheckVehicle(vehicle, faults);
        InstanceRules.CheckVehicleIn(vehicle, _parent.Instance.Station, _circuitIds, faults);
        faults.Require(
            vehicle.ArrivalKwh == old.ArrivalKwh || (past.Kw.IsEmpty && past.Corrections.IsEmpty),
            "arrivalKwh",
            $"{Faults.Show(vehicle.ArrivalKwh)} is not allowed: the vehicle has followed the plan from {Faults.Show(old.ArrivalKwh)}. "
            + "Send its present energy as measuredKwh.");

        Stay stay = new(vehicle, _parent.Instance, _parent.Horizon);
        if (change.Trips is not null && place < _parent.Stays.Length)
        {
            past = _history[place] = CutToPresence(past, _parent.Stays[place], stay);
        }

        double mostKw = Math.Max(stay.ChargeKw, stay.DischargeKw);
        if (Enumerable.Range(past.First, past.Kw.Length).Any(t => Math.Abs(past[t]) > (stay.Presence(t) * mostKw) + ScheduleCheck.Tolerance))
        {
            string kept = $"{vehicle.Id} cannot have followed the plan in every period that has begun. Those periods stay as they were planned.";
            _warnings.Add(new Notice("historyKept", kept, $"vehicles[{place}]"));
        }

        if (change.MeasuredKwh is { } measured
            && faults.Range("measuredKwh", measured, 0, vehicle.CapacityKwh, "at most capacityKwh")
            && faults.Require(vehicle.Arrival <= _now, "measuredKwh", "This is not allowed before the vehicle arrives: change arrivalKwh."))
        {
            _history[place] = past with { Corrections = [.. past.Corrections, Correct(stay, place, past, measured)] };
        }
    }

    /// <summary>Energy that was planned for a time when the vehicle was in truth away never flowed.</summary>
    private static PowerProfile CutToPresence(PowerProfile past, Stay planned, Stay real)
    {
        double Flowed(int t) => planned.PluggedDuring(t)
            .SelectMany(plan => real.PluggedDuring(t).Select(part => Math.Min(plan.Until, part.Until) - Math.Max(plan.From, part.From)))
            .Sum(overlap => Math.Max(0, overlap));

        IEnumerable<int> periods = Enumerable.Range(past.First, past.Kw.Length);
        return past with { Kw = [.. periods.Select(t => planned.Presence(t) > 0 ? past[t] * Flowed(t) / planned.Presence(t) : past[t])] };
    }

    /// <summary>The rest of a period under way still follows the plan, and is added to what was measured. So is a trip yet to set out in it.</summary>
    private Correction Correct(Stay stay, int place, PowerProfile past, double measuredKwh)
    {
        Battery battery = new(stay, past, PastTripShortfalls(stay, place, past));
        (int period, double now) = (_free - 1, _parent.Horizon.PositionOf(_now));
        double pluggedLater = stay.PluggedDuring(period).Sum(part => Math.Max(0, part.Until - Math.Max(part.From, now)));
        double shareToCome = pluggedLater > 0 ? pluggedLater / stay.Presence(period) : 0;
        double plannedKwh = past[period] == 0 ? 0 : battery.CycledKwh[^1] - battery.CycledKwh[^2];
        ImmutableArray<Trip> trips = stay.Vehicle.Trips ?? [];
        double drivenLater = battery.TripKwh.Where((_, k) => stay.Trips[k].Period == period && trips[k].Departure >= _now).Sum();
        double atBoundary = Math.Clamp(measuredKwh + (shareToCome * plannedKwh) - drivenLater, 0, stay.Vehicle.CapacityKwh);
        return new Correction(_now, _free, atBoundary - battery.EnergyAt(_free));
    }
}
