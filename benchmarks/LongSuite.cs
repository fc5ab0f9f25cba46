using V2GService.Optimization.Engines;
using static V2GService.Benchmarks.Harness;
using static V2GService.Benchmarks.Lots;

namespace V2GService.Benchmarks;

/// <summary>Long stays, each beside the same programs as LPs on HiGHS. V2G_ONLY picks rows, as a regular expression.</summary>
internal static class LongSuite
{
    /// <summary>HiGHS is cut off at this many times our time, which shows that it is slower and keeps the run short.</summary>
    private const double RatioSought = 1.5;

    private static readonly SolveOptions Front = new()
    {
        DegradationModel = DegradationModel.Rainflow,
        Objective = Objective.Cost,
        TargetGap = 0.01,
        TimeLimitSeconds = 600,
    };

    public static async Task RunAsync()
    {
        Table("Long stays", "Work", "Target", "Time (s)", "Worst gap", "Peak (MB)", "HiGHS: time (s)", "Worst gap", "Peak (MB)");
        (string Name, string Target, Func<Instance> Make, SolveOptions Options)[] rows =
        [
            ("battery-week", "2 s", () => Long("battery-week"), Front),
            ("battery-month", "8 s", () => Long("battery-month"), Front),
            ("buses-week", "10 s", () => Long("buses-week"), Front),
            ("buses-month", "30 s; 1 GB", () => Long("buses-month"), Front),
            ("200 buses", "30 s", () => Buses(200), Front),
            ("a battery's month, one point", "", () => Long("battery-month"), OnePoint(5000)),
            ("a battery's year, one point", "30 s; 15 times the month", () => Year(0), OnePoint(60_000)),
            ("the year with commuters, one point", "180 s; 2 GB", () => Year(20), OnePoint(60_000)),
        ];
        foreach ((string name, string target, Func<Instance> make, SolveOptions options) in rows.Where(row => IsPicked(row.Name)))
        {
            Instance lot = make();
            string[] ours = await LibraryRun.InChildAsync(lot, options, Engine.BySize);
            SolveOptions limited = options with { TimeLimitSeconds = RatioSought * double.Parse(ours[0], null) };
            Row([name, target, .. ours, .. await LibraryRun.InChildAsync(lot, limited, Engine.Simplex)]);
        }
    }

    private static SolveOptions OnePoint(double budgetPpm) => Front with { BudgetsPpm = [budgetPpm], TargetGap = 0.005 };
}
