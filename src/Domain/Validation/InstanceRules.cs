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
    public const double MostPrice = 1e9;
    public const int MostNameLength = 200;
    public const int MostTrips = 1000;
    public const int MostOpenTurns = 64;
    public const int MostCount = 1_000_000;
    public const int MostInAll = 100_000_000;

    /// <summary>One watt: well above the 10⁻⁶ kW that counts as idle.</summary>
    public const double LeastKw = 0.001;

    private const int MostPriority = 1000;

    public static void Check(Instance instance, Faults faults)
    {
        int faultsBefore = faults.Count;
        faults.Text("name", instance.Name, 0, MostNameLength);
        faults.Time("start", instance.Start);
        faults.Range("periodMinutes", instance.PeriodMinutes, 1, 1440);
        CheckTimeZone("timeZone", instance.TimeZone, faults);
        int? periods = CheckSeries(instance, faults);
        faults.Range("batteryCostPerKwh", instance.BatteryCostPerKwh, 0, MostPrice);
        CheckStation(instance.Station, faults.Under("station"));
        CheckPolicy(instance.Policy, faults.Under("policy"));
        CheckStress(instance.Stress, faults.Under("stress"));
        LimitRules.CheckSiteAndCircuits(instance, periods, faults);
        if (instance.Tariff is { } tariff)
        {
            TariffRules.Check(tariff, periods, instance.PeriodMinutes, faults.Under("tariff"));
            if (tariff.Rates is not null && periods is not null && faults.Count == faultsBefore && !faults.HasUnreadable)
            {
                TariffRules.CheckRatesOn(Horizon.Of(instance), tariff, faults.Under("tariff"));
            }
        }

        CheckFleet("vehicles", instance.Vehicles, instance, faults);
        CheckFleet("expectedVehicles", instance.ExpectedVehicles ?? [], instance, faults);
    }

    public static bool CheckTimeZone(string path, string? name, Faults faults) => name is null || faults.Require(
        DateTimeZoneProviders.Tzdb.GetZoneOrNull(name) is not null,
        path,
        $"{Faults.Show(name)} is not a known time zone: use an IANA name such as Europe/Berlin.");

    public static void CheckStation(Station station, Faults faults)
    {
        ChargerRules.CheckStation(station, faults);
        LimitRules.CheckLimits(station.ImportLimitKw, station.ExportLimitKw, station.TimedLimits, faults);
        LimitRules.CheckAmps(station.MaxAmps, faults);
        ChargerRules.CheckSupply(station.Volts, null, faults);
    }

    public static void CheckPolicy(Policy policy, Faults faults)
    {
        bool known = faults.Range("minDeliveredFraction", policy.MinDeliveredFraction, 0, 1);
        double least = known ? policy.MinDeliveredFraction : 0;
        faults.Range("maxDeliveredFraction", policy.MaxDeliveredFraction, least, 1000, "at least minDeliveredFraction");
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
        faults.Text("id", vehicle.Id, 1, MostNameLength);
        CheckInterval("arrival", vehicle.Arrival, "departure", vehicle.Departure, faults);
        double capacity = faults.Range("capacityKwh", vehicle.CapacityKwh, 0.001, MostKwh) ? vehicle.CapacityKwh : MostKwh;
        faults.Range("arrivalKwh", vehicle.ArrivalKwh, 0, capacity, "at most capacityKwh");
        faults.Range("requestedKwh", vehicle.RequestedKwh, 0, MostKwh);
        double floor = faults.Range("minKwh", vehicle.MinKwh, 0, capacity, "at most capacityKwh") ? vehicle.MinKwh : 0;
        bool hasCeiling = faults.Range("maxKwh", vehicle.MaxKwh, floor, capacity, "between minKwh and capacityKwh");
        CheckNeeds(vehicle, hasCeiling ? vehicle.MaxKwh ?? capacity : capacity, faults);
        ChargerRules.CheckVehicle(vehicle, faults);
        CheckTrips(vehicle, faults);
        faults.Range("maxDegradationPpm", vehicle.MaxDegradationPpm, 0, MostPpm);
        faults.Range("priority", vehicle.Priority, -MostPriority, MostPriority);
        faults.Range("count", vehicle.Count, 1, MostCount);
        ChargerRules.CheckOcpp(vehicle, faults);
        if (vehicle.Carried is { } carried)
        {
            CheckCarried(carried, vehicle, faults.Under("carried"));
        }

        if (vehicle.Stress is { } stress)
        {
            CheckStress(stress, faults.Under("stress"));
        }
    }

    /// <summary>What a vehicle must agree on with the rest of its instance.</summary>
    public static void CheckVehicleIn(Vehicle vehicle, Station station, IReadOnlySet<string> circuitIds, Faults faults)
    {
        ChargerRules.CheckTogether(vehicle, station, faults);
        if (vehicle.CircuitId is { } circuit && !circuitIds.Contains(circuit))
        {
            faults.Add("circuitId", $"{Faults.Show(circuit)} is not allowed: it must be the id of one of the circuits.");
        }
    }

    public static void CheckSeries(string name, ImmutableArray<double>? series, int? periods, double least, double most, Faults faults)
    {
        if (series is not { } values)
        {
            return;
        }

        if (periods is not null && values.Length != periods)
        {
            faults.Add(name, $"{values.Length} values are not allowed: there must be {periods}, one for each period.");
        }

        for (int t = 0; t < values.Length; t++)
        {
            if (!(values[t] >= least && values[t] <= most))
            {
                faults.Range($"{name}[{t}]", values[t], least, most);
            }
        }
    }

    /// <summary>Returns whether both times can be relied on, and are in order.</summary>
    public static bool CheckInterval(string fromName, DateTimeOffset from, string untilName, DateTimeOffset until, Faults faults)
    {
        bool known = faults.Time(fromName, from) & faults.Time(untilName, until);
        if (known && until <= from)
        {
            faults.Add(untilName, $"{Faults.Show(until)} is not allowed: it must be after {fromName}, {Faults.Show(from)}.");
        }

        return known && until > from;
    }

    /// <summary>Returns the number of periods, if the base load tells it.</summary>
    private static int? CheckSeries(Instance instance, Faults faults)
    {
        bool known = faults.Require(instance.BaseLoadKw.Length > 0, "baseLoadKw", "0 values are not allowed: there must be at least one.");
        int? periods = known ? instance.BaseLoadKw.Length : null;
        CheckSeries("baseLoadKw", instance.BaseLoadKw, periods, -MostLoadKw, MostLoadKw, faults);
        CheckSeries("solarKw", instance.SolarKw, periods, -MostLoadKw, MostLoadKw, faults);
        CheckSeries("targetKw", instance.TargetKw, periods, -MostLoadKw, MostLoadKw, faults);
        CheckSeries("pricePerKwh", instance.PricePerKwh, periods, -MostPrice, MostPrice, faults);
        CheckSeries("co2GramsPerKwh", instance.Co2GramsPerKwh, periods, 0, 1e6, faults);
        return periods;
    }

    private static void CheckFleet(string name, ImmutableArray<Vehicle> fleet, Instance instance, Faults faults)
    {
        HashSet<string> circuitIds = LimitRules.CircuitIds(instance);
        Dictionary<string, int> seen = [];
        double inAll = fleet.Sum(vehicle => vehicle.Count is >= 1 and <= MostCount ? vehicle.Count.Value : 1.0);
        faults.Range(name, inAll, 0, MostInAll, "the sum of all counts");
        foreach ((int index, Vehicle vehicle) in fleet.Index())
        {
            Faults own = faults.Under($"{name}[{index}]");
            CheckVehicle(vehicle, own);
            CheckVehicleIn(vehicle, instance.Station, circuitIds, own);
            if (vehicle.Id.Length > 0 && !seen.TryAdd(vehicle.Id, index))
            {
                own.Add("id", $"{Faults.Show(vehicle.Id)} is already the id of {name}[{seen[vehicle.Id]}]: each stay needs its own.");
            }
        }
    }

    private static void CheckNeeds(Vehicle vehicle, double ceilingKwh, Faults faults)
    {
        const string WithinCeiling = "at most maxKwh, or capacityKwh";
        bool hasNeed = vehicle.HasRequest || vehicle.DepartureKwh is not null;
        faults.Require(hasNeed, "requestedKwh", "This field is required, unless there is a departureKwh.");
        faults.Range("departureKwh", vehicle.DepartureKwh, 0, ceilingKwh, WithinCeiling);
        faults.Range("readyKwh", vehicle.ReadyKwh, 0, ceilingKwh, WithinCeiling);
        faults.Range("worthPerKwh", vehicle.WorthPerKwh, -MostPrice, MostPrice);
        if (vehicle.ReadyBy is { } due && faults.Time("readyBy", due))
        {
            faults.Require(vehicle.ReadyKwh is not null, "readyBy", "This is not allowed without readyKwh, the charge that is due then.");
        }
    }

    private static void CheckCarried(CarriedOver carried, Vehicle vehicle, Faults faults)
    {
        double driven = (vehicle.Trips ?? []).Sum(trip => trip.Kwh), margin = ScheduleCheck.Tolerance;
        (double least, double most) = (-vehicle.ArrivalKwh - margin, vehicle.CapacityKwh - vehicle.ArrivalKwh + driven + margin);
        faults.Time("since", carried.Since);
        faults.Range("gainedKwh", carried.GainedKwh, least, most, "or the battery would be below empty or above full");
        faults.Range("degradationPpm", carried.DegradationPpm, 0, MostPpm);
        faults.Range("openTurnsKwh", carried.OpenTurnsKwh?.Length, 0, MostOpenTurns, "the number of turns");
        CheckSeries("openTurnsKwh", carried.OpenTurnsKwh, null, -MostKwh, MostKwh, faults);
    }

    private static void CheckTrips(Vehicle vehicle, Faults faults)
    {
        faults.Range("trips", vehicle.Trips?.Length, 0, MostTrips, "the number of trips");
        bool stayKnown = vehicle.Arrival < vehicle.Departure && vehicle.Arrival.Year >= Faults.FirstYear;
        (DateTimeOffset back, string what) = (stayKnown ? vehicle.Arrival : default, "the vehicle's arrival");
        foreach ((int index, Trip trip) in (vehicle.Trips ?? []).Index())
        {
            Faults own = faults.Under($"trips[{index}]");
            own.Range("kwh", trip.Kwh, 0, MostKwh);
            if (!CheckInterval("departure", trip.Departure, "arrival", trip.Arrival, own))
            {
                continue;
            }

            if (trip.Departure < back)
            {
                own.Add("departure", $"{Faults.Show(trip.Departure)} is not allowed: it must not be before {what}, {Faults.Show(back)}.");
            }

            if (stayKnown && trip.Arrival > vehicle.Departure)
            {
                string end = Faults.Show(vehicle.Departure);
                own.Add("arrival", $"{Faults.Show(trip.Arrival)} is not allowed: it must not be after the vehicle's departure, {end}.");
            }

            (back, what) = (trip.Arrival, $"the arrival of trips[{index}]");
        }
    }
}
