using V2GService.Optimization.Engines.InteriorPoint;
using V2GService.Optimization.Methods.Rainflow;

namespace V2GService.Optimization;

/// <summary>The memory that a sweep needs, from the sizes of the solvers' own arrays.</summary>
internal static class MemoryEstimate
{
    /// <summary>The garbage collector holds on to about this much for each byte in use.</summary>
    private const double Headroom = 1.6;

    /// <summary>Measured on SCIP with the bigM model of 40 vehicles, before its tree grows.</summary>
    private const double BigMBytesPerVehiclePeriod = 100_000;

    /// <summary>A variable's rows, their states and its vectors.</summary>
    private const double BytesPerVariable = 700;

    // In a sparse system, measured on depots: an unknown's entries and its row of the factor, and an entry among the channels.
    private const double UnknownBytes = 500;
    private const double FrontBytes = 50;

    /// <summary>A master program has about this many columns for a vehicle, or as many as its stay has periods.</summary>
    private const int MasterColumns = 40;

    // For each point and vehicle period: a few schedules in rainflow; columns and plans too in risingEdge.
    private const double RainflowKeptBytes = 32;
    private const double RisingEdgeKeptBytes = 160;

    /// <summary>The ends and the baselines are kept beside the points.</summary>
    private const int ExtraPoints = 4;

    /// <summary>Where a vehicle's period enters the import and the export rows of one limit.</summary>
    private const double SpanBytes = 48;

    public static long For(Lot lot, SolveOptions options, int threads, int hinges = RainflowSolver.FirstHinges)
    {
        bool rainflow = options.DegradationModel == DegradationModel.Rainflow, replays = options.Foresight == Foresight.OnArrival;
        IEnumerable<Vehicle> expected = replays ? lot.Instance.ExpectedVehicles ?? [] : [];
        Stay[] stays = [.. lot.Stays, .. expected.Select(each => new Stay(each, lot.Instance, lot.Horizon))];
        double vehiclePeriods = stays.Sum(stay => (double)(stay.End - stay.First));
        double channels = lot.Limits.All.Any(limit => limit.IsSet) ? 1 + ((double)stays.Sum(Changes) / lot.Horizon.Periods) : 1;
        StaySize SizeOf(Stay stay) => new(PluggedPeriods(stay), rainflow && stay.DischargeKw > 0 ? hinges : 0, channels);
        StaySize[] sizes = Array.ConvertAll(stays, SizeOf);
        bool isSparse = LongStays.SparsePays(sizes, lot.Horizon.Periods, Longest(stays));
        Stay[] dense = [.. stays.Where((_, i) => !(isSparse && sizes[i].IsLong))];
        double scratch = 2 * sizeof(double) * Math.Pow(Longest(dense), 2) * threads;
        double solve = dense.Sum(stay => VehicleBytes(stay, rainflow, hinges)) + scratch
            + (isSparse ? SparseBytes(sizes, lot.Horizon.Periods, Longest(dense)) : CouplingBytes(lot, stays, threads));
        solve += lot.Limits.All.Length > lot.Limits.Nodes && !isSparse ? LineBytes(lot, stays, channels) : 0;
        double points = (options.BudgetsPpm?.Length ?? options.Steps) + ExtraPoints;
        double kept = points * vehiclePeriods * (rainflow ? RainflowKeptBytes : RisingEdgeKeptBytes);
        double scip = options.Formulation == Formulation.BigM ? threads * vehiclePeriods * BigMBytesPerVehiclePeriod : 0;
        return (long)((Headroom * ((solve * (replays ? threads : 1)) + kept)) + scip);
    }

    private static int Longest(Stay[] stays) => stays.Select(stay => stay.End - stay.First).DefaultIfEmpty().Max();

    private static int PluggedPeriods(Stay stay) =>
        Math.Min(stay.End - stay.First, (int)stay.Plugged.Sum(part => Math.Ceiling(part.Until) - Math.Floor(part.From)));

