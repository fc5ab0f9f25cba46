using System.Text.Json;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Import;
using V2GService.Infrastructure.Import.Instances;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

/// <summary>Every refusal that names a part is settled by sending that part.</summary>
public class QuestionImportTests
{
    private const string Rows = "\n06:00,5\n07:00,3\n08:00,4", TwoColumns = "\n06:00,5,1\n07:00,3,2\n08:00,4,1";
    private const string Zones = "\n06:00,A,5\n06:00,B,1\n07:00,A,3\n07:00,B,1\n08:00,A,4\n08:00,B,1";
    private const string Log = "Start,End,Energy (kWh)", Stay = "\n06:00,08:00,4";
    private const string Prices = "Time,Price (ct/kWh)" + Rows, Roster = "Vehicle,Departure,Return,Energy (kWh)\nB1,06:00,07:00,4";

    /// <summary>A part with a file's name is a file. An empty answer leaves the part out.</summary>
    private static readonly Case[] Cases =
    [
        .. OfSeries("load", "Load", "kW", ""),
        .. OfSeries("solar", "PV", "kW", "solar"),
        .. OfSeries("prices", "Price", "ct/kWh", "price"),
        .. OfSeries("exportPrices", "Export price", "ct/kWh", "exportPrice", ("prices", Prices)),
        .. OfSeries("carbon", "Intensity", "g/kWh", "carbon"),
        new("sheet", "b", ("load", """{"a": [["06:00", "1 kW"], ["12:00", "1 kW"]], "b": [["06:00", "2 kW"], ["12:00", "2 kW"]]}""")),
        new("where", "Table=2", ("load", "Time,Hall load (kW)" + Rows + "\nTime,Shop load (kW)" + Rows)),
        new("where", "Zone=A", ("load", "Time,Zone,Load (kW)" + Zones), ("where", "Zone=C")),
        new("where", "Zone=A", ("load", "Time,Zone,Load (kW)" + Zones), ("where", "A")),
        new("where", "Unit=kW", ("load", "Time,Value,Unit\n06:00,5,kW\n07:00,3,kW\n08:00,4,kW\n09:00,4,kvarh")),
        new("priceWhere", "Zone=A", ("prices", "Time,Zone,Price (ct/kWh)" + Zones), ("priceWhere", "Zone=*")),
        new("loadColumn", "Load", ("loadColumn", "Demand")),
        new("loadColumn", "A", ("load", "Time,A (kW),B (kWh)" + TwoColumns), ("loadColumn", "A+B")),
        new("loadKind", "energy", ("load", "Time,Load (MJ)" + Rows), ("loadKind", "power")),
        new("loadKind", "reading", ("load", "Time,Load (kWh)" + Hours(0, 24, "2019-04-17", hour => 2 * hour))),
        new("solarKind", "reading", ("solar", "Time,PV (kWh)" + Hours(0, 24, "2019-04-17", hour => 2 * hour))),
        new("stamps", "end", ("load", "Time,Load (kWh)\n05:00,1\n06:00,5\n06:40,3\n08:00,4\n09:00,1\n10:00,1")),
        new("decimalMark", "point", ("load", "Time;Load (kW)\n06:00;1.200\n07:00;1.300\n08:00;950")),
        new("dateOrder", "dayFirst", ("load", "Time,Load (kW)" + Hours(0, 24, "03/04/2019")), ("start", ""), ("end", "")),
        new("dateOrder", "dayFirst", ("load", "Time,Load (kW)" + Hours(6, 3, "17/04/2019") + Hours(6, 1, "04/18/2019"))),
        new("dateOrder", "dayFirst", ("vehicles", Log + Stays("2019-03-30", "2019-01-04", "2019-02-04", "2019-04-17"))),
        new("dateOrder", "yearFirst", ("load", "Time,Load (kW)" + Hours(6, 3, "19/04/17") + Hours(6, 1, "17/04/19"))),
        new("start", "2019-04-17T06:00", ("vehicles", Log + Stays("2019-04-17")), ("load", ThreeHours), ("start", ""), ("end", ""))
        {
            With = ("end", "2019-04-17T09:00"),
        },
        new("evShare", "", ("evShare", "0.05")),
        new("arrivalColumn", "A", ("vehicles", "A,End,Energy (kWh)" + Stay)),
        new("departureColumn", "B", ("vehicles", "Start,B,Energy (kWh)" + Stay)),
        new("departureColumn", "B (min)", ("vehicles", "Start,B (min),Energy (kWh)\n06:00,90,4")),
        new("departureColumn", "Gone", ("vehicles", Log + ",Gone\n2019-04-17 06:00,2019-04-17 05:00,4,2019-04-17 08:00")),
        new("durationUnit", "minutes", ("vehicles", "Start,Duration,Energy (kWh)\n06:00,90,4")),
        new("energyColumn", "B", ("vehicles", Log + ",B\n06:00,08:00,,4"), ("energyUnit", "kWh")),
        new("energyColumn", "B", ("vehicles", "Start,End,A (kWh),B (kWh)" + Stay + ",5")),
        new("energyUnit", "Wh", ("vehicles", "Start,End,Energy" + Stay)),
        new("powerUnit", "kW", ("vehicles", Log + ",Power" + Stay + ",11")),
        new("powerColumn", "A", ("vehicles", Log + ",A (kW),B (kW)" + Stay + ",11,22")),
        new("requestedColumn", "Request A", ("vehicles", Log + ",Request A (kWh),Request B (kWh)" + Stay + ",5,6")),
        new("capacityColumn", "Size A", ("vehicles", Log + ",Size A (kWh),Size B (kWh)" + Stay + ",50,60")),
        new("socColumn", "SoC A", ("vehicles", Log + ",SoC A,SoC B" + Stay + ",50,60")),
        new("endSocColumn", "End SoC A", ("vehicles", Log + ",End SoC A,End SoC B" + Stay + ",50,60")),
        new("socUnit", "share", ("vehicles", Log + ",SoC (%)" + Stay + ",0.25")),
        new("vehiclesWhere", "Site=A", ("vehicles", Log + ",Site" + Stay + ",A"), ("vehiclesWhere", "Site=B")),
        new("circuitColumn", "Row", ("vehicles", Log + ",Row" + Stay + ",A"), ("circuitImportLimitKw", "9")),
        new("circuits", "Circuit,Limit (kW)\nA,9", ("vehicles", Log + ",Circuit" + Stay + ",A"), ("circuits", "Circuit,Limit (kW)\nB,9")),
        new("idColumn", "Tag", ("vehicles", "Tag,Battery size (kWh)\nB1,90"), ("trips", Roster)),
        new("tripVehicleColumn", "Duty", ("trips", Roster.Replace("Vehicle", "Duty"))),
        new("tripDepartureColumn", "A", ("trips", Roster.Replace("Departure", "A"))),
        new("tripReturnColumn", "B", ("trips", Roster.Replace("Return", "B"))),
        new("tripEnergyColumn", "C", ("trips", Roster.Replace("Energy (kWh)", "C")), ("energyUnit", "kWh")),
        new("tripDistanceColumn", "A km", ("trips", Roster.Replace("Energy (kWh)", "A km,B km") + ",5"), ("kwhPerKm", "1")),
        new("tripWhere", "Vehicle=B1", ("trips", Roster), ("tripWhere", "Vehicle=B2")),
        new("kwhPerKm", "1.2", ("trips", Roster.Replace("Energy (kWh)", "km"))),
        new("tariffWhere", "number=2", ("tariff", $"[{UrdbWith("")}, {UrdbWith("")}]")),
        new("prices", Prices, ("tariff", UrdbWith("", "\"unit\": \"kWh\""))),
    ];

