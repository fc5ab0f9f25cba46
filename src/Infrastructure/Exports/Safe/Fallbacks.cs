namespace V2GService.Infrastructure.Exports;

/// <summary>A current for each charger that all its EVSEs may draw at once, with all others, in any period of the horizon.</summary>
internal static class Fallbacks
{
    /// <summary>
    /// As many chargers as fit get their least current, and what is left is shared evenly. A charger whose vehicles were all removed has
    /// no known circuit or supply, and gets 0.
    /// </summary>
    public static Dictionary<string, int> Of(Lot lot, ProfileLimits limits, Evse[] evses, OcppRequest request)
    {
        LimitTree tree = lot.Limits;
        double[] roomWatts =
            [.. tree.All.Select((_, limit) => Enumerable.Range(0, lot.Horizon.Periods).Min(t => limits.RoomWatts(limit, t, 1)))];
        Dictionary<string, int> amps = evses.DistinctBy(evse => evse.ChargerId).ToDictionary(evse => evse.ChargerId, _ => 0);
        bool Raise(Charger charger)
        {
            int now = amps[charger.Id], more = now == 0 ? charger.Range.Least : 1;
            if (now >= charger.Range.Most
                || Array.Exists(charger.Loads, load => more * load.WattsPerAmpere > roomWatts[load.Limit] + SetPoint.NoiseWatts))
            {
                return false;
            }

            Array.ForEach(charger.Loads, load => roomWatts[load.Limit] -= more * load.WattsPerAmpere);
            amps[charger.Id] += more;
            return true;
        }

        List<Charger> rising =
        [
            .. evses.GroupBy(evse => evse.ChargerId).Where(charger => charger.Any(evse => evse.Known.Length > 0))
                .Select(charger => ChargerOf(charger, tree, request)),
        ];
        while (rising.Count > 0)
        {
            rising = rising.FindAll(Raise);
        }

        return amps;
    }

    /// <summary>
    /// An EVSE counts with the strongest supply among its vehicles, on all their circuits and lines. With none, it counts as its
    /// charger's do, on every line.
    /// </summary>
    private static Charger ChargerOf(IGrouping<string, Evse> evses, LimitTree tree, OcppRequest request)
    {
        IEnumerable<(int Limit, double Watts)> LoadsOf(Evse evse)
        {
            Vehicle[] vehicles = evse.Known.Length > 0
                ? [.. evse.Known.Select(stay => request.Supplied(stay.Vehicle))]
                : [.. evses.SelectMany(other => other.Known).Select(stay => request.Supplied(stay.Vehicle) with { Lines = null })];
            double strongest = vehicles.Max(request.WattsPerAmpere);
            double Watts(Vehicle vehicle, int limit, double weight) =>
                weight * (tree.All[limit].Line == 0 ? strongest : request.WattsPerAmpere(vehicle));

            return vehicles.SelectMany(tree.Carrying, (vehicle, above) => (above.Limit, Watts: Watts(vehicle, above.Limit, above.Weight)))
                .GroupBy(load => load.Limit, (limit, loads) => (limit, loads.Max(load => load.Watts)));
        }

        CurrentRange[] ranges = [.. evses.SelectMany(evse => evse.Known).Select(stay => CurrentRange.Of(stay, 1, request))];
        return new Charger(
            evses.Key,
            new CurrentRange(ranges.Max(range => range.Least), ranges.Max(range => range.Most)),
            [.. evses.SelectMany(LoadsOf).GroupBy(load => load.Limit, load => load.Watts).Select(limit => (limit.Key, limit.Sum()))]);
    }

    private sealed record Charger(string Id, CurrentRange Range, (int Limit, double WattsPerAmpere)[] Loads);
}
