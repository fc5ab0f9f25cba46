using System.Collections.Immutable;
using NodaTime;

namespace V2GService.Domain;

/// <summary>What makes an instance valid. The outer ranges keep every square and sum well inside double precision.</summary>
internal static class InstanceRules
{
    public const double MostLoadKw = 1e10;
    public const double MostKwh = 1e6;
    public const double MostPlugKw = 1e6;
    public const double MostPpm = 1e12;

    /// <summary>One watt: well above the 10⁻⁶ kW that counts as idle.</summary>
    public const double LeastKw = 0.001;

    public static void Check(Instance instance, Faults faults)
    {
        faults.Text("name", instance.Name, 0, 200);
        faults.Time("start", instance.Start);
        faults.Range("periodMinutes", instance.PeriodMinutes, 1, 1440);
        CheckTimeZone("timeZone", instance.TimeZone, faults);
        CheckSeries(instance, faults);
        faults.Range("batteryCostPerKwh", instance.BatteryCostPerKwh, 0, 1e9);
        CheckStation(instance.Station, faults.Under("station"));
        CheckPolicy(instance.Policy, faults.Under("policy"));
        CheckStress(instance.Stress, faults.Under("stress"));
        CheckFleet("vehicles", instance.Vehicles, faults);
        CheckFleet("expectedVehicles", instance.ExpectedVehicles ?? [], faults);
    }

    public static bool CheckTimeZone(string path, string? name, Faults faults) => name is null || faults.Require(
        DateTimeZoneProviders.Tzdb.GetZoneOrNull(name) is not null,
        path,
        $"{Faults.Show(name)} is not a known time zone: use an IANA name such as Europe/Berlin.");

    public static void CheckStation(Station station, Faults faults)
    {
        CheckPlug("maxChargeKw", station.MaxChargeKw, faults);
        CheckPlug("maxDischargeKw", station.MaxDischargeKw, faults);
        faults.Range("chargeEfficiency", station.ChargeEfficiency, 0.01, 1);
        faults.Range("dischargeEfficiency", station.DischargeEfficiency, 0.01, 1);
        faults.Range("importLimitKw", station.ImportLimitKw, 0, MostLoadKw);
        faults.Range("exportLimitKw", station.ExportLimitKw, 0, MostLoadKw);
        faults.Range("timedLimits", station.TimedLimits?.Length, 0, 10_000, "the number of entries");
        foreach ((int index, TimedLimit limit) in (station.TimedLimits ?? []).Index())
        {
            Faults own = faults.Under($"timedLimits[{index}]");
            CheckInterval("start", limit.Start, "end", limit.End, own);
            own.Range("importLimitKw", limit.ImportLimitKw, 0, MostLoadKw);
            own.Range("exportLimitKw", limit.ExportLimitKw, 0, MostLoadKw);
            own.Require((limit.ImportLimitKw ?? limit.ExportLimitKw) is not null, "importLimitKw", "Neither limit is set: give importLimitKw, exportLimitKw or both.");
        }
    }

    public static void CheckPolicy(Policy policy, Faults faults)
    {
        bool known = faults.Range("minDeliveredFraction", policy.MinDeliveredFraction, 0, 1);
        faults.Range("maxDeliveredFraction", policy.MaxDeliveredFraction, known ? policy.MinDeliveredFraction : 0, 1000, "at least minDeliveredFraction");
        faults.Range("minDischargeWindowKwh", policy.MinDischargeWindowKwh, 0, MostKwh);
        faults.Range("minResumeKw", policy.MinResumeKw, LeastKw, MostPlugKw, "or idling would end a window");
    }

    public static void CheckStress(StressCurve stress, Faults faults)
    {
        faults.Range("coefficient", stress.Coefficient, 1e-12, 1);
        faults.Range("exponent", stress.Exponent, 1, 10);
    }

    public static void CheckVehicle(Vehicle vehicle, Faults faults)
    {
        faults.Text("id", vehicle.Id, 1, 200);
        CheckInterval("arrival", vehicle.Arrival, "departure", vehicle.Departure, faults);
        double capacity = faults.Range("capacityKwh", vehicle.CapacityKwh, 0.001, MostKwh) ? vehicle.CapacityKwh : MostKwh;
        faults.Range("arrivalKwh", vehicle.ArrivalKwh, 0, capacity, "at most capacityKwh");
        faults.Range("requestedKwh", vehicle.RequestedKwh, 0, MostKwh);
        double floor = faults.Range("minKwh", vehicle.MinKwh, 0, capacity, "at most capacityKwh") ? vehicle.MinKwh : 0;
        faults.Range("maxKwh", vehicle.MaxKwh, floor, capacity, "between minKwh and capacityKwh");
        CheckPlug("maxChargeKw", vehicle.MaxChargeKw, faults);
        CheckPlug("maxDischargeKw", vehicle.MaxDischargeKw, faults);
        faults.Range("maxDegradationPpm", vehicle.MaxDegradationPpm, 0, MostPpm);
        faults.Range("evseId", vehicle.EvseId, 1, int.MaxValue);
        if (vehicle.Stress is { } stress)
        {
            CheckStress(stress, faults.Under("stress"));
        }
    }

    public static void CheckSeries(string name, ImmutableArray<double>? series, int? periods, double least, double most, Faults faults)
    {
        if (series is not { } values)
        {
            return;
        }

        faults.Require(values.Length == (periods ?? values.Length), name, $"{values.Length} values are not allowed: there must be {periods}, one for each period.");
        for (int t = 0; t < values.Length; t++)
        {
            faults.Range($"{name}[{t}]", values[t], least, most);
        }
    }

    private static void CheckSeries(Instance instance, Faults faults)
    {
        int? periods = faults.Require(instance.BaseLoadKw.Length > 0, "baseLoadKw", "0 values are not allowed: there must be at least one.")
            ? instance.BaseLoadKw.Length
            : null;
        CheckSeries("baseLoadKw", instance.BaseLoadKw, periods, -MostLoadKw, MostLoadKw, faults);
        CheckSeries("solarKw", instance.SolarKw, periods, -MostLoadKw, MostLoadKw, faults);
        CheckSeries("pricePerKwh", instance.PricePerKwh, periods, -1e9, 1e9, faults);
        CheckSeries("co2GramsPerKwh", instance.Co2GramsPerKwh, periods, 0, 1e6, faults);
    }

    private static void CheckFleet(string name, ImmutableArray<Vehicle> fleet, Faults faults)
    {
        Dictionary<string, int> seen = [];
        foreach ((int index, Vehicle vehicle) in fleet.Index())
        {
            Faults own = faults.Under($"{name}[{index}]");
            CheckVehicle(vehicle, own);
            if (vehicle.Id.Length > 0 && !seen.TryAdd(vehicle.Id, index))
            {
                own.Add("id", $"{Faults.Show(vehicle.Id)} is already the id of {name}[{seen[vehicle.Id]}]: each stay needs its own.");
            }
        }
    }

    private static void CheckInterval(string fromName, DateTimeOffset from, string untilName, DateTimeOffset until, Faults faults)
    {
        if (faults.Time(fromName, from) & faults.Time(untilName, until) && until <= from)
        {
            faults.Add(untilName, $"{Faults.Show(until)} is not allowed: it must be after {fromName}, {Faults.Show(from)}.");
        }
    }

    private static void CheckPlug(string name, double? kw, Faults faults)
    {
        if (kw != 0)
        {
            faults.Range(name, kw, LeastKw, MostPlugKw, "or 0");
        }
    }
}
