using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>The usual words for columns, in English, German and French.</summary>
internal static class Vocabulary
{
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
    public static readonly string[] Source = Words("meter sensor entity device channel register name ean nmi mpan code table");
    public static readonly string[] ClockFlag = Words("dst flag");
    public static readonly string[] Reading = Words("reading readings cumulative cumulated counter index stand kumuliert releve lifetime");
    public static readonly string[] Settlement = Words("settlement");
    public static readonly string[] Zone = Words("zone");
    public static readonly string[] Time = Words(
        "time date datetime timestamp datum zeit zeitpunkt zeitstempel heure horodatage horodate epoch unix");

    public static readonly string[] PlugIn = Words(
        "arrival arrive arrives arrived connection connect connected plugin ankunft ankunfts angesteckt ansteck anstecken einsteck "
            + "arrivee branchement connexion");
    public static readonly string[] PlugOut = Words(
        "departure depart departs departed leave disconnection disconnect disconnected plugout unplug unplugged abfahrt abfahrts "
            + "abgesteckt absteck abstecken debranchement deconnexion");
    public static readonly string[] Begin =
    [
        .. Words("start started starts starting begin beginning from initial beginn anfang anfangs von debut demarrage initiale"),
        .. PlugIn,
    ];
    public static readonly string[] Plug = Words("plug plugged");
    public static readonly string[] Out = Words("out");

    public static readonly string[] Finish =
    [
        .. Words("end ended ends ending stop stopped finish finished until to final ende bis fin finale"), .. PlugOut,
    ];

    public static readonly string[] LoadWords = Words(
        "load demand consumption usage last lastgang verbrauch bezug bedarf consommation charge demande conso consumo verbruik");
    public static readonly string[] Drawn = Words("import offtake afname");
    public static readonly string[] Electric = Words("electricity electric");
    public static readonly string[] Fuel = Words("gas heat steam water fuel warme");
    public static readonly string[] Created = Words("created erstellt");
    public static readonly string[] SolarWords = Words(
        "solar pv photovoltaic photovoltaics photovoltaik fotovoltaik solaire photovoltaique");
    public static readonly string[] Net = Words("net residual residuelle nette netto");
    public static readonly string[] TariffWord = Words("tariff");
    public static readonly string[] NotASeries = Words(
        "price cost preis kosten prix cout pumped storage response capacity installed irradiance radiation factor kvar kvarh "
            + "reactive");
    public static readonly string[] Energy = Words(
        "energy delivered consumed consumption charged dispensed volume usage energie verbrauch geladen geladene menge consommation "
            + "consommee livree delivree");
    public static readonly string[] Asked = Words(
        "requested request needed required demand demanded desired angefordert angeforderte gewunscht gewunschte wunsch bedarf demandee "
            + "demande souhaitee");
    public static readonly string[] BatteryWords = Words("battery batterie akku");
    public static readonly string[] Size = Words("capacity size kapazitat kapazitaet grosse groesse capacite taille");
    public static readonly string[] Charge = Words("soc state level zustand stand etat niveau");
    public static readonly string[] Power = Words("power leistung puissance");
    public static readonly string[] Extreme = Words("min max minimum maximum maximale rated");
    public static readonly string[] NotEnergy = Words(
        "price cost fee preis kosten prix cout tariff per pro par miles km minutes meter zahler compteur savings");
    public static readonly string[] Discharge = Words("discharge discharging entlade decharge");
    public static readonly string[] Length = Words("duration dauer duree durata duracion duur");
    public static readonly string[] NotTheStay = Words("charging lade idle inactivite inactive");
    public static readonly string[] Identifier = Words("id identifier nr no number nummer numero identifiant");
    public static readonly string[] StayWords = Words("session transaction vorgang vorgangs sitzung sitzungs");
    public static readonly string[] VehicleWords = Words("vehicle fahrzeug vehicule ev object");
    public static readonly string[] Personal = Words(
        "user driver customer card rfid tag account nutzer benutzer kunde kunden utilisateur client badge");
    public static readonly string[] EvseWord = Words("evse");
    public static readonly string[] FleetWords = Words("bus van truck car plate vin wagen kennzeichen immatriculation");
    public static readonly string[] NameWords = Words("name nom bezeichnung");
    public static readonly string[] Kind = Words("type typ model modell modele make");
    public static readonly string[] Back = Words("return returns returned back ruckkehr rueckkehr retour");
    public static readonly string[] Kilometres = Words("km kilometer kilometers kilometre kilometres");
    public static readonly string[] Far = Words("distance mileage strecke distanz entfernung");
    public static readonly string[] NotADistance = Words("per pro par odometer stand range reichweite autonomie");
    public static readonly string[] CircuitWords = Words("circuit feeder panel stromkreis abgang verteiler");
    public static readonly string[] Above = Words("parent upstream fed ubergeordnet ubergeordneter amont");
    public static readonly string[] ImportWords = Words("import bezug soutirage");
    public static readonly string[] ExportWords = Words("export einspeisung einspeise injection");
    public static readonly string[] Rating = Words("limit rating grenze limite");
    public static readonly string[] PriceWords = Words("price prices preis preise prix tariff tarif rate lmp");

