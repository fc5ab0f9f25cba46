using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Objectives;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Sweep;
using static System.FormattableString;

namespace V2GService.Optimization.Questions;

/// <summary>
/// Solves the reference, then for the furthest level under the reference's settled needs, and then each level for its cost. Levels go
/// from the furthest back, since a schedule that holds one holds every milder one, and so starts its search.
/// </summary>
internal sealed class Flexibility(Inquiry inquiry, Lot lot, SolveOptions options, FlexibilityQuestion question)
{
    public const int StagesBeforeLevels = 2;

    /// <summary>Levels are given, and held, to a watt.</summary>
    private const int Decimals = 3;
    private const double WattKw = 1e-3;

    /// <summary>The furthest level is eased by this much, so that its program has an interior.</summary>
    private const double MarginKw = 1e-4;

    /// <summary>A demand charge that rises by less than this share does so within the solves' gaps.</summary>
    private const double NoticeableShare = 0.01;

    private readonly Hold _hold = new(
        (int)lot.Horizon.PositionOf(question.Start),
        lot.Horizon.NextBoundary(question.End),
        question.Direction == FlexibilityDirection.Less ? 1 : -1);

    public FlexibilityAnswer Answer()
    {
        (Solution reference, Baseline settled) = inquiry.Solve(lot, options);
        Guid referenceId = inquiry.Keep(lot, options, reference);
        inquiry.EndStage();
        (Schedule known, double boundKw) = Furthest(settled, reference.Schedules[^1]);
        inquiry.EndStage();

        (double referenceKw, double utmostKw) = (LevelOf(reference.Schedules[^1]), LevelOf(known));
        double hours = (_hold.End - _hold.First) * lot.Horizon.Hours, stepKw = Math.Abs(utmostKw - referenceKw) / question.Steps;
        var points = new FlexibilityPoint[question.Steps + 1];
        Array.Fill(points, Point(referenceKw, reference, reference, referenceId));
        for (int step = question.Steps; step > 0; step--)
        {
            if (stepKw > 0)
            {
                double levelKw = Rounded(double.Lerp(referenceKw, utmostKw, (double)step / question.Steps));
                Solution held = Cheapest(settled, levelKw, known, reference.Front);
                (points[step], known) = (Point(levelKw, held, reference, inquiry.Keep(lot, options, held)), held.Schedules[^1]);
            }

            inquiry.EndStage();
        }

        FlexibilityPoint Priced(FlexibilityPoint point, int step) =>
            step > 0 && stepKw > 0 && (point.ExtraCost - points[step - 1].ExtraCost) / stepKw is double price
                ? point with { PricePerKw = price, PricePerKwh = price / hours }
                : point;

        return new FlexibilityAnswer
        {
            ReferenceKw = referenceKw,
            UtmostKw = utmostKw,
            UtmostBoundKw = _hold.Sign * Math.Min(_hold.Sign * utmostKw, _hold.Sign * Rounded(boundKw)),
            Hours = hours,
            Points = [.. points.Select(Priced)],
            Warnings = [.. Warnings()],
            Assumptions =
            [
                new Notice(
                    "knownAhead",
                    "The call is known from the start of the horizon, so the vehicles prepare for it. A call at short notice gets less."),
                new Notice(
                    "heldOnAverage",
                    $"A level is held by the mean load of each period of {lot.Horizon.PeriodMinutes} minutes, and every need is met as "
                    + "well as in the cheapest plan. The cost is that of one call."),
            ],
        };
    }

    private static double Rounded(double kw) => Math.Round(kw, Decimals) + 0.0;

    private static FlexibilityPoint Point(double levelKw, Solution held, Solution reference, Guid jobId)
    {
        (FrontPoint point, double cost) = (held.Front.Points[^1], reference.Front.Points[^1].Metrics.ValueOf(Objective.TotalCost));
        double extra = point.Metrics.ValueOf(Objective.TotalCost) - cost;
        return new FlexibilityPoint
        {
            LevelKw = levelKw,
            ExtraCost = extra,
            ExtraCostAtLeast = Math.Min(extra, point.LowerBound - cost),
            DegradationPpm = point.Metrics.DegradationPpm,
            JobId = jobId,
        };
    }

