using Google.OrTools.LinearSolver;
using V2GService.Optimization.Engines.Simplex;
using V2GService.Optimization.Model;

namespace V2GService.Optimization.Search.Finishing;

/// <summary>
/// For a small lot in which no quick rounding keeps every promise: a MILP on SCIP that chooses the periods to charge in, with the least
/// energy missing from the promises.
/// </summary>
internal static class ExactRounding
{
    /// <summary>Beyond this, SCIP rarely beats the quick roundings in a time that is worth waiting.</summary>
    private const int MostVehiclePeriods = 600;

    /// <summary>A limit on nodes, not on time, so that the answer does not depend on the machine.</summary>
    private const string Parameters = "misc/catchctrlc = FALSE\nlimits/nodes = 300\nnumerics/feastol = 1e-8\nlimits/absgap = 1e-7\n";

    /// <summary>Null if the lot is too large, or no plan serves its trips.</summary>
    public static FlowPlan[]? Plans(Problem problem, DegradationModel model, CancellationToken token)
    {
        if (problem.VehiclePeriods > MostVehiclePeriods)
        {
            return null;
        }

        using LinearModel linear = new("SCIP", token);
        Constraint[] rows = Array.ConvertAll(problem.Shared.Rows, row => linear.AtMost(row.Kw + (SharedRows.LoosenedKw / 2)));
        (Variable Gain, Variable On)[][] periods = Array.ConvertAll(problem.Visits, visit => AddVisit(linear, visit, problem.Shared, rows));
        linear.Solver.SetSolverSpecificParametersAsString(Parameters);
        using MPSolverParameters parameters = new();
        Solver.ResultStatus status = linear.Solve(parameters);
        token.ThrowIfCancellationRequested();
        if (status is not (Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE))
        {
            return null;
        }

        return [.. problem.Visits.Zip(periods, (visit, own) =>
        {
            double[] gains = Array.ConvertAll(own, period => Math.Round(period.On.SolutionValue()) * period.Gain.SolutionValue());
            int? limit = problem.Shared.Spans[visit.Index].Where(span => span.Weight > 0).Select(span => problem.Shared.Rows[span.From])
                .OrderBy(row => row.Kw)
                .Select(row => (int?)row.Limit)
                .FirstOrDefault();
            return new FlowPlan(visit, gains, model, keepsLeastPowers: true) { HeldBackBy = limit };
        })];
    }

    private static (Variable Gain, Variable On)[] AddVisit(LinearModel linear, Visit visit, SharedRows shared, Constraint[] rows)
    {
        Envelope unpromised = new(visit.Outset with { GrantedKwh = double.NegativeInfinity });
        var periods = new (Variable Gain, Variable On)[visit.Periods];
        Variable? before = null;
        for (int t = 0; t < periods.Length; t++)
        {
            (Variable gain, Variable on) = periods[t] = (linear.Number(0), linear.Binary($"on_{visit.Index}_{t}"));
            Variable after = linear.Number(Math.Min(unpromised.Floor[t + 1], visit.High[t + 1]), visit.High[t + 1]);
            linear.Equal(0, (1, after), (-1, before), (-1, gain));
            linear.AtMost(0, (1, gain), (-visit.MostGain[t], on));
            linear.AtLeast(0, (1, gain), (-visit.Rules.LeastGain[t], on));
            if (visit.Rules.StepLimits[t] is { } limit)
            {
                linear.AtMost(limit.Kwh, (1, gain), (limit.Slope, after));
            }

            before = after;
        }

        Variable missing = linear.Number(0);
        linear.AtLeast(visit.Low[^1], (1, before), (1, missing));
        linear.Objective.SetCoefficient(missing, 1);
        foreach (RowSpan span in shared.Spans[visit.Index])
        {
            double kwPerKwh = span.Weight * visit.ChargeKwPerKwh;
            Array.ForEach(rows[span.From..span.End], row => row.SetCoefficient(periods[span.Period].Gain, kwPerKwh));
        }

        return periods;
    }
}
