using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>
/// All limits of a valid instance as one tree: the site, below it the station, and below that the circuits. After those come the lines
/// of each that has maxAmps.
/// </summary>
internal sealed class LimitTree
{
    public const int Site = 0;
    public const int Station = 1;
    public const int FirstCircuit = 2;

    private readonly Dictionary<string, int> _circuits;
    private readonly ILookup<int, int> _lines;
    private readonly ImmutableArray<double>? _curtailableKw;

    public LimitTree(Instance instance, Horizon horizon, ImmutableArray<double> loadKw)
    {
        ImmutableArray<Circuit> circuits = instance.Circuits ?? [];
        _circuits = circuits.Index().ToDictionary(entry => entry.Item.Id, entry => FirstCircuit + entry.Index);
        Station station = instance.Station;
        GridConnection stationLimits = LimitsOf(station.ImportLimitKw, station.ExportLimitKw, station.TimedLimits);
        All =
        [
            new Limit(Limit.SiteName, "site", instance.Site ?? new GridConnection(), horizon) { OtherLoadKw = [.. loadKw] },
            new Limit(Limit.StationName, "station", stationLimits, horizon) { Parent = Site },
            .. circuits.Select((circuit, i) =>
            {
                GridConnection limits = LimitsOf(circuit.ImportLimitKw, circuit.ExportLimitKw, circuit.TimedLimits);
                return new Limit(circuit.Id, $"circuits[{i}]", limits, horizon) { Parent = Nearest(circuit.ParentId) };
            }),
        ];
        foreach (Circuit circuit in circuits)
        {
            AddOtherLoad(circuit);
        }

        (Nodes, _curtailableKw) = (All.Length, instance.Site?.CurtailsSolar == true ? instance.SolarKw : null);
        double?[] amps = [instance.Site?.MaxAmps, station.MaxAmps, .. circuits.Select(circuit => circuit.MaxAmps)];
        All = All.AddRange(amps.Index().Where(node => node.Item is not null).SelectMany(node =>
            All[node.Index].Lines(node.Index, node.Item!.Value, station.Volts ?? Supply.UsualVolts, horizon)));
        _lines = Enumerable.Range(Nodes, All.Length - Nodes).ToLookup(line => All[line].Parent);
    }

    public ImmutableArray<Limit> All { get; }

    /// <summary>How many of them are the site, the station or a circuit.</summary>
    public int Nodes { get; }

    /// <summary>The indexes of the nodes that carry what hangs on a circuit, or on none, from the nearest up to the site.</summary>
    public IEnumerable<int> Above(string? circuitId)
    {
        for (int limit = Nearest(circuitId); limit >= 0; limit = All[limit].Parent)
        {
            yield return limit;
        }
    }

    /// <summary>A node's own limit, and then its lines if it has any.</summary>
    public IEnumerable<int> WithLines(int node) => _lines[node].Prepend(node);

    /// <summary>Whether a node limits anything, in kW or in amperes.</summary>
    public bool IsSet(int node) => All[node].IsSet || _lines.Contains(node);

    /// <summary>The limits that are set and that a vehicle loads, each with what one of its kW counts for there.</summary>
    public IEnumerable<(int Limit, double Weight)> Carrying(Vehicle vehicle) => Above(vehicle.CircuitId)
        .SelectMany(WithLines)
        .Where(limit => All[limit].IsSet)
        .Select(limit => (Limit: limit, Weight: All[limit].WeightOf(vehicle)))
        .Where(entry => entry.Weight > 0);

    /// <summary>Whether the solar is behind a limit.</summary>
    public bool CarriesSolar(int limit) => (limit < Nodes ? limit : All[limit].Parent) == Site;

    /// <summary>The solar that the site's export limit curtails when there is no vehicle.</summary>
    public double CurtailedAloneKw(int period) =>
        _curtailableKw?[period] is > 0 and double most ? Math.Clamp(WithLines(Site).Max(i => -All[i].LeftKw(period, -1)), 0, most) : 0;

    private static GridConnection LimitsOf(double? importKw, double? exportKw, ImmutableArray<TimedLimit>? timed) =>
        new() { ImportLimitKw = importKw, ExportLimitKw = exportKw, TimedLimits = timed };

    private int Nearest(string? circuitId) => circuitId is null ? Station : _circuits[circuitId];

    private void AddOtherLoad(Circuit circuit)
    {
        if (circuit.OtherLoadKw is not { } own)
        {
            return;
        }

        foreach (int limit in Above(circuit.Id).Where(limit => limit >= FirstCircuit))
        {
            double[] sum = All[limit].OtherLoadKw ??= new double[own.Length];
            for (int t = 0; t < own.Length; t++)
            {
                sum[t] += own[t];
            }
        }
    }
}
