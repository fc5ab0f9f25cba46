using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>One job on one worker of one core, and on two such workers. The target is 1.6 times as fast.</summary>
internal static class SharingSuite
{
    public static async Task RunAsync()
    {
        SolveOptions rainflow = new() { DegradationModel = DegradationModel.Rainflow, TimeLimitSeconds = 600 };
        (string Name, SolveOptions Options)[] jobs =
        [
            ("rainflow", rainflow),
            ("rainflow, 41 points", rainflow with { Steps = 40 }),
            ("risingEdge", new SolveOptions { TimeLimitSeconds = 120, TargetGap = 0.01 }),
        ];
        string server = await Harness.RunAsync("bash", "scripts/postgres.sh", "create");
        try
        {
            string connection = await Harness.RunAsync("bash", "scripts/postgres.sh", "connection", server);
            Table("lot-1000 on workers of one core each", "Job", "One worker (s)", "Two (s)", "Ratio", "Worst gaps");
            foreach ((string name, SolveOptions options) in jobs.Where(job => IsPicked($"{job.Name} shared")))
            {
                Run one = await SolveAsync(connection, options, workers: 1), two = await SolveAsync(connection, options, workers: 2);
                string gaps = $"{Percent(one.WorstGap)}, {Percent(two.WorstGap)}";
                Row(name, $"{one.Seconds:0.0}", $"{two.Seconds:0.0}", $"{one.Seconds / two.Seconds:0.00}", gaps);
            }
        }
        finally
        {
            await Harness.RunAsync("bash", "scripts/postgres.sh", "remove", server);
        }
    }

    private static async Task<Run> SolveAsync(string connection, SolveOptions options, int workers)
    {
        string[] settings = [$"ConnectionStrings__Postgres={connection};Database=v2g", "V2G__Workers=1"];
        using Service first = await Service.WarmAsync(settings, core: 0);
        using Service? second = workers > 1 ? await Service.WarmAsync(settings, core: 1) : null;
        return await first.SolveAsync(Stored("lot-1000"), options);
    }
}
