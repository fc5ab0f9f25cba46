using System.Collections.Immutable;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Reports;

/// <summary>One schedule of a front, with all that the parts of a report say about it.</summary>
internal sealed class Plan(Front front, ScheduleResult result, Schedule uncontrolled)
{
    /// <summary>Two figures that differ by less than this share are the same to a reader.</summary>
    private const double Noticeable = 1e-3;

    public Front Front => front;

    public Lot Lot => result.Lot;

    public Instance Instance => result.Lot.Instance;

    public Schedule Schedule => result.Schedule;

    public Schedule Uncontrolled => uncontrolled;

    /// <summary>Null for a baseline.</summary>
    public FrontPoint? Point => result.Point;

    /// <summary>A front that has a schedule has these too.</summary>
    public Baselines Baselines => front.Baselines!;

    public Goal Goal { get; } = Goal.Of(front.Objective);

    public Metrics Metrics { get; } = ScheduleMetrics.Of(result.Lot, result.Schedule, result.Model);

    public ImmutableArray<LimitUse> Limits { get; } = LimitUse.Of(result.Lot, result.Schedule);

    public double Value => ValueOf(Metrics);

    /// <summary>Whether the first figure is noticeably above the second, and not by rounding near zero.</summary>
    public static bool IsAbove(double first, double second) => first - second > Noticeable * Math.Max(1, Math.Abs(second));

    public double ValueOf(Metrics metrics) => metrics.ValueOf(front.Objective);

    /// <summary>A value of the objective, with its unit.</summary>
    public string Show(double value) => Goal.Show(value, Instance);
}
