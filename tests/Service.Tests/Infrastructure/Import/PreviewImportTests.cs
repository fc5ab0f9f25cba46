using V2GService.Infrastructure.Import;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class PreviewImportTests(OnSqlite service) : IClassFixture<OnSqlite>
{
    private const string Log = "Start,End,Energy (kWh)\n2019-04-16 06:00,2019-04-16 08:00,4\n2019-04-18 06:00,2019-04-18 08:00,9";

    /// <summary>From noon on 16 April to the end of the 18th.</summary>
    private static readonly string Load = "Time,Load (MW)\n"
        + string.Concat(Enumerable.Range(12, 60).Select(hour => $"{new DateTime(2019, 4, 16).AddHours(hour):s},{hour % 5}\n"));

    [Fact]
    public async Task A_preview_of_files_alone_says_what_they_hold_and_stores_nothing()
    {
        int stored = (await service.Api.GetAsync("instances")).List("items").Length;

        JsonNode preview = await PreviewAsync(("load", Load), ("vehicles", Log));

        JsonNode load = preview.List("files")[0].List("contents")[0], stays = preview.List("files")[1].List("contents")[0];
        Assert.Equal(("Load (MW)", "MW"), (load.Text("column"), load.Text("unit")));
        Assert.Equal(("power", "start"), (load.Text("kind"), load.Text("stamps")));
        Assert.Equal(("2019-04-16T12:00:00+00:00", "2019-04-19T00:00:00+00:00"), (load.Text("from"), load.Text("until")));
        Assert.Equal([2000, 3000, 4000, 0, 1000], load.List("firstValues").Select(each => each.Number("value")));
        Assert.Equal([4, 9], stays.List("firstValues").Select(each => each.Number("value")));
        Assert.Equal("2019-04-18T00:00:00+00:00", preview.Text("start"));
        Assert.Equal("timeZone", Assert.Single(preview.List("open")).Text("part"));
        Assert.Equal(stored, (await service.Api.GetAsync("instances")).List("items").Length);
    }

    [Fact]
    public async Task A_preview_lists_what_is_open_until_the_parts_settle_it()
    {
        (string, string)[] parts = [("load", Load.Replace(" (MW)", "")), ("timeZone", "Europe/Berlin")];

        JsonNode open = await PreviewAsync(parts), settled = await PreviewAsync([.. parts, ("loadUnit", "kW")]);

        Assert.Equal("loadUnit", Assert.Single(open.List("files")[0].List("open")).Text("part"));
        Assert.Equal(["Time", "Load"], open.List("files")[0].List("headings").Select(heading => (string)heading!));
        Assert.Equal((false, true), ((bool)open["ready"]!, (bool)settled["ready"]!));
    }

    [Fact]
    public async Task A_preview_has_the_curve_and_stays_and_the_zone_that_a_file_names()
    {
        const string Zoned = "Start,End,Energy (kWh),Zone\n2019-04-18 06:00Z,2019-04-18 08:00Z,9,Europe/Oslo";

        JsonNode preview = await PreviewAsync(("load", Load), ("vehicles", Zoned), ("periodMinutes", "60"));

        Assert.Equal([3000, 4000, 0], preview["instance"]!.List("baseLoadKw").Take(3).Select(kw => (double)kw));
        Assert.Equal(9, Assert.Single(preview["instance"]!.List("vehicles")).Number("requestedKwh"));
        Assert.Equal([null, "Europe/Oslo"], preview.List("files").Select(file => (string?)file["timeZone"]));
    }

    [Theory]
    [InlineData("Time,Name,Load (kW)\n00:00,A,1\n00:00,B,2\n12:00,A,3\n12:00,B,4", "where", "Name=A Name=B Name=*")]
    [InlineData("Time,East (kW),West (kW)\n00:00,1,2\n12:00,3,4", "loadColumn", "Time East (kW) West (kW)")]
    public async Task An_open_part_lists_the_choices_that_the_file_has(string load, string part, string choices)
    {
        JsonNode preview = await PreviewAsync(("load", load), ("timeZone", "UTC"));

        JsonNode open = Assert.Single(preview.List("files")[0].List("open"));
        Assert.Equal((part, choices), (open.Text("part"), string.Join(' ', open.List("choices").Select(each => (string)each!))));
        Assert.Null(preview["instance"]);
    }

    [Fact]
    public async Task A_preview_of_prices_alone_has_the_tariff_for_the_horizon()
    {
        string prices = Load.Replace("Load (MW)", "Price (EUR/kWh)");

        JsonNode preview = await PreviewAsync(("prices", prices), ("start", "2019-04-18T00:00"), ("end", "2019-04-18T01:15"));

        Assert.Equal([3, 3, 3, 3, 4], preview["tariff"]!.List("importPricePerKwh").Select(price => (double)price));
        Assert.Equal("EUR", preview["tariff"]!.Text("currency"));
    }

    [Theory]
    [InlineData(null, null, 17)]
    [InlineData("2019-04-18", null, 18)]
    [InlineData(null, "2019-04-19", 18)]
    public void The_horizon_is_a_whole_day_by_default(string? start, string? end, int day)
    {
        Instance instance = Read(Load, request: Morning with { Start = start, End = end }).Instance;

        Assert.Equal((new DateTime(2019, 4, day), 24), (instance.Start.DateTime, instance.BaseLoadKw.Length));
    }

    [Fact]
    public void The_default_day_starts_at_the_quietest_hour_that_the_files_allow()
    {
        const string Nights = "Start,End,Energy (kWh)\n2019-04-16 17:30,2019-04-17 07:30,20\n2019-04-17 05:00,2019-04-17 12:30,9";
        ImportRequest request = Morning with { Start = null, End = null };
        string oneDay = string.Join('\n', Load.Split('\n').Where(row => !row.StartsWith("2019-04-16", StringComparison.Ordinal)).Take(25));

        Instance instance = Read(Load, Nights, request).Instance;

        Assert.Equal((new DateTime(2019, 4, 16, 13, 0, 0), 24), (instance.Start.DateTime, instance.BaseLoadKw.Length));
        Assert.Equal([20, 9], instance.Vehicles.Select(vehicle => vehicle.RequestedKwh));
        Assert.Equal(new DateTime(2019, 4, 17), Read(oneDay, Nights, request).Instance.Start.DateTime);
    }

    [Fact]
    public void Stays_with_no_date_all_fall_within_a_day_that_starts_late()
    {
        const string Shifts = "Start,End,Energy (kWh)\n18:00,07:00,20\n02:00,06:00,9";

        Instance instance = Read(Load, Shifts, Morning with { Start = null, End = null }).Instance;

        Assert.Equal((7, 2), (instance.Start.Hour, instance.Vehicles.Length));
    }

    [Fact]
    public void Files_that_share_no_day_are_refused_with_their_ranges()
    {
        ImportRequest request = Morning with { Start = null, End = null };

        Fault fault = Refusal(Load, Log.Replace("2019", "2020"), request);

        Assert.Equal("start", fault.Path);
        Assert.Contains("the vehicles file runs from 2020-04-16T06:00", fault.Message);
    }

    [Theory]
    [InlineData("2019-04-17 06:00:00-07:00")]
    [InlineData("2019-04-17T06:00:00-0700")]
    [InlineData("2019-04-17 06:00:00.000 -0700")]
    [InlineData("2019-04-17T06:00-07")]
    public async Task A_JSON_time_may_have_a_space_or_a_bare_offset(string start)
    {
        JsonNode instance = await service.Api.PostAsync("instances/generate", new { });
        instance["start"] = start;

        Assert.Equal("2019-04-17T06:00:00-07:00", (await service.Api.PostAsync("instances", instance)).Text("start"));
    }

    private Task<JsonNode> PreviewAsync(params (string Name, string Content)[] parts)
    {
        MultipartFormDataContent form = [];
        Array.ForEach(parts, part => form.Add(new StringContent(part.Content), part.Name));
        return service.Api.PostAsync("instances/import/preview", form);
    }
}
