using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>
/// The limits in the schedule check. Each vehicle's power is switched on and off on a time line, and the running sum is held
/// against the limit. The solvers go another way, with a row for each set of vehicles.
/// </summary>
internal sealed class LimitCheck(Instance instance, Schedule schedule)
{
    private const int Lines = 3;
    private const double UsualVolts = 230;
    private const double WattsPerKw = 1000;

    private readonly Dictionary<string, Circuit> _circuits = (instance.Circuits ?? []).ToDictionary(circuit => circuit.Id);
    private readonly List<(PlugTimes Plugged, PowerProfile Profile)> _fleet = [];

    private int Periods => instance.BaseLoadKw.Length;

    private Fuse OnStation =>
        new(instance.Station.ImportLimitKw, instance.Station.ExportLimitKw, instance.Station.TimedLimits ?? [], instance.Station.MaxAmps);

    private Fuse OnSite =>
        new(instance.Site?.ImportLimitKw, instance.Site?.ExportLimitKw, instance.Site?.TimedLimits ?? [], instance.Site?.MaxAmps);

    public void Add(PlugTimes plugged, PowerProfile profile) => _fleet.Add((plugged, profile));

    public bool LimitsImportOf(Vehicle vehicle) =>
        OnStation.LimitsImport || OnSite.LimitsImport || Chain(vehicle.CircuitId).Any(id => FuseOf(_circuits[id]).LimitsImport);

    public IEnumerable<Violation> Violations()
    {
        IEnumerable<Violation> found = Overcurtailed()
            .Concat(PassedOnAnyLine("station", OnStation, _fleet, _ => 0))
            .Concat(PassedOnAnyLine("site", OnSite, _fleet, t => instance.BaseLoadKw[t] - (instance.SolarKw?[t] ?? 0)));
        var vehicles = _fleet
            .SelectMany(each => Chain(each.Plugged.Vehicle.CircuitId), (each, id) => (id, each))
            .ToLookup(entry => entry.id, entry => entry.each);
        var otherLoads = _circuits.Values
            .Where(circuit => circuit.OtherLoadKw is not null)
            .SelectMany(circuit => Chain(circuit.Id), (circuit, id) => (id, kw: circuit.OtherLoadKw!.Value))
            .ToLookup(entry => entry.id, entry => entry.kw);
        return found.Concat(_circuits.Values.SelectMany(circuit =>
            PassedOnAnyLine("circuit", FuseOf(circuit), vehicles[circuit.Id], t => otherLoads[circuit.Id].Sum(kw => kw[t]))
                .Select(violation => violation with { CircuitId = circuit.Id })));
    }

    private static Fuse FuseOf(Circuit circuit) =>
        new(circuit.ImportLimitKw, circuit.ExportLimitKw, circuit.TimedLimits ?? [], circuit.MaxAmps);

    private double CurtailableKw(int period) => instance.Site?.CurtailsSolar == true ? Math.Max(0, instance.SolarKw?[period] ?? 0) : 0;

    private IEnumerable<Violation> Overcurtailed() => schedule.CurtailedKw
        .Select((kw, t) => new Violation("curtailment", null, t, Math.Max(-kw, kw - CurtailableKw(t))))
        .Skip(schedule.FirstFreePeriod)
        .Where(violation => !(violation.Excess <= ScheduleCheck.Tolerance));

    private IEnumerable<string> Chain(string? id)
    {
        for (; id is not null; id = _circuits[id].ParentId)
        {
            yield return id;
        }
    }

    /// <summary>The limits in kW, and then maxAmps on each line. A current is measured by the balanced load that would draw it.</summary>
    private IEnumerable<Violation> PassedOnAnyLine(
        string rule, Fuse fuse, IEnumerable<(PlugTimes Plugged, PowerProfile Profile)> vehicles, Func<int, double> otherKw)
    {
        bool isSet = fuse is not { ImportKw: null, ExportKw: null, Timed: [] };
        IEnumerable<Violation> found = isSet ? Passed(rule, fuse, TimeLines(vehicles, _ => 1), otherKw) : [];
        double volts = instance.Station.Volts ?? UsualVolts, kwPerAmp = Lines * volts / WattsPerKw;
        double AmpsPerKw(Vehicle vehicle, int line) => WattsPerKw / (vehicle.Volts ?? volts)
            * (vehicle.Lines is { } own ? (own.Contains(line) ? 1.0 / own.Length : 0) : 1.0 / (vehicle.Phases ?? Lines));

        Fuse balanced = new(fuse.Amps * kwPerAmp, fuse.Amps * kwPerAmp, []);
        return found.Concat(Enumerable.Range(1, fuse.Amps is null ? 0 : Lines).SelectMany(line =>
            Passed(rule, balanced, TimeLines(vehicles, vehicle => kwPerAmp * AmpsPerKw(vehicle, line)), otherKw)
                .Select(violation => violation with { Line = line, Excess = violation.Excess / kwPerAmp })));
    }

