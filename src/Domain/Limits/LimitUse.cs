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
        int periods = lot.Horizon.Periods;
        ImmutableArray<Limit> limits = lot.Limits.All;
        double[][] loads = [.. limits.Select(limit => limit.OtherLoadKw?.ToArray() ?? new double[periods])];
        Headroom carried = new(lot.Limits);
        foreach ((Stay stay, PowerProfile profile) in lot.Stays.Zip(schedule.Vehicles))
        {
            int[] above = [.. lot.Limits.Above(stay.Vehicle.CircuitId)];
            for (int t = profile.First; t < profile.End; t++)
            {
                carried.Add(stay, t, profile[t]);
                foreach (int limit in above)
                {
                    loads[limit][t] += profile[t];
                }
            }
        }

        bool IsAt(int limit, int t, int sign)
        {
            double left = limits[limit].Kw(t, sign) - (sign * limits[limit].OtherKw(t));
            double near = Math.Max(NearKw, NearShare * left);
            return double.IsFinite(left) && carried.MostKw(limit, t, sign, t, t + 1) >= left - near;
        }

        var worths = schedule.LimitWorths.ToDictionary(worth => worth.Limit);
        return [.. Enumerable.Range(0, limits.Length).Where(i => i >= LimitTree.FirstCircuit || limits[i].IsSet).Select(i => new LimitUse
        {
            Id = limits[i].Name,
            LoadKw = [.. loads[i]],
            PeriodsAtImportLimit = [.. Enumerable.Range(0, periods).Where(t => IsAt(i, t, 1))],
            PeriodsAtExportLimit = [.. Enumerable.Range(0, periods).Where(t => IsAt(i, t, -1))],
            ImportWorthPerKw = worths.GetValueOrDefault(limits[i].Name)?.ImportPerKw,
            ExportWorthPerKw = worths.GetValueOrDefault(limits[i].Name)?.ExportPerKw,
        })];
    }
}
