using V2GService.Infrastructure.Import;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class TableImportTests
{
    private const string Right = "\n2019-04-17 06:00,5\n2019-04-17 07:00,3\n2019-04-17 08:00,4\n";
    private const string Other = "\n2019-04-17 06:00,1\n2019-04-17 07:00,1\n2019-04-17 08:00,0\n";

    [Theory]
    [InlineData("Time,Usage delivered (kWh)" + Right + "\nFed back,\nTime,Usage received (kWh)" + Other)]
    [InlineData("Time,Load (kW)\n2019-04-17 06:00,5\nPage 2\nTime,Load (kW)\n2019-04-17 07:00,3\n2019-04-17 08:00,4")]
    [InlineData("Time,Load (kW)\n06:00,5\nTime,Export (kW)\n06:00,9\nTime,Load (kW)\n07:00,3\n08:00,4\nTime,Export (kW)\n07:00,9")]
    [InlineData("kWh,,kWh,\nFrom,Value,From,Value\n2019-04-16 00:00,90,2019-04-17 06:00,5\n2019-04-17 00:00,80,2019-04-17 07:00,3\n"
        + ",,2019-04-17 08:00,4")]
    [InlineData("Time,Wind (kW),Time,Load (kW)\n01:00,1,06:00,5\n02:00,1,07:00,3\n03:00,1,08:00,4")]
    [InlineData(",Inverter,Inverter\n,Load.TotWhIn,Grid.Hz\n,Analog,Analog\nhh:mm,[kWh],[Hz]\n06:00,5,50\n07:00,3,50\n08:00,4,NaN")]
    [InlineData("Hour,Electricity 1 (Low Tariff) kWh,Electricity 2 (Normal Tariff) kWh,Electricity 1 Returned (Low Tariff) kWh,Gas kWh\n"
        + "06:00,5,0,1,9\n07:00,0,3,1,9\n08:00,0,4,1,9")]
    [InlineData("Aika,Load (kW)\nkeskiviikko 17.4.2019 06:00,5\nquarta-feira 17.4.2019 07:00,3\nmié 17.4.2019 08:00,4")]
    [InlineData("Dia,Hora,Load (kW)\n17/04/2019,06-07,5\n17/04/2019,07-08,3\n17/04/2019,08-09,4")]
    public void The_load_is_found_among_other_tables_and_columns(string file) => Assert.Equal([5, 3, 4], LoadOf(file));

    [Theory]
    [InlineData("Time,Load (kW)" + Other + "Meter B\nTime,Load (kW)" + Right)]
    [InlineData("Time,Load (kW)" + Other + "Meter B" + Right)]
    [InlineData("Time,Hall load (W)" + Other + "Time,Shop load (kW)" + Right)]
    [InlineData("Time,Load (kW),,Time,Load (kW)\n06:00,1,,06:00,5\n07:00,1,,07:00,3\n08:00,0,,08:00,4")]
    [InlineData("Time,Load (kW),Time,Load (kW),Note\n06:00,1,06:00,5\n07:00,1,07:00,3\n08:00,0,08:00,4")]
    public void Tables_for_the_same_times_are_chosen_by_their_number(string file)
    {
        Assert.Contains("Set where to such as \"Table=1\"", Refusal(file).Message);
        Assert.Equal([5, 3, 4], LoadOf(file, Morning with { Where = "Table=2" }));
    }

    [Theory]
    [InlineData("Readings of {0}\nTime,Load (kW)")]
    [InlineData("Date,{0}\nTime,Load (kW)")]
    public void A_block_for_each_day_may_have_its_date_in_its_title(string head)
    {
        string Day(string date, string rows) => head.Replace("{0}", date) + rows.Replace("2019-04-17 ", "");

        Assert.Equal([5, 3, 4], LoadOf(Day("16.04.2019", Other) + Day("17.04.2019", Right) + Day("18.04.2019", Other)));
    }

    [Fact]
    public void Numbered_months_are_totals_too() =>
        Assert.Contains("week or month", Refusal("Year,Month,Load (kWh)\n2019,3,300\n2019,4,290").Message);

    [Fact]
    public void A_table_that_is_left_out_is_named_and_can_be_the_solar()
    {
        const string File = "Time,Load (kW)" + Right + "Time,PV (kW)" + Other;

        Assert.Contains(Read(File).Warnings, warning => warning.Message.Contains("row 6, and was left out"));
        Assert.Equal([1, 1, 0], Read(File, request: Morning with { SolarWhere = "Table=2" }).Instance.SolarKw!.Value.ToArray());
    }

    [Theory]
    [InlineData("2019-03-31", 23, 60)]
    [InlineData("2019-04-17", 24, 60)]
    [InlineData("2019-10-27", 25, 60)]
    [InlineData("2019-03-31", 46, 30)]
    [InlineData("2019-10-27", 100, 15)]
    public void Numbers_across_count_through_a_day_of_any_length(string day, int count, int minutes)
    {
        static string Cells(int cells, Func<int, string> text) => string.Join(';', Enumerable.Range(1, cells).Select(text));
        int most = 25 * 60 / minutes;
        string bySeries = $"Market;Issued 2019-01-01 13:00;;{day}\n"
            + $";{Cells(count, n => $"{n}")};\nLoad (kW);{Cells(count, n => $"{n % 7}")};";
        string byDay = $"Day (kW);{Cells(most, n => $"H{n}")}\n2019-01-17;{Cells(most, _ => "0")}\n"
            + $"{day};{Cells(most, n => n <= count ? $"{n % 7}" : "")}";
        ImportRequest request = Morning with { Start = day, End = null, PeriodMinutes = minutes };

        Assert.Equal(Enumerable.Range(1, count).Select(n => n % 7.0), LoadOf(bySeries, request));
        Assert.Equal(Enumerable.Range(1, count).Select(n => n % 7.0), LoadOf(byDay, request));
        Assert.Contains("does not cover", Refusal(bySeries, request: request with { Start = "2019-06-20" }).Message);
    }

    [Theory]
    [InlineData("2019-03-31", "1,2,,", new double[] { 1, 2, 9 })]
    [InlineData("2019-04-17", "1,2,3,", new double[] { 1, 2, 3, 9 })]
    [InlineData("2019-10-27", "1,2,3,4", new double[] { 1, 2, 3, 4, 9 })]
    public void Hours_across_may_follow_the_clock_with_a_column_for_the_repeated_one(string day, string night, double[] first)
    {
        string file = $"Date (kW),Hour 1,Hour 2,Hour 3A,Hour 3B{string.Concat(Enumerable.Range(4, 21).Select(hour => $",Hour {hour}"))}\n"
            + $"{day},{night}{string.Concat(Enumerable.Repeat(",9", 21))}";

        Assert.Equal([.. first, .. Enumerable.Repeat(9.0, 20)], LoadOf(file, Morning with { Start = day, End = null }));
    }

    [Theory]
    [InlineData("From,To,Load (kWh)\n06:00,06:20,2\n06:20,07:00,3\n07:00,08:00,3\n08:00,08:10,1\n08:10,09:00,3")]
    [InlineData("Period,Load (kWh)\n06:00 - 06:20,2\n06:20 - 07:00,3\n07:00 - 08:00,3\n08:00 - 08:10,1\n08:10 - 09:00,3")]
    [InlineData("Start,Duration (min),Load (kWh)\n06:00,20,2\n06:20,40,3\n07:00,60,3\n08:00,10,1\n08:10,50,3")]
    [InlineData("Start,Duration,Load (kWh)\n06:00,PT1H,5\n07:00,PT30M,1\n07:30,PT30M,2\n08:00,PT1H,4")]
    [InlineData("From,To,Load (kWh)\n06:00,06:59,5\n07:00,07:59,3\n08:00,08:59,4")]
    [InlineData("End,Load (kWh)\n06:00,9\n06:20,2\n06:40,2\n07:00,1\n07:25,1\n07:40,1\n08:00,1\n08:20,1\n08:40,1\n09:00,2")]
    [InlineData("Time,Load (kWh)\n05:00,9\n06:00,5\n07:00,3\n08:00,1\n08:15,1\n08:30,1\n08:45,1\n09:00,1")]
    public void Energies_of_uneven_intervals_keep_their_sum(string file)
    {
        (Instance instance, var warnings) = Read(file.Replace("\n0", "\n2019-04-17 0"));

        Assert.Equal([5, 3, 4], instance.BaseLoadKw.ToArray());
        Assert.DoesNotContain(warnings, warning => warning.Code == "gapFilled");
    }

    [Fact]
    public void Prices_hold_for_the_long_intervals_that_their_rows_state()
    {
        const string Prices = "From,To,Price (EUR/kWh)\n00:00,07:00,0.1\n07:00,22:00,0.3\n22:00,24:00,0.1";

        Assert.Equal([0.1, 0.3, 0.3], With(Morning, ("prices", Prices)).Instance.Tariff!.ImportPricePerKwh.ToArray());
    }

    [Fact]
    public void Two_powers_in_one_second_are_averaged()
    {
        string rows = string.Concat(Enumerable.Range(0, 360).Select(i => $"{new DateTime(2019, 4, 17, 6, 0, 0).AddSeconds(10 * i):s},1\n"));

        Assert.Equal([2], LoadOf($"Time,Load (kW)\n{rows}2019-04-17T06:30:00,721", Morning with { End = "2019-04-17T07:00" }));
    }

    [Theory]
    [InlineData("2019-04-16,2019-04-17,2019-04-18", "day")]
    [InlineData("2019-04-16T01:00-07:00,2019-04-17T01:00-07:00,2019-04-18T01:00-07:00", "day")]
    [InlineData("2019-03-01,2019-04-01,2019-05-01", "week or month")]
    [InlineData("2019-03,2019-04,2019-05", "week or month")]
    [InlineData("March 2019,April 2019,May 2019", "week or month")]
    public void Totals_are_refused_as_a_load(string times, string span)
    {
        string file = "Date,Load (kWh)\n" + string.Concat(times.Split(',').Select((time, i) => $"{time},{40 - i}\n"));

        Assert.Contains($"one value of load for each {span}", Refusal(file).Message);
    }

    [Fact]
    public void Daily_prices_are_steps() => Assert.Equal(
        [2, 2, 2],
        With(Morning, ("prices", "Date,EUR/kWh\n2019-04-16,1\n2019-04-17,2\n2019-04-18,3")).Instance.Tariff!.ImportPricePerKwh.ToArray());

    [Fact]
    public void One_row_far_down_decides_for_its_whole_column()
    {
        string log = "Start\tEnd\tEnergy (kWh)\tSoC\tBattery size (kWh)\n03/04/2019 06:00\t03/04/2019 07:00\t1,500\t1\t\n"
            + string.Concat(Enumerable.Repeat("04/03/2019 06:00\t04/03/2019 07:00\t1\t0\t\n", 500))
            + "04/13/2019 06:00\t04/13/2019 07:00\t2,5\t40\t80";

        (Instance instance, var warnings) = Read(AnyLoad, log, Morning with { Start = "2019-03-04T06:00", End = "2019-03-04T09:00" });

        Assert.Equal((1.5, 0.6), (Assert.Single(instance.Vehicles).RequestedKwh, instance.Vehicles[0].ArrivalKwh));
        Assert.Contains(warnings, warning => warning.Message.Contains("the battery size is"));
    }

    [Fact]
    public void A_stray_date_does_not_hide_that_days_and_months_are_swapped()
    {
        string[] days = ["1970-01-01", "2019-03-30", "2019-01-04", "2019-02-04", "2019-04-17"];
        string log = "Start,End,Energy (kWh)\n" + string.Concat(days.Select(day => $"{day} 06:00,{day} 07:00,1\n"));

        Assert.Equal("dateOrder", Refusal(AnyLoad, log).Path);
    }

    [Fact]
    public void A_unit_in_one_cell_says_nothing_of_the_others_and_holds_for_its_own()
    {
        const string File = "Time,Load\n06:00,5\n07:00,3000 W\n08:00,4";

        Assert.Equal("loadUnit", Refusal(File).Path);
        Assert.Equal([5, 3, 4], LoadOf(File, Morning with { LoadUnit = "kW" }));
    }

    [Theory]
    [InlineData("Time,Gas (kWh)")]
    [InlineData("Time,Returned energy (kWh)")]
    public void What_is_not_the_load_is_not_taken_for_it(string headings) => Assert.Equal("loadColumn", Refusal(headings + Right).Path);
}
