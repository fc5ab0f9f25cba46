using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Sweep;

/// <summary>What a solving method works with once the two ends of the front are known.</summary>
/// <param name="Problem">The lot, with its promises settled.</param>
/// <param name="Options">What was asked for.</param>
/// <param name="Solver">Solves convex programs under the sweep's token, on all of its threads.</param>
/// <param name="Archive">Takes the schedules and bounds.</param>
/// <param name="G2v">The end with no discharge.</param>
/// <param name="Floor">The end with no budget.</param>
/// <param name="Deadline">When the job's time is up.</param>
/// <param name="MemoryBytes">The memory that the job may use.</param>
internal sealed record SweepContext(Problem Problem, SolveOptions Options, ProgramSolver Solver, Archive Archive, End G2v, End Floor, Deadline Deadline, long MemoryBytes)
{
    public double Span => G2v.Ramp - Floor.Bound;

    /// <summary>How closely a convex program is solved, in kW²: a small part of the gap asked for.</summary>
    public double Tolerance => Math.Max(Span * Math.Clamp(Options.TargetGap / (Options.DegradationModel == DegradationModel.Rainflow ? 5 : 25), 1e-5, 1e-3), Ends.Tolerance(Problem));

    /// <summary>How much more ramp than the least the last point may have, in kW².</summary>
    public double RampMargin => Math.Max(Options.RampTolerance, 1e-4) * Span;

    public CancellationToken Token => Solver.Token;

    public double Gap(double budgetPpm) => (Archive.Best(budgetPpm).Ramp - Archive.Bound(budgetPpm)) / Span;

    public bool IsTight(double budgetPpm) => Gap(budgetPpm) <= Math.Max(Options.TargetGap, 3 * Tolerance / Span);

    public Candidate? Offer(IReadOnlyList<double[]> changesKwh) => Archive.Offer(Problem.ToSchedule(changesKwh));
}
