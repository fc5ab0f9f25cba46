using System.Diagnostics;
using V2GService.Infrastructure.Import.Bytes;
using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Records;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;
using V2GService.Infrastructure.Import.Values;
using static System.FormattableString;
using static V2GService.Domain.Faults;
using static V2GService.Infrastructure.Import.Instances.Phrases;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>Puts remarks into words, as warnings.</summary>
internal sealed class WarningWords(ImportContext context)
{
    private const string Used = "columnUsed", Skipped = "rowSkipped", Filled = "gapFilled";
    private const string Outside = "outsideHorizon", NoVehicles = "noVehicles";

    public static IEnumerable<Notice> Of(ImportContext context) =>
        context.Findings.OfType<Remark>().Select(new WarningWords(context).Word).Distinct();

    private static Notice Assumed(string text, string? path = null) => new("valueAssumed", text, path);

    private static Notice Ignored(string text, string? path = null) => new("valueIgnored", text, path);

    private static Notice Overridable(string text, string part) => Assumed($"{text}. The part {part} overrides that.");

    private static string Layout(string publisher, string convention) => $"it has {publisher}'s layout, {convention}";

    private static string In(Unit? unit) => unit is null ? "" : $" in {unit.Name}";

    private static Notice? OfColumns(Remark remark) => remark switch
    {
        EncodingGuessed guess => Overridable($"it is not Unicode, and was read as {guess.Name}", "encoding"),
        ColumnsUsed(var uses, var filter) => new(
            Used,
            string.Join("; ", uses.Select(use => $"the {use.Role.Name} is {use.Headings}{In(use.Unit)}"))
            + (filter is null ? "." : $"; the rows are those with {Rows(filter)}.")),
        SeriesUsed(var role, var columns, var unit, var times, var filter, bool isSum) => new(
            Used,
            $"the {role.Name} is {string.Join(" + ", columns.Select(column => column.Heading))}{In(unit)}, with times from {times}"
            + (filter is null ? "." : $", from the {(isSum ? "sum of the " : "")}rows with {Rows(filter)}.")),
        UnitFromNote(var column, var note, var part) => Overridable($"the unit of {column} was taken from {note}", part),
        UnitFromKind(var part, var written, var read) => Assumed($"going by {part}, {written.Name} was read as {read.Name}."),
        LayoutUnit(var publisher, var unit, var part) => Overridable(Layout(publisher, $"whose figures are in {unit}"), part),
        LayoutColumn(var publisher, var role, var heading) =>
            Overridable(Layout(publisher, $"whose {role.Name} is {Show(heading)}"), role.Part),
        LayoutNetOfSolar(var publisher) =>
            Overridable(Layout(publisher, "whose load is already net of its solar, so that was left out"), Roles.Solar.Part),
        StayLastsAsCharging(var column) =>
            Assumed($"it has no departure, so each stay lasts as long as {column}, though the vehicle may have stayed longer."),
        PartUnused(var part, var role) => Ignored($"it has no column for the {role.Name}, so {part} has no effect."),
        EmptyColumn(var heading) => Ignored($"{Show(heading)} is empty in the horizon, and was left out."),
        TablesLeftOut(int count, int number, int row, var part) => new(
            Skipped,
            $"another table begins in row {row}, and was left out{(count > 1 ? $" with {count - 1} more" : "")}. "
            + $"To read it, set {part} to {StackedTables.Name}={number}."),
        DailyTableLeftOut(int column) => new(Skipped, $"the table that begins in column {column} has daily totals, and was left out."),
        DatesFromTitles(var first) => Assumed($"each of its blocks was given the date in its title, from {Show(first)} on."),
        DateFromTitle(var date) => Assumed($"its hours were taken to be those of {Show(date)}, the date in its title."),
        _ => null,
    };

