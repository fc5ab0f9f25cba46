using System.Diagnostics;
using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>What the first job after a start loses to compiling, and whether code compiled ahead of time keeps up on a large lot.</summary>
internal static class StartSuite
{
    private const int Starts = 3, LaterJobs = 5;

    private static readonly SolveOptions Rainflow = new() { DegradationModel = DegradationModel.Rainflow };

    /// <summary>Longer than a warm-up takes, and shorter than a person needs to post a job.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(3);

    public static async Task RunAsync()
    {
        DirectoryInfo published = Directory.CreateTempSubdirectory("v2g-published-");
        try
        {
            await Harness.RunAsync("dotnet", "publish", "src/Api", "-c", "Release", "--use-current-runtime", "-o", published.FullName);
            Table(
                $"The first job after a start: rainflow on paper-solar30-ev50, medians of {Starts} starts",
                "Program", "Warm-up", "Posted", "Start (s)", "First (s)", "Later (s)", "Lost (s)", "Then lot-100 (s)");
            foreach ((string name, string folder) in new[] { ("Built", Service.Built), ("Published", published.FullName) })
            {
                await RowAsync(name, folder, warmUp: false, Pause);
                await RowAsync(name, folder, warmUp: true, TimeSpan.Zero);
                await RowAsync(name, folder, warmUp: true, Pause);
            }
        }
        finally
        {
            published.Delete(recursive: true);
        }
    }

    private static async Task RowAsync(string name, string folder, bool warmUp, TimeSpan pause)
    {
        List<double[]> starts = [];
        while (starts.Count < Starts)
        {
            starts.Add(await MeasureAsync(folder, warmUp, pause));
        }

        IEnumerable<string> medians = starts[0].Select((_, i) => $"{Quantile(starts.Select(start => start[i]), 0.5):0.00}");
        Row([name, warmUp ? "On" : "Off", pause == TimeSpan.Zero ? "At once" : $"After {pause.TotalSeconds} s", .. medians]);
    }

    private static async Task<double[]> MeasureAsync(string folder, bool warmUp, TimeSpan pause)
    {
        Instance small = Stored("paper-solar30-ev50");
        var watch = Stopwatch.StartNew();
        using Service service = new([$"V2G__WarmUp={warmUp}"], folder);
        double start = watch.Elapsed.TotalSeconds;
        await Task.Delay(pause);
        List<double> seconds = [];
        while (seconds.Count <= LaterJobs)
        {
            seconds.Add((await service.SolveAsync(small, Rainflow)).Seconds);
        }

        double later = Quantile(seconds.Skip(1), 0.5);
        return [start, seconds[0], later, seconds[0] - later, (await service.SolveAsync(Stored("lot-100"), Rainflow)).Seconds];
    }
}
