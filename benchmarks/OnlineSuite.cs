using V2GService.Infrastructure.Generation;
using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>How fast a re-plan is, and what not knowing the future costs.</summary>
internal static class OnlineSuite
{
    private const int Seeds = 10;

    private static readonly SolveOptions Rainflow = new() { DegradationModel = DegradationModel.Rainflow };

    public static async Task RunAsync()
    {
        using Service service = await Service.WarmAsync();
        await ReplanAsync(service);
        await ReplayAsync(service);
    }

    private static async Task ReplanAsync(Service service)
    {
        Table("A chain of re-plans at 1 ppm a vehicle, each with an arrival and an early departure", "Vehicles", "Now", "Time (s)", "Gap");
        foreach (int vehicles in new[] { 100, 1000 })
        {
            Instance day = Drawn(vehicles, 1);
            Run run = await service.SolveAsync(day, Rainflow with { BudgetsPpm = [vehicles] });
            foreach ((int step, double hours) in new[] { 0.5, 3, 7 }.Index())
            {
                DateTimeOffset now = day.Start.AddHours(hours);
                Vehicle leaver = day.Vehicles[step];
                Vehicle newcomer = leaver with { Id = $"new-{step}", Arrival = now, Departure = now.AddHours(6), RequestedKwh = 1 };
                Vehicle[] changed = [newcomer, leaver with { Departure = leaver.Departure.AddHours(-1) }];
                run = await service.RunAsync(run.Job + "/replan", new { now, schedule = "0", vehicles = changed });
                Row(vehicles, $"{now:HH:mm}", $"{run.Seconds:0.00}", Percent(run.WorstGap));
            }
        }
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
