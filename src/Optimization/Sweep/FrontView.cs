using V2GService.Optimization.Model;

namespace V2GService.Optimization.Sweep;

/// <summary>Turns what a sweep knows so far into a <see cref="Solution"/>.</summary>
internal sealed class FrontView(Problem problem, SolveOptions options, Archive archive, Candidate g2v, Schedule uncontrolled)
{
    private readonly Baselines _baselines = new(
        ScheduleMetrics.WithoutVehicles(problem.Lot), ScheduleMetrics.Of(problem.Lot, uncontrolled, options.DegradationModel), g2v.Metrics);

    public double? RampFloor { get; set; }

    /// <summary>Until the floor is known, zero stands in for it.</summary>
    public double Span => FrontGeometry.Span(g2v.Ramp, RampFloor ?? 0, _baselines.NoVehicles.Ramp);

    /// <summary>A bound that is within rounding of a ramp is that ramp.</summary>
    public static double Snap(double bound, double ramp) => bound >= ramp * (1 - 1e-7) ? ramp : bound;

    public Solution Of(double[] budgets, IEnumerable<Notice> warnings)
    {
        Candidate[] best = Array.ConvertAll(budgets, archive.Best);
        FrontPoint[] points = [.. best.Select((candidate, i) =>
        {
            double bound = Snap(archive.Bound(Math.Max(budgets[i], problem.SpentPpm)), candidate.Ramp);
            return new FrontPoint(i, budgets[i], bound, Gap(candidate.Ramp, bound), candidate.Metrics);
        })];
        Front front = new()
        {
            DegradationModel = options.DegradationModel,
            Complete = false,
            RampFloor = RampFloor,
            KneeIndex = FrontGeometry.Knee(Array.ConvertAll(best, candidate => candidate.Metrics)),
            Shortfalls = problem.Shortfalls,
            Warnings = [.. problem.Lot.Warnings, .. warnings],
            Baselines = _baselines,
            Points = [.. points],
        };
        return new Solution(front, [.. best.Select(candidate => candidate.Schedule)], g2v.Schedule, uncontrolled);
    }

    public double Gap(double ramp, double bound) => Span > 0 ? (ramp - bound) / Span : 0;
}
