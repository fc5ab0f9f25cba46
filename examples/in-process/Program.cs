using System.Text.Json;
using V2GService.Domain;
using V2GService.Optimization;

Instance instance = JsonSerializer.Deserialize<Instance>(File.ReadAllText(args[0]), JsonSerializerOptions.Web)!;
Solution solution = ParetoSweep.Solve(Lot.From(instance), new SolveOptions { DegradationModel = DegradationModel.Rainflow });
foreach (FrontPoint point in solution.Front.Points)
{
    Console.WriteLine(FormattableString.Invariant($"{point.BudgetPpm:0.0} ppm: ramp {point.Metrics.Ramp:0} kW², gap {point.Gap:0.00%}"));
}
