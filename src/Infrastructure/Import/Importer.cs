using System.Collections.Immutable;
using System.Text;
using NodaTime;
using static System.FormattableString;

namespace V2GService.Infrastructure.Import;

/// <summary>
/// Makes an instance from a load export, a charging log and further files. It never guesses silently: it warns, or it refuses and
/// names the part that would settle it.
/// </summary>
internal static class Importer
{
    /// <summary>An instance's own limits, checked here so that a fault names the part.</summary>
    private const int LongestName = 200, LongestPeriodMinutes = 1440;

    /// <summary>Far beyond any real site. They catch mistyped parts and keep the arithmetic finite.</summary>
    private const double LeastEvShare = 1e-9, MostEvShare = 100, LeastCapacityKwh = 0.001, MostCostPerKwh = 1e9;

    static Importer() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <exception cref="InvalidInputException">Lists the faults of the parts, or else the first of each file.</exception>
    public static (Lot Lot, ImmutableArray<Notice> Warnings) Import(ImportRequest request, ImportFiles files, Limits limits, Faults faults)
    {
        (Upload? load, Upload? solar) = (files.Load, files.Solar);
        faults.Require(load is not null, "load", "A load file is required.");
        SiteParts.Check(request, files, faults);
        ImportContext context = Check(request, limits, faults);
        T? Attempt<T>(Func<T?> read)
        {
            try
            {
                return read();
            }
            catch (InvalidInputException error)
            {
                error.Faults.ToList().ForEach(fault => faults.Add(fault.Path, fault.Message));
                return default;
            }
        }

        SeriesReader Open(Upload file, params ColumnRole[] roles) =>
            new(Table.Open(file, context, roles), context, request.TimeColumn, "timeColumn");

        SeriesReader? loadReader = Attempt(() => Open(load!, Vocabulary.Load, Vocabulary.Solar));
        double[]? loadKw = Attempt(() => loadReader?.Read(Vocabulary.Load, request.LoadColumn, request.LoadUnit, required: true));
        SeriesReader? solarReader = solar is not null ? Attempt(() => Open(solar, Vocabulary.Solar)) : loadKw is null ? null : loadReader;
        double[]? solarKw = Attempt(
            () => solarReader?.Read(Vocabulary.Solar, request.SolarColumn, request.SolarUnit, required: solar is not null));
        LoggedStay[] stays = Attempt(() => ReadStays(files, context)) ?? [];
        Circuit[]? circuits = files.Circuits is { } list ? Attempt(() => CircuitReader.Read(list, context)) : null;
        Tariff? utility = files.Tariff is { } urdb ? Attempt(() => new UrdbReader(urdb, context).Read()) : null;
        Tariff? series = files.Prices is { } prices ? Attempt(() => TariffBuilder.ReadPrices(prices, context)) : null;
        limits.CheckSize(stays.Length, context.Periods, "vehicles", "end", faults);
        faults.ThrowIfAny();

        FleetBuilder builder = new(context);
        ImmutableArray<Vehicle> fleet = [.. stays.Select(builder.Build)];
        double scale = Scale(request, loadKw!, fleet, context);
        SayWhatIsAssumed(request, solarKw is not null, fleet, context);
        Instance instance = new()
        {
            Name = request.Name ?? Invariant($"Imported, {context.Start:yyyy-MM-dd HH:mm}"),
            Start = context.Start,
            PeriodMinutes = request.PeriodMinutes,
            TimeZone = request.TimeZone,
            BaseLoadKw = [.. loadKw!.Select(kw => Math.Round(kw * scale, FleetBuilder.Digits))],
            SolarKw = solarKw?.Select(kw => Math.Round(kw * scale, FleetBuilder.Digits)).ToImmutableArray(),
            Station = StationOf(request),
            Policy = PolicyOf(request),
            BatteryCostPerKwh = request.BatteryCostPerKwh,
            Site = SiteParts.SiteOf(request),
            Tariff = TariffBuilder.Combine(utility, series, context),
            Vehicles = fleet,
        };
        instance = CircuitReader.Wire(instance, circuits, context);
        InstanceSize.Check(instance, limits, faults);
        faults.ThrowIfAny();
        return (Lot.From(instance), [.. context.Warnings.Distinct()]);
    }

    private static LoggedStay[] ReadStays(ImportFiles files, ImportContext context)
    {
        ColumnRole[] roles = files.Trips is null ? StayColumns.Roles : [Vocabulary.FleetVehicle, Vocabulary.Capacity, .. StayColumns.Roles];
        LoggedStay[]? stays = files.Vehicles is { } log
            ? new StayReader(Table.Open(log, context, roles), context, hasRoster: files.Trips is not null).Read()
            : null;
        if (files.Trips is not { } roster)
        {
            return stays ?? [];
        }

        RosteredTrip[] trips = new RosterReader(roster, context).Read();
        return Roster.Assign(trips, stays ?? Roster.FleetOf(trips, context), roster, context);
    }

    private static Station StationOf(ImportRequest request) => new()
    {
        MaxChargeKw = request.MaxChargeKw ?? FleetBuilder.UsualChargeKw,
        MaxDischargeKw = request.MaxDischargeKw ?? 0,
        MinChargeKw = request.MinChargeKw,
        MinDischargeKw = request.MinDischargeKw,
        ChargeEfficiency = request.ChargeEfficiency,
        DischargeEfficiency = request.DischargeEfficiency,
        ImportLimitKw = request.ImportLimitKw,
        ExportLimitKw = request.ExportLimitKw,
    };

