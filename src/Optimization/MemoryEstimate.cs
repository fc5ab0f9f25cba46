using V2GService.Optimization.InteriorPoint;
using V2GService.Optimization.Rainflow;

namespace V2GService.Optimization;

/// <summary>The memory that a sweep needs, from the sizes of the solvers' own arrays.</summary>
internal static class MemoryEstimate
{
    /// <summary>The garbage collector holds on to about this much for each byte in use.</summary>
    private const double Headroom = 1.6;

    /// <summary>Measured on SCIP with the bigM model of 40 vehicles, before its tree grows.</summary>
    private const double BigMBytesPerVehiclePeriod = 100_000;

    public static long For(Lot lot, SolveOptions options, int threads, int hinges = RainflowSolver.FirstHinges)
    {
        bool rainflow = options.DegradationModel == DegradationModel.Rainflow;
        bool lossy = lot.Instance.Station.ChargeEfficiency * lot.Instance.Station.DischargeEfficiency < 1;
        IEnumerable<Stay> stays = options.Foresight == Foresight.OnArrival
            ? lot.Stays.Concat((lot.Instance.ExpectedVehicles ?? []).Select(vehicle => new Stay(vehicle, lot.Instance, lot.Horizon)))
            : lot.Stays;
        double solve = 0, vehiclePeriods = 0;
        foreach (Stay stay in stays)
        {
            double periods = stay.End - stay.First;
            double energies = stay.DischargeKw > 0 && lossy ? 2 * periods : periods;
            double variables = rainflow || stay.DischargeKw == 0 ? energies : Math.Max(energies, periods + 40);
            solve += (8 * variables * variables) + (700 * variables) + (rainflow && stay.DischargeKw > 0 ? energies * hinges * MarkerChains.BytesPerMarker : 0);
            vehiclePeriods += periods;
        }

        solve *= options.Foresight == Foresight.OnArrival ? threads : 1;
        double horizon = 8.0 * lot.Horizon.Periods * lot.Horizon.Periods * (threads + 1);
        double points = (options.BudgetsPpm?.Length ?? options.Steps) + 4;
        double kept = points * vehiclePeriods * (rainflow ? 24 : 160);
        double scip = options.Formulation == Formulation.BigM ? threads * vehiclePeriods * BigMBytesPerVehiclePeriod : 0;
        return (long)((Headroom * (solve + horizon + kept)) + scip);
    }
}
