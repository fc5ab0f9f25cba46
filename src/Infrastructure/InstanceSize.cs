namespace V2GService.Infrastructure;

/// <summary>Limits on an instance as a whole. Each list has a limit of its own, but time and memory grow with their products.</summary>
internal static class InstanceSize
{
    /// <summary>Every circuit has a few series, however short its entry in the request.</summary>
    public const int MostCircuitPeriods = 2_000_000;

    /// <summary>Each of these is gone through whenever a schedule is checked or shown.</summary>
    public const int MostTimedLimitsOfCircuits = 20_000, MostTrips = 100_000;

    public static void Check(Instance instance, Limits limits, Faults faults)
    {
        int periods = instance.BaseLoadKw.Length, circuits = instance.Circuits?.Length ?? 0;
        limits.CheckSize(instance.Vehicles.Length, periods, "vehicles", "baseLoadKw", faults);
        limits.CheckSize(instance.ExpectedVehicles?.Length ?? 0, 0, "expectedVehicles", "", faults);
        faults.Require(
            (long)circuits * periods <= MostCircuitPeriods,
            "circuits",
            $"{circuits} circuits over {periods} periods are not allowed: circuits times periods may be {MostCircuitPeriods}.");
        int timed = (instance.Circuits ?? []).Sum(circuit => circuit.TimedLimits?.Length ?? 0);
        faults.Range("circuits", timed, 0, MostTimedLimitsOfCircuits, "the number of timedLimits of all circuits together");
        faults.Range("vehicles", Trips(instance.Vehicles), 0, MostTrips, "the number of trips of all vehicles together");
        faults.Range("expectedVehicles", Trips(instance.ExpectedVehicles ?? []), 0, MostTrips, "the number of trips of all together");
    }

    private static int Trips(IEnumerable<Vehicle> fleet) => fleet.Sum(vehicle => vehicle.Trips?.Length ?? 0);
}
