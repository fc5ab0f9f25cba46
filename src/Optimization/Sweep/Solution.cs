using System.Collections.Immutable;

namespace V2GService.Optimization;

/// <summary>A front with its schedules, finished or so far.</summary>
/// <param name="Front">The points and their bounds.</param>
/// <param name="Schedules">One for each point. Each has passed <see cref="ScheduleCheck"/>.</param>
/// <param name="G2v">The best schedule with no discharge.</param>
/// <param name="Uncontrolled">The schedule with no control at all.</param>
public sealed record Solution(Front Front, ImmutableArray<Schedule> Schedules, Schedule G2v, Schedule Uncontrolled)
{
    /// <summary>How many points need no more work.</summary>
    public int PointsDone { get; init; }

    /// <summary>False while the last budget is still being sought.</summary>
    internal bool BudgetsFixed { get; init; }

    /// <summary>What gaps are a share of; zero where there is no span.</summary>
    internal double Span => Front.Span ?? 0;

    /// <summary>What gaps of saving are a share of.</summary>
    internal double Saving { get; init; }

    /// <summary>Values that differ by no more than this are the same.</summary>
    internal double Rounding { get; init; }

    /// <summary>Whether discharging can win anything. If not, any span is only what least powers may cost.</summary>
    internal bool HasTradeOff { get; init; }
}
