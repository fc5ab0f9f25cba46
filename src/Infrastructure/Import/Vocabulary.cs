namespace V2GService.Infrastructure.Import;

/// <summary>What a column is for, and how its heading shows that.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Part">The part that names the column outright.</param>
/// <param name="Rank">How well a heading fits, lower being better; null if it does not.</param>
internal sealed record ColumnRole(string Name, string Part, Func<Heading, int?> Rank)
{
    public bool IsSeries => this == Vocabulary.Load || this == Vocabulary.Solar || this == Vocabulary.Price;
}

/// <summary>The usual words for columns, in English, German and French, and the roles that they make up.</summary>
internal static class Vocabulary
{
    /// <summary>A column that only says "import" or "electricity" ranks after any that names a load, and before gas or heat.</summary>
    private const int AfterLoadWords = 4, AfterElectricity = 8;

    /// <summary>Filled by <see cref="Words"/> as the lists below are made.</summary>
    public static readonly HashSet<string> Known = [];

    /// <summary>Words that leave a name plain.</summary>
    public static readonly string[] Neutral = Words(
        "actual real measured observed realised realized realisiert realisierte realisierter ist tatsachlich gemessen reel reelle "
            + "realise realisee mesuree "
        + "total totale gesamt summe aggregated avg average mean moyenne min mins minute value wert valeur base grid system site "
        + "electricity electric el netz strom "
        + "power leistung puissance generation production output erzeugung einspeisung in of the de du la le des der at on bei time date "
        + "datetime timestamp stamp "
        + "datum zeit uhrzeit zeitpunkt zeitstempel heure horodatage local utc gmt session transaction vorgang vorgangs lade charge "
        + "charging recharge plug object ev menge amount");

    public static readonly string[] Utc = Words("utc gmt");
    public static readonly string[] Forecast = Words(
        "forecast forecasted predicted prediction ahead expected estimated planned prognose prognostizierte prognostizierter vorhersage "
            + "prevision previsions prevue");
    public static readonly string[] Hour = Words("hour hr he stunde heure hora uur");
    public static readonly string[] Period = Words("period periode periodo interval intervall sp");
    public static readonly string[] UnitWords = Words("unit units uom einheit unite eenheid unidad");
    public static readonly string[] Source = Words("meter sensor entity device channel register name ean nmi mpan code");
    public static readonly string[] ClockFlag = Words("dst flag");
    public static readonly string[] Reading = Words("reading readings cumulative cumulated counter index stand kumuliert releve lifetime");
    public static readonly string[] Settlement = Words("settlement");
    public static readonly string[] Zone = Words("zone");
    public static readonly string[] Time = Words(
        "time date datetime timestamp datum zeit zeitpunkt zeitstempel heure horodatage horodate epoch unix");

    private static readonly string[] PlugIn = Words(
        "arrival arrive arrives arrived connection connect connected plugin ankunft ankunfts angesteckt ansteck anstecken einsteck "
            + "arrivee branchement connexion");
    private static readonly string[] PlugOut = Words(
        "departure depart departs departed leave disconnection disconnect disconnected plugout unplug unplugged abfahrt abfahrts "
            + "abgesteckt absteck abstecken debranchement deconnexion");
    public static readonly string[] Begin =
    [
        .. Words("start started starts starting begin beginning from initial beginn anfang anfangs von debut demarrage initiale"),
        .. PlugIn,
    ];
    private static readonly string[] Plug = Words("plug plugged");
    private static readonly string[] Out = Words("out");

    public static readonly string[] Finish =
    [
        .. Words("end ended ends ending stop stopped finish finished until to final ende bis fin finale"), .. PlugOut,
    ];

