using System.Diagnostics;
using V2GService.Infrastructure.Import.Bytes;
using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Records;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;
using V2GService.Infrastructure.Import.Values;
using static V2GService.Domain.Faults;
using static V2GService.Infrastructure.Import.Instances.Phrases;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>Puts obstacles into words, each keyed by the part that settles it or else by its file.</summary>
internal static class RefusalWords
{
    private const int MostRivalsNamed = 10;
    private const string SetOrder = "Set dateOrder to dayFirst or monthFirst.";

    public static Fault Of(Obstacle obstacle, ImportContext context)
    {
        string text = OfFile(obstacle) ?? OfColumns(obstacle) ?? OfTimes(obstacle) ?? OfSeries(obstacle, context)
            ?? OfRecords(obstacle, context) ?? OfTariff(obstacle) ?? OfInstance(obstacle, context)
            ?? throw new UnreachableException($"{obstacle.GetType().Name} has no words.");
        string headings = obstacle.Headings is null ? "" : $" Its columns are {List(obstacle.Headings)}.";
        return new Fault((obstacle as Question)?.Part ?? obstacle.File!.Part, About(obstacle.File, text + headings));
    }

    private static string? OfFile(Obstacle obstacle) => obstacle switch
    {
        DamagedArchive => "it is a damaged archive or workbook, or is protected by a password. Save it again.",
        SeveralFiles(var names) => $"it holds {names.Length} files, and must hold one: {List(names)}.",
        NotText => "it is not a table. CSV, TSV, xlsx, JSON and XML can be read, also in a zip or gzip.",
        DamagedWorkbook => "it is damaged, protected by a password, or not an Excel workbook. Save it again as xlsx or CSV.",
        InvalidJson(var line) => $"it is not valid JSON{(line is null ? "" : $" at line {line}")}.",
        InvalidXml(int line) => $"it is not valid XML at line {line}. Entities that a DTD defines are not read.",
        XmlTooDeep(int most) => $"its elements are nested more than {most} deep.",
        NoElectricity => "it is a Green Button feed with no readings in W or Wh. Download the electricity meter's.",
        UnreadablePeriod(var start, var resolution) =>
            $"its period from {Show(start)} with the resolution {Show(resolution)} cannot be read. "
            + "It needs a start, an end and such as PT15M.",
        TooManyPoints(int most) => $"its periods have more than {most} points. Download a shorter time.",
        NoList => "it must hold a list of records, such as ACN-Data's _items, and has none or an empty one.",
        UnevenNem12Day(int row) => $"row {row} does not have one value for each interval that its 200 record names.",
        NoTable => "no table was found in it. It needs a row of headings, and rows with times under them.",
        SeveralSheets(var names, var given) => $"the sheets {List(names)} would all do. Set sheet to one of them"
            + (given is null ? "." : ", and join it by | to one that another file needs."),
        RivalTables rivals => "it has several tables that would do: "
            + string.Join("; ", rivals.Tables.Take(MostRivalsNamed).Select(Describe))
            + $". Set {rivals.Part} to such as {Show(rivals.Choices.First())}.",
        NoRows(var filter) => filter is null ? "it has headings but no rows." : $"no row has {Rows(filter)}.",
        NoSuchRows(_, var column, var wanted, var present) =>
            $"no row has {Show(wanted)} in {column}. {(present.Length == 0 ? "It has no rows." : $"Its values are {List(present)}.")}",
        MalformedFilter(_, var text) => $"{Show(text)} is not allowed: it must be such as Name=North.",
        _ => null,
    };

    private static string Describe((int Number, int Row, string[] Names) table) =>
        $"{table.Number}, from row {table.Row}, has {List(table.Names.Where(name => name.Length > 0))}";

    private static string? OfColumns(Obstacle obstacle) => obstacle switch
    {
        NoSuchColumn(_, var name, int matches) => $"{(matches == 0 ? "no column is" : "several columns are")} headed {Show(name)}.",
        ColumnLacking(var role) => $"no column looks like the {role.Name}. "
            + (role.Part == obstacle.File!.Part ? $"Head one {Show(role.Name)}." : $"Set {role.Part} to the right one."),
        RivalColumns(var role, var rivals) => $"the {role.Name} could be {string.Join(" or ", rivals.Take(MostRivalsNamed))}. "
            + (role.Part == obstacle.File!.Part ? "Keep one of them." : $"Set {role.Part} to one of them."),
        AmountLacksUnit(var part, var column, var quantity) => $"the column {column} has no unit of {Json.Name(quantity)}. "
            + $"Set {part} to {string.Join(", ", Unit.All.Where(each => each.Quantity == quantity).Select(each => each.Name))}.",
        SeriesLacksUnit(var series, var column) => $"the {(column is null ? series.Role.Name : $"column {column}")} " + LackOfUnit(series),
        KindAgainstUnit(var part, var column, var unit, var meant) =>
            $"{column} is in {unit.Name}, which is no {Json.Name(meant)}. Set {part} to {Json.Name(unit.Quantity)}.",
        OpenSocUnit(var column) => $"{column} seems to be in per cent, but is mostly below 1. Set socUnit to percent or share.",
        PowerPlusEnergy(var part) => $"a power and an energy cannot be added up. Set {part} to columns of one kind.",
        _ => null,
    };

