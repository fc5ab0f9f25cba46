using System.Text.Json;
using V2GService.Infrastructure.Import;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class TariffImportTests
{
    /// <summary>Dear from 07:00 to 08:00 on weekdays. Flat demand costs 10 in April and 20 in May.</summary>
    private static readonly string Urdb = $$"""
        {"energyratestructure": [[{"rate": 0.1, "adj": 0.01, "sell": 0.05}], [{"rate": 0.3, "max": 100}, {"rate": 0.9}]],
         "energyweekdayschedule": {{Schedule(7)}}, "energyweekendschedule": {{Schedule(-1)}},
         "flatdemandstructure": [[{"rate": 9, "adj": 1}], [{"rate": 20}]], "flatDemandMonths": [0, 0, 0, 0, 1, 1, 1, 1, 1, 0, 0, 0],
         "demandratestructure": [[{"rate": 0}], [{"rate": 5}]], "demandwindow": 30,
         "demandweekdayschedule": {{Schedule(7)}}, "demandweekendschedule": {{Schedule(-1)}},
         "fixedchargefirstmeter": 12, "lookbackpercent": 0.8, "mincharge": 0}
        """;

    [Theory]
    [InlineData("2019-04-17T06:00", "2019-04-17T09:00", new[] { 0.11, 0.3, 0.11 }, new[] { 0.05, 0, 0.05 }, new[] { 10.0, 5 })]
    [InlineData("2019-04-17T06:30", "2019-04-17T08:30", new[] { 0.205, 0.205 }, new[] { 0.025, 0.025 }, new[] { 10.0, 5 })]
    [InlineData("2019-05-18T07:00", "2019-05-18T08:00", new[] { 0.11 }, new[] { 0.05 }, new[] { 20.0 })]
    public void Prices_follow_the_local_clock(string start, string end, double[] import, double[] export, double[] demand)
    {
        Tariff tariff = With(Morning with { Start = start, End = end }, ("tariff", $$"""{"items": [{{Urdb}}]}""")).Instance.Tariff!;

        Assert.Equal(import, tariff.ImportPricePerKwh.ToArray());
        Assert.Equal(export, tariff.ExportPricePerKwh!.Value.ToArray());
        Assert.Equal(demand, tariff.DemandCharges!.Value.Select(charge => charge.PricePerKw));
        Assert.Equal(start.EndsWith(":00", StringComparison.Ordinal), tariff.Rates is not null);
    }

    [Fact]
    public void Demand_charges_are_monthly_and_on_the_clock_with_their_months_days_and_hours()
    {
        ImportRequest request = Morning with { Start = "2019-04-29T00:00", End = "2019-05-02T00:00", PeriodMinutes = 15, BillingDays = 30 };

        Tariff tariff = With(request, ("tariff", Urdb)).Instance.Tariff!;

        static string Times(DemandCharge charge) =>
            $"{string.Join(' ', charge.Months ?? [])}|{string.Concat(charge.Weekdays ?? [])}|{charge.From}-{charge.To}";
        Assert.Equal(
            [("flat demand", 10, "1 2 3 4 10 11 12||-"), ("flat demand", 20, "5 6 7 8 9||-"), ("demand period 1", 5, "|12345|07:00-08:00")],
            tariff.DemandCharges!.Value.Select(charge => (charge.Name!, (int)charge.PricePerKw, Times(charge))));
        Assert.All(tariff.DemandCharges.Value, charge => Assert.Equal((true, true), (charge.Monthly, charge.OnTheClock)));
        Assert.Equal((30, 30, "USD"), (tariff.DemandCharges.Value[0].WindowMinutes, tariff.BillingDays, tariff.Currency));
    }

    [Theory]
    [InlineData(null, new[] { 10.0, 5 })]
    [InlineData(true, new[] { 10.0, 20, 5 })]
    public void The_charges_of_other_seasons_are_kept_on_request(bool? allCharges, double[] prices)
    {
        (Instance instance, var warnings) = With(Morning with { AllCharges = allCharges }, ("tariff", Urdb));

        Assert.Equal(prices, instance.Tariff!.DemandCharges!.Value.Select(charge => charge.PricePerKw));
        Assert.Equal(allCharges is null, warnings.Any(warning => warning.Message.Contains("set allCharges to true")));
    }

    [Fact]
    public void Two_runs_of_hours_outside_the_horizon_cannot_be_kept_and_are_named()
    {
        string split = JsonSerializer.Serialize(Enumerable.Repeat(Enumerable.Range(0, 24).Select(hour => hour is 18 or 20 ? 1 : 0), 12));
        string file = UrdbWith($$"""
            "demandratestructure": [[{"rate": 0}], [{"rate": 5}]], "demandweekdayschedule": {{split}}, "demandweekendschedule": {{split}},
            """);

        (Instance instance, var warnings) = With(Morning with { AllCharges = true }, ("tariff", file));

        Assert.Empty(instance.Tariff!.DemandCharges ?? []);
        Assert.Contains(warnings, warning => warning.Message.Contains("demand period 1 has several runs of hours, all outside"));
    }

    [Fact]
    public void Two_runs_of_hours_stay_one_charge_since_they_have_one_peak()
    {
        string split = JsonSerializer.Serialize(Enumerable.Repeat(Enumerable.Range(0, 24).Select(hour => hour is 6 or 8 ? 1 : 0), 12));
        string file = UrdbWith($$"""
            "demandratestructure": [[{"rate": 0}], [{"rate": 5}]], "demandweekdayschedule": {{split}}, "demandweekendschedule": {{split}},
            """);

        (Instance instance, var warnings) = With(Morning, ("tariff", file));

        Assert.Equal([6, 8], Assert.Single(instance.Tariff!.DemandCharges!.Value).During!.Value.Select(range => range.Start.Hour));
        Assert.Contains(warnings, warning => warning.Message.Contains("several runs of hours"));
    }

    [Fact]
    public void Rates_price_every_hour_of_the_year_as_the_schedules_do()
    {
        Random random = new(1);
        int[][] Draw() => [.. Enumerable.Range(0, 12).Select(_ => random.GetItems([0, 0, 1, 2], 24))];
        (int[][] weekdays, int[][] weekends) = (Draw(), Draw());
        (weekends[0], weekdays[1], weekdays[2]) = (weekdays[0], weekdays[2], weekdays[2]);
        string file = $$"""
            {"energyratestructure": [[{"rate": 0}], [{"rate": 1}], [{"rate": 2}]],
             "energyweekdayschedule": {{JsonSerializer.Serialize(weekdays)}},
             "energyweekendschedule": {{JsonSerializer.Serialize(weekends)}}}
            """;

        Tariff tariff = new() { Rates = With(Morning, ("tariff", file)).Instance.Tariff!.Rates };

        var year = Lot.From(Lots.Of(new double[365 * 24]) with { Tariff = tariff });
        IEnumerable<double> expected = Enumerable.Range(0, 365 * 24).Select(year.Horizon.StartOf)
            .Select(at => (double)(at.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? weekends : weekdays)[at.Month - 1][at.Hour]);
        Assert.Equal(expected, year.Instance.Tariff!.ImportPricePerKwh);
    }

    [Fact]
    public void What_is_assumed_or_left_out_is_said()
    {
        string said = string.Join(
            ' ', With(Morning, ("tariff", Urdb.Replace("\"rate\": 0.1,", ""))).Warnings.Select(warning => warning.Message));

        Assert.All(
            ["tiers", "ratchets", "holidays", "fixed charges", "over 60 minutes", "billingDays", "no rate"],
            each => Assert.Contains(each, said));
        Assert.DoesNotContain("minimum", said);
    }

    [Theory]
    [InlineData("\"rate\": 0.1,", "\"rate\": \"cheap\",", "energyratestructure[0][0].rate")]
    [InlineData("[0, 0, 0, 0, 1,", "[0, 0, 0, 0, 2,", "flatdemandmonths[4]")]
    [InlineData("demandweekendschedule", "other", "demandweekendschedule must be a list of 12")]
    [InlineData("structure", "s", "no energyratestructure")]
    [InlineData("30,", "30", "not valid JSON")]
    public void A_broken_tariff_is_refused_with_the_place(string good, string bad, string cause)
    {
        Fault fault = RefusalWith(Morning, ("tariff", Urdb.Replace(good, bad)));

        Assert.Equal("tariff", fault.Path);
        Assert.Contains(cause, fault.Message);
    }

    [Theory]
    [InlineData("number=2")]
    [InlineData("Name=b*")]
    [InlineData("name=B-1;startdate=2019")]
    public void Of_several_tariffs_one_is_chosen_by_its_number_or_its_fields(string where)
    {
        string second = UrdbWith("\"name\": \"B-1\", \"startdate\": 2019,", "\"rate\": 0.7");
        (string, object?) file = ("tariff", $"[{UrdbWith("\"name\": \"A-1\",")}, {second}]");

        Assert.Contains("number 2 \"B-1\", \"2019\"", RefusalWith(Morning, file).Message);
        Assert.Equal(0.7, With(Morning with { TariffWhere = where }, file).Instance.Tariff!.ImportPricePerKwh[1]);
        Assert.Contains("none of its tariffs", RefusalWith(Morning with { TariffWhere = "name=C" }, file).Message);
    }

    [Theory]
    [InlineData("{\"Site\": {}, \"Rates\": {\"reply\": [@]}}", false)]
    [InlineData("@", true)]
    [InlineData("{\"status\": 200, \"body\": @}", true)]
    public void A_tariff_is_found_within_a_reply_or_a_string(string reply, bool quoted)
    {
        string file = reply.Replace("@", quoted ? JsonSerializer.Serialize(UrdbWith("")) : UrdbWith(""));

        Assert.Equal([0.1, 0.3, 0.1], With(Morning, ("tariff", file)).Instance.Tariff!.ImportPricePerKwh.ToArray());
    }

    [Theory]
    [InlineData("\"dgrules\": \"Net Metering\",", new[] { 0.1, 0.3, 0.1 }, "net metering")]
    [InlineData("\"DGRules\": \"NET METERING\",", new[] { 0.1, 0.3, 0.1 }, "not its sell price")]
    [InlineData("\"usenetmetering\": true,", new[] { 0.1, 0.3, 0.1 }, "net metering")]
    [InlineData("\"dgrules\": \"Net Billing Hourly\",", new[] { 0, 0.05, 0 }, "\"Net Billing Hourly\" is taken as")]
    [InlineData("\"dgrules\": \"Buy All Sell All\",", new[] { 0, 0.05, 0 }, "earns its sell price")]
    public void The_tariffs_rule_says_what_an_export_earns(string rule, double[] export, string said)
    {
        (Instance instance, var warnings) = With(Morning, ("tariff", UrdbWith(rule, "\"rate\": 0.3, \"sell\": 0.05")));

        Assert.Equal(export, instance.Tariff!.ExportPricePerKwh!.Value.ToArray());
        Assert.Contains(warnings, warning => warning.Path == "tariff" && warning.Message.Contains(said));
    }

    [Theory]
    [InlineData("prices", "Time,Import price (p/kWh),Export price (p/kWh)\n06:00,10,4\n07:00,30,5\n08:00,10,40")]
    [InlineData("prices", "Time,Feed-in tariff (EUR/MWh),Price (EUR/MWh)\n06:00,40,100\n07:00,50,300\n08:00,400,100")]
    [InlineData("exportPrices", "Time,Price (ct/kWh)\n06:00,4\n07:00,5\n08:00,40")]
    [InlineData("exportPrices", "Time,Import price (p/kWh),Export price (p/kWh)\n06:00,1,4\n07:00,1,5\n08:00,1,40")]
    public void Export_prices_come_from_their_own_file_or_column_and_are_not_capped(string part, string file)
    {
        string netMetered = UrdbWith("\"country\": \"?\", \"dgrules\": \"Net Metering\",");

        Tariff tariff = With(Morning, ("tariff", netMetered), (part, file)).Instance.Tariff!;

        Assert.Equal([0.1, 0.3, 0.1], tariff.ImportPricePerKwh.ToArray());
        Assert.Equal([0.04, 0.05, 0.4], tariff.ExportPricePerKwh!.Value.ToArray());
    }

    [Fact]
    public void Export_prices_need_prices_in_the_same_currency()
    {
        const string Euros = "Time,Price (EUR/kWh)\n06:00,1\n12:00,2";

        Assert.Contains("without a prices or tariff file", RefusalWith(Morning, ("exportPrices", Euros)).Message);
        Assert.Contains("one currency", RefusalWith(Morning, ("tariff", UrdbWith("")), ("exportPrices", Euros)).Message);
    }

    [Theory]
    [InlineData("Carbon Intensity gCO₂eq/kWh (direct),Low Carbon Percentage", 1)]
    [InlineData("CO2 (kg/MWh),Load (MW)", 1)]
    [InlineData("co2_kg_per_kwh,Forecast intensity", 1000)]
    [InlineData("MOER (lbs CO2/MWh),Version", 0.45359237)]
    public void Carbon_intensity_is_steps_in_grams_per_kWh(string headings, double grams)
    {
        string file = $"Time,{headings}\n06:00,2,7\n07:00,4,7\n08:00,1,7";

        Instance instance = With(Morning with { PeriodMinutes = 30 }, ("carbon", file)).Instance;

        Assert.Equal([2, 2, 4, 4, 1, 1], instance.Co2GramsPerKwh!.Value.Select(value => Math.Round(value / grams, 5)));
    }

    [Theory]
    [InlineData("Time,Price (EUR/MWh)\n06:00,100\n07:00,-50\n08:00,300", null, "EUR")]
    [InlineData("Zeit;Last (kW);Preis [ct/kWh]\n06:00;1;10,0\n07:00;1;-5,0\n08:00;1;30,0", null, null)]
    [InlineData("Time,LMP ($/MWh)\n06:00,$100.00\n07:00,($50.00)\n08:00,$300.00", null, "$")]
    [InlineData("Time,Zone C price (EUR/MWh)\n06:00,100\n07:00,-50\n08:00,300", null, "EUR")]
    [InlineData("Time,price_c_per_kwh\n06:00,10\n07:00,-5\n08:00,30", null, null)]
    [InlineData("Time,Price per MWh\n06:00,100\n07:00,50-\n08:00,300", null, null)]
    [InlineData("Time,Value\n06:00,0.1\n07:00,-0.05\n08:00,0.3", "GBP/kWh", "GBP")]
    [InlineData("€ ct/kWh,05:00,06:00,07:00,08:00\n2019-04-17,1,10,-5,30", null, "EUR")]
    public void Prices_are_steps_per_kWh(string file, string? unit, string? currency)
    {
        Tariff tariff = With(Morning with { PeriodMinutes = 30, PriceUnit = unit }, ("prices", file)).Instance.Tariff!;

        Assert.Equal([0.1, 0.1, -0.05, -0.05, 0.3, 0.3], tariff.ImportPricePerKwh.ToArray());
        Assert.Equal(tariff.ImportPricePerKwh.ToArray(), tariff.ExportPricePerKwh!.Value.ToArray());
        Assert.Equal(currency, tariff.Currency);
    }

    [Fact]
    public void A_gap_in_prices_is_held_and_a_tariff_beside_them_gives_the_rest()
    {
        const string Prices = "Time,Price ($/kWh)\n06:00,0.02\n07:00,\n08:00,0.4";

        (Instance instance, var warnings) = With(Morning, ("prices", Prices), ("tariff", Urdb));

        Assert.Equal([0.02, 0.02, 0.4], instance.Tariff!.ImportPricePerKwh.ToArray());
        Assert.Equal([0.05, 0, 0.05], instance.Tariff.ExportPricePerKwh!.Value.ToArray());
        Assert.Equal(2, instance.Tariff.DemandCharges!.Value.Length);
        Assert.Contains(warnings, warning => warning is { Code: "gapFilled", Path: "prices" } && warning.Message.Contains("in row 3"));
    }

    [Fact]
    public void A_price_needs_its_unit_and_a_part_its_file()
    {
        Assert.Equal("priceUnit", RefusalWith(Morning, ("prices", "Time,Price\n06:00,1\n12:00,2")).Path);
        Assert.Equal("billingDays", RefusalWith(Morning with { BillingDays = 30 }).Path);
        Assert.Equal("billingDays", RefusalWith(Morning with { BillingDays = 0 }, ("tariff", Urdb)).Path);
    }
}