    private static readonly string[] LoadWords = Words(
        "load demand consumption usage last lastgang verbrauch bezug bedarf consommation charge demande conso consumo verbruik");
    private static readonly string[] Drawn = Words("import offtake afname");
    private static readonly string[] Electric = Words("electricity electric");
    private static readonly string[] Fuel = Words("gas heat steam water fuel warme");
    private static readonly string[] Created = Words("created erstellt");
    private static readonly string[] SolarWords = Words(
        "solar pv photovoltaic photovoltaics photovoltaik fotovoltaik solaire photovoltaique");
    private static readonly string[] Net = Words("net residual residuelle nette netto");
    private static readonly string[] NotASeries = Words(
        "price cost preis kosten prix cout tariff pumped storage response capacity installed irradiance radiation factor kvar kvarh "
            + "reactive");
    private static readonly string[] Energy = Words(
        "energy delivered consumed consumption charged dispensed volume usage energie verbrauch geladen geladene menge consommation "
            + "consommee livree delivree");
    private static readonly string[] Asked = Words(
        "requested request needed required demand demanded desired angefordert angeforderte gewunscht gewunschte wunsch bedarf demandee "
            + "demande souhaitee");
    private static readonly string[] Battery = Words("battery batterie akku");
    private static readonly string[] Size = Words("capacity size kapazitat kapazitaet grosse groesse capacite taille");
    private static readonly string[] Charge = Words("soc state level zustand stand etat niveau");
    private static readonly string[] Power = Words("power leistung puissance");
    private static readonly string[] Limit = Words("min max minimum maximum maximale rated");
    private static readonly string[] NotEnergy = Words(
        "price cost fee preis kosten prix cout tariff per pro par miles km minutes meter zahler compteur savings");
    private static readonly string[] Discharge = Words("discharge discharging entlade decharge");
    private static readonly string[] Length = Words("duration dauer duree");
    private static readonly string[] NotTheStay = Words("charging lade idle inactivite inactive");
    public static readonly string[] Identifier = Words("id identifier nr no number nummer numero identifiant");
    private static readonly string[] StayWords = Words("session transaction vorgang vorgangs sitzung sitzungs");
    private static readonly string[] VehicleWords = Words("vehicle fahrzeug vehicule ev object");
    private static readonly string[] Personal = Words(
        "user driver customer card rfid tag account nutzer benutzer kunde kunden utilisateur client badge");
    private static readonly string[] EvseWord = Words("evse");
    private static readonly string[] FleetWords = Words("bus van truck car plate vin wagen kennzeichen immatriculation");
    private static readonly string[] NameWords = Words("name nom bezeichnung");
    private static readonly string[] Kind = Words("type typ model modell modele make");
    private static readonly string[] Back = Words("return returns returned back ruckkehr rueckkehr retour");
    public static readonly string[] Kilometres = Words("km kilometer kilometers kilometre kilometres");
    private static readonly string[] Far = Words("distance mileage strecke distanz entfernung");
    private static readonly string[] NotADistance = Words("per pro par odometer stand range reichweite autonomie");
    private static readonly string[] CircuitWords = Words("circuit feeder panel stromkreis abgang verteiler");
    private static readonly string[] Above = Words("parent upstream fed ubergeordnet ubergeordneter amont");
    private static readonly string[] Import = Words("import bezug soutirage");
    private static readonly string[] Export = Words("export einspeisung einspeise injection");
    private static readonly string[] Rating = Words("limit rating grenze limite");
    private static readonly string[] PriceWords = Words("price prices preis preise prix tariff tarif rate lmp");

    public static readonly string[] Miles = ["mi", "mile", "miles"];
    public static readonly string[] Metres = ["m", "meters", "metres"];

    /// <summary>Words that name a role, or that leave a name plain.</summary>
    private static readonly string[] Unqualifying =
    [
        .. Neutral, .. LoadWords, .. SolarWords, .. Forecast, .. Begin, .. Finish, .. Energy, .. Asked,
        .. Battery, .. Size, .. Charge, .. Length, .. Identifier, .. Out,
    ];

    public static ColumnRole Load { get; } = new("load", "loadColumn", heading =>
        heading.Has(SolarWords) || !IsSeries(heading) ? null
        : heading.Has(LoadWords) ? SeriesRank(heading) + (heading.Has(Fuel) && !heading.Has(Electric) ? AfterElectricity : 0)
        : heading.Has([.. Drawn, .. Electric]) && !heading.Has(Export) && heading.Unit is not null ? AfterLoadWords + SeriesRank(heading)
        : null);

