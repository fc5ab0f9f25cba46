using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>What decides how much work a stay is in the Newton system.</summary>
/// <param name="Periods">Those in which it can have power.</param>
/// <param name="Hinges">Its markers.</param>
/// <param name="Channels">About how many channels it enters in each period.</param>
internal readonly record struct StaySize(int Periods, int Hinges, double Channels)
{
    public bool IsLong => Periods > LongStays.MostShortPeriods;
}

/// <summary>
/// Chooses between the two ways to eliminate the Newton system, by rough counts of their work. Along time, a long stay costs its
/// length, but those that are there together make one wide front. A crowd of them is better off dense.
/// </summary>
internal static class LongStays
{
    /// <summary>Up to about here a stay's dense block takes less time than its unknowns do in a sparse system.</summary>
    public const int MostShortPeriods = 192;

    /// <summary>More long stays at once than this share of the longest's periods fill the sparse factor in.</summary>
    private const double CrowdShare = 0.25;

    // Nanoseconds, from profiles of depots: for each period squared of a long stay that is eliminated whole, and for each of its hinges;
    // for each unknown of a sparse system; for each multiplication in a front or a band; and for each entry that a short stay adds.
    private const double WholeCost = 1.2;
    private const double HingeCost = 0.3;
    private const double UnknownCost = 400;
    private const double ProductCost = 0.2;
    private const double EntryCost = 2;

    public static bool AreAmong(Visit[] visits) => Array.Exists(visits, visit => visit.Periods > MostShortPeriods);

    /// <summary>By vehicle, whether it is eliminated along time.</summary>
    public static bool[] Of(FleetProgram program)
    {
        if (program.LongestShortStay is { } longest)
        {
            return [.. program.Vehicles.Select(vehicle => vehicle.Power.Count > longest)];
        }

        if (program.Vehicles.All(vehicle => vehicle.Power.Count <= MostShortPeriods))
        {
            return new bool[program.Vehicles.Count];
        }

        StaySize[] sizes = [.. program.Vehicles.Select(vehicle =>
        {
            int rows = program.Problem.Shared.Spans[vehicle.Visit.Index].Sum(span => span.Weight > 0 ? span.End - span.From : 0);
            int periods = vehicle.Power.Count;
            return new StaySize(periods, vehicle.Hinges?.Knees.Length ?? 0, Math.Max(1, (double)rows / Math.Max(1, periods)));
        })];
        bool pays = SparsePays(sizes, program.Problem.Periods, program.Vehicles.Max(vehicle => vehicle.Visit.Periods));
        return Array.ConvertAll(sizes, size => pays && size.IsLong);
    }

    /// <summary>About how many unknowns pass from one period to the next in the long stays.</summary>
    public static double Width(IEnumerable<StaySize> stays, int horizon) =>
        stays.Where(stay => stay.IsLong).Sum(stay => (stay.Hinges + 1.0) * stay.Periods) / horizon;

    /// <param name="stays">All of them.</param>
    /// <param name="horizon">Its periods.</param>
    /// <param name="longest">The most periods from any stay's arrival to its departure.</param>
    public static bool SparsePays(StaySize[] stays, int horizon, int longest)
    {
        StaySize[] longOnes = Array.FindAll(stays, stay => stay.IsLong);

        // Fixed modes leave many long stays with fewer periods of power, but they tie the same horizon together.
        double crowd = stays.Where(stay => stay.Periods > MostShortPeriods / 2).Sum(stay => (double)stay.Periods) / horizon;
        if (longOnes.Length == 0 || crowd > CrowdShare * longest)
        {
            return false;
        }

        double channels = longOnes.Max(stay => stay.Channels), front = Math.Min(longest * channels, Width(longOnes, horizon));
        double Band(double width) => ProductCost * horizon * channels * width * width / 2;
        double dense = Band(longest * channels)
            + longOnes.Sum(stay => (WholeCost + (HingeCost * stay.Hinges)) * Math.Pow(stay.Periods, 2));
        double sparse = Band(2 * front) + stays.Sum(stay => stay.IsLong
            ? stay.Periods * (((stay.Hinges + 2) * UnknownCost) + (stay.Channels * front * (EntryCost + (stay.Hinges * ProductCost))))
            : EntryCost * Math.Pow(stay.Periods * stay.Channels, 2));
        return sparse < dense;
    }
}