    public static IEnumerable<object[]> Numbers => Cases.Select((each, number) => new object[] { number, each.Part });

    private static string ThreeHours => "Time,Load (kW)" + Hours(6, 3, "2019-04-17");

    [Theory]
    [MemberData(nameof(Numbers))]
    public void Sending_the_part_that_a_refusal_names_makes_the_file_import(int number, string part)
    {
        Case given = Cases[number];
        (string, string)[] answers = given.With is { } also ? [(part, given.Answer), also] : [(part, given.Answer)];

        Assert.Contains(part, Assert.Throws<InvalidInputException>(Start(given.Parts).Run).Faults.Select(fault => fault.Path));
        Assert.NotEmpty(Start([.. given.Parts, .. answers]).Run().Instance.BaseLoadKw);
    }

    [Fact]
    public void Every_kind_of_question_has_such_a_case()
    {
        static IEnumerable<Type> Asked(Case given)
        {
            Importer importer = Start(given.Parts);
            Assert.Throws<InvalidInputException>(importer.Run);
            return importer.Obstacles.OfType<Question>().Where(question => question.Part == given.Part).Select(each => each.GetType());
        }

        Assert.Empty(KindsOf<Question>().Except(Cases.SelectMany(Asked)));
    }

    [Fact]
    public void Every_finding_has_its_words_and_no_stage_has_any()
    {
        string import = Path.Combine(Lots.Root, "src", "Infrastructure", "Import");
        ILookup<bool, string> sources = Directory.EnumerateFiles(import, "*.cs", SearchOption.AllDirectories)
            .ToLookup(path => Path.GetFileName(Path.GetDirectoryName(path)) == "Messages", File.ReadAllText);
        string words = string.Concat(sources[true]);

        Assert.All(KindsOf<Remark>().Concat(KindsOf<Obstacle>()), kind => Assert.Matches($@"(?m)^ +{kind.Name}\b.* =>", words));
        Assert.DoesNotContain(sources[false], source => source.Contains("new Notice(") || source.Contains("new InvalidInputException("));
    }

