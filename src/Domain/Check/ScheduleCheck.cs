using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>A rule that a schedule breaks.</summary>
/// <param name="Rule">
/// shape, power, leastPower, taper, band, trip, ready, promise, windowDepth, resume, vehicleCap, curtailment, station, site, circuit
/// or budget.
/// </param>
/// <param name="VehicleId">The vehicle, unless the rule is about the whole lot.</param>
/// <param name="Period">The period, unless the rule is about the whole horizon.</param>
/// <param name="Excess">By how much, in the rule's own unit: kW, amperes, kWh or ppm.</param>
public sealed record Violation(string Rule, string? VehicleId, int? Period, double Excess)
{
    /// <summary>With the rule circuit: which one.</summary>
    public string? CircuitId { get; init; }

    /// <summary>Where maxAmps is passed: on which line.</summary>
    public int? Line { get; init; }
}

/// <summary>
/// Holds a schedule against every rule of the model. It reads the instance as it was given and works out presence, energies,
/// promises and limits for itself, so that a slip in what the solvers are told cannot hide here too.
/// </summary>
public static class ScheduleCheck
{
    /// <summary>The rounding allowed on powers (kW) and energies (kWh).</summary>
    public const double Tolerance = 2e-5;

    /// <summary>The one rule that the convex programs leave out.</summary>
    internal const string LeastPowerRule = "leastPower";

    /// <summary>The rounding allowed on degradation, as a share of its limit.</summary>
    private const double PpmRounding = 1e-9;

    /// <summary>The same in ppm, for a limit of zero.</summary>
    private const double LeastPpm = 1e-12;

    /// <summary>Every rule that a schedule breaks; empty when it is valid.</summary>
    /// <param name="instance">A valid instance.</param>
    /// <param name="schedule">The schedule, with the shortfalls that it declares.</param>
    /// <param name="model">The measure for the budget and the caps. risingEdge adds the two rules on windows.</param>
    /// <param name="budgetPpm">The most degradation allowed.</param>
    public static ImmutableArray<Violation> Violations(
        Instance instance, Schedule schedule, DegradationModel model, double budgetPpm = double.PositiveInfinity)
    {
        int periods = instance.BaseLoadKw.Length;
        if (schedule.Vehicles.Length != instance.Vehicles.Length
            || schedule.CurtailedKw.Length > periods
            || schedule.Vehicles.Any(profile => profile.First < 0 || profile.End > periods || !profile.Kw.All(double.IsFinite)))
        {
            return [new Violation("shape", null, null, 0)];
        }

        List<Violation> found = [];
        ILookup<string, Shortfall> shortfalls = schedule.Shortfalls.ToLookup(shortfall => shortfall.VehicleId);
        LimitCheck limits = new(instance, schedule);
        double total = 0, spent = 0;
        foreach ((Vehicle vehicle, PowerProfile profile) in instance.Vehicles.Zip(schedule.Vehicles))
        {
            PlugTimes plugged = new(instance, vehicle);
            VehicleCheck check = new(plugged, profile, [.. shortfalls[vehicle.Id]], schedule.FirstFreePeriod, found);
            check.LimitPower();
            check.KeepLeastPower();
            check.FollowTaper();
            check.StayInBand();
            check.TakeNoMoreOffTripsThanTheyUse();
            check.KeepReadyCharge(isLimited: limits.LimitsImportOf(vehicle));
            check.KeepPromise();
            if (model == DegradationModel.RisingEdge)
            {
                check.KeepWindowRules();
            }

            double own = check.DegradationPpm(model, periods);
            double past = check.DegradationPpm(model, schedule.FirstFreePeriod);
            double cap = vehicle.MaxDegradationPpm - (vehicle.Carried?.DegradationPpm ?? 0) ?? double.PositiveInfinity;
            LimitDegradation("vehicleCap", vehicle.Id, own, Math.Max(cap, past), found);
            int count = vehicle.Count ?? 1;
            (total, spent) = (total + (count * own), spent + (count * past));
            limits.Add(plugged, profile);
        }

        found.AddRange(limits.Violations());
        LimitDegradation("budget", null, total, Math.Max(budgetPpm, spent), found);
        return [.. found];
    }

    private static void LimitDegradation(string rule, string? vehicleId, double ppm, double mostPpm, List<Violation> found)
    {
        if (ppm > (mostPpm * (1 + PpmRounding)) + LeastPpm)
        {
            found.Add(new Violation(rule, vehicleId, null, ppm - mostPpm));
        }
    }
}
