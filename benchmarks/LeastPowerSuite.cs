using System.Text.Json;
using V2GService.Infrastructure;
using V2GService.Optimization.Engines;
using static V2GService.Benchmarks.Harness;
using static V2GService.Benchmarks.Lots;

namespace V2GService.Benchmarks;

/// <summary>What least powers cost in time and gap. V2G_ONLY picks rows, as a regular expression.</summary>
internal static class LeastPowerSuite
{
    private const double SinglePhaseKw = 1.38;

    private static readonly SolveOptions Rainflow = new() { DegradationModel = DegradationModel.Rainflow };

    public static async Task RunAsync()
    {
        Table("Least powers, eleven points", "Lot", "Target", "Time (s)", "Worst gap", "Peak (MB)");
        SolveOptions large = Rainflow with { TargetGap = 0.01, TimeLimitSeconds = 600 };
        foreach (int count in ((int[])[200, 2000]).Where(count => IsPicked($"{count} vehicles")))
        {
            Instance ideal = Lossy(Tight(Drawn(count, 110)));
            Instance real = ideal with { Station = ideal.Station with { MinChargeKw = SinglePhaseKw, MinDischargeKw = SinglePhaseKw } };
            Row([$"{count} vehicles, none", "", .. await LibraryRun.InChildAsync(ideal, large, Engine.BySize)]);
            Row([$"{count} vehicles", "1%; 3 times that", .. await LibraryRun.InChildAsync(real, large, Engine.BySize)]);
        }

        foreach (string name in ((string[])["chargers/homes", "chargers/workplace"]).Where(IsPicked))
        {
            SolveOptions options = Rainflow with { TimeLimitSeconds = 20 };
            Row([name, "2%", .. await LibraryRun.InChildAsync(Site(name).Instance, options, Engine.BySize)]);
        }

        if (IsPicked("known"))
        {
            await KnownAsync();
        }
    }

    /// <summary>Small lots whose features meet, against the schedules that an independent MILP found.</summary>
    private static async Task KnownAsync()
    {
        using Service service = await Service.WarmAsync();
        List<double> seconds = [];
        foreach (string file in Directory.GetFiles(Path.Combine(Root, "benchmarks", "known")))
        {
            JsonNode site = JsonNode.Parse(await File.ReadAllTextAsync(file))!;
            SolveOptions options = site["options"].Deserialize<SolveOptions>(Json.Options)!;
            options = options with { DegradationModel = DegradationModel.Rainflow, TimeLimitSeconds = 20 };
            seconds.Add((await service.SolveAsync(site["instance"].Deserialize<Instance>(Json.Options)!, options)).Seconds);
        }

        string times = $"{Quantile(seconds, 0.5):0.0}, {seconds.Max():0.0}";
        Row($"{seconds.Count} known lots, median and slowest", "3 s", times, "", service.PeakMb);
    }
}
