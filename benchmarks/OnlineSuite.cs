using V2GService.Infrastructure.Generation;
using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>What not knowing the future costs.</summary>
internal static class OnlineSuite
{
    private const int Seeds = 10;

    private static readonly SolveOptions Rainflow = new() { DegradationModel = DegradationModel.Rainflow };

    public static async Task RunAsync()
    {
        using Service service = await Service.WarmAsync();
        await ReplayAsync(service);
    }

    private static async Task ReplayAsync(Service service)
    {
        List<(bool Forecast, int Point, double Kept, double KeptOfV2g, int Short)> results = [];
        for (int seed = 1; seed <= Seeds; seed++)
        {
            Instance day = LotGenerator.Draw(new GeneratorRequest { Vehicles = 100, Seed = seed, ExpectedSeed = 1000 + seed });
            double last = (await service.SolveAsync(day, Rainflow with { Steps = 1 })).Front.Points[^1].BudgetPpm;
            foreach (bool forecast in new[] { true, false })
            {
                Run run = await service.SolveAsync(
                    forecast ? day : day with { ExpectedVehicles = null },
                    Rainflow with { Foresight = Foresight.OnArrival, BudgetsPpm = [0, 0.2 * last, last], TimeLimitSeconds = 600 });
                Baselines baselines = run.Front.Baselines!;
                foreach (FrontPoint point in run.Front.Points)
                {
                    double Kept(Metrics from) => (from.Ramp - point.Metrics.Ramp) / (from.Ramp - point.FullForesight!.Ramp);
                    int missed = (await service.GetAsync($"{run.Job}/schedules/{point.Index}"))["shortfalls"]!.AsArray().Count;
                    results.Add((forecast, point.Index, Kept(baselines.NoVehicles), Kept(baselines.G2v), missed));
                }
            }
        }

        Table(
            $"The share of full foresight's ramp reduction that is kept, on {Seeds} lots of 100 vehicles",
            "Forecast", "Budget", "Least", "Median", "Most", "Of V2G's own gain (median)", "Promises missed");
        foreach (var group in results.GroupBy(result => (result.Forecast, result.Point)))
        {
            Row([
                group.Key.Forecast ? "another seed" : "none",
                group.Key.Point switch { 0 => "zero", 1 => "a fifth of the last", _ => "the last" },
                .. new[] { 0, 0.5, 1 }.Select(share => Percent(Quantile(group.Select(result => result.Kept), share), 1)),
                group.Key.Point == 0 ? "–" : Percent(Quantile(group.Select(result => result.KeptOfV2g), 0.5), 0),
                group.Sum(result => result.Short)]);
        }
    }
}