    private static Notice? OfValues(Remark remark) => remark switch
    {
        MarkFromSeparator(var example, var mark) => Overridable(
            $"the comma in {Show(example)} was read as a {(mark == DecimalMark.Comma ? "decimal" : "thousands")} mark, "
            + "going by the separator",
            "decimalMark"),
        RisingValues { AreReadings: true } rising =>
            Overridable($"{Rising(rising.Column, rising.Resets)}, and were read as a meter's readings", rising.Part),
        RisingValues rising =>
            Assumed($"{Rising(rising.Column, rising.Resets)}. If they are a meter's readings, set {rising.Part} to reading."),
        RepeatsAveraged(var place, var other) => Assumed($"{place} and {other} are for the same second, so their mean was taken."),
        MeterReset(var place) => Assumed($"the reading falls in {place}, which was taken as a reset of the meter."),
        RiseSpread(var from, var to) => new(Filled, $"the rise from {from} to {to} was spread evenly."),
        SeriesTakeTurns(int usual, int chosen) =>
            Assumed($"most times have only {usual} of the {chosen} series; the rest count as 0 there."),
        ImpossibleValue(var place, var seen, var column) =>
            Ignored($"in {place}, {Show(seen)} is not a possible value of {column}, so it counts as missing."),
        _ => null,
    };

    private static Notice? OfTariff(Remark remark) => remark switch
    {
        NoEnergyPrices => Assumed("it has no prices for energy, so those are 0."),
        TariffUsed(int number, int count, var fields) =>
            new(Used, $"of its {count} tariffs, number {number} is used. {List(fields)}".Trim()),
        RateLacking(int period) => Assumed($"period {period} of its energyratestructure has no rate, so its adj alone is the price."),
        UnpricedDemand(var charge) => Ignored($"its {charge} has no rate, and is left out."),
        FirstTierOnly => Assumed("of its tiers, only the first is used."),
        NoHolidays => Assumed("the format has no holidays, so each is priced as the day of the week that it falls on."),
        NegativeDemandPrice(var charge) => Ignored($"its {charge} has a negative price, and is left out."),
        DemandWindowAssumed(var given, int minutes) => Assumed(
            (given is null ? "it has no demandwindow" : $"its demandwindow of {Show(given.Value)} fits no whole periods")
            + $", so demand is metered over {minutes} minutes."),
        DemandUnitAssumed(var unit) => Assumed($"its prices per {Show(unit)} are taken as per kW."),
        PricesAveraged =>
            Assumed("some periods span several of its prices and have their mean, so it gives prices for the horizon only, and no rates."),
        ChargeForHorizonOnly(var charge) =>
            Assumed($"its {charge} has several runs of hours, so it is given for the horizon only, and ends with it."),
        ChargesOutsideHorizon(int count) => new(
            Outside,
            $"{count} of its demand charges hold only outside the horizon, and are left out. To keep them, set allCharges to true."),
        SplitChargeOutsideHorizon(var charge) => new(
            Outside, $"its {charge} has several runs of hours, all outside the horizon, and is left out. Import it anew for those times."),
        ChargesLeftOut(var kind) => Ignored($"its {kind} are left out of the bill."),
        ExportEarnsImportPrice => Assumed(
            "Energy fed back is taken to earn the price of energy drawn. The part exportPrices overrides that.", "prices"),
        PricesReplaceTariff => Assumed("These prices replace the tariff's for energy drawn.", "prices"),
        ExportSettled settled => Overridable(Settlement(settled), "exportPrices"),
        WholeMonthCharged =>
            Assumed("The horizon bears a whole month's demand charges. To plan a typical day, set billingDays to 30.", "billingDays"),
        _ => null,
    };

    private static string Settlement(ExportSettled settled)
    {
        if (settled.IsNetMetered)
        {
            return "it has net metering, so energy fed back earns the price of energy drawn"
                + (settled.HasSellPrice ? ", and not its sell price" : "") + ", with no limit on the credit";
        }

        string rule = settled.Rule is null ? ""
            : $"its dgrules {Show(settled.Rule)} is taken as a settlement of the site's net load in each period, and ";
        return rule + (!settled.HasSellPrice ? "it has no sell price, so energy fed back earns nothing"
            : "energy fed back earns its sell price");
    }

