using V2GService.Optimization.Engines.Simplex;
using V2GService.Optimization.Model;
using V2GService.Optimization.Search;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Sweep.Settlement;

/// <summary>
/// How far backup holds the import limits that other load passes. Limits come before every other vehicle's needs, so this is an LP
/// over the backups alone, in which the least energy stays over a limit.
/// </summary>
internal static class Relief
{
    /// <summary>An excess is priced in so many slices, each a little dearer than the one below, so that the highest goes first.</summary>
    private const int Slices = 8;
    private const double DearerBySlice = 0.002;

    /// <summary>Rows are granted this much room more than the LP needs, so that later programs have an interior.</summary>
    private const double MarginKw = 5e-6;

    /// <summary>Well below the margin, which HiGHS's own default would use up in part.</summary>
    private const double Feasibility = 1e-9;

    /// <summary>The problem with rows that ask for as much relief as its backups can give after their own needs.</summary>
    /// <param name="problem">With those needs granted.</param>
    /// <param name="plans">If given, each visit can only do as its plan says.</param>
    /// <param name="token">Stops it.</param>
    public static Problem Settle(Problem problem, FixedModes[]? plans, CancellationToken token)
    {
        SharedRows shared = LimitRows.For(problem, holdsPassedLimits: true, token);
        static bool IsPassed(SharedRow row) => row is { Sign: > 0, Kw: < 0 };

        if (!Array.Exists(shared.Rows, IsPassed))
        {
            return problem.With(shared);
        }

        double[] LeastOf(Visit visit, int i) =>
            plans is null || visit.IsBackup ? new double[visit.Periods] : Array.ConvertAll(plans[i].Steps, step => step.Least);

        double[] others = problem.With(shared).RowLoads([.. problem.Visits.Select(LeastOf)]);
        LinearModel model = new(token);
        Row[] rows = [.. shared.Rows.Select((row, j) =>
            model.AtMost((row.Sign > 0 ? row.Kw : Math.Max(0, row.Kw)) - others[j] + ShortfallProgram.LoosenedKw))];
        Row[] anyPower = Array.ConvertAll(problem.LoadKw, _ => model.AtMost(double.PositiveInfinity));
        foreach ((int i, Visit visit) in problem.Visits.Index().Where(entry => entry.Item.IsBackup))
        {
            NeedChain chain = new(visit, visit.Initial, plans?[i], discharges: true);
            double[] noCosts = new double[chain.Program.Variables.Length];
            new VehicleColumns(model, chain.Program, ppm: 1, margin: 0, noCosts).AddPower(anyPower, rows, shared, kw: 1);
        }

        double slice = shared.Rows.Where(IsPassed).Max(row => -row.Kw) / Slices;
        var excesses = new Column[rows.Length][];
        foreach ((int from, int end) in shared.Bundles)
        {
            for (int j = from; j < end; j++)
            {
                double share = (j + 1 < end ? shared.Rows[j + 1].At : shared.Rows[j].Period + 1) - shared.Rows[j].At;
                excesses[j] = IsPassed(shared.Rows[j]) ? AllowExcess(model, rows[j], -shared.Rows[j].Kw, slice, share) : [];
            }
        }

        using Highs highs = new(model, Feasibility, token);
        SharedRow Granted(SharedRow row, Column[] excess) =>
            IsPassed(row) ? row with { Kw = Math.Min(0, row.Kw + excess.Sum(column => column.Value) + MarginKw) } : row;

        return highs.Solve().Status == LinearStatus.Optimal
            ? problem.With(shared with { Rows = [.. shared.Rows.Zip(excesses, Granted)] })
            : throw Ends.Unsolved();
    }

    private static Column[] AllowExcess(LinearModel model, Row row, double mostKw, double sliceKw, double cost) =>
        [.. Enumerable.Range(0, (int)Math.Ceiling(mostKw / sliceKw)).Select(k =>
        {
            Column excess = model.Number(0, Math.Min(sliceKw, mostKw - (k * sliceKw)));
            excess.Cost = cost * (1 + (DearerBySlice * k));
            row.Add(excess, -1);
            return excess;
        })];
}
