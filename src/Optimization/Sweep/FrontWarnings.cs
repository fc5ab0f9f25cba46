using static System.FormattableString;

namespace V2GService.Optimization.Sweep;

/// <summary>What a finished front should tell its reader.</summary>
internal static class FrontWarnings
{
    /// <summary>From about here, rainflow closes its gaps many times sooner than risingEdge.</summary>
    private const int LargeLot = 50;

    /// <summary>No gap below this is worth a warning, whatever was asked for.</summary>
    private const double NegligibleGap = 1e-4;

    public static IEnumerable<Notice> For(Lot lot, SolveOptions options, Solution solution, bool timedOut)
    {
        if (options.BudgetsPpm?[0] < solution.Front.LeastPpm)
        {
            yield return new Notice(
                "budgetRaised",
                Invariant($"Backup needs {solution.Front.LeastPpm:G4} ppm to meet the needs, so smaller budgets were raised to that."),
                "options.budgetsPpm");
        }

        foreach (Notice late in ReadyCharge.Warnings(lot, solution.Schedules[0]))
        {
            yield return late;
        }

        double worst = solution.Front.Points.Max(point => solution.HasTradeOff ? point.Gap : point.GapOfSaving ?? point.Gap);
        string whole = solution.HasTradeOff || solution.Front.Points.Any(point => point.GapOfSaving is null) ? "span" : "saving";
        string gap = Invariant($"{100 * worst:0.##}% of the {whole}, against a target of {100 * options.TargetGap:0.##}%");
        bool wide = worst > Math.Max(options.TargetGap, NegligibleGap);
        if (timedOut && !solution.BudgetsFixed)
        {
            yield return new Notice(
                "timeLimit",
                "The time limit ran out before the last point was settled, so the front may stop short of what discharging can win. "
                + "Every schedule is valid.");
        }
        else if (timedOut && wide)
        {
            yield return new Notice("timeLimit", $"The time limit ran out with a widest gap of {gap}. Every schedule is valid.");
        }
        else if (wide)
        {
            bool hasLeastPowers = lot.Stays.Any(stay => stay.LeastChargeKw + stay.LeastDischargeKw > 0);
            string cause = hasLeastPowers ? " Bounds take least powers in only in part, so the schedules may be better than that." : "";
            yield return new Notice(
                "gapRemains", $"The search has nothing left to try on the widest gap, which is {gap}.{cause} Every schedule is valid.");
        }

        bool isLargeRisingEdge = options.DegradationModel == DegradationModel.RisingEdge && lot.Stays.Length >= LargeLot;
        if (timedOut && (wide || !solution.BudgetsFixed) && isLargeRisingEdge)
        {
            yield return new Notice(
                "tryRainflow",
                "This lot is too large for risingEdge to close its gaps in the time given. degradationModel rainflow solves large lots "
                + "far sooner, and counts cycles more truly.");
        }

        if (solution.Front.Points.Length == 1 && options is { BudgetsPpm: null, SeeksOptimum: false } && solution.BudgetsFixed)
        {
            yield return new Notice("noTradeOff", WhyOnePoint(lot, solution));
        }
    }

    private static string WhyOnePoint(Lot lot, Solution solution)
    {
        if (!lot.Stays.Any(stay => stay.DischargeKw > 0))
        {
            return "No vehicle may discharge, so the front is one point. Set station.maxDischargeKw to allow it.";
        }

        return solution.HasTradeOff
            ? "No schedule was found that gains more than rampTolerance by discharging, so the front is one point. Losses, "
                + "dischargePrice, maxDegradationPpm or, with risingEdge, minDischargeWindowKwh can stand in the way."
            : "Discharging wins nothing worth a trade-off here, so the front is one point. That happens when vehicles stay only while "
                + "the net load or the price is low, or when losses eat what it would win.";
    }
}
