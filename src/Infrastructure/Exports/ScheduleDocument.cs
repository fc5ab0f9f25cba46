using System.Collections.Immutable;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Exports;

/// <summary>One schedule, spelt out period by period.</summary>
/// <param name="Start">When the first period begins.</param>
/// <param name="PeriodMinutes">The length of every period, in minutes.</param>
/// <param name="FirstFreePeriod">In a re-plan, the periods before this index are history. Otherwise 0.</param>
/// <param name="NetLoadKw">Base load less solar plus all vehicles and any curtailed solar, in kW, one value a period.</param>
/// <param name="CurtailedKw">The solar that is curtailed, in kW, one value a period. Null where the site cannot curtail.</param>
/// <param name="Metrics">The schedule's figures.</param>
/// <param name="Shortfalls">The promises that it does not keep in full.</param>
/// <param name="Limits">The site and the station if they have a limit, and then every circuit: their loads, and what binds.</param>
/// <param name="Vehicles">One entry for each vehicle, in the instance's order.</param>
internal sealed record ScheduleDocument(
    DateTimeOffset Start, int PeriodMinutes, int FirstFreePeriod, double[] NetLoadKw, double[]? CurtailedKw, Metrics Metrics,
    ImmutableArray<Shortfall> Shortfalls, ImmutableArray<LimitUse> Limits, IEnumerable<VehicleSchedule> Vehicles)
{
    /// <summary>Vehicles are spelt out one by one as they are written, so a large fleet is never held whole.</summary>
    public static ScheduleDocument Of(ScheduleResult result, string? vehicleId = null, bool compact = false)
    {
        (Lot lot, Schedule schedule, DegradationModel model, _) = result;
        if (vehicleId is not null && !lot.Instance.Vehicles.Any(vehicle => vehicle.Id == vehicleId))
        {
            throw new RefusalException(RefusalKind.NotFound, $"There is no vehicle {Faults.Show(vehicleId)} in this schedule.");
        }

        ILookup<string, Shortfall> shortfalls = schedule.Shortfalls.ToLookup(shortfall => shortfall.VehicleId);
        return new ScheduleDocument(
            lot.Instance.Start,
            lot.Instance.PeriodMinutes,
            schedule.FirstFreePeriod,
            ScheduleMetrics.NetLoadKw(lot, schedule),
            lot.CurtailsSolar ? [.. Enumerable.Range(0, lot.Horizon.Periods).Select(schedule.CurtailedAt)] : null,
            ScheduleMetrics.Of(lot, schedule, model).For(result.Objective),
            schedule.Shortfalls,
            LimitUse.Of(lot, schedule),
            lot.Stays.Zip(schedule.Vehicles)
                .Where(pair => (vehicleId ?? pair.First.Vehicle.Id) == pair.First.Vehicle.Id)
                .Select(pair => VehicleSchedule.Of(lot, pair.First, pair.Second, shortfalls[pair.First.Vehicle.Id], model, compact)));
    }
}

/// <summary>One vehicle's part of a schedule. With a count, its series and figures are those of each one.</summary>
/// <param name="Id">The vehicle's id.</param>
/// <param name="FirstPeriod">The period at which powerKw and energyKwh begin: 0, or with compact=true the first of its stay.</param>
/// <param name="PowerKw">Power at the plug in kW, averaged over each whole period, positive when charging.</param>
/// <param name="EnergyKwh">The battery's energy in kWh at the start of each period and at the end: one value more than powerKw.</param>
/// <param name="DegradationPpm">Its degradation in the job's model, in ppm of battery life.</param>
/// <param name="CalendarPpm">The life that time uses while it is plugged in, in ppm. It is no part of the budget.</param>
/// <param name="DischargeWindows">Its runs of discharge, each up to the next charge or the departure.</param>
/// <param name="Corrections">In a re-plan, the measurements that replaced the planned energy. energyKwh includes them.</param>
/// <param name="EnergyCost">Its energy bill less its earnings, in your currency. Null without pricePerKwh.</param>
/// <param name="EmissionsKg">The emissions of its energy drawn less that fed back, in kg of CO2. Null without co2GramsPerKwh.</param>
/// <param name="DegradationCost">
/// The battery life that discharging uses, in your currency: what the driver is owed. Null without batteryCostPerKwh.
/// </param>
/// <param name="Count">How many identical vehicles follow it.</param>
internal sealed record VehicleSchedule(
    string Id,
    int FirstPeriod,
    double[] PowerKw,
    double[] EnergyKwh,
    double DegradationPpm,
    double CalendarPpm,
    IReadOnlyList<WindowSpan> DischargeWindows,
    ImmutableArray<Correction> Corrections,
    double? EnergyCost, double? EmissionsKg, double? DegradationCost,
    int Count)
{
    public static VehicleSchedule Of(
        Lot lot, Stay stay, PowerProfile profile, IEnumerable<Shortfall> shortfalls, DegradationModel model, bool compact)
    {
        Battery battery = new(stay, profile, shortfalls);
        double ppm = battery.DegradationPpm(model);
        (int first, int end) = compact ? PeriodsOf(stay, profile) : (0, lot.Horizon.Periods);
        return new VehicleSchedule(
            stay.Vehicle.Id,
            first,
            [.. Enumerable.Range(first, end - first).Select(t => profile[t] + 0.0)],
            [.. Enumerable.Range(first, end - first + 1).Select(battery.EnergyAt)],
            ppm,
            battery.CalendarPpm,
            battery.Windows.ConvertAll(window => new WindowSpan(profile.First + window.First, profile.First + window.End, window.DepthKwh)),
            profile.Corrections,
            battery.Weighted(lot.Instance.PricePerKwh),
            battery.Weighted(lot.Instance.Co2GramsPerKwh) / 1000,
            battery.CostOf(ppm, lot.Instance.BatteryCostPerKwh),
            stay.Count);
    }

    /// <summary>A re-plan's history may have power outside the stay as it is now known.</summary>
    private static (int First, int End) PeriodsOf(Stay stay, PowerProfile profile)
    {
        int[] active = [.. Enumerable.Range(profile.First, profile.Kw.Length).Where(t => profile[t] != 0)];
        return active.Length == 0 ? (stay.First, stay.End) : (Math.Min(stay.First, active[0]), Math.Max(stay.End, active[^1] + 1));
    }
}

/// <summary>A discharge window.</summary>
/// <param name="FirstPeriod">The index of its first discharging period.</param>
/// <param name="EndPeriod">The index of the period after its last.</param>
/// <param name="DepthKwh">The energy that the battery loses in it, in kWh.</param>
internal sealed record WindowSpan(int FirstPeriod, int EndPeriod, double DepthKwh);
