using System.Text;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Import;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class LoadImportTests
{
    private const string Clean = "Time,Load (kW)\n2019-04-17 06:00,1200.5\n2019-04-17 07:00,1300\n2019-04-17 08:00,950";
    private static readonly double[] Twin = [1200.5, 1300, 950];

    [Theory]
    [InlineData(Clean)]
    [InlineData(
        "Site report\nExported,2024-01-01\n\nTIME,LOAD_KW\r\n\r\n2019-04-17T06:00,1200.5\r\n,\r\n2019-04-17T07:00,1300\r\n"
            + "2019-04-17T08:00,950\r\nTotal,3450.5")]
    [InlineData("sep=;\nDatum;Uhrzeit;Stromverbrauch [kWh]\n17.04.2019;06:00;1.200,5\n17.04.2019;07:00;1.300\n17.04.2019;08:00;950")]
    [InlineData(
        "Horodatage\tPrévision de consommation (MW)\tConsommation (MW)\n17 avril 2019 06h00\t9\t1,2005\n17 avril 2019 07h00\t9\t1,3\n"
            + "17 avril 2019 08h00\t9\t0,95")]
    [InlineData(
        "Time,Net demand (W),Demand (W)\n4/17/2019 6:00 AM,1,\"1,200,500\"\n4/17/2019 7:00 AM,1,\"1,300,000\"\n"
            + "4/17/2019 8:00 AM,1,\"950,000\"")]
    [InlineData("Time|Load incl. pumps [kW]|Load [k W]\n17-Apr-19 08:00|1|950\n17-Apr-19 07:00|1|1 300\n17-Apr-19 06:00|1|1'200.5")]
    [InlineData(
        "MTU,Day-ahead Load Forecast [GW],Actual Total Load [GW]\n17.04.2019 06:00 - 17.04.2019 07:00 (CET/CEST),1,0.0012005\n"
            + "17.04.2019 07:00 - 17.04.2019 08:00,1,1.3e-3\n17.04.2019 08:00 - 17.04.2019 09:00,n/e,0.00095")]
    [InlineData("Time (UTC),Power\n,kW\n201904170400,1200.5\n201904170500,1300\n201904170600,950")]
    [InlineData("timestamp,value\n1555473600,1200.5 kW\n1555477200,1300 kW\n1555480800,950 kW")]
    [InlineData(
        "Interval end,baseLoadKw\n\"Wed, 17 Apr 2019 05:00:00 GMT\",1200.5\n2019-04-16T23:00-07:00,1300\n2019/04/17 07:00:00+00,950")]
    [InlineData("Date,Hour ending,Load (kW)\n2019-04-17,7,1200.5\n2019-04-17,8,1300\n2019-04-17,9,950")]
    [InlineData(
        "Net Demand 04/17/2019,05:00,06:00,07:00,08:00\nHour ahead forecast,9,9,9,9\nDemand (5 min. avg.),1,1.2005,1.3,0.95\n"
            + "Net demand,7,7,7,7")]
    [InlineData(
        "10:00,09:00,08:00,07:00,06:00,05:00,04:00,03:00,02:00,01:00,00:00,Day (kW)\n5,5,950,1300,1200.5,1,1,1,1,1,1,2019-04-17")]
    [InlineData("kW,05:00,06:00,07:00,08:00\n2019-04-16,5,5,5,5\n2019-04-17,1,1200.5,1300,950")]
    [InlineData("Time,Load (kW)\n06:00,1200.5\n07:00,1300\n08:00,950")]
    public void An_ordinary_file_gives_the_same_load_as_its_clean_twin(string file) => Assert.Equal(Twin, Read(file).Instance.BaseLoadKw);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", false)]
    [InlineData("windows-1252", false)]
    public void The_encoding_is_detected(string name, bool mark)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);

        byte[] text = encoding.GetBytes(Clean.Replace("Load", "Consommation réelle"));

        (Instance instance, var warnings) = Read((byte[])[.. mark ? encoding.GetPreamble() : [], .. text]);

        Assert.Equal(Twin, instance.BaseLoadKw);
        Assert.Contains(
            warnings, warning => warning.Code == "columnUsed" && warning.Message.Contains("\"Consommation réelle (kW)\" in kW"));
    }

    [Fact]
    public void A_workbook_is_read_from_the_sheet_that_fits()
    {
        object[][] rows =
        [
            ["Meter 7"],
            ["Time", "Load (kW)", "PV (kW)"],
            .. Twin.Select((kw, i) => new object[] { new DateTime(2019, 4, 17, 6 + i, 0, 0), kw, 1.234 }),
        ];

        Instance instance = Read(Workbook(("Notes", [["Read me"]]), ("Data", rows))).Instance;

        Assert.Equal(Twin, instance.BaseLoadKw);
        Assert.Equal([1.234, 1.234, 1.234], instance.SolarKw!.Value.ToArray());
        Assert.Equal("sheet", Refusal(Workbook(("A", rows), ("B", rows))).Path);
        Assert.Equal(Twin, Read(Workbook(("A", rows), ("B", rows)), request: Morning with { Sheet = "b" }).Instance.BaseLoadKw);
        Assert.Contains("damaged", Refusal(Workbook(("A", rows))[..200]).Message);
    }

    [Fact]
    public void A_workbook_that_inflates_past_the_limit_is_too_large() => Assert.Equal(
        RefusalKind.TooLarge,
        Assert.Throws<RefusalException>(
            () => Read(Workbook(("A", [[new string('x', 2 << 20)]])), limits: new Limits { MaxImportMb = 1 })).Kind);

    [Theory]
    [InlineData("Time,Load\n06:00,1\n07:00,2\n08:00,3", "loadUnit")]
    [InlineData("Time,Load A (kW),Load B (kW)\n06:00,1,1\n07:00,2,2\n08:00,3,3", "loadColumn")]
    [InlineData("Time;Load (kW)\n06:00;1.200\n07:00;1.300\n08:00;950", "decimalMark")]
    public void What_is_ambiguous_is_refused_with_the_part_that_settles_it(string file, string part)
    {
        Fault fault = Refusal(file);

        Assert.Equal(part, fault.Path);
        Assert.Contains("load.file", fault.Message);
        ImportRequest settled = part == "loadColumn"
            ? Morning with { LoadColumn = "load b" }
            : Morning with { LoadUnit = "mw", DecimalMark = DecimalMark.Comma };
        Assert.Equal(3, Read(file, request: settled).Instance.BaseLoadKw.Length);
    }

    [Fact]
    public void The_horizon_settles_day_or_month_first_unless_both_fit()
    {
        static string Day(string date, int kw) => $"{date} 06:00,{kw}\n{date} 07:00,{kw}\n{date} 08:00,{kw}\n";
        ImportRequest april = Morning with { Start = "2019-04-03T06:00", End = "2019-04-03T09:00" };
        string both = "Time,Load (kW)\n" + Day("03/04/2019", 1) + Day("04/03/2019", 2);

        Assert.Equal(1, Read("Time,Load (kW)\n" + Day("03/04/2019", 1), request: april).Instance.BaseLoadKw[0]);
        Assert.Equal(2, Read("Time,Load (kW)\n" + Day("04/03/2019", 2), request: april).Instance.BaseLoadKw[0]);
        Assert.Equal("dateOrder", Refusal(both, request: april).Path);
        Assert.Equal(2, Read(both, request: april with { DateOrder = DateOrder.MonthFirst }).Instance.BaseLoadKw[0]);
    }

    [Fact]
    public void Finer_data_is_averaged_and_coarser_data_interpolated()
    {
        Assert.Equal(
            [30],
            Read(
                "Time,Load (kWh)\n06:00,5\n06:20,10\n06:40,15",
                request: Morning with { End = "2019-04-17T07:00" }).Instance.BaseLoadKw.ToArray());
        Assert.Equal(
            [0, 10, 30, 50, 70, 80],
            Read(
                "Time,Load (kW)\n06:00,0\n07:00,40\n08:00,80", request: Morning with { PeriodMinutes = 30 }).Instance.BaseLoadKw.ToArray());
    }

    [Theory]
    [InlineData("2019-03-31", "2019-04-01", 92, "01:00,1\n02:00,\n03:00,3", new double[] { 0, 1, 3, 4 })]
    [InlineData("2019-10-27", "2019-10-28", 100, "01:00,1\n02:00,2\n02:00,9\n03:00,3", new double[] { 0, 1, 2, 9, 3 })]
    [InlineData("2019-10-27", "2019-10-28", 100, "01:00,1\n02:00,2\n03:00,3", new double[] { 0, 1, 2, 2.5, 3 })]
    public void A_day_with_a_clock_change_has_its_true_length(string day, string next, int quarters, string night, double[] first)
    {
        string[] rows = ["00:00,0", .. night.Split('\n'), .. Enumerable.Range(4, 20).Select(hour => $"{hour}:00,{hour}")];
        string file = "Time,Load (kW)\n" + string.Concat(rows.Select(row => $"{day} {row}\n"));
        ImportRequest request = Morning with { Start = day + "T00:00", End = next + "T00:00" };

        Assert.Equal(first, Read(file, request: request).Instance.BaseLoadKw.Take(first.Length));
        Assert.Equal(quarters, Read(file, request: request with { PeriodMinutes = 15 }).Instance.BaseLoadKw.Length);
    }

    [Fact]
    public void Gaps_of_up_to_an_hour_are_filled_and_said_so()
    {
        (Instance inside, var warnings) = Read(Clean.Replace("1300", "oops"));

        Assert.Equal([1200.5, 1075.25, 950], inside.BaseLoadKw.ToArray());
        Assert.Contains(
            warnings, warning => warning.Code == "rowSkipped" && warning.Message.Contains("row 3 was skipped: \"oops\" is not a number"));
        Assert.Contains(warnings, warning => warning.Code == "gapFilled" && warning.Message.Contains("07:00:00+02:00 to 2019-04-17T08:00"));
        Assert.Equal([1300, 1300, 1300], Read(Clean.Replace("1200.5", "-").Replace("950", "")).Instance.BaseLoadKw.ToArray());
    }

    [Fact]
    public void A_horizon_that_is_not_covered_is_refused_with_what_is()
    {
        Assert.Contains(
            "It covers 2019-04-17T06:00:00+02:00 to 2019-04-17T09:00:00+02:00",
            Refusal(Clean, request: Morning with { End = "2019-04-17T10:00" }).Message);
        Assert.Contains(
            "does not cover", Refusal(Clean + "\n2019-04-17 11:00,1", request: Morning with { End = "2019-04-17T12:00" }).Message);
        Assert.Contains("different values", Refusal(Clean + "\n2019-04-17 07:00,1").Message);
    }

    [Fact]
    public void No_damaged_file_does_worse_than_a_refusal()
    {
        Random random = new(3);
        byte[][] seeds =
        [
            Encoding.UTF8.GetBytes(Clean),
            Encoding.UTF8.GetBytes(StayImportTests.Clean),
            Encoding.UTF8.GetBytes(StayImportTests.Acn),
            Workbook(("A", [["Time", "Load (kW)"], [new DateTime(2019, 4, 17), 1]])),
        ];
        string[] splinters = ["\"", "\n", ",", ";", "9999", "\0", "e308", "-", "T", "24:00", "\uFFFE", "{", "/", "1e400", "+99:99", "."];
        for (int round = 0; round < 4000; round++)
        {
            List<byte> file = [.. seeds[round % 4]];
            for (int edits = random.Next(1, 5); edits > 0; edits--)
            {
                int at = random.Next(file.Count);
                file.RemoveRange(at, Math.Min(random.Next(4), file.Count - at));
                file.InsertRange(at, Encoding.UTF8.GetBytes(splinters[random.Next(splinters.Length)]));
            }

            Exception? error = Record.Exception(() => round % 4 is 1 or 2 ? Read(AnyLoad, file.ToArray()) : Read(file.ToArray()));
            Assert.True(error is null or InvalidInputException or RefusalException, $"{error}\n{Encoding.UTF8.GetString([.. file])}");
        }
    }
}
