using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>How a schedule uses one limit.</summary>
public sealed record LimitUse
{
    /// <summary>A load within this share of the room that the vehicles have is at the limit.</summary>
    private const double NearShare = 1e-3;

    /// <summary>So is one within a watt.</summary>
    private const double NearKw = 1e-3;

    /// <summary>station, site or a circuit's id.</summary>
    public required string Id { get; init; }

    /// <summary>The mean load in each period, in kW: the vehicles, with the other load of a circuit or the net load of the site.</summary>
    public required ImmutableArray<double> LoadKw { get; init; }

    /// <summary>The periods in which the load is at the import limit, or past it, at some instant.</summary>
    public required ImmutableArray<int> PeriodsAtImportLimit { get; init; }

    /// <summary>The periods in which the load is at the export limit, or past it, at some instant.</summary>
    public required ImmutableArray<int> PeriodsAtExportLimit { get; init; }

    /// <summary>The periods whose mean load is past a limit, in kW or in amperes, either way.</summary>
    public ImmutableArray<int> PeriodsOver { get; init; } = [];

    /// <summary>The energy that flows beyond the limits in those periods, in kWh.</summary>
    public double OverKwh { get; init; }

    /// <summary>
    /// By how much the objective would fall for each further kW of import limit. Null where no solve gave multipliers, and where the
    /// limit causes a shortfall, since more room would first go to promises.
    /// </summary>
    public double? ImportWorthPerKw { get; init; }

    /// <summary>By how much the objective would fall for each further kW of export limit. Null where no solve gave multipliers.</summary>
    public double? ExportWorthPerKw { get; init; }

    /// <summary>The site and the station if they have a limit, and then every circuit.</summary>
    /// <param name="lot">The instance.</param>
    /// <param name="schedule">One profile for each of its vehicles.</param>
    public static ImmutableArray<LimitUse> Of(Lot lot, Schedule schedule)
    {
        int[] periods = [.. Enumerable.Range(0, lot.Horizon.Periods)];
        LimitTree tree = lot.Limits;
        double[][] loads = MeanLoads(lot, schedule);
        var carried = Headroom.Of(lot, schedule);
        bool IsAt(int limit, int t, int sign)
        {
            double left = tree.All[limit].LeftKw(t, sign) - (tree.CarriesSolar(limit) ? sign * schedule.CurtailedAt(t) : 0);
            double near = Math.Max(NearKw, NearShare * left);
            return double.IsFinite(left) && carried.MostKw(limit, t, sign, t, t + 1) >= left - near;
        }

        double Excess(int limit, int t) => Limit.Signs.Max(sign => (sign * loads[limit][t]) - tree.All[limit].Kw(t, sign));

        var worths = schedule.LimitWorths.ToDictionary(worth => worth.Limit);
        return [.. Enumerable.Range(0, tree.Nodes).Where(node => node >= LimitTree.FirstCircuit || tree.IsSet(node)).Select(node =>
        {
            int[] own = [.. tree.WithLines(node)];
            int[] over = Array.FindAll(periods, t => Array.Exists(own, limit => Excess(limit, t) > NearKw));
            double OverKw(int t) => Math.Max(Excess(node, t), own.Skip(1).Sum(line => Math.Max(0, Excess(line, t))) / Supply.Lines);

            string name = tree.All[node].Name;
            return new LimitUse
            {
                Id = name,
                LoadKw = [.. loads[node]],
                PeriodsAtImportLimit = [.. periods.Where(t => Array.Exists(own, limit => IsAt(limit, t, 1)))],
                PeriodsAtExportLimit = [.. periods.Where(t => Array.Exists(own, limit => IsAt(limit, t, -1)))],
                PeriodsOver = [.. over],
                OverKwh = lot.Horizon.Hours * over.Sum(OverKw),
                ImportWorthPerKw = worths.GetValueOrDefault(name)?.ImportPerKw,
                ExportWorthPerKw = worths.GetValueOrDefault(name)?.ExportPerKw,
            };
        })];
    }

    /// <summary>By limit and period.</summary>
    private static double[][] MeanLoads(Lot lot, Schedule schedule)
    {
        LimitTree tree = lot.Limits;
        double[][] loads = [.. tree.All.Select((limit, i) => Enumerable.Range(0, lot.Horizon.Periods)
            .Select(t => limit.OtherKw(t) + (tree.CarriesSolar(i) ? schedule.CurtailedAt(t) : 0))
            .ToArray())];
        foreach ((Stay stay, PowerProfile profile) in lot.Stays.Zip(schedule.Vehicles))
        {
            foreach (int limit in tree.Above(stay.Vehicle.CircuitId).SelectMany(tree.WithLines))
            {
                double weight = tree.All[limit].WeightOf(stay.Vehicle);
                for (int t = profile.First; t < profile.End; t++)
                {
                    loads[limit][t] += weight * profile[t];
                }
            }
        }

        return loads;
    }
}
