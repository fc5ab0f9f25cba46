using System.Collections.Immutable;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Search.Polishing;

/// <summary>What one more kW of each limit would be worth: the sum of the multipliers of its rows that bind.</summary>
internal static class LimitWorths
{
    /// <summary>A row with more than this share of its reach to spare does not bind. Its multiplier is only the barrier's.</summary>
    private const double BindingShare = 1e-4;

    /// <summary>With no prices, only limits that no schedule can reach are known to be worth nothing.</summary>
    public static ImmutableArray<LimitWorth> WithoutPrices(Problem problem) =>
        problem.Shared.Rows.Length == 0 ? Of(problem, [], new Prices([], [], 0, 0, 0)) : [];

    public static ImmutableArray<LimitWorth> Of(Problem problem, double[][] changes, Prices prices)
    {
        ImmutableArray<Limit> limits = problem.Lot.Limits.All;
        (double[] import, double[] export) = (new double[limits.Length], new double[limits.Length]);
        double[] loads = problem.RowLoads(changes);
        foreach ((int j, SharedRow row) in problem.Shared.Rows.Index())
        {
            // Where the other load alone is past the limit, one more kW would not reach the vehicles.
            bool reachesVehicles = row.Kw >= 0 ? !limits[row.Limit].IsPassedWithoutVehicles(row.Period, row.Sign) : row.Sign < 0;
            if (row.Kw - loads[j] <= BindingShare * row.ReachKw && reachesVehicles)
            {
                (row.Sign > 0 ? import : export)[row.Limit] += prices.RowDuals[j];
            }
        }

        HashSet<string?> causingShortfalls = [.. problem.Shortfalls.Select(shortfall => shortfall.Limit)];
        return [.. limits.Index()
            .Where(entry => entry.Item is { IsSet: true, Line: 0 })
            .Select(entry => (entry.Index, entry.Item.Name))
            .Select(limit => new LimitWorth(
                limit.Name, causingShortfalls.Contains(limit.Name) ? null : import[limit.Index], export[limit.Index]))];
    }
}