    private static Notice? OfInstance(Remark remark) => remark switch
    {
        HorizonAssumed(var start, bool hasDates) => Assumed(
            Invariant($"The horizon is the day from {start:yyyy-MM-dd HH:mm}, ")
            + (hasDates ? "the first whole day that all files cover. " : "today, since no file has dates. ")
            + (start.Hour > 0 ? "It starts at the quietest hour that they allow. " : "")
            + "Set start for another.",
            "start"),
        NoSolar => Assumed("No solar file or column was found, so solar is 0.", "solar"),
        UsualChargers => Assumed(
            $"Chargers are taken to give {Show(FleetBuilder.UsualChargeKw)} kW. "
            + "The parts maxChargeKw, capacityKwh and arrivalShare replace what is assumed.",
            "maxChargeKw"),
        NoDischarge => Assumed(
            "Chargers are taken not to discharge, so a front would be one point. The part maxDischargeKw allows it.", "maxDischargeKw"),
        VehicleAssumed(int index, var id, var values) =>
            Assumed($"For {id}, assumed: {string.Join("; ", values.Select(each => Value(each.What, each.Value)))}.", $"vehicles[{index}]"),
        RequestScaled(int index, var id, double share) => new(
            "requestScaled",
            Invariant($"{id} arrived before the start, so its request is scaled to {100 * share:0.#}% ")
            + "and the rest counts as already charged.",
            $"vehicles[{index}].requestedKwh"),
        NeedAboveCapacity(int index, var id, double kwh, double capacity) => Assumed(
            $"{id} needs {Show(kwh)} kWh, more than its battery holds, so that is taken as {Show(capacity)} kWh.", $"vehicles[{index}]"),
        ReadyTimeAlone(int index, var id) => Ignored(
            $"{id} has a time to be ready by and no ready charge, so the time has no effect. The part readyShare gives it one.",
            $"vehicles[{index}]"),
        LoadScaled(double factor, double share) => new(
            "loadScaled",
            Invariant($"Load and solar were multiplied by {factor:G4}, ")
            + Invariant($"so that the vehicles' requests are {100 * share:0.###}% of the base energy."),
            "evShare"),
        UnlimitedCircuits(int count, var example) => Assumed(
            $"{count} of the circuits have no import limit, such as {Show(example)}. "
            + "The parts circuits and circuitImportLimitKw give them one.",
            "circuits"),
        CircuitColumnLeftOut =>
            Ignored("The circuit column was left out: it has too many names, or one that a circuit cannot have.", "circuitColumn"),
        _ => null,
    };

    private static string Value(VehicleValue what, double value) => what switch
    {
        VehicleValue.Capacity => $"a battery of {Show(value)} kWh",
        VehicleValue.ArrivalCharge => $"{Show(value)} kWh on arrival",
        VehicleValue.Power => $"charging at {Show(value)} kW, as its energy needed",
        VehicleValue.LeastPower => $"a least power of {Show(value)} kW, as it draws no more",
        _ => throw new UnreachableException(),
    };

    private static string Within(string[] places) =>
        places.Length == 0 ? "" : places[0] == places[^1] ? $" in {places[0]}" : $" in {places[0]} to {places[^1]}";

    private static string How(Filling filling) => filling switch
    {
        Filling.ValueBefore => "with the value before it",
        Filling.ValueAfter => "with the value after it",
        _ => "by a straight line",
    };

    private Notice Word(Remark remark)
    {
        Notice notice = OfColumns(remark) ?? OfTimes(remark) ?? OfValues(remark) ?? OfRows(remark) ?? OfTariff(remark)
            ?? OfInstance(remark) ?? throw new UnreachableException($"{remark.GetType().Name} has no words.");
        return notice with { Message = About(remark.File, notice.Message), Path = notice.Path ?? remark.File?.Part };
    }

