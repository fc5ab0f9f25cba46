using System.Text.Json;
using V2GService.Infrastructure.Import;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class FormatImportTests
{
    private const string Records =
        """{"time": "06:00", "kW": 5, "t": NaN},{"time": "07:00", "kW": 3, "t": -Infinity},{"time": "08:00", "kW": 4}""";

    [Theory]
    [InlineData("[@]", ",")]
    [InlineData("@", "\n")]
    [InlineData("// NaN, \"\n@\n", ",\r\n")]
    public void JSON_may_have_NaN_or_one_record_a_line(string file, string between) =>
        Assert.Equal([5, 3, 4], LoadOf(file.Replace("@", Records.Replace("},", "}" + between))));

    [Theory]
    [InlineData("@")]
    [InlineData("{\"d\": @}")]
    public void JSON_may_be_sent_inside_a_string(string file) =>
        Assert.Equal([5, 3, 4], LoadOf(file.Replace("@", JsonSerializer.Serialize($"[{Records}]"))));

    [Fact]
    public void NaN_is_a_gap_and_a_broken_line_is_named()
    {
        Assert.Equal([5, 4.5, 4], LoadOf($"[{Records.Replace("\"kW\": 3", "\"kW\": NaN")}]"));
        Assert.Contains("at line 3", Refusal(Records.Replace("},", "}\n").Replace("4}", "4 4}")).Message);
    }

    [Theory]
    [InlineData("<v at='2019-04-17T0{0}:00' kW='{1}'/>")]
    [InlineData("<row><time>2019-04-17 0{0}:00</time><load unit='kW'>{1}.000</load></row>")]
    [InlineData("<x:v xmlns:x='urn:a' time='0{0}:00' unit='kW'>{1}</x:v>")]
    public void Repeated_XML_elements_are_rows(string row)
    {
        int[] load = [5, 3, 4];
        string rows = string.Concat(load.Select((kw, i) => row.Replace("{0}", $"{6 + i}").Replace("{1}", $"{kw}")));

        Assert.Equal([5, 3, 4], LoadOf($"<?xml version='1.0'?>\n<!DOCTYPE meter>\n<meter><id>7</id><values>{rows}</values></meter>"));
    }

    [Fact]
    public void An_XML_log_may_have_one_stay()
    {
        const string Log = "<log><session><start>06:00</start><end>08:00</end><kWh>4</kWh></session></log>";

        Assert.Equal(4, Assert.Single(Read(AnyLoad, Log).Instance.Vehicles).RequestedKwh);
    }

    [Fact]
    public void No_entity_is_expanded_or_fetched_and_depth_is_bounded()
    {
        string five = Path.GetTempFileName();
        File.WriteAllText(five, "5");
        static string Using(string entity) =>
            $"<!DOCTYPE a [<!ENTITY x {entity}>]><a><b><time>06:00</time><kW>&x;</kW></b><b><time>12:00</time><kW>5</kW></b></a>";
        try
        {
            Assert.Equal([5, 5, 5], LoadOf(Using("'5'").Replace("&x;", "5")));
            Assert.Contains("not valid XML", Refusal(Using("'5'")).Message);
            Assert.Contains("not valid XML", Refusal(Using($"SYSTEM '{new Uri(five)}'")).Message);
            Assert.Contains("nested", Refusal(string.Concat(Enumerable.Repeat("<a>", 10_000))).Message);
        }
        finally
        {
            File.Delete(five);
        }
    }

    [Fact]
    public void A_Green_Button_block_has_the_unit_and_the_flow_that_it_links_to()
    {
        static string Type(int id, int flow, int power, int unit) => $"""
            <entry><link rel="self" href="Type/{id}"/><content><ReadingType><flowDirection>{flow}</flowDirection>
            <powerOfTenMultiplier>{power}</powerOfTenMultiplier><uom>{unit}</uom></ReadingType></content></entry>
            <entry><link rel="self" href="Meter/{id}"/><link rel="related" href="Type/{id}"/><content><MeterReading/></content></entry>
            """;
        static string Reading(int value, int hour) => "<IntervalReading><timePeriod><duration>3600</duration>"
            + $"<start>{1555473600 + (3600 * hour)}</start></timePeriod><value>{value}</value></IntervalReading>";
        static string Block(int id, params int[] values) => $"""
            <entry><link rel="up" href="Meter/{id}/IntervalBlock"/>
            <content><IntervalBlock>{string.Concat(values.Select(Reading))}</IntervalBlock></content></entry>
            """;
        static string Feed(string blocks) =>
            $"<feed xmlns='http://www.w3.org/2005/Atom'>{Type(1, 1, 2, 72)}{Type(2, 19, 0, 72)}{Type(3, 1, 0, 169)}{blocks}</feed>";
        string both = Feed(Block(1, 50, 30, 40) + Block(2, 1000, 0, 0));

        Assert.Equal([5, 3, 4], LoadOf(Feed(Block(3, 9, 9, 9) + Block(1, 50, 30, 40))));
        Assert.Contains("\"delivered 1\", \"received 2\"", Refusal(both).Message);
        Assert.Equal([1, 0, 0], LoadOf(both, Morning with { Where = "Series=received" }));
        Assert.Contains("no readings in W or Wh", Refusal(Feed(Block(3, 9, 9, 9))).Message);
    }

    [Theory]
    [InlineData("A03", false)]
    [InlineData("A01", true)]
    public void A_market_document_counts_its_points_and_may_leave_out_those_that_repeat(string curve, bool gaps)
    {
        string points = "<Point><position>1</position><price.amount>100</price.amount></Point>"
            + "<Point><position>4</position><price.amount>-20.000</price.amount></Point>";
        string file = $"""
            <Publication_MarketDocument xmlns="urn:iec62325"><TimeSeries><currency_Unit.name>EUR</currency_Unit.name>
            <price_Measure_Unit.name>MWH</price_Measure_Unit.name><curveType>{curve}</curveType><Period>
            <timeInterval><start>2019-04-17T04:00Z</start><end>2019-04-17T07:00Z</end></timeInterval><resolution>PT30M</resolution>
            {points}{(gaps ? points.Replace(">1<", ">2<").Replace(">4<", ">6<") : "")}</Period></TimeSeries></Publication_MarketDocument>
            """;

        (Instance instance, var warnings) = With(Morning with { PeriodMinutes = 30 }, ("prices", file));

        Assert.Equal([0.1, 0.1, 0.1, -0.02, -0.02, -0.02], instance.Tariff!.ImportPricePerKwh.ToArray());
        Assert.Equal(("EUR", gaps), (instance.Tariff.Currency, warnings.Any(warning => warning.Code == "gapFilled")));
    }

    [Fact]
    public void A_summary_with_the_right_name_does_not_beat_a_longer_list_and_each_file_may_name_its_own()
    {
        const string Prices = """
            {"hours": [{"from": "06:00", "SE3": 1}, {"from": "07:00", "SE3": 2}, {"from": "08:00", "SE3": 3}, {"from": "09:00", "SE3": 4}],
             "blocks": [{"from": "06:00", "price": 9}, {"from": "08:00", "price": 9}]}
            """;
        const string Solar = """
            {"watts": {"06:00": 1000, "07:00": 2000, "08:00": 1000}, "watt_hours": {"06:00": 9, "07:00": 8, "08:00": 9}}
            """;
        ImportRequest request = Morning with { PriceUnit = "kWh" };

        Assert.Equal(["sheet"], OpenParts(request, ("prices", Prices)));
        Instance instance = With(request with { Sheet = "hours|watts" }, ("prices", Prices), ("solar", Solar)).Instance;
        Assert.Equal([1, 2, 3], instance.Tariff!.ImportPricePerKwh.ToArray());
        Assert.Equal([1, 2, 1], instance.SolarKw!.Value.ToArray());
    }
}
