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
    private const string Parameters = "limits/nodes = 300\nnumerics/feastol = 1e-8\nlimits/absgap = 1e-7\n";

    /// <summary>Null if the lot is too large, or no plan serves its trips.</summary>
    public static FlowPlan[]? Plans(Problem problem, DegradationModel model, CancellationToken token)
    {
        if (problem.VehiclePeriods > MostVehiclePeriods)
        {
            return null;
        }

        LinearModel linear = new(token);
        Row[] rows = Array.ConvertAll(problem.Shared.Rows, row => linear.AtMost(row.Kw + (SharedRows.LoosenedKw / 2)));
        (Column Gain, Column On)[][] periods = Array.ConvertAll(problem.Visits, visit => AddVisit(linear, visit, problem.Shared, rows));
        if (Scip.Solve(linear, Parameters, timeLimit: null, token) is null)
        {
            return null;
        }

        return [.. problem.Visits.Zip(periods, (visit, own) =>
        {
            double[] gains = Array.ConvertAll(own, period => Math.Round(period.On.Value) * period.Gain.Value);
            int? limit = problem.Shared.Spans[visit.Index].Where(span => span.Weight > 0).Select(span => problem.Shared.Rows[span.From])
                .OrderBy(row => row.Kw)
                .Select(row => (int?)row.Limit)
                .FirstOrDefault();
            return new FlowPlan(visit, gains, model, keepsLeastPowers: true) { HeldBackBy = limit };
        })];
    }

    private static (Column Gain, Column On)[] AddVisit(LinearModel linear, Visit visit, SharedRows shared, Row[] rows)
    {
        Envelope unpromised = new(visit.Outset with { GrantedKwh = double.NegativeInfinity });
        var periods = new (Column Gain, Column On)[visit.Periods];
        Column? before = null;
        for (int t = 0; t < periods.Length; t++)
        {
            (Column gain, Column on) = periods[t] = (linear.Number(0), linear.Binary($"on_{visit.Index}_{t}"));
            Column after = linear.Number(Math.Min(unpromised.Floor[t + 1], visit.High[t + 1]), visit.High[t + 1]);
            linear.Equal(0, (1, after), (-1, before), (-1, gain));
            linear.AtMost(0, (1, gain), (-visit.MostGain[t], on));
            linear.AtLeast(0, (1, gain), (-visit.Rules.LeastGain[t], on));
            if (visit.Rules.StepLimits[t] is { } limit)
            {
                linear.AtMost(limit.Kwh, (1, gain), (limit.Slope, after));
            }

            before = after;
        }

        Column missing = linear.Number(0);
        linear.AtLeast(visit.Low[^1], (1, before), (1, missing));
        missing.Cost = 1;
        foreach (RowSpan span in shared.Spans[visit.Index])
        {
            double kwPerKwh = span.Weight * visit.ChargeKwPerKwh;
            Array.ForEach(rows[span.From..span.End], row => row.Add(periods[span.Period].Gain, kwPerKwh));
        }

        return periods;
    }
}