    /// <summary>The long stays' own unknowns, and the fronts that tie them to each other and to the channels.</summary>
    private static double SparseBytes(StaySize[] stays, int horizon, int longestShort)
    {
        StaySize[] longOnes = Array.FindAll(stays, stay => stay.IsLong);
        double channels = longOnes.Max(stay => stay.Channels), width = LongStays.Width(longOnes, horizon);
        double fronts = horizon * channels * (Math.Min(horizon * channels, width) + (longestShort * channels / 2));
        return (FrontBytes * fronts) + longOnes.Sum(stay =>
            stay.Periods * ((2 * BytesPerVariable) + (stay.Hinges * MarkerChains.BytesPerMarker) + ((stay.Hinges + 2) * UnknownBytes)));
    }

    /// <summary>Rows on lines are channels of a sparse system, each tied to all that lie within a stay's length.</summary>
    private static double LineBytes(Lot lot, Stay[] stays, double channels) =>
        FrontBytes * lot.Horizon.Periods * Longest(stays) * Math.Pow((Supply.Lines + 1) * channels, 2) / 2;

    private static double VehicleBytes(Stay stay, bool rainflow, int hinges)
    {
        double periods = stay.End - stay.First;
        if (stay.DischargeKw == 0)
        {
            return BytesPerVariable * periods;
        }

        double dense = rainflow ? periods : periods + Math.Max(periods / 2, MasterColumns);
        double variables = rainflow && stay.ChargeEfficiency * stay.DischargeEfficiency < 1 ? 2 * periods : dense;
        var markers = rainflow ? periods * hinges * MarkerChains.BytesPerMarker : 0;
        return (sizeof(double) * dense * dense) + (BytesPerVariable * variables) + markers;
    }

    /// <summary>
    /// The root is a band as wide as the longest stay, and each circuit a dense block over its runs of overlapping stays. Half of a
    /// limit's rows are taken to bind: one for each period, and one for each arrival or departure within a period.
    /// </summary>
    private static double CouplingBytes(Lot lot, Stay[] stays, int threads)
    {
        var behind = stays
            .SelectMany(
                stay => lot.Limits.Above(stay.Vehicle.CircuitId).Where(limit => lot.Limits.All[limit].IsSet),
                (stay, limit) => (limit, stay))
            .ToLookup(entry => Math.Max(entry.limit, LimitTree.Station), entry => entry.stay);
        (double bytes, double band) = (0, Longest(stays));
        foreach (IGrouping<int, Stay> circuit in behind.Where(limit => limit.Key >= LimitTree.FirstCircuit))
        {
            foreach ((int periods, int changes) in Runs(circuit))
            {
                double size = periods + changes;
                bytes += sizeof(double) * size * size * (1 + (threads / 2.0));
                band = Math.Max(band, periods);
            }
        }

        double horizon = lot.Horizon.Periods;
        double rows = behind.Contains(LimitTree.Station) ? horizon + (stays.Sum(Changes) / 2.0) : 0;
        double links = rows + (2 * horizon);
        double share = Math.Min(1, 2 * band / horizon);
        bytes += sizeof(double) * share * ((links * links) + (threads * Math.Pow(horizon + rows, 2) / 2));
        return bytes + (SpanBytes * behind.Sum(limit => limit.Sum(stay => (double)(stay.End - stay.First))));
    }

    private static int Changes(Stay stay) => stay.Plugged.Sum(part => (part.From % 1 > 0 ? 1 : 0) + (part.Until % 1 > 0 ? 1 : 0));

    private static IEnumerable<(int Periods, int Changes)> Runs(IEnumerable<Stay> stays)
    {
        (int first, int end, int changes) = (0, 0, 0);
        foreach (Stay stay in stays.OrderBy(stay => stay.First))
        {
            if (stay.First >= end)
            {
                yield return (end - first, changes);
                (first, changes) = (stay.First, 0);
            }

            (end, changes) = (Math.Max(end, stay.End), changes + Changes(stay));
        }

        yield return (end - first, changes);
    }
}
