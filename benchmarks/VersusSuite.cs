using V2GService.Optimization.Engines;
using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>Our methods against their baselines, one after the other, each in a fresh process.</summary>
internal static class VersusSuite
{
    private const int RatioSought = 20, LeastLimitSeconds = 60, PpmAVehicle = 2;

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
                Instance instance = Lots.Billed(Stored(lot));
                SolveOptions options = new()
                {
                    DegradationModel = DegradationModel.Rainflow,
                    Objective = objective,
                    BudgetsPpm = [PpmAVehicle * instance.Vehicles.Length],
                    TimeLimitSeconds = 600,
                };
                string[] ours = await LibraryRun.InChildAsync(instance, options, Engine.InteriorPoint);
                double limit = Math.Max(LeastLimitSeconds, RatioSought * double.Parse(ours[0], null));
                Row([lot, objective, "interior point", .. ours]);
                string[] theirs = await LibraryRun.InChildAsync(instance, options with { TimeLimitSeconds = limit }, Engine.Simplex);
                Row([lot, objective, "single LP on HiGHS", .. theirs]);
            }
        }
    }
}
