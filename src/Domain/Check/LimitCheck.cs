using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>
/// The limits in the schedule check. Each vehicle's power is switched on and off on a time line, and the running sum is held
/// against the limit. The solvers go another way, with a row for each set of vehicles.
/// </summary>
internal sealed class LimitCheck(Instance instance, int free)
{
    private readonly Dictionary<string, Circuit> _circuits = (instance.Circuits ?? []).ToDictionary(circuit => circuit.Id);
    private readonly List<(PlugTimes Plugged, PowerProfile Profile)> _fleet = [];

    private int Periods => instance.BaseLoadKw.Length;

    public void Add(PlugTimes plugged, PowerProfile profile) => _fleet.Add((plugged, profile));

    public IEnumerable<Violation> Violations()
    {
        Station station = instance.Station;
        Fuse onStation = new(station.ImportLimitKw, station.ExportLimitKw, station.TimedLimits ?? []);
        IEnumerable<Violation> found = Passed("station", onStation, _fleet, _ => 0);
        if (instance.Site is { } site)
        {
            Fuse onSite = new(site.ImportLimitKw, site.ExportLimitKw, site.TimedLimits ?? []);
            found = found.Concat(Passed("site", onSite, _fleet, t => instance.BaseLoadKw[t] - (instance.SolarKw?[t] ?? 0)));
        }

        var vehicles = _fleet
            .SelectMany(each => Chain(each.Plugged.Vehicle.CircuitId), (each, id) => (id, each))
            .ToLookup(entry => entry.id, entry => entry.each);
        var otherLoads = _circuits.Values
            .Where(circuit => circuit.OtherLoadKw is not null)
            .SelectMany(circuit => Chain(circuit.Id), (circuit, id) => (id, kw: circuit.OtherLoadKw!.Value))
            .ToLookup(entry => entry.id, entry => entry.kw);
        return found.Concat(_circuits.Values.SelectMany(circuit =>
        {
            Fuse fuse = new(circuit.ImportLimitKw, circuit.ExportLimitKw, circuit.TimedLimits ?? []);
            return Passed("circuit", fuse, vehicles[circuit.Id], t => otherLoads[circuit.Id].Sum(kw => kw[t]))
                .Select(violation => violation with { CircuitId = circuit.Id });
        }));
    }

    private IEnumerable<string> Chain(string? id)
    {
        for (; id is not null; id = _circuits[id].ParentId)
        {
            yield return id;
        }
    }

    private IEnumerable<Violation> Passed(
        string rule, Fuse fuse, IEnumerable<(PlugTimes Plugged, PowerProfile Profile)> vehicles, Func<int, double> otherKw)
    {
        if (fuse is { ImportKw: null, ExportKw: null, Timed: [] })
        {
            yield break;
        }

        InForce inForce = new(instance, fuse);
        foreach ((int t, SortedDictionary<long, double>? switches) in TimeLines(vehicles).Index())
        {
            if (switches is null)
            {
                continue;
            }

            (double importKw, double exportKw) = inForce.At(t);
            (double draw, double feed) = (Math.Max(0, importKw - otherKw(t)), Math.Max(0, exportKw + otherKw(t)));
            (double kw, double excess) = (0, 0);
            foreach (double change in switches.Values)
            {
                kw += change;
                excess = Math.Max(excess, Math.Max(kw - draw, -kw - feed));
            }

            if (excess > ScheduleCheck.Tolerance)
            {
                yield return new Violation(rule, null, t, excess);
            }
        }
    }

    /// <summary>By free period, the change of the vehicles' power at each moment. One that leaves as another comes nets out.</summary>
    private SortedDictionary<long, double>?[] TimeLines(IEnumerable<(PlugTimes Plugged, PowerProfile Profile)> vehicles)
    {
        var lines = new SortedDictionary<long, double>?[Periods];
        foreach ((PlugTimes plugged, PowerProfile profile) in vehicles)
        {
            for (int t = Math.Max(profile.First, free); t < profile.End; t++)
            {
                (long start, long end) = (t * plugged.PeriodTicks, (t + 1) * plugged.PeriodTicks);
                foreach ((long from, long until) in plugged.IntervalsIn(t))
                {
                    if (profile[t] != 0 && Math.Max(from, start) < Math.Min(until, end))
                    {
                        SortedDictionary<long, double> line = lines[t] ??= [];
                        double kw = profile[t] / plugged.Presence(t);
                        line[Math.Max(from, start)] = line.GetValueOrDefault(Math.Max(from, start)) + kw;
                        line[Math.Min(until, end)] = line.GetValueOrDefault(Math.Min(until, end)) - kw;
                    }
                }
            }
        }

        return lines;
    }

    private sealed record Fuse(double? ImportKw, double? ExportKw, ImmutableArray<TimedLimit> Timed);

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
