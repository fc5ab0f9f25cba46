using System.Text;
using NodaTime;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Values;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>Checks the parts of an import that are no files, and makes its context of them.</summary>
internal static class ImportParts
{
    /// <summary>An instance's own limits, checked here so that a fault names the part.</summary>
    private const int LongestName = 200, LongestPeriodMinutes = 1440;

    /// <summary>Far beyond any real site. They catch mistyped parts and keep the arithmetic finite.</summary>
    private const double LeastEvShare = 1e-9, MostEvShare = 100, LeastCapacityKwh = 0.001, MostCostPerKwh = 1e9;

    /// <summary>With no horizon, dates that have no year are read around this month, so that all fall in one year.</summary>
    private const int MiddleMonth = 7;

    static ImportParts() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Station StationOf(ImportRequest request) => new()
    {
        MaxChargeKw = request.MaxChargeKw ?? FleetBuilder.UsualChargeKw,
        MaxDischargeKw = request.MaxDischargeKw ?? 0,
        MinChargeKw = request.MinChargeKw,
        MinDischargeKw = request.MinDischargeKw,
        ChargeEfficiency = request.ChargeEfficiency,
        DischargeEfficiency = request.DischargeEfficiency,
        ImportLimitKw = request.ImportLimitKw,
        ExportLimitKw = request.ExportLimitKw,
        MaxAmps = request.MaxAmps,
        Volts = request.Volts,
    };

    public static Policy PolicyOf(ImportRequest request) => new()
    {
        MinDeliveredFraction = request.MinDeliveredFraction,
        MinDischargeWindowKwh = request.MinDischargeWindowKwh,
        ChargeEarly = request.ChargeEarly,
    };

    /// <summary>Throws only if the faults leave the files unreadable; others wait to be listed with those of the files.</summary>
    public static ImportContext Check(ImportRequest request, Limits limits, Faults faults)
    {
        faults.Text("name", request.Name ?? "", 0, LongestName);
        InstanceRules.CheckStation(StationOf(request), faults);
        InstanceRules.CheckPolicy(PolicyOf(request), faults);
        faults.Range("evShare", request.EvShare, LeastEvShare, MostEvShare, "0.05 is 5%");
        faults.Range("capacityKwh", request.CapacityKwh, LeastCapacityKwh, InstanceRules.MostKwh);
        faults.Range("arrivalShare", request.ArrivalShare, 0, 1);
        faults.Range("reserveShare", request.ReserveShare, 0, 1);
        faults.Range("readyShare", request.ReadyShare, 0, 1);
        faults.Range("departureShare", request.DepartureShare, 0, 1);
        faults.Range("worthPerKwh", request.WorthPerKwh, -InstanceRules.MostPrice, InstanceRules.MostPrice);
        ChargerRules.CheckSupply(null, request.Phases, faults);
        faults.Range("batteryCostPerKwh", request.BatteryCostPerKwh, 0, MostCostPerKwh);
        int harmless = faults.Count;
        faults.Require(
            request.Separator is null or "tab" or [not ('"' or '\r' or '\n')],
            "separator",
            $"{Faults.Show(request.Separator ?? "")} is not allowed: it must be one character, or the word tab.");
        faults.Require(
            request.Encoding is null || IsEncoding(request.Encoding),
            "encoding",
            $"{Faults.Show(request.Encoding ?? "")} is not a known encoding, such as windows-1250.");
        CheckUnit("loadUnit", request.LoadUnit, faults);
        CheckUnit("solarUnit", request.SolarUnit, faults);
        CheckUnit("energyUnit", request.EnergyUnit, faults);
        CheckUnit("powerUnit", request.PowerUnit, faults);

        bool zoneKnown = InstanceRules.CheckTimeZone("timeZone", request.TimeZone, faults);
        DateTimeZone zone = zoneKnown ? DateTimeZoneProviders.Tzdb[request.TimeZone] : DateTimeZone.Utc;
        DateTimeOffset? start = request.Start is null ? null : Moment("start", request.Start, zone, faults);
        DateTimeOffset? end = request.End is null ? null : Moment("end", request.End, zone, faults);
        start ??= request.Start is null && end is { } until ? DayAway(until, -1, zone) : null;
        end ??= request.End is null && start is { } from ? DayAway(from, 1, zone) : null;
        bool periodFits = faults.Range("periodMinutes", request.PeriodMinutes, 1, LongestPeriodMinutes);
        int periods = periodFits && start is not null && end is not null ? Periods(start.Value, end.Value, request, limits, faults) : 1;
        if (faults.Count > harmless || !zoneKnown || !periodFits)
        {
            faults.ThrowIfAny();
        }

        ZonedDateTime first = start is null
            ? zone.AtStartOfDay(new LocalDate(DateTime.UtcNow.Year, MiddleMonth, 2))
            : Instant.FromDateTimeOffset(start.Value).InZone(zone);
        return new ImportContext(request, zone, first.ToDateTimeOffset(), periods, limits) { HasHorizon = start is not null };
    }

    public static int Periods(DateTimeOffset start, DateTimeOffset end, ImportRequest request, Limits limits, Faults faults)
    {
        double periods = (end - start).TotalMinutes / request.PeriodMinutes;
        string seen = request.End is null ? Faults.Show(end) : Faults.Show(request.End);
        string wanted = $"a whole number of {request.PeriodMinutes}-minute periods after start";
        if (faults.Require(periods >= 1 && periods % 1 == 0, "end", $"{seen} is not allowed: it must be {wanted}."))
        {
            limits.CheckSize(0, (long)periods, "vehicles", "end", faults);
        }

        return (int)periods;
    }

    private static DateTimeOffset DayAway(DateTimeOffset time, int days, DateTimeZone zone) =>
        Instant.FromDateTimeOffset(time).InZone(zone).LocalDateTime.PlusDays(days).InZoneLeniently(zone).ToDateTimeOffset();

    private static void CheckUnit(string part, string? unit, Faults faults) => faults.Require(
        unit is null || Unit.Parse(unit)?.Quantity is Quantity.Power or Quantity.Energy,
        part,
        $"{Faults.Show(unit ?? "")} is not allowed: it must be W, kW, MW, GW, Wh, kWh, MWh or GWh.");

    private static bool IsEncoding(string name) =>
        CodePagesEncodingProvider.Instance.GetEncoding(name) is not null
            || Encoding.GetEncodings().Any(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static DateTimeOffset? Moment(string part, string text, DateTimeZone zone, Faults faults)
    {
        if (Stamp.Parse(text) is not { Date: { IsOpen: false, Spelling: YearSpelling.Written or YearSpelling.Short } date } stamp)
        {
            faults.Add(part, $"{Faults.Show(text)} is not allowed: it must be a local time such as 2019-04-17T06:00.");
            return null;
        }

        DateTimeOffset[] moments = DateOrders.Moments(date.In(default)!.Value + (stamp.Time ?? TimeSpan.Zero), stamp, zone);
        if (moments is [var only])
        {
            return only;
        }

        string shows = $"{Faults.Show(text)} {(moments.Length == 0 ? "never" : "twice")}";
        faults.Add(part, $"The clock in {zone.Id} shows {shows}, since it changes then. Add an offset, such as +01:00.");
        return null;
    }
}
