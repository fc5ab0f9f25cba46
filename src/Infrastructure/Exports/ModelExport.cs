using V2GService.Optimization;

namespace V2GService.Infrastructure.Exports;

/// <summary>An instance's bigM MILP as MPS, for another solver.</summary>
internal static class ModelExport
{
    /// <summary>The file is made in memory, at about 10 kB for each.</summary>
    private const int MostVehiclePeriods = 20_000;

    /// <summary>Writing the model takes solves, so it has a thread of its own.</summary>
    /// <exception cref="InvalidInputException">The budget is out of range, or the instance is too large or has least powers.</exception>
    public static Task<string> WriteMpsAsync(Lot lot, double? budgetPpm, CancellationToken token)
    {
        Faults faults = new();
        faults.Range("budgetPpm", budgetPpm, 0, InstanceRules.MostPpm);
        long size = lot.Stays.Sum(stay => (long)stay.End - stay.First);
        faults.Require(
            size <= MostVehiclePeriods,
            "id",
            $"The stays of this instance have {size} periods in all, and the limit for an MPS file is {MostVehiclePeriods}.");
        faults.ThrowIfAny();

        return OwnThread.RunAsync(() => MpsExport.Write(lot, budgetPpm ?? double.PositiveInfinity, token), token);
    }
}
