using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What makes a live site and its news valid.</summary>
internal static class LiveRules
{
    public const int MostVehicles = 2000;

    private const int MostHorizonHours = 72;
    private const int LeastPeriodMinutes = 5;
    private const int MinutesAnHour = 60;
    private const int MinutesADay = 1440;
    private const int MostSpans = 2000;

    /// <summary>Rates are tried on every period of a year, and of the week after it, so on every weekday of every month.</summary>
    private const int DaysTried = 373;

    private static readonly DateTimeOffset FirstTried = new(2024, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static void Check(LiveSite site, Faults faults)
    {
        int faultsBefore = faults.Count, minutes = site.PeriodMinutes;
        bool divides = minutes >= LeastPeriodMinutes && MinutesAnHour % minutes == 0;
        faults.Require(divides, "periodMinutes", $"{minutes} is not allowed: it must be 5, 6, 10, 12, 15, 20, 30 or 60.");
        faults.Range("horizonHours", site.HorizonHours, 1, MostHorizonHours);
        faults.Range("marginKw", site.MarginKw, 0, site.Site?.ImportLimitKw ?? InstanceRules.MostLoadKw, "at most the site's import limit");
        faults.Range("unservedPricePerKwh", site.UnservedPricePerKwh, double.Epsilon, InstanceRules.MostPrice, "above zero");
        faults.Require(site.Policy.ChargeEarly != false, "policy.chargeEarly", "false is not allowed: a live site always charges early.");
        InstanceRules.Check(site.Over(FirstTried, MinutesAnHour, [0]), faults);

        Faults own = faults.Under("tariff");
        Tariff tariff = site.Tariff with { ImportPricePerKwh = [], ExportPricePerKwh = null };
        own.Require(tariff.Rates is not null, "rates", "This is required for a live site. Send prices that change as an update's prices.");
        own.Require(tariff.BillingDays is null, "billingDays", "This is not allowed for a live site, whose bill is for a calendar month.");
        TariffRules.Check(tariff, null, divides ? minutes : 0, own);
        foreach ((int i, DemandCharge charge) in (tariff.DemandCharges ?? []).Index())
        {
            const string Always = "false is not allowed: a live site meters by the calendar month, in windows on the clock.";
            own.Require(charge.Monthly != false, $"demandCharges[{i}].monthly", Always);
            own.Require(charge.OnTheClock != false, $"demandCharges[{i}].onTheClock", Always);
            bool fitsDay = charge.WindowMinutes is not > 0 || MinutesADay % charge.WindowMinutes == 0;
            own.Require(fitsDay, $"demandCharges[{i}].windowMinutes", $"{charge.WindowMinutes} is not allowed: it must divide a day.");
        }

        if (faults.Count == faultsBefore && !faults.HasUnreadable)
        {
            TariffRules.CheckRatesOn(new Horizon(FirstTried, minutes, DaysTried * MinutesADay / minutes, null), tariff, own);
        }
    }

    public static void Check(SiteNews news, LiveSite site, Faults faults)
    {
        const double MostKw = InstanceRules.MostLoadKw, MostPrice = InstanceRules.MostPrice;
        faults.Time("now", news.Now);
        faults.Range("netKw", news.NetKw, -MostKw, MostKw);
        faults.Range("importedKwh", news.ImportedKwh, 0, MostKw * MostPrice);
        LimitRules.CheckLimits(null, null, news.TimedLimits, faults);
        CheckEach("prices", news.Prices, MostSpans, faults, (span, own) =>
        {
            InstanceRules.CheckInterval("start", span.Start, "end", span.End, own);
            own.Range("importPricePerKwh", span.ImportPricePerKwh, -MostPrice, MostPrice);
            own.Range("exportPricePerKwh", span.ExportPricePerKwh, -MostPrice, MostPrice);
        });
        CheckEach("forecast", news.Forecast, MostSpans, faults, (span, own) =>
        {
            InstanceRules.CheckInterval("start", span.Start, "end", span.End, own);
            own.Range("baseLoadKw", span.BaseLoadKw, -MostKw, MostKw);
            own.Range("solarKw", span.SolarKw, -MostKw, MostKw);
        });
        HashSet<string> circuits = [.. (site.Circuits ?? []).Select(circuit => circuit.Id)], ids = [];
        CheckEach("expectedVehicles", news.ExpectedVehicles, MostVehicles, faults, (vehicle, own) =>
        {
            InstanceRules.CheckVehicle(vehicle, own);
            InstanceRules.CheckVehicleIn(vehicle, site.Station, circuits, own);
        });
        CheckEach<VehicleNews>("vehicles", news.Vehicles, MostVehicles, faults, (vehicle, own) =>
        {
            own.Require(ids.Add(vehicle.Id), "id", $"{Faults.Show(vehicle.Id)} is given twice: give each vehicle once.");
            CheckVehicle(vehicle, site.Station, circuits, own);
        });
    }

    /// <summary>All of its fields as a vehicle's, with stand-ins for those that are unknown, and for its times.</summary>
    public static Vehicle AsVehicle(VehicleNews news, Station station)
    {
        DateTimeOffset first = new(Faults.FirstYear, 1, 1, 0, 0, 0, TimeSpan.Zero);
        DateTimeOffset last = first.AddYears(Faults.LastYear - Faults.FirstYear);
        Vehicle unknown = new()
        {
            Id = news.Id,
            Arrival = first,
            Departure = last,
            CapacityKwh = InstanceRules.MostKwh,
            ArrivalKwh = 0,
            RequestedKwh = 0,
        };
        return news.AppliedTo(unknown, station) with { Arrival = first, Departure = last };
    }

    private static void CheckVehicle(VehicleNews news, Station station, HashSet<string> circuits, Faults faults)
    {
        const double ReadingMargin = 1.05, MostKwh = InstanceRules.MostKwh;
        Vehicle vehicle = AsVehicle(news, station);
        InstanceRules.CheckVehicle(vehicle with { Carried = null }, faults);
        InstanceRules.CheckVehicleIn(vehicle, station, circuits, faults);
        faults.Time("arrival", news.Arrival ?? vehicle.Arrival);
        faults.Time("departure", news.Departure ?? vehicle.Departure);
        faults.Range("deliveredKwh", news.DeliveredKwh, -MostKwh * MostKwh, MostKwh * MostKwh);
        faults.Range("powerKw", news.PowerKw, -InstanceRules.MostPlugKw, InstanceRules.MostPlugKw);
        faults.Range("energyKwh", news.EnergyKwh, 0, ReadingMargin * vehicle.CapacityKwh, "kWh in the battery, not a percentage");
        faults.Require(news.MeasuredKwh is null, "measuredKwh", "This is not allowed at a live site: give it as energyKwh.");
        faults.Require(!(news.Count > 1), "count", "This is not allowed at a live site, where each vehicle has its own meter.");
        faults.Require(news.Carried is null, "carried", "This is not allowed at a live site, which keeps each vehicle's past itself.");
    }

    private static void CheckEach<T>(string name, ImmutableArray<T>? list, int most, Faults faults, Action<T, Faults> check)
    {
        if (faults.Range(name, list?.Length, 0, most, "the number of entries"))
        {
            foreach ((int index, T item) in (list ?? []).Index())
            {
                check(item, faults.Under($"{name}[{index}]"));
            }
        }
    }
}
