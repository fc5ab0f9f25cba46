namespace V2GService.Infrastructure.Storage;

/// <summary>One schedule with all that it takes to show it.</summary>
/// <param name="Lot">The job's instance.</param>
/// <param name="Schedule">The powers.</param>
/// <param name="Model">The job's measure of degradation.</param>
/// <param name="Point">Its point on the front; null for a baseline.</param>
internal sealed record ScheduleResult(Lot Lot, Schedule Schedule, DegradationModel Model, FrontPoint? Point)
{
    /// <summary>The job's.</summary>
    public Objective Objective { get; init; }
}
