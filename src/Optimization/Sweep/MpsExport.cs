using V2GService.Optimization.Engines;
using V2GService.Optimization.Engines.Simplex;
using V2GService.Optimization.Methods.BigM;
using V2GService.Optimization.Model;
using V2GService.Optimization.Objectives;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization;

/// <summary>The bigM MILP of the ramp as a file for another solver.</summary>
internal static class MpsExport
{
    /// <summary>The squares' tangents are densest at this many even steps from G2V to the floor.</summary>
    private const int TangentSteps = 4;

    /// <summary>There they err by about this share of the span, or by as many of the finest tolerance.</summary>
    private const double TangentError = 1e-3;

    /// <summary>Free-format MPS, with the promises settled.</summary>
    /// <exception cref="InvalidInputException">The instance has least powers, which the paper's model has no rows for.</exception>
    public static string Write(Lot lot, double budgetPpm, CancellationToken token)
    {
        RefuseLeastPowers(lot.Instance);
        ProgramSolver solver = new(Engine.BySize, 1, _ => { }, token);
        Problem problem = PromiseSettlement.Settle(new Problem(lot, null, token), null, solver, allFits: false);
        ObjectiveTerms terms = IObjective.TermsOf(Objective.Ramp, problem);
        Ends ends = new(problem, terms, solver);
        (Draft g2v, Draft floor) = (ends.G2v(), ends.Floor(price: 0));
        double error = Math.Max(TangentError * (g2v.Value - floor.Bound), terms.FinestTolerance / TangentError);
        LinearModel linear = new(token);
        BigMModel model = new(linear, problem, terms, budgetPpm, dischargePrice: 0, wholeSquares: true);
        (double[] from, double[] to) = (problem.FleetKw(g2v.Changes), problem.FleetKw(floor.Changes));
        for (int step = 0; step <= TangentSteps; step++)
        {
            model.AddTangentsAround([.. from.Zip(to, (a, b) => a + ((b - a) * step / TangentSteps))], error);
        }

        return MpsWriter.Write(linear);
    }

    private static void RefuseLeastPowers(Instance instance)
    {
        Faults faults = new();
        void Refuse(string path, double? kw) => faults.Require(kw is null or 0, path, "model.mps has no least powers: leave this out.");

        Refuse("station.minChargeKw", instance.Station.MinChargeKw);
        Refuse("station.minDischargeKw", instance.Station.MinDischargeKw);
        foreach ((int i, Vehicle vehicle) in instance.Vehicles.Index())
        {
            Refuse($"vehicles[{i}].minChargeKw", vehicle.MinChargeKw);
            Refuse($"vehicles[{i}].minDischargeKw", vehicle.MinDischargeKw);
        }

        faults.ThrowIfAny();
    }
}
