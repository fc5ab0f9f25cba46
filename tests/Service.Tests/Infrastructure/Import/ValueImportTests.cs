using System.IO.Compression;
using System.Text;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Import;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class ValueImportTests
{
    private const string Rows = "\n06:00,5\n07:00,3\n08:00,4";
    private const string Zones = "Time,Zone,Load (kW)\n06:00,A,5\n06:00,B,1\n07:00,A,3\n07:00,B,1\n08:00,A,4\n08:00,B,1";

    [Theory]
    [InlineData("Load (万kW)", 1e4)]
    [InlineData("负荷(万千瓦)", 1e4)]
    [InlineData("Load (thousand kWh)", 1e3)]
    [InlineData("Load (x1000 kW)", 1e3)]
    [InlineData("Load [MJ]", 1 / 3.6)]
    [InlineData("Load (kilowatt-hours)", 1)]
    [InlineData("Load (kW) of hall W", 1)]
    [InlineData("Load (MW) of the 100 kW feeder", 1e3)]
    public void A_heading_gives_its_unit_and_multiplier(string heading, double kw) =>
        Assert.Equal(5 * kw, LoadOf($"Time,{heading}{Rows}")[0], 1e-5);

    [Theory]
    [InlineData("Time,Load (W/m²)")]
    [InlineData("Time,Load (kWp)")]
    [InlineData("Time,Load (kWh/kWp)")]
    [InlineData("Time,Load (kVA)")]
    [InlineData("Time,Load (mW)")]
    [InlineData("Contracted power: 50 kW\nTime,Load")]
    public void What_only_holds_a_unit_is_none(string head) => Assert.Equal("loadUnit", Refusal(head + Rows).Path);

    [Theory]
    [InlineData("Meter,Contracted load (MW),Since\nA,9,2019-01-01\nTime,Load (kW)" + Rows)]
    [InlineData("All values in kW\nTime,Load" + Rows)]
    [InlineData("Time,Load" + Rows + "\n\nLoad: mean power (kW)\nOther: energy (MWh)")]
    [InlineData("Time,Value,Unit\n06:00,5,kW\n07:00,3000,W\n08:00,4,kW")]
    [InlineData("Time,Load\n06:00,5 kW\n07:00,3000 W\n08:00,4 kW")]
    [InlineData("Time,Gas consumption (kWh),Electricity (kWh)\n06:00,9,5\n07:00,9,3\n08:00,9,4")]
    [InlineData("Time,Load (kW),Solar A (kW),Solar B (kW)\n06:00,5,,\n07:00,3,,\n08:00,4,,")]
    [InlineData("Time,Load (kW)" + Rows + "\nTime,Other (kW)\n06:00,9\n07:00,9")]
    [InlineData("""{"unit":"kW","a":{"b":[{"time":"06:00","load":5},{"time":"07:00","load":3},{"time":"08:00","load":4}]}}""")]
    [InlineData("""{"units":{"load":"kW","wind":"MW"},"hourly":{"time":["06:00","07:00","08:00"],"load":[5,3,4]}}""")]
    [InlineData("""{"meters":[{"unit":"kW","values":[[1555473600,5],[1555477200,3],[1555480800,4]]}]}""")]
    [InlineData("""{"unit":"kW","result":{"2019-04-17 06:00":5,"2019-04-17 07:00":3,"2019-04-17 08:00":4}}""")]
    public void Values_and_their_unit_are_found_wherever_they_stand(string file) => Assert.Equal([5, 3, 4], LoadOf(file));

    [Theory]
    [InlineData("shift_jis", "需要(万kW)")]
    [InlineData("euc-jp", "需要(万kW)")]
    [InlineData("gb18030", "负荷(万千瓦)")]
    [InlineData("big5", "負載(萬kW)")]
    [InlineData("euc-kr", "수요(만kW)")]
    public void An_East_Asian_code_page_is_told_by_its_words(string name, string heading) =>
        Assert.Equal([5e4, 3e4, 4e4], LoadOf(CodePagesEncodingProvider.Instance.GetEncoding(name)!.GetBytes($"Time,{heading}{Rows}")));

    [Fact]
    public void Western_accents_are_not_taken_for_an_East_Asian_code_page() =>
        Assert.Equal([5, 3, 4], LoadOf(Encoding.Latin1.GetBytes("Site,Time,Load (kW)" + Rows.Replace("\n", "\nRuë Sürî-Deçvîmö,"))));

    [Theory]
    [InlineData("0%", 0.25)]
    [InlineData("0.0%_);(0.0%)", 0.25)]
    [InlineData("0\\ %;[Red]\\-0\\ %;\"-\"", 0.25)]
    [InlineData("0\"%\"", 25)]
    [InlineData("0\\%", 25)]
    public void A_per_cent_format_is_read_as_it_is_shown(string format, double stored)
    {
        object[][] rows = [["Start", "End", "Energy (kWh)", "SoC start (%)"], ["06:00", "08:00", 4, (stored, format)]];

        Assert.Equal(15, Read(AnyLoad, Workbook(("A", rows))).Instance.Vehicles[0].ArrivalKwh);
    }

    [Theory]
    [InlineData("06:00,100\n07:00,105\n08:00,108\n09:00,112", 3)]
    [InlineData("06:00,100\n07:00,105\n08:00,0\n09:00,4", 4.5)]
    [InlineData("06:00,100\n07:00,105\n08:00,0\n09:00,113\n10:00,114", 4)]
    public void Readings_become_their_differences_across_resets_and_dropouts(string readings, double second)
    {
        string file = "Time,Load (kWh)\n2019-04-17 " + readings.Replace("\n", "\n2019-04-17 ");

        Assert.Equal([5, second, 4], LoadOf(file, Morning with { LoadKind = ValueKind.Reading }));
    }

    [Fact]
    public void Values_that_only_rise_are_readings_if_that_is_sure_and_else_refused()
    {
        static string Rising(string heading, int from) =>
            $"Time,{heading}\n" + string.Concat(Enumerable.Range(0, 24).Select(hour => $"2019-04-17 {hour}:00,{from + (2 * hour)}\n"));

        Assert.Equal([2, 2, 2], LoadOf(Rising("Load (kWh)", 50_000)));
        Assert.Equal([2, 2, 2], LoadOf(Rising("Meter reading (kWh)", 0)));
        Assert.Equal("loadKind", Refusal(Rising("Load (kWh)", 0)).Path);
        Assert.Equal([12, 14, 16], LoadOf(Rising("Load (kWh)", 0), Morning with { LoadKind = ValueKind.Energy }));
        Assert.Contains(Read(Rising("Load (kW)", 0)).Warnings, warning => warning.Message.Contains("only rise"));
    }

    [Fact]
    public void Rows_of_several_zones_are_listed_chosen_or_added_up()
    {
        Assert.Contains("\"Zone\" has \"A\", \"B\"", Refusal(Zones).Message);
        Assert.Equal([5, 3, 4], LoadOf(Zones, Morning with { Where = "zone=a" }));
        Assert.Equal([6, 4, 5], LoadOf(Zones, Morning with { Where = "Zone=A|B" }));
        Assert.Equal([6, 5.5, 5], LoadOf(Zones.Replace("07:00,A,3\n", ""), Morning with { Where = "Zone=*" }));
        Assert.Contains("Its values are \"A\", \"B\"", Refusal(Zones, request: Morning with { Where = "Zone=C" }).Message);
        Assert.Equal("where", Refusal(Zones, request: Morning with { Where = "A" }).Path);
    }

    [Fact]
    public void Meters_that_log_seconds_apart_are_not_taken_for_one()
    {
        string file = Zones.Replace("Zone", "Meter").Replace(":00,B", ":00:02,B");

        Assert.Equal("where", Refusal(file).Path);
        Assert.Contains("different times", Refusal(file, request: Morning with { Where = "Meter=*" }).Message);
    }

    [Fact]
    public void Prices_and_logs_have_row_filters_of_their_own()
    {
        (string, object?) prices = ("prices", Zones.Replace("Load (kW)", "Price (ct/kWh)"));
        const string Log = "Site,Start,End,Energy (kWh)\nA,06:00,08:00,4\nB,06:00,08:00,9";

        Assert.Equal(["priceWhere"], OpenParts(Morning, prices));
        Assert.Equal(["priceWhere"], OpenParts(Morning with { PriceWhere = "Zone=*" }, prices));
        Assert.Equal(0.05, With(Morning with { PriceWhere = "Zone=A" }, prices).Instance.Tariff!.ImportPricePerKwh[0]);
        Assert.Equal(9, Assert.Single(Read(AnyLoad, Log, Morning with { VehiclesWhere = "Site=B" }).Instance.Vehicles).RequestedKwh);
    }

    [Fact]
    public void One_refusal_lists_all_that_each_file_needs()
    {
        string[] open = OpenParts(
            Morning with { ArrivalShare = 2 },
            ("load", Zones.Replace(" (kW)", "")),
            ("vehicles", "From,Colour,Energy\n06:00,red,4"),
            ("prices", "Time,Price" + Rows));

        Assert.Equal(["arrivalShare", "departureColumn", "energyUnit", "loadUnit", "priceUnit", "where"], open);
    }

    [Fact]
    public void A_gzip_or_a_zip_of_one_file_is_unpacked_within_the_limit()
    {
        static byte[] Packed(string text, int entries)
        {
            using MemoryStream file = new();
            using (IDisposable packer = entries == 0
                ? new GZipStream(file, CompressionMode.Compress)
                : new ZipArchive(file, ZipArchiveMode.Create))
            {
                for (int i = 0; i < Math.Max(entries, 1); i++)
                {
                    using Stream entry = packer as Stream ?? ((ZipArchive)packer).CreateEntry($"{i}.csv").Open();
                    entry.Write(Encoding.UTF8.GetBytes(text));
                }
            }

            return file.ToArray();
        }

        Assert.Equal([5, 3, 4], LoadOf(Packed("Time,Load (kW)" + Rows, 0)));
        Assert.Equal([5, 3, 4], LoadOf(Packed("Time,Load (kW)" + Rows, 1)));
        Assert.Contains("\"0.csv\", \"1.csv\"", Refusal(Packed(Rows, 2)).Message);
        Assert.Throws<RefusalException>(() => Read(Packed(new string('x', 2 << 20), 0), limits: new Limits { MaxImportMb = 1 }));
    }
}