    private Notice? OfTimes(Remark remark) => remark switch
    {
        YearsMissing => Assumed("its dates have no year, and were given the horizon's."),
        YearsPadded(int year) => Assumed($"years such as {year % 100:0000} were read as {year}."),
        YearPlaceAssumed assumed => Assumed(YearPlace(assumed)),
        SwappedDates(bool back) => Assumed($"{Leaping}. Going by dateOrder, they were {(back ? "swapped back" : "kept")}."),
        OrderFromHorizon(var order) =>
            Overridable($"its dates were read as {Json.Name(order)}, since only then does it have data for the horizon", "dateOrder"),
        ForeignZone(var name, var offset) => Assumed(
            $"{Show(name)} is no name of {context.Zone.Id}'s clock, and was read "
            + (offset is null ? "on that clock all the same." : $"as {ZoneNames.Show(offset.Value)}.")),
        HeadedClockIgnored(var column, var used) => Assumed(
            $"{column} names another clock, but its times were read on the clock of {context.Zone.Id}, {ZoneNames.Show(used)}. "
            + "Check timeZone."),
        LayoutClock(var publisher, var offset) => Assumed(Layout(publisher, $"whose times are in {ZoneNames.Show(offset)}.")),
        LayoutStamps(var publisher, var stamps, var part) =>
            Overridable(Layout(publisher, $"in which each time is the {Json.Name(stamps)} of its interval"), part),
        StampsAssumed(var source, bool areEnds, var part) => Overridable(
            $"each time in {source} was read as the "
            + (areEnds ? "end of its interval" : "start of its interval, since the first is midnight in UTC"),
            part),
        StampsIgnored(var part, bool areReadings) =>
            Ignored($"it has {(areReadings ? "readings, each taken at its time" : "numbered periods")}, so {part} has no effect."),
        PeriodLength(var column, int minutes) => Assumed($"{column} was read as periods of {minutes} minutes, counted from midnight."),
        DayCountedThrough(var day) =>
            Assumed(Invariant($"the clocks change on {day:yyyy-MM-dd}, and its numbers were read as counting on through that day.")),
        TypicalDay => Assumed("its times have no date, so they are taken to hold on every day of the horizon."),
        UndatedArrivals => Assumed("arrivals with no date are taken to be within a day of the start."),
        UndatedTrips => Assumed("trips with no date are taken to run on every day of the horizon."),
        _ => null,
    };

    private Notice? OfRows(Remark remark) => remark switch
    {
        RowSkipped row => new(Skipped, $"{row.Place} was skipped: {Why(row)}."),
        MoreRowsSkipped(int named) => new(Skipped, $"more rows were skipped; only the first {named} are named."),
        GapFilled(var series, var from, var until, var how, var places) => new(
            Filled,
            $"the {series} from {Time(from, context)} to {Time(until, context)} is missing{Within(places)}, and was filled in {How(how)}."),
        StaysOutside(int kept, int leftOut, var from, var until) => new(
            kept == 0 ? NoVehicles : Outside,
            $"{kept} stays overlap the horizon. The other {leftOut}, between {Time(from, context)} and {Time(until, context)}, "
            + "were left out."),
        NoStays(bool hasRows) => new(NoVehicles, hasRows ? "none of its rows is a stay." : "it has headings but no rows."),
        TripsOutside(int kept, int cut, int leftOut) => new(
            Outside,
            $"{kept} trips overlap the horizon, of which {cut} were cut at its edge and keep all their energy. "
            + $"{leftOut} rows were left out."),
        TripJoined(var place, var kept) => Assumed($"the trip in {place} takes no time, so its energy was added to that in {kept}."),
        DistanceUnitAssumed(var column, var unit) => Overridable(
            $"the column {column} has no unit, and was read as "
            + (unit == DistanceUnit.Km ? "km" : "metres, since in km its trips would be faster than any road vehicle"),
            "tripDistanceUnit"),
        _ => null,
    };

    private string Why(RowSkipped row) => row.Cause switch
    {
        SkipCause.NoTime => $"{Show(row.Seen)} is not a time",
        SkipCause.NoArrival => $"its arrival {Show(row.Seen)} is not a time",
        SkipCause.NoDeparture => $"its departure {Show(row.Seen)} is not a time",
        SkipCause.NoDate => "it has no valid date",
        SkipCause.NoDateOrLength => "its date or its length cannot be read",
        SkipCause.SkippedByClock => $"the clock in {context.Zone.Id} skips its time",
        SkipCause.NoNumber => $"{Show(row.Seen)} is not a number",
        SkipCause.Repeat => $"it repeats {row.Seen}",
        SkipCause.NoVehicle => "it names no vehicle",
        SkipCause.NoCircuit => $"{Show(row.Seen)} is taken to be no circuit",
        SkipCause.EndsBeforeStart => "it ends before it begins",
        SkipCause.NoEnergy => row.Seen.Length == 0 ? "it has no energy" : $"its energy {Show(row.Seen)} is not a possible one",
        SkipCause.NoLength => "it does not end after it begins",
        _ => throw new UnreachableException(),
    };
}
