using System.Diagnostics;
using V2GService.Optimization;
using V2GService.Optimization.Engines;
using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>Our methods against their baselines, one after the other, each in a fresh process.</summary>
internal static class VersusSuite
{
    public const string ChildCommand = "--solve-here";

    private const int RatioSought = 20, LeastLimitSeconds = 60;

    private static readonly string Self = typeof(VersusSuite).Assembly.Location;

    public static async Task FormulationsAsync()
    {
        Table(
            "risingEdge on paper-solar30-ev50, eleven points",
            "Formulation",
            "Limit (s)",
            "Time (s)",
            "Median gap",
            "Worst gap",
            "Peak (MB)");
        foreach ((Formulation formulation, int limit) in new[] { (Formulation.Windows, 10), (Formulation.BigM, 300) })
        {
            using Service service = await Service.WarmAsync();
            Run run = await service.SolveAsync(
                Stored("paper-solar30-ev50"), new SolveOptions { Formulation = formulation, TimeLimitSeconds = limit });
            Row(
                Infrastructure.Json.Name(formulation),
                limit,
                $"{run.Seconds:0.0}",
                Percent(run.MedianGap),
                Percent(run.WorstGap),
                service.PeakMb);
        }
    }

    public static async Task RunAsync()
    {
        // The LP is cut off once it has shown the ratio sought, so one point keeps the run short.
        Table("rainflow, both ends and one point", "Lot", "Objective", "Method", "Time (s)", "Gap", "Peak (MB)");
        foreach (string lot in new[] { "lot-100", "lot-1000" })
        {
            foreach (Objective objective in new[] { Objective.Ramp, Objective.Cost })
            {
                string[] ours = await ChildAsync(Engine.InteriorPoint, lot, objective, 600);
                double limit = Math.Max(LeastLimitSeconds, RatioSought * double.Parse(ours[0], null));
                Row([lot, objective, "interior point", .. ours]);
                Row([lot, objective, "single LP on HiGHS", .. await ChildAsync(Engine.Simplex, lot, objective, limit)]);
            }
        }
    }

    /// <summary>The service has no setting for the engine, so these runs call the library. The budget is 2 ppm a vehicle.</summary>
    public static void SolveHere(string engine, string name, string objective, string seconds)
    {
        var lot = Lot.From(Lots.Billed(Stored(name)));
        SolveOptions options = new()
        {
            DegradationModel = DegradationModel.Rainflow,
            Objective = Enum.Parse<Objective>(objective),
            BudgetsPpm = [2 * lot.Instance.Vehicles.Length],
            TimeLimitSeconds = double.Parse(seconds, null),
        };
        var watch = Stopwatch.StartNew();
        string gap;
        try
        {
            Front front = ParetoSweep.Solve(lot, options, new SweepSettings { Engine = Enum.Parse<Engine>(engine) }).Front;
            gap = front.Warnings.Any(warning => warning.Code == "timeLimit")
                ? $"cut off at {Percent(front.Points[0].Gap)}"
                : Percent(front.Points[0].Gap);
        }
        catch (SweepException)
        {
            gap = "cut off before G2V";
        }

        Console.WriteLine($"{watch.Elapsed.TotalSeconds:0.00}|{gap}|{Process.GetCurrentProcess().PeakWorkingSet64 >> 20}");
    }

    private static async Task<string[]> ChildAsync(Engine engine, string lot, Objective objective, double seconds) =>
        (await Harness.RunAsync("dotnet", Self, ChildCommand, $"{engine}", lot, $"{objective}", $"{seconds}"))
            .Split('|');
}
