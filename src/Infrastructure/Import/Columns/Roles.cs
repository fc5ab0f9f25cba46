using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;
using static V2GService.Infrastructure.Import.Tables.Vocabulary;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>What columns are for, and how their headings show that.</summary>
internal static class Roles
{
    /// <summary>A column that only says "import" or "electricity" ranks after any that names a load, and before gas or heat.</summary>
    private const int AfterLoadWords = 4, AfterElectricity = 8;

    private const int AfterExportPrices = 2;

    public static ColumnRole Load { get; } = Series("load", "loadColumn", heading =>
        heading.Has(SolarWords) || !IsSeries(heading) ? null
        : heading.Has(LoadWords) ? SeriesRank(heading) + (IsFuel(heading) || IsFedBack(heading) ? AfterElectricity : 0)
        : heading.Has([.. Drawn, .. Electric]) && !IsFedBack(heading) && heading.Unit is not null ? AfterLoadWords + SeriesRank(heading)
        : null);

    public static ColumnRole Solar { get; } = Series(
        "solar", "solarColumn", heading => heading.Has(SolarWords) && IsSeries(heading) ? SeriesRank(heading) : null);

    /// <summary>Plugging in counts before the start of charging.</summary>
    public static ColumnRole Arrival { get; } = new("arrival", "arrivalColumn", heading =>
        heading.Has(Finish) || heading.Has(Out) ? null : heading.Has(PlugIn) || heading.Has(Plug) ? 0 : heading.Has(Begin) ? 1 : null);

    /// <summary>A session's record is mostly made when it begins.</summary>
    public static ColumnRole Creation { get; } = Arrival with { Rank = heading => heading.Has(Created) ? 0 : null };

    public static ColumnRole Departure { get; } = new("departure", "departureColumn", heading =>
        heading.Has(Asked) || heading.Has(Forecast) ? null
            : heading.Has(PlugOut) || (heading.Has(Plug) && heading.Has(Out)) ? 0
            : heading.Has(Finish) ? 1
            : null);

    /// <summary>A heading such as "Charging time" is a length only where the log has no departure.</summary>
    public static ColumnRole Duration { get; } = new("duration", "departureColumn", heading =>
        heading.Unit is not null || heading.Has(["start", "begin", "date"]) ? null
        : heading.Has(Length) || (heading.Words.Contains("time") && heading.Has(Occupied)) ? (heading.Has(NotTheStay) ? 1 : 0)
        : heading.Words.Contains("stay") ? 0
        : null);

    public static ColumnRole Delivered { get; } = new("energy delivered", "energyColumn", heading =>
        !IsEnergy(heading) || IsNeed(heading)
        || heading.Has([.. Asked, .. BatteryWords, .. Size, .. Charge, .. Begin, .. Finish, .. Extreme, .. Discharge]) ? null
        : heading.Has(Energy) ? 0
        : heading.Unit?.Quantity == Quantity.Energy ? 1
        : null);

    public static ColumnRole Requested { get; } = new("energy asked for", "requestedColumn", heading =>
        IsEnergy(heading) && heading.Has(Asked) && !heading.Has(Charge) && !IsNeed(heading) ? 0 : null);

    public static ColumnRole Capacity { get; } = new("battery size", "capacityColumn", heading =>
        !IsEnergy(heading) || IsNeed(heading) || heading.Has([.. Begin, .. Finish, .. Charge]) ? null
            : heading.Has(Size) ? 0
            : heading.Has(BatteryWords) && heading.Unit is not null ? 1
            : null);

    public static ColumnRole StartCharge { get; } = new("charge on arrival", "socColumn", heading =>
        heading.Has(Finish) || heading.Has(Asked) || heading.Has(Extreme) || heading.Has(NotEnergy) || IsNeed(heading) ? null
        : IsCharge(heading) ? (heading.Has(Begin) ? 0 : 1)
        : heading.Has(PlugIn) && heading.Unit?.Quantity == Quantity.Energy ? 0
        : null);

    public static ColumnRole EndCharge { get; } = new("charge on departure", "endSocColumn", heading =>
        IsCharge(heading) && heading.Has(Finish) && !heading.Has(Asked) && !IsNeed(heading) ? 0 : null);

    public static ColumnRole ReadyCharge { get; } = new("ready charge", "readyColumn", heading =>
        heading.Has(Ready) && (IsCharge(heading) || heading.Unit?.Quantity is Quantity.Energy or Quantity.Share) ? 0 : null);

    public static ColumnRole ReadyTime { get; } = new("time of the ready charge", "readyByColumn", heading =>
        heading.Has(Ready) && ReadyCharge.Rank(heading) is null ? 0 : null);

