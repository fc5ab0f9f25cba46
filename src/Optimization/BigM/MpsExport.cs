using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Simplex;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.BigM;

/// <summary>The bigM MILP as a file for another solver.</summary>
internal static class MpsExport
{
    /// <summary>Free-format MPS. The promises are settled, and the square's tangents are densest at the two ends of the front.</summary>
    public static string Write(Lot lot, double budgetPpm, CancellationToken token)
    {
        Problem problem = new(lot, null, token);
        ProgramSolver solver = new(Engine.BySize, 1, _ => { }, token);
        (End g2v, End floor) = (Ends.G2v(problem, solver), Ends.Floor(problem, solver));
        double finestKw = Math.Sqrt(Math.Max(1e-3 * (g2v.Ramp - floor.Bound), 1e3 * Ends.Tolerance(problem)) / problem.Periods);
        MpsWriter writer = new();
        using LinearModel linear = new("SCIP", token) { OnRow = writer.AddRow };
        BigMModel model = new(linear, problem, budgetPpm);
        for (int quarter = 0; quarter <= 4; quarter++)
        {
            model.AddTangentsAround([.. g2v.Changes.Zip(floor.Changes, (from, to) => from.Zip(to, (a, b) => a + ((b - a) * quarter / 4)).ToArray())], finestKw);
        }

        return writer.Write(linear);
    }
}
