using V2GService.Optimization.Search;

namespace V2GService.Optimization.Sweep;

/// <summary>Turns what a sweep knows so far into a <see cref="Solution"/>, and the optimiser's differences into whole values.</summary>
internal sealed class FrontView(Baseline baseline, SolveOptions options, PlanInForce inForce)
{
    /// <summary>A span below this share of the most that the fleet could win is no span.</summary>
    private const double LeastSpanShare = 1e-5;

    /// <summary>Nor is one of a few roundings.</summary>
    private const double LeastSpanRoundings = 3;

    private readonly Archive _archive = baseline.Archive;
    private readonly Lot _lot = baseline.Problem.Lot;
    private readonly Metrics _noVehicles = ScheduleMetrics.WithoutVehicles(baseline.Problem.Lot).For(options.Objective);
    private readonly Metrics _uncontrolled =
        ScheduleMetrics.Of(baseline.Problem.Lot, baseline.Uncontrolled, options.DegradationModel).For(options.Objective);

    private readonly double _leastValue = baseline.Terms.LeastValue;

    /// <summary>The solution with no budget, once it is known.</summary>
    public Draft? Floor { get; set; }

    /// <summary>All that discharging can win; zero where that is too little to tell from rounding.</summary>
    public double Span => SpanFrom(baseline.Finished.Value);

    /// <summary>The same with no price on discharge.</summary>
    public Draft? UnpricedFloor { get; set; }

    /// <summary>All that any schedule can save against uncontrolled charging. It may be negative if that misses promises.</summary>
    public double Saving => baseline.UncontrolledValue - Standing(UnpricedFloor);

    private double FloorValue => Standing(Floor) - (Floor?.Price * Floor?.DischargedKwh ?? 0);

    /// <summary>A distance from a bound as a share of a saving. Null where there is a distance, but nothing to save.</summary>
    public static double? ShareOfSaving(double distance, double saving, double rounding) =>
        saving > rounding ? distance / saving : Math.Abs(distance) <= rounding ? 0 : null;

    public double SpanFrom(double value)
    {
        double span = value - FloorValue;
        return span < Math.Max(LeastSpanShare * -_leastValue, LeastSpanRoundings * _archive.Rounding) ? 0 : span;
    }

    public Solution Of(double[] budgets, IEnumerable<Notice> warnings)
    {
        // Keeping a plan must not give a span to a front that has none.
        Candidate kept = inForce.Or(baseline.Finished, baseline.LeastPpm);
        Candidate first = Span > 0 || SpanFrom(kept.Value) == 0 ? kept : baseline.Finished, g2v = baseline.WithoutBackup?.Finished ?? first;
        double span = SpanFrom(first.Value);
        var best = new Candidate[budgets.Length];
        for (int i = 0; i < best.Length; i++)
        {
            best[i] = Choose(budgets[i], i > 0 ? best[i - 1] : first, span);
        }

        Metrics[] metrics = Array.ConvertAll(best, candidate => candidate.Metrics);
        Front front = new()
        {
            Objective = options.Objective,
            DegradationModel = options.DegradationModel,
            Complete = false,
            Floor = Floor is null ? null : ValueOf(first) - Distance(first.Value, FloorValue, span),
            Span = Floor is null ? null : span,
            LeastPpm = baseline.WithoutBackup is null ? null : baseline.LeastPpm,
            RampFloor = Floor is null || options.Objective != Objective.Ramp ? null : RampBound(first, Standing(UnpricedFloor), span),
            KneeIndex = FrontGeometry.Knee(metrics, options.Objective),
            CheapestIndex = FrontGeometry.Cheapest(metrics, options.Objective),
            Shortfalls = baseline.Problem.Shortfalls,
            Warnings = [.. _lot.Warnings, .. warnings],
            Baselines = new Baselines(_noVehicles, _uncontrolled, g2v.Metrics.For(options.Objective)),
            Points = [.. best.Select((candidate, i) => Point(i, budgets[i], candidate, span))],
        };
        return new Solution(front, [.. best.Select(candidate => candidate.Schedule)], g2v.Schedule, baseline.Uncontrolled)
        {
            Saving = Saving,
            Rounding = _archive.Rounding,
            HasTradeOff = SpanFrom(baseline.First.Value) > 0,
        };
    }

    /// <summary>
    /// The schedule of the point before is kept if the point's price favours one with a higher value, and also if more wear would win
    /// no more than breaking ties may cost.
    /// </summary>
    private Candidate Choose(double budgetPpm, Candidate before, double span)
    {
        Candidate own = inForce.Or(_archive.BestFinished(budgetPpm), budgetPpm);
        double price = _archive.PriceFor(budgetPpm);
        bool winsNothing = before.Score(price) <= own.Score(price) + baseline.Finisher.Polisher.Allowance
            && before.Score(price) <= _archive.Bound(budgetPpm) + (options.TargetGap * span)
            && before.Ppm < own.Ppm;
        return winsNothing || own.Value > before.Value || ValueOf(own) > ValueOf(before) ? before : own;
    }

    private FrontPoint Point(int index, double budgetPpm, Candidate candidate, double span)
    {
        double allowedPpm = Math.Max(baseline.Problem.CanDischarge ? budgetPpm : 0, baseline.Problem.SpentPpm);
        double price = _archive.PriceFor(budgetPpm);
        double distance = Distance(candidate.Score(price), _archive.Bound(allowedPpm, price), span);
        double rampBound = options.Objective == Objective.Ramp ? RampBound(candidate, _archive.Bound(allowedPpm, price: 0), span) : 0;

        // The optimum with no budget reports what it spends as its budget.
        double reportedPpm = double.IsFinite(budgetPpm) ? budgetPpm : Math.Max(candidate.Ppm, baseline.LeastPpm);
        return new FrontPoint(index, reportedPpm, rampBound, span > 0 ? distance / span : 0, candidate.Metrics.For(options.Objective))
        {
            LowerBound = ValueOf(candidate) - distance,
            DischargePrice = price,
            GapOfSaving = ShareOfSaving(distance, Saving, _archive.Rounding),
        };
    }

    /// <summary>What holds for every schedule, whatever it discharges. No ramp is below zero.</summary>
    private double RampBound(Candidate candidate, double bound, double span) =>
        Math.Max(0, ValueOf(candidate) - Distance(candidate.Value, bound, span));

    /// <summary>
    /// A floor's bound. While that is unknown, or if the archive has dropped it, what is proven without it stands in. Where nobody can
    /// discharge, the floor is the bound of the only point.
    /// </summary>
    private double Standing(Draft? floor) => !baseline.Problem.CanDischarge
        ? _archive.Bound(baseline.Problem.SpentPpm)
        : Math.Min(floor?.Bound ?? double.PositiveInfinity, _archive.Bound(double.PositiveInfinity, floor?.Price ?? 0));

    /// <summary>
    /// A bound that rounding has put above a score is that score; the archive has dropped any that is further above. With no span to
    /// measure it by, so is one that is within rounding below.
    /// </summary>
    private double Distance(double score, double bound, double span) =>
        Math.Abs(score - bound) <= _archive.Rounding && (bound > score || span == 0) ? 0 : score - bound;

    private double ValueOf(Candidate candidate) => candidate.Metrics.ValueOf(options.Objective);
}