    private static IEnumerable<Type> KindsOf<T>() =>
        typeof(T).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(T)) && !type.IsAbstract);

    private static string Hours(int first, int count, string day, Func<int, int>? value = null) =>
        string.Concat(Enumerable.Range(first, count).Select(hour => $"\n{day} {hour:00}:00,{value?.Invoke(hour) ?? hour % 3}"));

    private static string Stays(params string[] days) => string.Concat(days.Select(day => $"\n{day} 06:00,{day} 07:00,4"));

    /// <summary>The questions that any series may raise, under the names of its own parts.</summary>
    private static Case[] OfSeries(string file, string name, string unit, string prefix, params (string, string)[] others)
    {
        string own = prefix.Length == 0 ? file : prefix, heading = $"{name} ({unit})";
        string Part(string part) => prefix.Length == 0 ? char.ToLowerInvariant(part[0]) + part[1..] : prefix + part;
        return
        [
            new(own + "Unit", unit, [(file, $"Time,{name}{Rows}"), .. others]),
            new(own + "Column", $"{name} B", [(file, $"Time,{name} A ({unit}),{name} B ({unit}){TwoColumns}"), .. others]),
            new(Part("Where"), "Zone=B", [(file, $"Time,Zone,{heading}{Zones}"), .. others]),
            new(Part("Stamps"), "end", [(file, $"Time,{heading}{Hours(1, 12, "2019-04-17")}"), .. others]),
            new(Part("TimeColumn"), "t", [(file, $"t,{heading}\n1555473600,5\n1555477200,3\n1555480800,4"), .. others]),
        ];
    }

    private static Importer Start((string Name, string Value)[] parts)
    {
        (string Name, string Value)[] morning =
            [("load", AnyLoad), ("timeZone", Morning.TimeZone), ("start", Morning.Start!), ("end", Morning.End!), ("periodMinutes", "60")];
        (string Name, string Value)[] last =
            [.. morning.Concat(parts).Reverse().DistinctBy(part => part.Name).Where(part => part.Value != "")];
        ImportFiles files = Uploads([.. last.Select(part => (part.Name, (object?)part.Value))]);
        JsonObject fields = [];
        foreach ((string name, string value) in last.ExceptBy(files.All.Select(file => file.Part), part => part.Name))
        {
            fields[name] = char.IsDigit(value[0]) && !value.Contains('T') ? JsonNode.Parse(value) : value;
        }

        Faults faults = new();
        return new Importer(files, ImportParts.Check(fields.Deserialize<ImportRequest>(Lots.JsonOptions)!, new Limits(), faults), faults);
    }

    private sealed record Case(string Part, string Answer, params (string Name, string Value)[] Parts)
    {
        /// <summary>A second part that the refusal asks for.</summary>
        public (string, string)? With { get; init; }
    }
}
