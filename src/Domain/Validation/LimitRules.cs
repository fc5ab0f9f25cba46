using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What makes the limits of the station, the site and the circuits valid.</summary>
internal static class LimitRules
{
    public const int MostCircuits = 2000;
    public const int MostCircuitDepth = 8;
    public const int MostTimedLimits = 10_000;

    private const double MostAmps = 1e6;

    public static HashSet<string> CircuitIds(Instance instance) => [.. (instance.Circuits ?? []).Select(circuit => circuit.Id)];

    public static void CheckLimits(double? importKw, double? exportKw, ImmutableArray<TimedLimit>? timedLimits, Faults faults)
    {
        CheckPair(importKw, exportKw, faults);
        faults.Range("timedLimits", timedLimits?.Length, 0, MostTimedLimits, "the number of entries");
        foreach ((int index, TimedLimit limit) in (timedLimits ?? []).Index())
        {
            Faults own = faults.Under($"timedLimits[{index}]");
            InstanceRules.CheckInterval("start", limit.Start, "end", limit.End, own);
            CheckPair(limit.ImportLimitKw, limit.ExportLimitKw, own);
            bool isSet = (limit.ImportLimitKw ?? limit.ExportLimitKw) is not null;
            own.Require(isSet, "importLimitKw", "Neither limit is set: give importLimitKw, exportLimitKw or both.");
        }
    }

    public static void CheckAmps(double? amps, Faults faults) => faults.Range("maxAmps", amps, 0, MostAmps);

    public static void CheckSiteAndCircuits(Instance instance, int? periods, Faults faults)
    {
        if (instance.Site is { } site)
        {
            CheckLimits(site.ImportLimitKw, site.ExportLimitKw, site.TimedLimits, faults.Under("site"));
            CheckAmps(site.MaxAmps, faults.Under("site"));
        }

        if (instance.Circuits is not { } circuits || !faults.Range("circuits", circuits.Length, 0, MostCircuits, "the number of circuits"))
        {
            return;
        }

        Dictionary<string, int> places = [];
        foreach ((int index, Circuit circuit) in circuits.Index())
        {
            Faults own = faults.Under($"circuits[{index}]");
            CheckCircuit(circuit, periods, own);
            if (circuit.Id.Length > 0 && !places.TryAdd(circuit.Id, index))
            {
                own.Add("id", $"{Faults.Show(circuit.Id)} is already the id of circuits[{places[circuit.Id]}]: each needs its own.");
            }
        }

        foreach ((int index, Circuit circuit) in circuits.Index())
        {
            if (FaultOfParent(index, circuits, places) is { } fault)
            {
                faults.Add($"circuits[{index}].parentId", $"{Faults.Show(circuit.ParentId!)} is not allowed: {fault}.");
            }
        }
    }

    private static void CheckCircuit(Circuit circuit, int? periods, Faults faults)
    {
        const double MostKw = InstanceRules.MostLoadKw;
        faults.Text("id", circuit.Id, 1, InstanceRules.MostNameLength);
        if (circuit.Id is Limit.StationName or Limit.SiteName)
        {
            faults.Add("id", $"{Faults.Show(circuit.Id)} is not allowed: station and site name the other two limits.");
        }

        CheckLimits(circuit.ImportLimitKw, circuit.ExportLimitKw, circuit.TimedLimits, faults);
        CheckAmps(circuit.MaxAmps, faults);
        InstanceRules.CheckSeries("otherLoadKw", circuit.OtherLoadKw, periods, -MostKw, MostKw, faults);
    }

    private static string? FaultOfParent(int index, ImmutableArray<Circuit> circuits, Dictionary<string, int> places)
    {
        int depth = 1;
        for (int at = index; circuits[at].ParentId is { } parent; depth++)
        {
            if (!places.TryGetValue(parent, out at))
            {
                return depth == 1 ? "it must be the id of another circuit" : null;
            }

            if (at == index)
            {
                return "its parents lead back to this circuit, in a loop";
            }

            if (depth > circuits.Length)
            {
                // It hangs below a loop, whose own circuits have the fault.
                return null;
            }
        }

        return depth > MostCircuitDepth ? $"it puts this circuit {depth} levels deep, and the most is {MostCircuitDepth}" : null;
    }

    private static void CheckPair(double? importKw, double? exportKw, Faults faults)
    {
        faults.Range("importLimitKw", importKw, 0, InstanceRules.MostLoadKw);
        faults.Range("exportLimitKw", exportKw, 0, InstanceRules.MostLoadKw);
    }
}
