using System.Diagnostics;
using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>The largest files that users bring, each into a service that has just started.</summary>
internal static class ImportSuite
{
    private static readonly (string, string)[] Horizon = [("timeZone", "UTC"), ("start", "2023-06-14T06:00"), ("end", "2023-06-14T20:00")];

    private static readonly DateTime FirstRow = new(2023, 6, 14);

    private static readonly int[] Scales = [1, 10, 40];

    /// <summary>At scale 1, each is about half a megabyte, as a large download of its kind is.</summary>
    private static readonly (string Name, string Part, Func<int, string> File)[] Shapes =
    [
        ("CSV with starts and ends", "load", scale => "From,To,Load (kWh)\n"
            + Lines(12_000 * scale, (time, i) => $"{time:s},{time.AddMinutes(5):s},{i * 4 % 9}\n")),
        ("A table a day, stacked", "load", scale =>
            Lines(22_000 * scale, (time, i) => $"{(i % 288 == 0 ? "Next day\nTime,Load (kW)\n" : "")}{time:s},{i * 4 % 9}\n")),
        ("JSON Lines with NaN", "load", scale =>
            Lines(9_000 * scale, (time, i) => $$"""{"time": "{{time:s}}", "kW": {{i * 4 % 9}}, "volts": NaN}""" + "\n")),
        ("XML", "load", scale =>
            $"<meter>{Lines(9_000 * scale, (time, i) => $"<row><time>{time:s}</time><kW>{i * 4 % 9}</kW></row>")}</meter>"),
        ("Stays with durations", "vehicles", scale => "Start,Duration,Energy (kWh)\n"
            + Lines(16_000 * scale, (time, i) => $"{time:s},02:30:00,{i * 4 % 9}\n")),
    ];

    public static async Task RunAsync()
    {
        DateTime newYear = new(2023, 1, 1);
        Random random = new(1);
        string year = "Zeit (UTC);Last [MW];Prognose Last [MW];PV [MW]\n" + string.Concat(Enumerable.Range(0, 365 * 288).Select(i =>
            $"{newYear.AddMinutes(5 * i):dd.MM.yyyy HH:mm};{random.Next(20_000, 30_000)},{random.Next(10)};25000;{random.Next(9000)}\n"));
        (int Id, DateTime From, DateTime Until, double Kwh) Stay(int id, int days)
        {
            DateTime from = newYear.AddDays(days == 1 ? 164 : random.Next(days)).AddMinutes(random.Next(360, 700));
            return (id, from, from.AddMinutes(random.Next(60, 480)), random.Next(400) / 10.0);
        }

        IEnumerable<(int Id, DateTime From, DateTime Until, double Kwh)> Stays(int days) =>
            Enumerable.Range(0, 100_000).Select(id => Stay(id, days));
        string Log(int days) => "Session ID,User,Address,Station,Start,End,Energy (kWh),Cost\n" + string.Concat(Stays(days).Select(stay =>
            $"{stay.Id},u{stay.Id},\"1 Main St, Town\",S-{stay.Id % 900},"
                + $"{stay.From:M/d/yyyy h:mm tt},{stay.Until:M/d/yyyy h:mm tt},{stay.Kwh},3.20\n"));
        string acn = "{\"_items\": [" + string.Join(",\n", Stays(365).Select(stay =>
            $$"""
            {"_id": "{{stay.Id:x24}}", "clusterID": "0102", "connectionTime": "{{stay.From:R}}", "disconnectTime": "{{stay.Until:R}}",
            "doneChargingTime": "{{stay.Until:R}}", "kWhDelivered": {{stay.Kwh}}, "sessionID": "19_102_{{stay.Id}}", "siteID": "0019",
            "stationID": "19-102-260", "timezone": "UTC", "userID": "0001", "userInputs": [{"kWhRequested": 20, "milesRequested": 60}]}
            """)) + "]}";

        const string Damaged = "That JSON on one line with no first character, refused";
        const string Day = "Time,Load (kW)\n00:00,1\n12:00,2";
        Table("Import of one day", "Files", "Size (MB)", "Vehicles kept", "Time (s)", "Peak (MB)");
        foreach ((string name, string load, string? vehicles) in new[]
        {
            ("A year of five-minute load and solar", year, null), ("100,000 stays over a year, CSV", Day, Log(365)),
            ("100,000 stays over a year, ACN-Data JSON", Day, acn), ("100,000 stays, all on the day", Day, Log(1)),
            (Damaged, Day, acn.Replace("\n", "")[1..]),
        })
        {
            await MeasureAsync(name, [("load", load), ("vehicles", vehicles ?? "")], isRefused: name == Damaged);
        }

        Table("Growth with the file", "Files", "Size (MB)", "Vehicles kept", "Time (s)", "Peak (MB)");
        foreach ((string name, string part, Func<int, string> file) in Shapes)
        {
            foreach (int scale in Scales)
            {
                await MeasureAsync($"{name}, ×{scale}", part == "load" ? [(part, file(scale))] : [("load", Day), (part, file(scale))]);
            }
        }
    }

    private static string Lines(int count, Func<DateTime, int, string> line) =>
        string.Concat(Enumerable.Range(0, count).Select(i => line(FirstRow.AddMinutes(5 * i), i)));

    private static async Task MeasureAsync(string name, (string Part, string Text)[] files, bool isRefused = false)
    {
        using Service service = new();
        using MultipartFormDataContent form = [];
        foreach ((string part, string text) in files.Concat(Horizon))
        {
            form.Add(new StringContent(text), part);
        }

        var watch = Stopwatch.StartNew();
        using HttpResponseMessage response = await service.Http.PostAsync("instances/import", form);
        double seconds = watch.Elapsed.TotalSeconds;
        HttpContent answer = isRefused ? response.Content : response.EnsureSuccessStatusCode().Content;
        int kept = JsonNode.Parse(await answer.ReadAsStreamAsync())!["vehicles"]?.AsArray().Count ?? 0;
        Row(name, $"{files.Sum(file => file.Text.Length) / 1e6:0.0}", kept, $"{seconds:0.00}", service.PeakMb);
    }
}