    /// <summary>At the site, curtailed solar counts as a load, and must take up what would pass the export limit.</summary>
    private IEnumerable<Violation> Passed(string rule, Fuse fuse, SortedDictionary<long, double>?[] timeLines, Func<int, double> otherKw)
    {
        InForce inForce = new(instance, fuse);
        long periodTicks = instance.PeriodMinutes * TimeSpan.TicksPerMinute;
        for (int t = schedule.FirstFreePeriod; t < Periods; t++)
        {
            (double kw, double curtailable) = rule == "site" ? (schedule.CurtailedAt(t), CurtailableKw(t)) : (0, 0);
            if (timeLines[t] is null && curtailable == 0)
            {
                continue;
            }

            (double importKw, double exportKw) = inForce.At(t);
            (double draw, double feed) = (Math.Max(0, importKw - otherKw(t)), Math.Max(-curtailable, exportKw + otherKw(t)));
            (long since, double excess) = (t * periodTicks, 0);
            foreach ((long at, double change) in (timeLines[t] ?? []).Append(new((t + 1) * periodTicks, 0)))
            {
                excess = at > since ? Math.Max(excess, Math.Max(kw - draw, -kw - feed)) : excess;
                (since, kw) = (at, kw + change);
            }

            if (excess > ScheduleCheck.Tolerance)
            {
                yield return new Violation(rule, null, t, excess);
            }
        }
    }

    /// <summary>By free period, the change of the vehicles' power at each moment. One that leaves as another comes nets out.</summary>
    private SortedDictionary<long, double>?[] TimeLines(
        IEnumerable<(PlugTimes Plugged, PowerProfile Profile)> vehicles, Func<Vehicle, double> weight)
    {
        var lines = new SortedDictionary<long, double>?[Periods];
        foreach ((PlugTimes plugged, PowerProfile profile) in vehicles)
        {
            for (int t = Math.Max(profile.First, schedule.FirstFreePeriod); t < profile.End; t++)
            {
                (long start, long end) = (t * plugged.PeriodTicks, (t + 1) * plugged.PeriodTicks);
                foreach ((long from, long until) in plugged.IntervalsIn(t))
                {
                    if (profile[t] != 0 && Math.Max(from, start) < Math.Min(until, end))
                    {
                        SortedDictionary<long, double> line = lines[t] ??= [];
                        double kw = (plugged.Vehicle.Count ?? 1) * weight(plugged.Vehicle) * profile[t] / plugged.Presence(t);
                        line[Math.Max(from, start)] = line.GetValueOrDefault(Math.Max(from, start)) + kw;
                        line[Math.Min(until, end)] = line.GetValueOrDefault(Math.Min(until, end)) - kw;
                    }
                }
            }
        }

        return lines;
    }

    private sealed record Fuse(double? ImportKw, double? ExportKw, ImmutableArray<TimedLimit> Timed, double? Amps = null)
    {
        public bool LimitsImport => (ImportKw ?? Amps) is not null || Timed.Any(timed => timed.ImportLimitKw is not null);
    }

    /// <summary>A fuse's limits in one period after another. It holds only the timed limits that have begun and not ended.</summary>
    private sealed class InForce(Instance instance, Fuse fuse)
    {
        private readonly Queue<TimedLimit> _coming = new(fuse.Timed.OrderBy(timed => timed.Start));
        private readonly List<TimedLimit> _touching = [];

        public (double ImportKw, double ExportKw) At(int period)
        {
            DateTimeOffset start = instance.Start.AddMinutes((double)period * instance.PeriodMinutes);
            while (_coming.TryPeek(out TimedLimit? next) && next.Start < start.AddMinutes(instance.PeriodMinutes))
            {
                _touching.Add(_coming.Dequeue());
            }

            _touching.RemoveAll(timed => timed.End <= start);
            return (
                _touching.Select(timed => timed.ImportLimitKw).Append(fuse.ImportKw).Min() ?? double.PositiveInfinity,
                _touching.Select(timed => timed.ExportLimitKw).Append(fuse.ExportKw).Min() ?? double.PositiveInfinity);
        }
    }
}
