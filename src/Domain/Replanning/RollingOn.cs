using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>Moves an instance's start forward. What the periods left behind still mean is carried over, and the rest goes.</summary>
internal sealed class RollingOn
{
    private readonly Lot _lot;
    private readonly int _dropped;
    private readonly DateTimeOffset _start;

    public RollingOn(Lot lot, Schedule history, DateTimeOffset before)
    {
        _lot = lot;
        Instance old = lot.Instance;
        bool CutsWindow(DemandCharge charge) =>
            (_dropped + DemandMeter.LeadOf(charge, lot.Horizon)) % DemandMeter.SizeOf(charge, lot.Horizon) != 0;

        _dropped = (int)lot.Horizon.PositionOf(before);
        while (_dropped > 0 && (old.Tariff?.DemandCharges ?? []).Any(CutsWindow))
        {
            _dropped--;
        }

        _start = lot.Horizon.StartOf(_dropped);
        Battery[] left = [.. lot.Stays.Zip(history.Vehicles, (stay, past) => new Battery(stay, LeftBehind(past)))];
        DroppedPpm = left.Zip(lot.Stays, (battery, stay) => stay.Count * battery.DegradationPpm(DegradationModel.Rainflow)).Sum();
        int[] kept = [.. Enumerable.Range(0, lot.Stays.Length).Where(i => lot.Stays[i].Vehicle.Departure > _start)];
        Instance = Site(ScheduleMetrics.NetLoadKw(lot, history)) with { Vehicles = [.. kept.Select(i => Carrying(lot.Stays[i], left[i]))] };
        HashSet<string> ids = [.. Instance.Vehicles.Select(vehicle => vehicle.Id)];
        History = new Schedule([.. kept.Select(i => Remaining(history.Vehicles[i]))])
        {
            FirstFreePeriod = history.FirstFreePeriod - _dropped,
            CurtailedKw = [.. history.CurtailedKw.Skip(_dropped)],
            Shortfalls = [.. history.Shortfalls.Where(shortfall => ids.Contains(shortfall.VehicleId))],
        };
    }

    public Instance Instance { get; }

    public Schedule History { get; }

    /// <summary>The rainflow degradation of the periods left behind.</summary>
    public double DroppedPpm { get; }

    private Instance Site(double[] netLoadKw)
    {
        Instance old = _lot.Instance;
        return old with
        {
            Start = _start,
            BaseLoadKw = old.BaseLoadKw[_dropped..],
            SolarKw = old.SolarKw?[_dropped..],
            TargetKw = old.TargetKw?[_dropped..],
            PricePerKwh = old.PricePerKwh?[_dropped..],
            Co2GramsPerKwh = old.Co2GramsPerKwh?[_dropped..],
            Station = old.Station with { TimedLimits = Remaining(old.Station.TimedLimits) },
            Site = old.Site is { } site ? site with { TimedLimits = Remaining(site.TimedLimits) } : null,
            Circuits = old.Circuits?
                .Select(circuit => circuit with
                {
                    TimedLimits = Remaining(circuit.TimedLimits),
                    OtherLoadKw = circuit.OtherLoadKw?[_dropped..],
                })
                .ToImmutableArray(),
            Tariff = old.Tariff is { } tariff ? Remaining(tariff, netLoadKw) : null,
            ExpectedVehicles = old.ExpectedVehicles?.RemoveAll(vehicle => vehicle.Departure <= _start),
        };
    }

    private ImmutableArray<TimedLimit>? Remaining(ImmutableArray<TimedLimit>? limits) => limits?.RemoveAll(limit => limit.End <= _start);

    /// <summary>A demand charge remembers the peak so far. One whose times are all over goes.</summary>
    private Tariff Remaining(Tariff tariff, double[] netLoadKw) => tariff with
    {
        ImportPricePerKwh = tariff.ImportPricePerKwh[_dropped..],
        ExportPricePerKwh = tariff.ExportPricePerKwh?[_dropped..],
        DemandCharges = tariff.DemandCharges?
            .Select((charge, index) => WithPeakSoFar(charge, index, netLoadKw))
            .Where(charge => charge.During is null or [] || charge.During.Value.Any(range => range.End > _start))
            .Select(charge => charge with { During = charge.During?.RemoveAll(range => range.End <= _start) })
            .ToImmutableArray(),
    };

    private DemandCharge WithPeakSoFar(DemandCharge charge, int index, double[] netLoadKw)
    {
        if (charge.ReachedAt >= _start)
        {
            return charge;
        }

        (int Year, int Month) month = DemandMeter.MonthOf(_start);
        DemandMeter? current = Array.Find(_lot.Meters, meter => meter.Index == index && (meter.Month ?? month) == month);
        (int First, int End)[] past = Array.FindAll(current?.Windows ?? [], window => window.End <= _dropped);
        return charge with { ReachedKw = current is null ? 0 : (current with { Windows = past }).PeakKw(netLoadKw), ReachedAt = null };
    }

    private PowerProfile LeftBehind(PowerProfile past) =>
        past.Before(_dropped) with { Corrections = past.Corrections.RemoveAll(correction => correction.Period > _dropped) };

    private PowerProfile Remaining(PowerProfile past) =>
        new(Math.Max(0, past.First - _dropped), past.Kw[Math.Clamp(_dropped - past.First, 0, past.Kw.Length)..])
        {
            Corrections =
                [.. past.Corrections.Where(each => each.Period > _dropped).Select(each => each with { Period = each.Period - _dropped })],
            Uneven = [.. past.Uneven
                .Where(step => step.Period >= _dropped)
                .Select(step => new PowerStep(step.Period - _dropped, step.From - _dropped, step.Until - _dropped, step.Kw))],
        };

    private Vehicle Carrying(Stay stay, Battery left)
    {
        Vehicle vehicle = stay.Vehicle;
        if (vehicle.Arrival > _start || (vehicle.Arrival == _start && left.GainKwh == 0))
        {
            return vehicle;
        }

        List<double> turns = Degradation.OpenTurns([.. stay.EarlierTurnsKwh, .. left.CycledKwh]);
        return vehicle with
        {
            Carried = new CarriedOver
            {
                Since = vehicle.Carried?.Since ?? (vehicle.Arrival > _lot.Instance.Start ? vehicle.Arrival : _lot.Instance.Start),
                GainedKwh = stay.StartKwh - vehicle.ArrivalKwh + left.GainKwh,
                OpenTurnsKwh = [.. turns[..^1].TakeLast(InstanceRules.MostOpenTurns).Select(kwh => kwh - turns[^1])],
                DegradationPpm = (vehicle.Carried?.DegradationPpm ?? 0) + Math.Max(0, left.DegradationPpm(DegradationModel.Rainflow)),
            },
        };
    }
}
