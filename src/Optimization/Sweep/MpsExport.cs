using V2GService.Optimization.Engines;
using V2GService.Optimization.Engines.Simplex;
using V2GService.Optimization.Methods.BigM;
using V2GService.Optimization.Model;
using V2GService.Optimization.Objectives;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Sweep.Settlement;

namespace V2GService.Optimization;

/// <summary>The bigM MILP of the ramp as a file for another solver.</summary>
internal static class MpsExport
{
    /// <summary>The squares' tangents are densest at this many even steps from G2V to the floor.</summary>
    private const int TangentSteps = 4;

    /// <summary>There they err by about this share of the span, or by as many of the finest tolerance.</summary>
    private const double TangentError = 1e-3;

    /// <summary>Free-format MPS, with the promises settled.</summary>
    /// <exception cref="InvalidInputException">The instance has a field that the paper's model has no rows for.</exception>
    public static string Write(Lot lot, double budgetPpm, CancellationToken token)
    {
        RefuseWhatItLacks(lot.Instance);
        ProgramSolver solver = new(Engine.BySize, 1, _ => { }, token);
        Problem problem = NeedSettlement.Settle(new Problem(lot, null, token), null, solver, allFits: false);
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

    private static void RefuseWhatItLacks(Instance instance)
    {
        Faults faults = new();
        void Refuse(string path, double? kw) => faults.Require(kw is null or 0, path, "model.mps has no least powers: leave this out.");

        faults.Require(instance.Site?.CurtailsSolar != true, "site.curtailsSolar", "model.mps has no curtailment: leave this out.");
        Refuse("station.minChargeKw", instance.Station.MinChargeKw);
        Refuse("station.minDischargeKw", instance.Station.MinDischargeKw);
        foreach ((int i, Vehicle vehicle) in instance.Vehicles.Index())
        {
            faults.Require(vehicle.Backup != true, $"vehicles[{i}].backup", "model.mps has no backup: leave this out.");
            faults.Require(!(vehicle.Count > 1), $"vehicles[{i}].count", "model.mps has no count: list the vehicles one by one.");
            Refuse($"vehicles[{i}].minChargeKw", vehicle.MinChargeKw);
            Refuse($"vehicles[{i}].minDischargeKw", vehicle.MinDischargeKw);
        }

        faults.ThrowIfAny();
    }
}
