using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>A rule that a schedule breaks.</summary>
/// <param name="Rule">shape, power, band, promise, windowDepth, resume, vehicleCap, station or budget.</param>
/// <param name="VehicleId">The vehicle, unless the rule is about the whole lot.</param>
/// <param name="Period">The period, unless the rule is about the whole horizon.</param>
/// <param name="Excess">By how much, in the rule's own unit: kW, kWh or ppm.</param>
public sealed record Violation(string Rule, string? VehicleId, int? Period, double Excess);

/// <summary>
/// Holds a schedule against every rule of the model. It reads the instance as it was given and works out presence,
/// promises and limits for itself, so that a slip in what the solvers are told cannot hide here too.
/// </summary>
public static class ScheduleCheck
{
    /// <summary>The rounding allowed on powers (kW) and energies (kWh).</summary>
    public const double Tolerance = 2e-5;

    /// <summary>Every rule that a schedule breaks; empty when it is valid.</summary>
    /// <param name="instance">A valid instance.</param>
    /// <param name="schedule">The schedule, with the shortfalls that it declares.</param>
    /// <param name="model">The measure for the budget and the caps. risingEdge adds the two rules on windows.</param>
    /// <param name="budgetPpm">The most degradation allowed.</param>
    public static ImmutableArray<Violation> Violations(Instance instance, Schedule schedule, DegradationModel model, double budgetPpm = double.PositiveInfinity)
    {
        int periods = instance.BaseLoadKw.Length;
        if (schedule.Vehicles.Length != instance.Vehicles.Length
            || schedule.Vehicles.Any(profile => profile.First < 0 || profile.End > periods || !profile.Kw.All(double.IsFinite)))
        {
            return [new Violation("shape", null, null, 0)];
        }

        List<Violation> found = [];
        ILookup<string, double> missing = schedule.Shortfalls.ToLookup(shortfall => shortfall.VehicleId, shortfall => shortfall.MissingKwh);
        double total = 0, spent = 0;
        foreach ((Vehicle vehicle, PowerProfile profile) in instance.Vehicles.Zip(schedule.Vehicles))
        {
            VehicleCheck check = new(instance, vehicle, profile, schedule.FirstFreePeriod, found);
            check.LimitPower();
            check.StayInBand();
            check.KeepPromise(missing[vehicle.Id].Sum());
            if (model == DegradationModel.RisingEdge)
            {
                check.KeepWindowRules();
            }

            double own = check.Battery.DegradationPpm(model);
            double past = schedule.FirstFreePeriod > 0 ? new Battery(instance, vehicle, profile.Before(schedule.FirstFreePeriod)).DegradationPpm(model) : 0;
            LimitDegradation("vehicleCap", vehicle.Id, own, Math.Max(vehicle.MaxDegradationPpm ?? double.PositiveInfinity, past), found);
            (total, spent) = (total + own, spent + past);
        }

        RespectStationLimits(instance, schedule, found);
        LimitDegradation("budget", null, total, Math.Max(budgetPpm, spent), found);
        return [.. found];
    }

    private static DateTimeOffset StartOf(Instance instance, int period) => instance.Start.AddMinutes((double)period * instance.PeriodMinutes);

    private static void LimitDegradation(string rule, string? vehicleId, double ppm, double mostPpm, List<Violation> found)
    {
        if (ppm > (mostPpm * (1 + 1e-9)) + 1e-12)
        {
            found.Add(new Violation(rule, vehicleId, null, ppm - mostPpm));
        }
    }

