using System.Diagnostics;
using V2GService.Optimization;
using V2GService.Testing;
using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>Live sites: back-tests of made-up months, and the service with many sites on PostgreSQL.</summary>
internal static class LiveSuite
{
    private const int HistoryDays = 28, PlayedDays = 31, Vehicles = 50, Sites = 200, PeriodMinutes = 15;

    private static readonly DateTimeOffset Morning = Pasts.Start.AddDays(HistoryDays + 1).AddHours(10);

    public static async Task RunAsync()
    {
        Table("Back-tests of a month", "Site", "Controller", "Bill and wear", "Delivered", "Short", "Peak (kW)", "Time (s)");
        Backtest("workplace", Pasts.Workplace(1, HistoryDays + PlayedDays, cars: 80));
        Backtest("depot", Pasts.Depot(1, HistoryDays + PlayedDays, vans: 16));
        if (IsPicked("service"))
        {
            string server = await Harness.RunAsync("bash", "scripts/postgres.sh", "create");
            try
            {
                string connection = await Harness.RunAsync("bash", "scripts/postgres.sh", "connection", server);
                using Service node = new($"ConnectionStrings__Postgres={connection};Database=v2g");
                await LoadAsync(node);
            }
            finally
            {
                await Harness.RunAsync("bash", "scripts/postgres.sh", "remove", server);
            }
        }
    }

    private static void Backtest(string name, Instance past)
    {
        var watch = Stopwatch.StartNew();
        foreach (BacktestRow row in IsPicked(name) ? Optimization.Backtest.Run(Lot.From(past), new BacktestOptions()).Rows : [])
        {
            string delivered = Percent(row.DeliveredKwh / row.WantedKwh, 1), seconds = $"{watch.Elapsed.TotalSeconds:0}";
            Row(name, row.Controller, $"{row.Bill + row.WearCost:0}", delivered, row.DriversShort, $"{row.PeakKw:0}", seconds);
        }
    }

    /// <summary>Every car draws a little less than half of its power.</summary>
    private static object News(double minute) => new
    {
        now = Morning.AddMinutes(minute),
        netKw = 450,
        vehicles = Enumerable.Range(0, Vehicles).Select(i => new
        {
            id = $"ev-{i}",
            arrival = Morning.AddMinutes(-3 * i),
            departure = Morning.AddHours(3 + (i % 7)),
            requestedKwh = 15 + (i % 30),
            deliveredKwh = 3 * minute / 60,
            powerKw = 3,
        }),
    };

    private static async Task LoadAsync(Service node)
    {
        const int Updates = 1200, WarmingUpdates = 200, Steps = 3;
        Table($"Sites with {Vehicles} vehicles, on one node", "Measure", "Result");
        Instance past = Pasts.Workplace(1, HistoryDays, cars: 55);
        JsonNode history = await node.PostAsync("instances", past);
        object site = new { past.TimeZone, past.Station, past.Site, past.Tariff, clock = "caller", historyInstanceId = history["id"] };
        async Task<string> AddAsync() => $"sites/{(await node.PostAsync("sites", site))["id"]}/updates";

        string one = await AddAsync();
        List<double> times = [];
        for (int update = 0; update < Updates; update++)
        {
            long began = Stopwatch.GetTimestamp();
            await node.PostAsync(one + (update == 0 ? "?wait=true" : ""), News(update / 4.0));
            times.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            await Task.Delay(10);
        }

        times = times[WarmingUpdates..];
        Row("An update, with plans being made beside it", $"Median {Quantile(times, 0.5):0} ms, p99 {Quantile(times, 0.99):0} ms");
        string[] all = await Task.WhenAll(Enumerable.Range(0, Sites).Select(_ => AddAsync()));
        for (int step = 0; step < Steps; step++)
        {
            var watch = Stopwatch.StartNew();
            await Parallel.ForEachAsync(all, async (path, _) => await node.PostAsync(path + "?wait=true", News(step * PeriodMinutes)));
            Row($"{Sites} sites all updated and planned, {(step == 0 ? "learning first" : "again")}", $"{watch.Elapsed.TotalSeconds:0} s");
        }

        Row("Peak memory", $"{node.PeakMb} MB");
    }
}