    public static readonly string[] FedBack = Words(
        "exported returned received surplus sell feedin einspeisung injection injectie teruglevering");
    public static readonly string[] CarbonWords = Words("carbon intensity emission emissions emissionen moer");
    public static readonly string[] Occupied = Words("charging connected connection plugged parking parked session elapsed total lade");
    public static readonly string[] Ready = Words("ready bereit sofort pret prete");
    public static readonly string[] Target = Words("target ziel cible");
    public static readonly string[] Worth = Words("worth");
    public static readonly string[] Priority = Words("priority prio prioritat prioritaet priorite");
    public static readonly string[] HowMany = Words("count quantity qty anzahl stuckzahl quantite nombre");
    public static readonly string[] Fleet = Words("of de vehicle vehicles cars buses vans fahrzeuge vehicules");
    public static readonly string[] Backup = Words("backup notstrom secours");
    public static readonly string[] Phases = Words("phases phasen");
    public static readonly string[] Amperes = Words("amps ampere amperes amperage fuse breaker sicherung fusible");
    public static readonly string[] Lines = ["lines"];
    public static readonly string[] Line = ["line", "phase", "leiter", "aussenleiter"];
    public static readonly string[] Resolution = Words("resolution length");
    public static readonly string[] Seconds = ["s", "sec", "secs", "seconds", "sekunden", "secondes"];
    public static readonly string[] Minutes = ["min", "mins", "minutes", "minuten"];
    public static readonly string[] Hours = ["h", "hr", "hrs", "hour", "hours", "std", "stunden", "heures"];
    public static readonly string[] Miles = ["mi", "mile", "miles"];
    public static readonly string[] Metres = ["m", "meters", "metres"];

    /// <summary>Words that name a role, or that leave a name plain.</summary>
    private static readonly string[] Unqualifying =
    [
        .. Neutral, .. LoadWords, .. SolarWords, .. Forecast, .. Begin, .. Finish, .. Energy, .. Asked,
        .. BatteryWords, .. Size, .. Charge, .. Length, .. Identifier, .. Out,
    ];

    /// <summary>Whether a heading has a word beyond those that any role here knows and those that all its rivals have too.</summary>
    public static bool IsQualified(Heading heading, IEnumerable<string> shared) =>
        heading.Words.Except(shared).Except(Unqualifying)
            .Any(word => !char.IsDigit(word[0]) || !heading.Has(["min", "mins", "minute"]));

    /// <summary>Whether what stands in a list's column of names is a sum's label, or no name at all.</summary>
    public static bool IsNoName(string name) =>
        !name.Any(char.IsLetterOrDigit) || Letters.Plain(name).TrimEnd(':') is "total" or "totals" or "sum" or "summe" or "gesamt";

    private static string[] Words(string list)
    {
        string[] words = list.Split(' ');
        Known.UnionWith(words);
        return words;
    }
}