    private static Policy PolicyOf(ImportRequest request) =>
        new() { MinDeliveredFraction = request.MinDeliveredFraction, MinDischargeWindowKwh = request.MinDischargeWindowKwh };

    private static ImportContext Check(ImportRequest request, Limits limits, Faults faults)
    {
        faults.Text("name", request.Name ?? "", 0, LongestName);
        InstanceRules.CheckStation(StationOf(request), faults);
        InstanceRules.CheckPolicy(PolicyOf(request), faults);
        faults.Range("evShare", request.EvShare, LeastEvShare, MostEvShare, "0.05 is 5%");
        faults.Range("capacityKwh", request.CapacityKwh, LeastCapacityKwh, InstanceRules.MostKwh);
        faults.Range("arrivalShare", request.ArrivalShare, 0, 1);
        faults.Range("reserveShare", request.ReserveShare, 0, 1);
        faults.Range("batteryCostPerKwh", request.BatteryCostPerKwh, 0, MostCostPerKwh);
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
        DateTimeOffset? start = Moment("start", request.Start, zone, faults);
        DateTimeOffset? end = Moment("end", request.End, zone, faults);
        bool periodFits = faults.Range("periodMinutes", request.PeriodMinutes, 1, LongestPeriodMinutes);
        double periods = periodFits ? (end - start)?.TotalMinutes / request.PeriodMinutes ?? 1 : 1;
        string wanted = $"a whole number of {request.PeriodMinutes}-minute periods after start";
        if (faults.Require(periods >= 1 && periods % 1 == 0, "end", $"{Faults.Show(request.End)} is not allowed: it must be {wanted}."))
        {
            limits.CheckSize(0, (long)periods, "vehicles", "end", faults);
        }

        faults.ThrowIfAny();
        var localStart = Instant.FromDateTimeOffset(start!.Value).InZone(zone).ToDateTimeOffset();
        return new ImportContext(request, zone, localStart, (int)periods, limits);
    }

    private static void CheckUnit(string part, string? unit, Faults faults) => faults.Require(
        unit is null || Unit.Parse(unit)?.Quantity is Quantity.Power or Quantity.Energy,
        part,
        $"{Faults.Show(unit ?? "")} is not allowed: it must be W, kW, MW, GW, Wh, kWh, MWh or GWh.");

    private static bool IsEncoding(string name) =>
        CodePagesEncodingProvider.Instance.GetEncoding(name) is not null
            || Encoding.GetEncodings().Any(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static DateTimeOffset? Moment(string part, string text, DateTimeZone zone, Faults faults)
    {
        if (Stamp.Parse(text) is not { Date: { IsOpen: false } date } stamp)
        {
            faults.Add(part, $"{Faults.Show(text)} is not allowed: it must be a local time such as 2019-04-17T06:00.");
            return null;
        }

        DateTimeOffset[] moments = DateOrders.Moments(date.In(default)!.Value + (stamp.Time ?? TimeSpan.Zero), stamp.Offset, zone);
        if (moments is [var only])
        {
            return only;
        }

        string shows = $"{Faults.Show(text)} {(moments.Length == 0 ? "never" : "twice")}";
        faults.Add(part, $"The clock in {zone.Id} shows {shows}, since it changes then. Add an offset, such as +01:00.");
        return null;
    }

    private static double Scale(ImportRequest request, double[] loadKw, ImmutableArray<Vehicle> fleet, ImportContext context)
    {
        if (request.EvShare is not { } share)
        {
            return 1;
        }

        double requested = fleet.Sum(vehicle => vehicle.RequestedKwh + (vehicle.Trips ?? []).Sum(trip => trip.Kwh));
        double baseKwh = loadKw.Sum() * request.PeriodMinutes / 60;
        if (!(requested > 0 && baseKwh > 0))
        {
            throw new InvalidInputException(
                "evShare",
                $"The load cannot be scaled to a share: in the horizon, vehicles request {Faults.Show(requested)} kWh and the base load "
                    + $"is {Faults.Show(baseKwh)} kWh. Both must be above 0.");
        }

        double scale = requested / share / baseKwh;
        string message = Invariant($"Load and solar were multiplied by {scale:G4}, ")
            + Invariant($"so that the vehicles' requests are {100 * share:0.###}% of the base energy.");
        context.Warnings.Add(new Notice("loadScaled", message, "evShare"));
        return scale;
    }

    private static void SayWhatIsAssumed(ImportRequest request, bool hasSolar, ImmutableArray<Vehicle> fleet, ImportContext context)
    {
        (bool Applies, string Part, string Message)[] assumptions =
        [
            (!hasSolar, "solar", "No solar file or column was found, so solar is 0."),
            (
                request.MaxChargeKw is null && fleet.Any(vehicle => vehicle.MaxChargeKw is null),
                "maxChargeKw",
                Invariant($"Chargers are taken to give {FleetBuilder.UsualChargeKw} kW. ")
                    + "The parts maxChargeKw, capacityKwh and arrivalShare replace what is assumed."),
            (
                request.MaxDischargeKw is null && fleet.Length > 0,
                "maxDischargeKw",
                "Chargers are taken not to discharge, so a front would be one point. The part maxDischargeKw allows it."),
        ];
        context.Warnings.InsertRange(
            context.Warnings.FindLastIndex(warning => warning.Code == "columnUsed") + 1,
            assumptions.Where(entry => entry.Applies).Select(entry => new Notice("valueAssumed", entry.Message, entry.Part)));
    }
}