    public static ColumnRole Solar { get; } = new(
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

    public static ColumnRole Duration { get; } = new(
        "duration", "departureColumn", heading => !heading.Has(Length) ? null : heading.Has(NotTheStay) ? 1 : 0);

    public static ColumnRole Delivered { get; } = new("energy delivered", "energyColumn", heading =>
        !IsEnergy(heading) || heading.Has([.. Asked, .. Battery, .. Size, .. Charge, .. Begin, .. Finish, .. Limit, .. Discharge]) ? null
        : heading.Has(Energy) ? 0
        : heading.Unit?.Quantity == Quantity.Energy ? 1
        : null);

    public static ColumnRole Requested { get; } = new(
        "energy asked for", "requestedColumn", heading => IsEnergy(heading) && heading.Has(Asked) && !heading.Has(Charge) ? 0 : null);

    public static ColumnRole Capacity { get; } = new("battery size", "capacityColumn", heading =>
        !IsEnergy(heading) || heading.Has([.. Begin, .. Finish, .. Charge]) ? null
            : heading.Has(Size) ? 0
            : heading.Has(Battery) && heading.Unit is not null ? 1
            : null);

    public static ColumnRole StartCharge { get; } = new("charge on arrival", "socColumn", heading =>
        heading.Has(Finish) || heading.Has(Asked) || heading.Has(Limit) || heading.Has(NotEnergy) ? null
        : IsCharge(heading) ? (heading.Has(Begin) ? 0 : 1)
        : heading.Has(PlugIn) && heading.Unit?.Quantity == Quantity.Energy ? 0
        : null);

    public static ColumnRole EndCharge { get; } = new(
        "charge on departure", "endSocColumn", heading => IsCharge(heading) && heading.Has(Finish) && !heading.Has(Asked) ? 0 : null);

    public static ColumnRole ChargingPower { get; } = new("charging power", "powerColumn", heading =>
        heading.Has(Discharge) || heading.Has(["avg", "average", "mean", "moyenne"]) || !IsPower(heading) ? null
        : heading.Has(Limit) ? 0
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
        heading.Has(Export) ? null : heading.Has(Import) ? 0 : heading.Has([.. Rating, .. Limit, .. Size]) ? 1 : null);

    public static ColumnRole ExportLimit { get; } = new("export limit", "circuits", heading => heading.Has(Export) ? 0 : null);

    public static ColumnRole Price { get; } = new("price", "priceColumn", heading =>
        heading.Has(Export) ? null : heading.Has(PriceWords) ? 0 : PriceUnit.NamesMoney(heading) ? 1 : null);

    /// <summary>The name by which a duty roster knows a vehicle.</summary>
    public static ColumnRole FleetVehicle { get; } = new("vehicle", "idColumn", heading =>
        heading.Unit is not null || heading.Has([.. Personal, .. Kind, .. Time, .. Battery, .. Size, .. Charge]) ? null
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

    /// <summary>Whether a heading has a word beyond those that any role here knows and those that all its rivals have too.</summary>
    public static bool IsQualified(Heading heading, IEnumerable<string> shared) =>
        heading.Words.Except(shared).Except(Unqualifying)
            .Any(word => !char.IsDigit(word[0]) || !heading.Has(["min", "mins", "minute"]));

    /// <summary>Whether what stands in a list's column of names is a sum's label, or no name at all.</summary>
    public static bool IsNoName(string name) =>
        !name.Any(char.IsLetterOrDigit) || Heading.Plain(name).TrimEnd(':') is "total" or "totals" or "sum" or "summe" or "gesamt";

    public static bool IsSeries(Heading heading) => !heading.Has(NotASeries) && heading.Unit?.Quantity != Quantity.Share;

    private static int? BareName(Heading heading) => heading.Words.Count == 1 && heading.Has([.. Identifier, .. NameWords]) ? 2 : null;

    private static int SeriesRank(Heading heading) => (heading.Has(Forecast) ? 2 : 0) + (heading.Has(Net) ? 1 : 0);

    private static bool IsPower(Heading heading) => heading.Unit is { } unit ? unit.Quantity == Quantity.Power : heading.Has(Power);

    private static bool IsEnergy(Heading heading) =>
        heading.Unit?.Quantity is null or Quantity.Energy && !heading.Has(NotEnergy) && !heading.Has(Length);

    private static bool IsCharge(Heading heading) =>
        heading.Words.Contains("soc") || (heading.Has(Charge) && heading.Has([.. Battery, "charge", "lade"]))
            || (heading.Has(Battery) && heading.Unit?.Quantity == Quantity.Share);

    private static string[] Words(string list)
    {
        string[] words = list.Split(' ');
        Known.UnionWith(words);
        return words;
    }
}
