using System.Collections.Immutable;
using V2GService.Optimization.Model;
using V2GService.Optimization.Objectives;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Sweep;

/// <summary>The last resort when no engine solves a lot: uncontrolled charging, which is valid and needs no solver.</summary>
internal static class PlainFront
{
    public const string Code = "plainSchedule";

    private static readonly Notice Uncontrolled = new(
        Code,
        "No solver could optimise this lot, so every point is plain charging: full power on arrival, first come first served, within "
        + "every limit. Look for figures of wildly different sizes, such as a watt beside a gigawatt, or report this instance.");

    public static Notice WithoutDischarge { get; } = new(
        Code,
        "No solver could optimise this lot's discharge, so the front stops at the schedules that were found by then. Look for figures "
        + "of wildly different sizes, such as a watt beside a gigawatt, or report this instance.");

    /// <summary>Its bound needs no solve either: each of the objective's terms at its own best.</summary>
    public static Solution Of(Lot lot, SolveOptions options, Commitments? commitments, IEnumerable<Notice> warnings)
    {
        Schedule schedule = Baseline.CheckedUncontrolled(lot, commitments);
        Metrics metrics = ScheduleMetrics.Of(lot, schedule, options.DegradationModel).For(options.Objective);
        Problem problem = new(lot, commitments, CancellationToken.None, options.Objective);
        ObjectiveTerms terms = IObjective.TermsOf(options.Objective, problem);
        double distance = terms.TrueValue(problem.ChangesIn(schedule)) - terms.LeastValue;
        double bound = metrics.ValueOf(options.Objective) - distance, gap = distance > terms.FinestTolerance ? 1 : 0;
        double? rampBound = options.Objective == Objective.Ramp ? Math.Max(0, bound) : null;
        ImmutableArray<double> budgets = options.BudgetsPpm ?? (options.SeeksOptimum && commitments is null ? [0, 0] : [0]);
        Front front = new()
        {
            Objective = options.Objective,
            DegradationModel = options.DegradationModel,
            Complete = true,
            Floor = bound,
            RampFloor = rampBound,
            Span = gap * distance,
            KneeIndex = 0,
            CheapestIndex = FrontGeometry.Cheapest([.. budgets.Select(_ => metrics)], options.Objective),
            Shortfalls = schedule.Shortfalls,
            Warnings = [.. lot.Warnings, .. warnings, Uncontrolled],
            Baselines = new Baselines(ScheduleMetrics.WithoutVehicles(lot).For(options.Objective), metrics, metrics),
            Points = [.. budgets
                .Select((budget, i) => new FrontPoint(i, budget, rampBound ?? 0, gap, metrics) { LowerBound = bound, GapOfSaving = gap })],
        };
        return new Solution(front, [.. front.Points.Select(_ => schedule)], schedule, schedule)
        {
            PointsDone = front.Points.Length,
            BudgetsFixed = true,
            Saving = distance,
        };
    }
}