    /// <summary>A typical day bears a share of each demand charge, but one call that sets a new peak brings all of it.</summary>
    private IEnumerable<Notice> Warnings()
    {
        double[] charges = [.. inquiry.Jobs.Select(job => job.Solution.Front.Points[^1].Metrics.BillDemand ?? 0)];
        double shares = lot.Instance.Tariff?.BillingDays * TimeSpan.HoursPerDay / (lot.Horizon.Periods * lot.Horizon.Hours) ?? 1;
        if (shares > 1 && charges.Max() - charges[0] > NoticeableShare * charges.Max())
        {
            yield return new Notice(
                "peakRaised",
                "Some levels raise a peak that is charged for, and their cost has only this horizon's share of that. If one call sets "
                + Invariant($"the peak of the whole bill, it costs up to {(shares - 1) * (charges.Max() - charges[0]):0.00} more."),
                "tariff.billingDays");
        }
    }

    private double LevelOf(Schedule schedule) => Rounded(_hold.LevelOf(lot, schedule));

    /// <summary>The schedule that holds the furthest level at any cost, and the level beyond which none can go.</summary>
    private (Schedule Schedule, double BoundKw) Furthest(Baseline settled, Schedule reference)
    {
        ObjectiveTerms terms = new(settled.Problem, options.DegradationModel);
        terms.AddMaximum(1, [.. _hold.Periods.Select(t => new LoadSum([new Term(t, _hold.Sign)], _hold.Sign * settled.Problem.LoadKw[t]))]);
        if (terms.Spread == 0)
        {
            return (reference, _hold.LevelOf(lot, reference));
        }

        Archive found = inquiry.Solve(lot, options, solver => settled.Restart(settled.Problem, terms, reference, options, solver))
            .Baseline.Archive;
        Candidate best = found.BestFinished(double.PositiveInfinity);
        double levelKw = _hold.LevelOf(lot, best.Schedule), openKw = best.Value - found.Bound(double.PositiveInfinity, price: 0);
        bool isFurther = _hold.Sign * (_hold.LevelOf(lot, reference) - levelKw) > WattKw;
        return (isFurther ? best.Schedule : reference, levelKw - (_hold.Sign * openKw));
    }

    /// <summary>The least total cost at a level, as a front of one point.</summary>
    private Solution Cheapest(Baseline settled, double levelKw, Schedule known, Front reference)
    {
        double easedKw = _hold.Sign * Math.Max(_hold.Sign * levelKw, (_hold.Sign * _hold.LevelOf(lot, known)) + MarginKw);
        Problem held = _hold.At(easedKw, settled.Problem);
        ObjectiveTerms terms = IObjective.TermsOf(Objective.TotalCost, held, options.DegradationModel);
        Solution solution = inquiry.Solve(lot, options, solver => settled.Restart(held, terms, known, options, solver)).Solution;
        (Front front, Schedule schedule) = (solution.Front, solution.Schedules[0]);
        if (_hold.Sign * (_hold.LevelOf(lot, schedule) - levelKw) > WattKw)
        {
            throw new InvalidOperationException(Invariant($"A schedule does not hold its level of {levelKw} kW."));
        }

        Notice what = new(
            "levelHeld",
            Invariant($"This plan holds the net load at or {(_hold.Sign > 0 ? "under" : "over")} {levelKw} kW from ")
            + $"{Faults.Show(lot.Horizon.StartOf(_hold.First))} to {Faults.Show(lot.Horizon.StartOf(_hold.End))}, and its bound is for "
            + "plans that do. The instance does not say so: a re-plan will not hold it.");

        // The hold's multipliers are no limit's worth.
        front = MeasuredFrom(reference, front with { Warnings = [what, .. front.Warnings] });
        return solution with { Front = front, Schedules = [schedule with { LimitWorths = [] }] };
    }

    /// <summary>A level's first schedule was only a start, so its span reaches down to the reference's floor instead.</summary>
    private Front MeasuredFrom(Front reference, Front held)
    {
        FrontPoint point = held.Points[0];
        double value = point.Metrics.ValueOf(Objective.TotalCost);
        double span = Math.Max(held.Span ?? 0, Math.Max(reference.Span ?? 0, value - reference.Floor ?? 0));
        point = point with { BudgetPpm = point.Metrics.DegradationPpm, Gap = span > 0 ? (value - point.LowerBound) / span : 0 };
        bool Stands(Notice warning) => point.Gap > options.TargetGap || warning.Code is not ("gapRemains" or "timeLimit");

        return held with { LeastPpm = null, Span = span, Points = [point], Warnings = [.. held.Warnings.Where(Stands)] };
    }
}
