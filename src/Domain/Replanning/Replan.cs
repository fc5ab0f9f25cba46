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
    private readonly List<Notice> _warnings = [];

    /// <param name="parent">The instance of the plan being followed.</param>
    /// <param name="followed">Its schedule.</param>
    /// <param name="parentNow">When that plan was made, if it was a re-plan itself.</param>
    /// <param name="request">What has changed.</param>
    /// <param name="faults">What is already known to be wrong with the request.</param>
    /// <exception cref="InvalidInputException">Lists every fault.</exception>
    public Replan(Lot parent, Schedule followed, DateTimeOffset? parentNow, ReplanRequest request, Faults faults)
    {
        (_parent, _now, Horizon horizon) = (parent, request.Now, parent.Horizon);
        DateTimeOffset earliest = parentNow ?? parent.Instance.Start, end = horizon.StartOf(horizon.Periods);
        faults.Require(
            _now >= earliest && _now < end,
            "now",
            $"{Faults.Show(_now)} is not allowed: it must be from {Faults.Show(earliest)} ({(parentNow is null ? "the start" : "the parent's own now")}) and before {Faults.Show(end)} (the end).");
        faults.Range("budgetPpm", request.BudgetPpm, 0, InstanceRules.MostPpm);
        InstanceRules.CheckSeries("baseLoadKw", request.BaseLoadKw, horizon.Periods, -InstanceRules.MostLoadKw, InstanceRules.MostLoadKw, faults);
        InstanceRules.CheckSeries("solarKw", request.SolarKw, horizon.Periods, -InstanceRules.MostLoadKw, InstanceRules.MostLoadKw, faults);

        _free = (int)Math.Clamp(Math.Ceiling(horizon.PositionOf(_now)), 0, horizon.Periods);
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

        ILookup<string, double> missing = followed.Shortfalls.ToLookup(shortfall => shortfall.VehicleId, shortfall => shortfall.MissingKwh);
        Commitments = new Commitments(
            new Schedule([.. _history]) { FirstFreePeriod = _free },
            [.. _vehicles.Select((vehicle, i) => i < parent.Stays.Length ? parent.Stays[i].PromisedKwh - missing[vehicle.Id].Sum() : 0)]);
    }

    public Lot Lot { get; }

    public Commitments Commitments { get; }

    public ImmutableArray<Notice> Warnings => [.. _warnings];

    private ImmutableArray<double> Forecast(ImmutableArray<double> old, ImmutableArray<double>? fresh) => [.. old[.._free], .. (fresh ?? old)[_free..]];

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
        _vehicles.Add(new Vehicle { Id = change.Id, Arrival = default, Departure = default, CapacityKwh = 0, ArrivalKwh = 0, RequestedKwh = 0 });
        _history.Add(PowerProfile.Idle);
        return Array.TrueForAll(needed, field => field.Given);
    }

    private void Apply(VehicleChange change, int place, Faults faults)
    {
        (Vehicle old, PowerProfile past) = (_vehicles[place], _history[place]);
        Vehicle vehicle = _vehicles[place] = change.AppliedTo(old);
        InstanceRules.CheckVehicle(vehicle, faults);
        faults.Require(
            vehicle.ArrivalKwh == old.ArrivalKwh || (past.Kw.IsEmpty && past.Corrections.IsEmpty),
            "arrivalKwh",
            $"{Faults.Show(vehicle.ArrivalKwh)} is not allowed: the vehicle has followed the plan from {Faults.Show(old.ArrivalKwh)}. Send its present energy as measuredKwh.");

        Stay stay = new(vehicle, _parent.Instance, _parent.Horizon);
        if (Enumerable.Range(past.First, past.Kw.Length).Any(t => Math.Abs(past[t]) > (stay.Presence(t) * Math.Max(stay.ChargeKw, stay.DischargeKw)) + ScheduleCheck.Tolerance))
        {
            _warnings.Add(new Notice("historyKept", $"{vehicle.Id} cannot have followed the plan in every period that has begun. Those periods stay as they were planned.", $"vehicles[{place}]"));
        }

        if (change.MeasuredKwh is { } measured
            && faults.Range("measuredKwh", measured, 0, vehicle.CapacityKwh, "at most capacityKwh")
            && faults.Require(vehicle.Arrival <= _now, "measuredKwh", "This is not allowed before the vehicle arrives: change arrivalKwh."))
        {
            _history[place] = past with { Corrections = [.. past.Corrections, Correct(vehicle, past, measured)] };
        }
    }

    /// <summary>The rest of a period under way still follows the plan, and is added to what was measured.</summary>
    private Correction Correct(Vehicle vehicle, PowerProfile past, double measuredKwh)
    {
        Battery battery = new(_parent.Instance, vehicle, past with { Corrections = [] });
        double from = Math.Max(_free - 1, _parent.Horizon.PositionOf(vehicle.Arrival)), until = Math.Min(_free, _parent.Horizon.PositionOf(vehicle.Departure));
        double shareToCome = until > from ? Math.Clamp((until - _parent.Horizon.PositionOf(_now)) / (until - from), 0, 1) : 0;
        double atBoundary = Math.Clamp(measuredKwh + (shareToCome * (battery.EnergyAt(_free) - battery.EnergyAt(_free - 1))), 0, vehicle.CapacityKwh);
        return new Correction(_now, _free, atBoundary - battery.EnergyAt(_free) - past.Corrections.Sum(correction => correction.Kwh));
    }
}
