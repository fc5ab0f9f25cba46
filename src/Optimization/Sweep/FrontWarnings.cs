using static System.FormattableString;

namespace V2GService.Optimization.Sweep;

/// <summary>What a finished front should tell its reader.</summary>
internal static class FrontWarnings
{
    /// <summary>From about here, rainflow closes its gaps many times sooner than risingEdge.</summary>
    private const int LargeLot = 50;

    public static IEnumerable<Notice> For(Lot lot, SolveOptions options, Front front, bool timedOut, bool budgetsFixed)
    {
        double worst = front.Points.Max(point => point.Gap);
        string gap = Invariant($"{100 * worst:0.##}% of the span, against a target of {100 * options.TargetGap:0.##}%");
        bool wide = worst > Math.Max(options.TargetGap, 1e-4);
        if (timedOut && !budgetsFixed)
        {
            yield return new Notice("timeLimit", "The time limit ran out before the last point was settled, so the front may stop short of what discharging can win. Every schedule is valid.");
        }
        else if (timedOut && wide)
        {
            yield return new Notice("timeLimit", $"The time limit ran out with a widest gap of {gap}. Every schedule is valid.");
        }
        else if (wide)
        {
            yield return new Notice("gapRemains", $"More time would not narrow the widest gap, which is {gap}. Every schedule is valid.");
        }

        if (timedOut && (wide || !budgetsFixed) && options.DegradationModel == DegradationModel.RisingEdge && lot.Stays.Length >= LargeLot)
        {
            yield return new Notice("tryRainflow", "This lot is too large for risingEdge to close its gaps in the time given. degradationModel rainflow solves large lots far sooner, and counts cycles more truly.");
        }

        if (front.Points.Length == 1 && options.BudgetsPpm is null && budgetsFixed)
        {
            bool hasSpan = FrontGeometry.Span(front.Baselines!.G2v.Ramp, front.RampFloor ?? 0, front.Baselines.NoVehicles.Ramp) > 0;
            yield return new Notice("noTradeOff", !lot.Stays.Any(stay => stay.DischargeKw > 0) ? "No vehicle may discharge, so the front is one point. Set station.maxDischargeKw to allow it."
                : hasSpan ? "No schedule was found that gains more than rampTolerance by discharging, so the front is one point. Losses, maxDegradationPpm or, with risingEdge, minDischargeWindowKwh can stand in the way."
                : "Discharging wins nothing worth a trade-off here, so the front is one point. That happens when vehicles are tiny beside the load, or stay only while the net load is low.");
        }
    }
}