    private static string LackOfUnit(SeriesParts series) => series.Rate is { } rate
        ? $"has no unit per kWh or MWh. Set {series.UnitPart} to such as {rate.Examples}."
        : $"has no unit. Set {series.UnitPart} to W, kW, MW or GW, or to Wh, kWh, MWh or GWh for energies.";

    private static string? OfTimes(Obstacle obstacle) => obstacle switch
    {
        NoTimeColumn(var part) =>
            $"no column holds times. Set {part} to one of Unix times or numbered hours, or write times such as 2019-04-17 06:00.",
        NoTimes(var source) => $"no row has a time in {source}.",
        PeriodsFillNoDay(var column, int count) =>
            $"{column} counts {count} periods, which make no whole day. Give whole days, or times.",
        DaysWithoutDates => "its times run over several days but have no dates. Add a date column, or keep one day.",
        TooManyRepeats(int rows) => $"its {rows} rows are too many to repeat on every day of the horizon. Change start and end.",
        OpenDateOrder(HasHorizon: true) =>
            $"its dates could have the day or the month first, and the horizon does not settle which. {SetOrder}",
        OpenDateOrder => $"its dates could have the day or the month first. {SetOrder} Or set start.",
        MixedDateOrders => $"some dates have the day first and some the month. {SetOrder}",
        DatesSeemSwapped => $"{Leaping}. Set dateOrder to dayFirst to swap them back, or to monthFirst to keep them.",
        OpenStamps(var part, var source, bool areUneven) =>
            (areUneven ? $"its energies have uneven times in {source}" : $"its times in {source} begin one interval past midnight")
            + $", and nothing says if each is the start or the end of its interval. Set {part} to start or end.",
        OpenYearPlace(var assumed) => YearPlace(assumed),
        _ => null,
    };

    private static string? OfSeries(Obstacle obstacle, ImportContext context) => obstacle switch
    {
        OpenDecimalMark(var example) =>
            $"in {Show(example)}, the mark could be for decimals or for thousands. Set decimalMark to point or comma.",
        OpenKind(var part, var column, bool resets) =>
            $"{Rising(column, resets)}, as a meter's readings do. Set {part} to reading, energy or power.",
        MixedUnits(var part, var place, var seen, var usual) =>
            $"{place} has {Show(seen)}, and other rows {usual.Name}. Choose rows with {part}.",
        RowsOfSeveralSeries several => "its rows belong to several series. "
            + string.Concat(several.Columns.Select(column => $"{column.Heading} has {List(column.Names)}. "))
            + $"Set {several.Part} to such as {Show(several.Choices.First())}. Values joined by | are added up, and * stands for all.",
        RatesNotAdded(var part, var series) => $"figures per kWh cannot be added up. Set {part} to one of {List(series)}.",
        SeriesInterleave => "the chosen series have different times, so they cannot be added up. Choose one of them.",
        ConflictingValues(var place, var other, var time) =>
            $"{place} and {other} give different values for {Time(time, context)}. Keep one series in the file, and check timeZone.",
        TooFewReadings(var role) => $"it has too few readings of {role.Name} to take their differences.",
        OnlyTotals(var series, bool areDaily) => $"it has one value of {series} for each {(areDaily ? "day" : "week or month")}. "
            + "Totals do not show how power runs through a day, so they make no curve. Export intervals of an hour or less.",
        TooFewRows(var series) => $"it has too few rows of {series} to tell their interval.",
        RowsTooClose(var series) => $"its rows of {series} are less than a second apart.",
        HorizonNotCovered lack => $"its {lack.Series} does not cover {Time(context.Start, context)} to {Time(context.End, context)}; "
            + $"gaps of up to an hour would be filled. {Covered(lack, context)}",
        _ => null,
    };

    private static string Covered(HorizonNotCovered lack, ImportContext context)
    {
        string runs = string.Join(", ", lack.Covered.Select(run => $"{Time(run.From, context)} to {Time(run.Until, context)}"));
        return runs.Length == 0 ? "It has no values." : $"It covers {runs}{(lack.HasMore ? " and more" : "")}. Change start and end.";
    }