    private static void RespectStationLimits(Instance instance, Schedule schedule, List<Violation> found)
    {
        Station station = instance.Station;
        double[] total = schedule.TotalKw(instance.BaseLoadKw.Length);
        for (int t = schedule.FirstFreePeriod; t < total.Length; t++)
        {
            double excess = Excess(total[t], station.ImportLimitKw, station.ExportLimitKw);
            foreach (TimedLimit timed in station.TimedLimits ?? [])
            {
                if (timed.Start < StartOf(instance, t + 1) && timed.End > StartOf(instance, t))
                {
                    excess = Math.Max(excess, Excess(total[t], timed.ImportLimitKw, timed.ExportLimitKw));
                }
            }

            if (excess > Tolerance)
            {
                found.Add(new Violation("station", null, t, excess));
            }
        }

        static double Excess(double kw, double? import, double? export) => Math.Max(kw - import ?? 0, -kw - export ?? 0);
    }

    private readonly struct VehicleCheck(Instance instance, Vehicle vehicle, PowerProfile profile, int free, List<Violation> found)
    {
        public Battery Battery { get; } = new(instance, vehicle, profile);

        private double ChargeKw => vehicle.MaxChargeKw ?? instance.Station.MaxChargeKw;

        /// <summary>Eqs. 2 and 3, tied to presence.</summary>
        public void LimitPower()
        {
            double dischargeKw = vehicle.MaxDischargeKw ?? instance.Station.MaxDischargeKw;
            for (int t = Math.Max(profile.First, free); t < profile.End; t++)
            {
                double presence = MinutesPluggedIn(StartOf(instance, t), StartOf(instance, t + 1)) / instance.PeriodMinutes;
                Within("power", t, profile[t], -presence * dischargeKw, presence * ChargeKw);
            }
        }

        /// <summary>Eq. 4. The band widens to take in the energy on arrival, and that with which the free periods begin.</summary>
        public void StayInBand()
        {
            double held = Battery.EnergyAt(free);
            double floor = Math.Min(Math.Min(vehicle.MinKwh, vehicle.ArrivalKwh), held);
            double ceiling = Math.Max(Math.Max(vehicle.MaxKwh ?? vehicle.CapacityKwh, vehicle.ArrivalKwh), held);
            for (int t = Math.Max(profile.First, free); t < profile.End; t++)
            {
                Within("band", t, Battery.EnergyAt(t + 1), floor, ceiling);
            }
        }

        /// <summary>Eq. 7, scaled to the part of the stay inside the horizon.</summary>
        public void KeepPromise(double missingKwh)
        {
            double inside = MinutesPluggedIn(instance.Start, StartOf(instance, instance.BaseLoadKw.Length));
            double share = inside > 0 ? inside / MinutesPluggedIn(instance.Start, vehicle.Departure) : 0;
            double most = instance.Policy.MaxDeliveredFraction * vehicle.RequestedKwh ?? double.PositiveInfinity;
            Within(
                "promise",
                null,
                Battery.GainKwh,
                (share * instance.Policy.MinDeliveredFraction * vehicle.RequestedKwh) - missingKwh,
                Math.Max(most, Battery.EnergyAt(free) - vehicle.ArrivalKwh));
        }

        /// <summary>Eq. 26, and the least power that ends a window.</summary>
        public void KeepWindowRules()
        {
            foreach (DischargeWindow window in Battery.Windows)
            {
                Within("windowDepth", profile.First + window.First, window.DepthKwh, instance.Policy.MinDischargeWindowKwh, double.PositiveInfinity);
                if (window.End < profile.Kw.Length)
                {
                    Within("resume", profile.First + window.End, profile.Kw[window.End], Math.Min(instance.Policy.MinResumeKw, ChargeKw), double.PositiveInfinity);
                }
            }
        }

        private double MinutesPluggedIn(DateTimeOffset from, DateTimeOffset until) =>
            Math.Max(0, ((vehicle.Departure < until ? vehicle.Departure : until) - (vehicle.Arrival > from ? vehicle.Arrival : from)).TotalMinutes);

        private void Within(string rule, int? period, double value, double least, double most)
        {
            double excess = Math.Max(least - value, value - most);
            if (!(excess <= Tolerance))
            {
                found.Add(new Violation(rule, vehicle.Id, period, excess));
            }
        }
    }
}