    /// <summary>A state of charge on departure is what was logged, unless its heading asks for it.</summary>
    public static ColumnRole TargetCharge { get; } = new("least charge on departure", "targetColumn", heading =>
        heading.Has([.. Ready, .. Worth, .. Begin, .. NotEnergy, "max", "maximum"]) ? null
        : heading.Has([.. Target, .. Asked]) && IsCharge(heading) ? 0
        : heading.Has(Energy) || heading.Has(Asked) ? null
        : heading.Has(Target) && heading.Unit?.Quantity is Quantity.Energy or Quantity.Share ? 0
        : heading.Has(PlugOut) && (heading.Has(["min", "minimum"]) ? IsCharge(heading) || HasKwh(heading) : IsOnlyKwh(heading)) ? 1
        : null);

    public static ColumnRole StoredWorth { get; } = new("worth of a kWh", "worthColumn", heading => heading.Has(Worth) ? 0 : null);

    public static ColumnRole Precedence { get; } = new(
        "priority (higher first)", "priorityColumn", heading => heading.Has(Priority) ? 0 : null);

    /// <summary>Only a heading that says no more. "Session count" and "Vehicle number" mean something else.</summary>
    public static ColumnRole Headcount { get; } = new("number of identical vehicles", "countColumn", heading =>
        (heading.Has(HowMany) || heading.Words.IsSupersetOf(["number", "of"]))
        && heading.Words.IsSubsetOf([.. HowMany, .. Fleet, "number"]) ? 0 : null);

    public static ColumnRole IsBackup { get; } = new(
        "backup", "backupColumn", heading => heading.Has(Backup) && heading.Unit is null ? 0 : null);

    public static ColumnRole UsedLines { get; } = new("lines", "linesColumn", heading => heading.Has(Lines) ? 0 : null);

    public static ColumnRole NamedLine { get; } = UsedLines with { Rank = heading => heading.Has([.. Line, .. Phases]) ? 0 : null };

    public static ColumnRole PhaseCount { get; } = new("number of phases", "phasesColumn", heading => heading.Has(Phases) ? 0 : null);

    public static ColumnRole PhaseWord { get; } = PhaseCount with { Rank = heading => heading.Has(Line) ? 0 : null };

    public static ColumnRole ChargingPower { get; } = new("charging power", "powerColumn", heading =>
        heading.Has(Discharge) || heading.Has(["avg", "average", "mean", "moyenne"]) || !IsPower(heading) ? null
        : heading.Has(Extreme) ? 0
        : 1);

    /// <summary>Never a column that names a person.</summary>
    public static ColumnRole Id { get; } = new("id", "idColumn", heading =>
        heading.Has(Personal) || !heading.Has(Identifier) ? null
            : heading.Has(StayWords) ? 0
            : heading.Words.Count == 1 ? 1
            : heading.Has(VehicleWords) && heading.Words.Contains("id") ? 2
            : null);

    public static ColumnRole Evse { get; } = new("EVSE", "", heading => heading.Has(EvseWord) ? 0 : null);

    public static ColumnRole Circuit { get; } = new("circuit", "circuitColumn", heading =>
        heading.Has(CircuitWords) && !heading.Has([.. Above, .. Rating, .. Kind]) && heading.Unit is null ? 0 : null);

    public static ColumnRole ListedCircuit { get; } = new("circuit", "circuits", heading => Circuit.Rank(heading) ?? BareName(heading));

    public static ColumnRole ParentCircuit { get; } = new("parent", "circuits", heading => heading.Has(Above) ? 0 : null);

    public static ColumnRole ImportLimit { get; } = new("import limit", "circuits", heading =>
        heading.Has(ExportWords) || IsCurrent(heading) ? null
        : heading.Has(ImportWords) ? 0
        : heading.Has([.. Rating, .. Extreme, .. Size]) ? 1
        : null);

    public static ColumnRole ExportLimit { get; } = new("export limit", "circuits", heading => heading.Has(ExportWords) ? 0 : null);

    public static ColumnRole MaxAmps { get; } = new("most current on a line", "circuits", heading =>
        IsCurrent(heading) && !heading.Has(ExportWords) ? 0 : null);

    public static ColumnRole Price { get; } = Series("price", "priceColumn", heading => IsFedBack(heading) ? null : PriceRank(heading));

    /// <summary>Beside the price of energy drawn, only a heading that says so will do.</summary>
    public static ColumnRole ExportPrice { get; } = Series(
        "export price", "exportPriceColumn", heading => IsFedBack(heading) ? PriceRank(heading) : null);