    private static string? OfRecords(Obstacle obstacle, ImportContext context) => obstacle switch
    {
        StaysReversed(int reversed, int stays) =>
            $"{reversed} of its {stays} stays end before they begin. Check arrivalColumn, departureColumn and dateOrder.",
        DurationLacksUnit(var column) =>
            $"it has no departure, and the column {column} has no unit. Set durationUnit to seconds, minutes or hours.",
        NoStayHasEnergy(var column) => $"no row has an energy in {column} that can be read. Set energyColumn to a column that has.",
        UnreadableRequest(var place, var seen) => $"in {place}, {Show(seen)} is not an energy. Correct it, or leave it blank.",
        DistancesNeedConsumption(var column) => $"it has distances in {column}. Set kwhPerKm to what the vehicles use.",
        FaultyTrip(var place, TripFault.NoDate) => $"{place} has no valid date.",
        FaultyTrip(var place, TripFault.NoVehicle) => $"{place} names no vehicle.",
        FaultyTrip(var place, _) => $"{place} does not return after it departs.",
        UnusableTripEnergy(var place, null) => $"{place} has neither an energy nor a distance.",
        UnusableTripEnergy(var place, { } seen) => $"{place} has {Show(seen)}, which no trip can use.",
        TooManyTrips => $"it has more than {InstanceSize.MostTrips} trips in the horizon. Change start and end.",
        TripWithoutStay(var row, > 1 and int stays, _) =>
            $"{row.Place} is a trip of {Show(row.Vehicle)}, which the vehicles file lists {stays} times.",
        TripWithoutStay(var row, _, IsKnown: true) =>
            $"{row.Place} lies within no stay that the vehicles file has for {Show(row.Vehicle)}.",
        TripWithoutStay(var row, _, _) =>
            $"{row.Place} is a trip of {Show(row.Vehicle)}, which the vehicles file does not have in the horizon.",
        TripsOverlap(var earlier, var row) =>
            $"{earlier} and {row.Place} both have {Show(row.Vehicle)} away at {Time(row.Trip.Departure, context)}.",
        UnreadableLimit(var place, var seen) => $"in {place}, {Show(seen)} is not a number.",
        UnnamedCircuit(var place) => $"{place} names no circuit.",
        _ => null,
    };

    private static string? OfTariff(Obstacle obstacle) => obstacle switch
    {
        NoTariff => "it has no energyratestructure. It must be a tariff as the OpenEI URDB API gives it.",
        OpenTariff(var tariffs, bool noneMatches) =>
            (noneMatches ? "none of its tariffs meets the conditions. It has " : $"it holds {tariffs.Length} tariffs that would do: ")
            + string.Join("; ", tariffs.Take(MostRivalsNamed).Select(each => $"number {each.Number} {List(each.Fields)}".Trim()))
            + $". Set tariffWhere to such as number={tariffs[0].Number}, or to fields, as in name=A-1*;startdate=2024*.",
        UnpricedEnergy(int period) =>
            $"period {period} of its energyratestructure has no rate, and lies in the horizon. Give it one, or send prices for energy.",
        CurrenciesDiffer(var drawn, var fedBack) =>
            $"its prices are in {fedBack}, and those of energy drawn in {drawn}. Give both in one currency.",
        NoTier(var path) => $"{path} must be a tier with a rate.",
        NoTariffNumber(var path, var seen) => $"{path} is {Show(seen)}, and must be a number.",
        NoTariffList(var path, var length) => $"{path} must be a list{(length is null ? "" : $" of {length} entries")}.",
        NoTariffPeriod(var path, var seen, int periods) => $"{path} is {Show(seen)}, and must be a period from 0 to {periods - 1}.",
        _ => null,
    };

    private static string? OfInstance(Obstacle obstacle, ImportContext context) => obstacle switch
    {
        NoSharedDay(var files) =>
            $"No whole day is covered by all files: {string.Join("; ", files.Select(file => Range(file, context)))}. Set start and end.",
        NothingToScale(double requested, double baseKwh) =>
            $"The load cannot be scaled to a share: in the horizon, vehicles request {Show(requested)} kWh and the base load "
            + $"is {Show(baseKwh)} kWh. Both must be above 0.",
        NoVehicleHasCircuit => "No vehicle has a circuit. Set circuitColumn to the column of the vehicles file that names them.",
        UnlistedCircuit(var id) => $"The vehicles file names the circuit {Show(id)}. List it, or set circuitImportLimitKw.",
        _ => null,
    };

    private static string Range(Coverage coverage, ImportContext context) => coverage.Content is { From: { } from, Until: { } until }
        ? $"the {coverage.File!.Part} file runs from {Time(from, context)} to {Time(until, context)}"
        : $"the {coverage.File!.Part} file has no values";
}
