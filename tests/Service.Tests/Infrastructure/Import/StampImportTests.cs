using V2GService.Infrastructure.Import;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class StampImportTests
{
    [Theory]
    [InlineData("Year,Month,Day,Hour,Load (kW)\n2019,4,17,6,5\n2019,4,17,7,3\n2019,4,17,8,4")]
    [InlineData("Jahr;Monat;Tag;Stunde;Minute;Last (kW)\n2019;4;17;6;0;5\n2019;4;17;7;0;3\n2019;4;17;8;0;4")]
    [InlineData("Date,Hour,Load (kW)\n2019-04-17,6.0,5\n2019-04-17,7.0,3\n2019-04-17,8.0,4")]
    [InlineData("Month,Day,Hour,Load (kW)\n4,17,6,5\n4,17,7,3\n4,17,8,4")]
    [InlineData("Time,Load (kW)\n\"Apr 17, 6:00 am\",5\n\"Apr 17, 7:00 am\",3\n\"Apr 17, 8:00 am\",4")]
    [InlineData("Datum;Zeit;Last (kW)\n17.04.;06:00;5\n17.04.;07:00;3\n17.04.;08:00;4")]
    [InlineData("Time,Load (kW)\n0019-04-17 06:00,5\n0019-04-17 07:00,3\n0019-04-17 08:00,4")]
    [InlineData("Date,Settlement period,Load (kW)\n2019-04-17,13,5\n2019-04-17,14,5\n2019-04-17,15,3\n2019-04-17,16,3\n"
        + "2019-04-17,17,4\n2019-04-17,18,4")]
    [InlineData("Time,Time zone,Load (kW)\n2019-04-17 00:00,EDT,5\n2019-04-17 01:00,EDT,3\n2019-04-17 02:00,EDT,4")]
    public void A_time_is_read_however_it_is_split_or_counted(string file) => Assert.Equal([5, 3, 4], LoadOf(file));

    [Theory]
    [InlineData("2019-04-18 00:00")]
    [InlineData("2019-04-17 00:00")]
    [InlineData("2019-04-17 24:00")]
    public void A_day_that_runs_up_to_midnight_has_interval_ends_unless_the_part_says_otherwise(string last)
    {
        string file = $"Time,Load (kW)\n{string.Concat(Enumerable.Range(1, 23).Select(h => $"2019-04-17 {h}:00,{h % 10}\n"))}{last},1";

        Assert.Equal([7, 8, 9], LoadOf(file));
        Assert.Contains(Read(file).Warnings, warning => warning.Message.Contains("end of its interval"));
        Assert.Equal([6, 7, 8], LoadOf(file, Morning with { Stamps = Stamps.Start }));
    }

    [Theory]
    [InlineData("2019-03-31", "1 2 4", 5)]
    [InlineData("2019-03-31", "1 3 4", 5)]
    [InlineData("2019-10-27", "1 2 3 3", 4)]
    [InlineData("2019-10-27", "1 2 2 3", 4)]
    public void Hour_endings_cross_a_clock_change_on_either_clock(string day, string night, int then)
    {
        string[] hours = [.. night.Split(' '), .. Enumerable.Range(then, 25 - then).Select(hour => $"{hour}")];
        string file = "Date,Hour ending,Load (kW)\n" + string.Concat(hours.Select((hour, i) => $"{day},{hour}:00,{i % 7}\n"));

        Assert.Equal(hours.Select((_, i) => i % 7.0), LoadOf(file, Morning with { Start = day, End = null }));
    }

    [Theory]
    [InlineData("2019-03-31", "Hour", 23, 60)]
    [InlineData("2019-10-27", "Hour", 25, 60)]
    [InlineData("2019-04-17", "Hour", 24, 60)]
    [InlineData("2019-10-27", "Period", 100, 15)]
    public void Numbers_from_one_count_through_a_day_of_any_length(string day, string heading, int count, int minutes)
    {
        IEnumerable<int> numbers = Enumerable.Range(1, count);
        string file = $"Date,{heading},Load (kW)\n" + string.Concat(numbers.Select(n => $"{day},{n},{n % 7}\n"));

        Assert.Equal(numbers.Select(n => n % 7.0), LoadOf(file, Morning with { Start = null, End = null, PeriodMinutes = minutes }));
    }

    [Theory]
    [InlineData("Asia/Manila", "2019-01-17T06:00")]
    [InlineData("America/Los_Angeles", "2019-01-17T06:00")]
    [InlineData("Europe/London", "2019-01-17T14:00")]
    public void An_abbreviation_is_read_in_the_time_zone_first(string zone, string start)
    {
        const string File = "Time,Load (kW)\n2019-01-17 06:00 PST,5\n2019-01-17 07:00 PST,3\n2019-01-17 08:00 PST,4";
        string end = start.Replace("T06", "T09").Replace("T14", "T17");

        Assert.Equal([5, 3, 4], LoadOf(File, Morning with { TimeZone = zone, Start = start, End = end }));
    }

    [Theory]
    [InlineData("HE{0}", 1)]
    [InlineData("{0}", 0)]
    [InlineData("{0}:00", 1)]
    public void One_row_a_day_may_have_labels_and_numbered_hours(string heading, int first)
    {
        string hours = string.Join(",", Enumerable.Range(first, 24).Select(hour => heading.Replace("{0}", $"{hour}")));
        string values = string.Join(",", Enumerable.Range(0, 24).Select(hour => hour % 3));
        string file = $"Meter,Date,Unit,{hours},Total\n7,2019-04-17,kW,{values},24\n8,2019-04-17,MW,{values},24";

        Assert.Equal(["where"], OpenParts(Morning, ("load", file)));
        Assert.Equal([0, 1000, 2000], LoadOf(file, Morning with { Where = "Meter=8" }));
    }

    [Fact]
    public void The_time_column_of_the_load_need_not_be_that_of_the_solar_file()
    {
        const string Solar = "A,B,PV (kW)\n06:00,05:00,1\n07:00,06:00,2\n08:00,07:00,1\n09:00,08:00,3";
        double[] SolarOf(ImportRequest request) => [.. With(request, ("solar", Solar)).Instance.SolarKw!.Value];

        Assert.Equal([1, 2, 1], SolarOf(Morning with { TimeColumn = "Time" }));
        Assert.Equal([2, 1, 3], SolarOf(Morning with { TimeColumn = "Time", SolarTimeColumn = "B" }));
    }

    [Theory]
    [InlineData("2019-03-30", "2019-01-04", "2019-02-04", "2019-04-17")]
    [InlineData("30.03.2019", "04.01.2019", "04.02.2019", "17.04.2019")]
    public void Swapped_days_and_months_are_refused_and_then_swapped_back(params string[] days)
    {
        string log = "Start,End,Energy (kWh)\n" + string.Concat(days.Select((day, i) => $"{day} 06:00,{day} 07:00,{i}\n"));
        ImportRequest request = Morning with { Start = "2019-04-02", End = null };

        Assert.Equal("dateOrder", Refusal(AnyLoad, log, request).Path);
        Assert.Equal(2, Assert.Single(Read(AnyLoad, log, request with { DateOrder = DateOrder.DayFirst }).Instance.Vehicles).RequestedKwh);
    }

    [Theory]
    [InlineData("/")]
    [InlineData("-")]
    [InlineData(".")]
    public void A_year_of_two_digits_that_could_be_first_is_warned_of_until_the_order_is_given(string mark)
    {
        string file = Days("15/06/17".Replace("/", mark));
        ImportRequest any = Morning with { Start = null, End = null };

        Assert.Equal(("2017-06-15", true), DayAndDoubt(file, any));
        Assert.Contains(Read(file, request: any).Warnings, warning => warning.Message.Contains("2015-06-17, set dateOrder to yearFirst"));
        Assert.Equal(("2015-06-17", false), DayAndDoubt(file, any with { DateOrder = DateOrder.YearFirst }));
        Assert.Equal(("2017-06-15", false), DayAndDoubt(file, any with { DateOrder = DateOrder.DayFirst }));
        Assert.Equal(("2017-06-15", false), DayAndDoubt(file, any with { Start = "2017-06-15" }));
        Assert.Equal(("2015-06-17", true), DayAndDoubt(file, any with { Start = "2015-06-17" }));
        Assert.Contains("dateOrder", OpenParts(any with { Start = "2016-06-16" }, ("load", file)));
    }

    [Theory]
    [InlineData("15/06/17 16/06/17", "2017-06-15", false)]
    [InlineData("15/06/17 15/06/18", "2015-06-17", true)]
    [InlineData("15/6/9 15/6/10", "2015-06-09", true)]
    [InlineData("99/06/17", "1999-06-17", false)]
    [InlineData("06/15/17", "2017-06-15", false)]
    [InlineData("17/06/17", "2017-06-17", false)]
    [InlineData("15/06/2017", "2017-06-15", false)]
    public void The_dates_themselves_may_show_where_the_year_is(string days, string first, bool warned) =>
        Assert.Equal((first, warned), DayAndDoubt(Days(days.Split(' ')), Morning with { Start = null, End = null }));

    [Fact]
    public void Year_first_leaves_alone_the_files_that_cannot_be_read_so()
    {
        const string Log = "Start,End,Energy (kWh)\n17/04/2019 06:00,17/04/2019 07:00,4";
        Instance instance = Read(Days("19/04/17"), Log, Morning with { DateOrder = DateOrder.YearFirst }).Instance;

        Assert.Equal([0, 1, 2], instance.BaseLoadKw.ToArray());
        Assert.Equal(4, Assert.Single(instance.Vehicles).RequestedKwh);
    }

    [Fact]
    public void Implausible_logs_are_warned_of_or_refused()
    {
        const string Head = "Start,End,Energy (kWh)\n", Good = "2019-04-17 06:00,2019-04-17 07:00,4\n";
        const string Reversed = "2019-01-17 08:00,2019-01-17 07:00,4\n";

        Assert.Contains(Read(AnyLoad, Head).Warnings, warning => warning.Code == "noVehicles" && warning.Message.Contains("no rows"));
        Assert.Contains(Read(AnyLoad, Head + Good + Reversed).Warnings, warning => warning.Message.Contains("ends before it begins"));
        Assert.Equal("departureColumn", Refusal(AnyLoad, Head + Reversed).Path);
        Assert.Contains(Read(AnyLoad, Head + Good.Replace("2019", "0019")).Warnings, warning => warning.Message.Contains("as 2019"));
    }

    private static string Days(params string[] days) =>
        "Time,Load (kW)\n" + string.Concat(days.SelectMany(day => Enumerable.Range(0, 24).Select(h => $"{day} {h:00}:00,{h % 3}\n")));

    private static (string Day, bool Warned) DayAndDoubt(string load, ImportRequest request)
    {
        (Instance instance, var warnings) = Read(load, request: request);
        return (FormattableString.Invariant($"{instance.Start:yyyy-MM-dd}"), warnings.Any(each => each.Message.Contains("dateOrder")));
    }
}
