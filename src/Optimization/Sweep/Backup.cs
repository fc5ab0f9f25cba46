using V2GService.Optimization.Engines;
using V2GService.Optimization.Methods.Rainflow;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Search.Polishing;
using V2GService.Optimization.Search.Switching;
using V2GService.Optimization.Sweep.Settlement;

namespace V2GService.Optimization.Sweep;

/// <summary>Settles the needs again with backup discharging, and finds the schedule that meets them with the least wear.</summary>
internal sealed class Backup(SolveOptions options, Commitments? commitments, ProgramSolver solver, Deadline deadline)
{
    /// <summary>Backup that adds less than this to what is served, in kWh or in kW, is not worth a discharge.</summary>
    private const double LeastGain = 1e-3;

    /// <summary>Hinges are placed by the solve before, so many times, and reach this far beyond its cycles.</summary>
    private const int Passes = 2;
    private const int Hinges = 16;
    private const double DepthMargin = 1.15;

    /// <summary>Cycles below the first hinge are free, so each kWh discharged costs this share of one in the deepest cycle.</summary>
    private const double PriceShare = 1e-4;

    /// <summary>The share of the wear to which it is solved.</summary>
    private const double ToleranceShare = 1e-6;

    private static readonly Notice Unused = new(
        "backupUnused",
        "No schedule was found in which backup meets more of the needs and every charger's rules hold, so it discharges for none.");

    /// <summary>Whether a limit is passed, or holds a vehicle back, so that a discharge might help.</summary>
    public static bool IsNeededIn(Problem plain) => plain.Shortfalls.Any(shortfall => shortfall.Limit is not null)
        || Array.Exists(plain.Visits, visit => ReadyLagKwh(visit) > LeastGain)
        || plain.Lot.Limits.All.Any(limit => limit.IsSet && Enumerable.Range(0, plain.Periods).Any(t => limit.LeftKw(t, 1) < 0));

    /// <summary>Null where backup is not needed, or can do nothing.</summary>
    /// <param name="plain">The lot as it is settled with no discharge.</param>
    public (Problem Settled, Candidate LeastWear)? Serve(Problem plain)
    {
        if (!Array.Exists(plain.Visits, visit => visit.IsBackup) || !IsNeededIn(plain))
        {
            return null;
        }

        try
        {
            Problem settled = NeedSettlement.SettleWithBackup(plain, commitments, solver, plans: null);
            if (!Gains(plain, settled))
            {
                return null;
            }

            (Problem served, Candidate? found) = LeastWear(plain, settled);
            if (found?.DischargedKwh > 0)
            {
                return (served, found);
            }
        }
        catch (SweepException)
        {
            // The schedule without discharge stands, and the warning below says so.
        }

        solver.Warn(Unused);
        return null;
    }

    public static double ReadyLagKwh(Visit visit) => visit.Initial.ReadyKwh?
        .Zip(ReadyCharge.DueKwh(visit.Initial.Stay, visit.First, visit.Initial.HeldKwh),
            (granted, due) => granted < due ? due - granted : 0)
        .Sum() ?? 0;

    private static bool Gains(Problem plain, Problem settled)
    {
        static double Missing(Problem problem) => problem.Shortfalls.Sum(each => each.TotalKwh) + problem.Visits.Sum(ReadyLagKwh);

        return Missing(plain) - Missing(settled) > LeastGain
            || Array.Exists(settled.Shared.Rows, row => row is { Sign: > 0, Kw: < -LeastGain });
    }

    /// <summary>Where least powers or the rules on windows allow no such schedule, the needs are settled for the nearest miss.</summary>
    private (Problem Settled, Candidate? Found) LeastWear(Problem plain, Problem settled)
    {
        (Finisher finisher, Draft draft) = SolveRelaxed(settled.BackupOnly());
        const double NoBudget = double.PositiveInfinity;
        Candidate? found = finisher.Finish(draft.Changes, draft.Prices, NoBudget, solver)
            ?? finisher.Round(draft.Changes, draft.Prices, NoBudget, solver);
        if (found is not null)
        {
            return (settled, found);
        }

        ModeProblem modes = finisher.ModesFor(NoBudget);
        double[][] attempt = Rounding.Attempts(modes, new Guide(draft.Changes, draft.Prices), new Random(0), solver).Last();
        Schedule rounded = modes.Problem.ToSchedule(attempt);
        FixedModes[] plans = FixedModes.Keeping(plain, plain.ChangesIn(rounded), options.DegradationModel);
        settled = NeedSettlement.SettleWithBackup(plain, commitments, solver, plans);
        Problem backupOnly = settled.BackupOnly();
        (finisher, draft) = SolveRelaxed(backupOnly);
        Guide guide = new(draft.Changes, draft.Prices);
        return (settled, Gains(plain, settled) ? finisher.FinishRounded(backupOnly.ChangesIn(rounded), guide, NoBudget, solver) : null);
    }

    /// <summary>A sweep's parts for the objective that is degradation itself, and its optimum by rainflow.</summary>
    private (Finisher Finisher, Draft Draft) SolveRelaxed(Problem problem)
    {
        ObjectiveTerms wear = new(problem, options.DegradationModel);
        Array.Fill(wear.Own, new OwnCost { PerPpm = 1 });
        double deepestKwh = problem.Visits.Sum(visit => visit.MostDepth);
        Draft draft = new Ends(problem, wear, solver).Floor(deepestKwh > 0 ? PriceShare * wear.Spread / deepestKwh : throw Ends.Unsolved());
        Archive archive = new(problem, wear, options.DegradationModel, () => { }, _ => { }) { BasePrice = draft.Price };
        Finisher finisher = new(problem, wear, options, archive);
        SearchContext context = new(problem, wear, options, solver, archive, finisher, draft, draft, deadline, _ => true);
        for (int pass = 0; pass < Passes; pass++)
        {
            double[] depths = Array.ConvertAll(SolvedPoints.DepthsIn(problem, draft.Changes), depth => DepthMargin * depth);
            double tolerance = Math.Max(ToleranceShare * draft.Score, wear.FinestTolerance);
            RainflowSolver rainflow = new(context, tolerance, depths, Hinges) { Leeway = double.PositiveInfinity };
            draft = rainflow.SolveFree(Goal.LeastScore).Draft ?? throw Ends.Unsolved();
        }

        finisher.Scale = finisher.Polisher.Span = draft.Score;
        return (finisher, draft);
    }
}
