using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>All limits of a valid instance as one tree: the site, below it the station, and below that the circuits.</summary>
internal sealed class LimitTree
{
    public const int Site = 0;
    public const int Station = 1;
    public const int FirstCircuit = 2;

    private readonly Dictionary<string, int> _circuits;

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
    }

    public ImmutableArray<Limit> All { get; }

    /// <summary>The indexes of the limits that carry what hangs on a circuit, or on none, from the nearest up to the site.</summary>
    public IEnumerable<int> Above(string? circuitId)
    {
        for (int limit = Nearest(circuitId); limit >= 0; limit = All[limit].Parent)
        {
            yield return limit;
        }
    }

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