    /// <summary>In a file of its own, any price that is not named as that of energy drawn.</summary>
    public static ColumnRole OwnExportPrice { get; } = ExportPrice with
    {
        Rank = heading => ExportPrice.Rank(heading) ?? (heading.Has(Drawn) ? null : AfterExportPrices + PriceRank(heading)),
    };

    public static ColumnRole Carbon { get; } = Series("carbon intensity", "carbonColumn", heading =>
        heading.Unit?.Quantity == Quantity.Share ? null
        : CarbonUnit.Of(heading) is not null || heading.Has(CarbonWords) ? SeriesRank(heading)
        : null);

    /// <summary>The name by which a duty roster knows a vehicle.</summary>
    public static ColumnRole FleetVehicle { get; } = new("vehicle", "idColumn", heading =>
        heading.Unit is not null || heading.Has([.. Personal, .. Kind, .. Time, .. BatteryWords, .. Size, .. Charge]) ? null
        : heading.Has([.. VehicleWords, .. FleetWords]) ? (heading.Has(Identifier) || heading.Words.Count == 1 ? 0 : 1)
        : BareName(heading));

    public static ColumnRole TripVehicle { get; } = FleetVehicle with { Part = "tripVehicleColumn" };

    public static ColumnRole TripDeparture { get; } = new("departure", "tripDepartureColumn", heading =>
        heading.Has([.. Back, .. PlugIn]) ? null : heading.Has(PlugOut) ? 0 : heading.Has([.. Begin, .. Out]) ? 1 : null);

    public static ColumnRole TripReturn { get; } = new("return", "tripReturnColumn", heading =>
        heading.Has(PlugOut) ? null : heading.Has(Back) ? 0 : heading.Has(PlugIn) ? 1 : heading.Has(Finish) ? 2 : null);

    public static ColumnRole TripEnergy { get; } = new(
        "energy used", "tripEnergyColumn", heading => Delivered.Rank(heading) ?? Requested.Rank(heading));

    public static ColumnRole TripDistance { get; } = new("distance", "tripDistanceColumn", heading =>
        heading.Unit is null && !heading.Has(NotADistance) && heading.Has([.. Far, .. Kilometres, .. Miles]) ? 0 : null);

    /// <summary>A tariff is a price, unless it names the register of a load.</summary>
    public static bool IsSeries(Heading heading) => !heading.Has(NotASeries) && heading.Unit?.Quantity != Quantity.Share
        && (!heading.Has(TariffWord) || (heading.Has([.. LoadWords, .. Drawn, .. Electric]) && PriceUnit.MoneyIn(heading).Length == 0));

    public static bool IsFuel(Heading heading) => heading.Has(Fuel) && !heading.Has(Electric);

    public static bool IsFedBack(Heading heading) =>
        heading.Has([.. ExportWords, .. FedBack]) || (heading.Words.Contains("feed") && heading.Words.Contains("in"));

    private static ColumnRole Series(string name, string part, Func<Heading, int?> rank) => new(name, part, rank) { IsSeries = true };

    private static int? PriceRank(Heading heading) => heading.Has(PriceWords) ? 0 : PriceUnit.NamesMoney(heading) ? 1 : null;

    private static int? BareName(Heading heading) => heading.Words.Count == 1 && heading.Has([.. Identifier, .. NameWords]) ? 2 : null;

    private static int SeriesRank(Heading heading) => (heading.Has(Forecast) ? 2 : 0) + (heading.Has(Net) ? 1 : 0);

    private static bool IsNeed(Heading heading) => heading.Has([.. Ready, .. Worth]) || TargetCharge.Rank(heading) is not null;

    private static bool IsCurrent(Heading heading) => heading.Unit is null
        && (heading.Has(Amperes) || (heading.Has(["a", "current"]) && heading.Has([.. Rating, .. Extreme, .. Size, .. ImportWords]))
            || heading.Words.IsSupersetOf(["current", "a"]));

    private static bool HasKwh(Heading heading) => heading.Unit?.Quantity == Quantity.Energy;

    private static bool IsOnlyKwh(Heading heading) => HasKwh(heading) && heading.Words.Count == 1;

    private static bool IsPower(Heading heading) =>
        heading.Unit is { } unit ? unit.Quantity == Quantity.Power : heading.Has(Power) && !heading.Has(Energy);

    private static bool IsEnergy(Heading heading) =>
        heading.Unit?.Quantity is null or Quantity.Energy && !heading.Has(NotEnergy) && !heading.Has(Length);

    private static bool IsCharge(Heading heading) =>
        heading.Words.Contains("soc") || (heading.Has(Charge) && heading.Has([.. BatteryWords, "charge", "lade"]))
            || (heading.Has(BatteryWords) && heading.Unit?.Quantity == Quantity.Share);
}
