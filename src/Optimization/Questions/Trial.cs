using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Questions;

/// <summary>A changed lot with its needs settled, to see whether they are met.</summary>
internal sealed record Trial(Lot Lot, Baseline Baseline)
{
    /// <summary>Less than this is rounding, and so is what the settlement may take off each vehicle.</summary>
    private const double NegligibleKwh = 1e-3;

    public Schedule Schedule => Baseline.Finished.Schedule;

    /// <summary>What trips, promises and ready charges lack, and what flows past a limit.</summary>
    public double UnmetKwh { get; } = Baseline.Problem.Shortfalls.Sum(shortfall => shortfall.TotalKwh)
        + Baseline.Problem.Visits.Sum(Backup.ReadyLagKwh)
        + LimitUse.Of(Lot, Baseline.Finished.Schedule).Sum(use => use.OverKwh);

    /// <param name="other">Another trial.</param>
    /// <param name="excusedKwh">What this one's further vehicles would lack with no limit at all.</param>
    public bool ServesAsWellAs(Trial other, double excusedKwh = 0) =>
        UnmetKwh <= other.UnmetKwh + excusedKwh + Math.Max(NegligibleKwh, Lot.VehicleCount * PastTrips.NegligibleKwh);

    /// <summary>The limit that takes the most energy beyond what it takes in another trial; else the one that is reached most.</summary>
    public string? LimitBeyond(Trial other)
    {
        static double Taken(Trial trial, string limit) =>
            trial.Schedule.Shortfalls.Where(shortfall => shortfall.Limit == limit).Sum(shortfall => shortfall.TotalKwh);

        return LimitUse.Of(Lot, Schedule).MaxBy(use => (Taken(this, use.Id) - Taken(other, use.Id), use.PeriodsAtImportLimit.Length))?.Id;
    }
}
