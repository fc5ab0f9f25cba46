using System.Diagnostics;
using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>The largest files that users bring, each into a service that has just started.</summary>
internal static class ImportSuite
{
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
            using Service service = new();
            using MultipartFormDataContent form = new()
            {
                { new StringContent(load), "load", "load.csv" },
                { new StringContent(vehicles ?? ""), "vehicles" },
                { new StringContent("UTC"), "timeZone" },
                { new StringContent("2023-06-14T06:00"), "start" }, { new StringContent("2023-06-14T20:00"), "end" },
            };
            var watch = Stopwatch.StartNew();
            using HttpResponseMessage response = await service.Http.PostAsync("instances/import", form);
            double seconds = watch.Elapsed.TotalSeconds;
            HttpContent answer = name == Damaged ? response.Content : response.EnsureSuccessStatusCode().Content;
            int kept = JsonNode.Parse(await answer.ReadAsStreamAsync())!["vehicles"]?.AsArray().Count ?? 0;
            Row(name, $"{(load.Length + (vehicles?.Length ?? 0)) / 1e6:0.0}", kept, $"{seconds:0.0}", service.PeakMb);
        }
    }
}
