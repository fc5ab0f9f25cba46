using static System.FormattableString;

namespace V2GService.Optimization.Questions;

/// <summary>One solve for the least total cost has all three schedules: uncontrolled, smart charging and V2G.</summary>
internal static class BusinessCase
{
    /// <summary>A saving below this share of the bill is the solver's rounding, and pays nothing back.</summary>
    private const double RoundingShare = 1e-6;

    /// <summary>A horizon that is counted for more hours than this overlaps itself.</summary>
    private const double MostHoursPerYear = 366 * 24;

    /// <summary>That on which the clocks go forward.</summary>
    private const double ShortestDayHours = 23;

    /// <param name="inquiry">Runs the solve.</param>
    /// <param name="lot">The site as a <see cref="TypicalYear"/>.</param>
    /// <param name="options">For the least total cost.</param>
    /// <param name="question">The costs.</param>
    public static BusinessCaseAnswer Answer(Inquiry inquiry, Lot lot, SolveOptions options, BusinessCaseQuestion question)
    {
        Solution solution = inquiry.Solve(lot, options).Solution;
        Guid jobId = inquiry.Keep(lot, options, solution);
        inquiry.EndStage();

        (Front front, double times, int needed) = (solution.Front, TypicalYear.TimesOf(lot, question), MostAtOnce(lot));
        (Metrics uncontrolled, Metrics smart, FrontPoint best) = (front.Baselines!.Uncontrolled, front.Baselines.G2v, front.Points[^1]);
        Payoff Against(Metrics before, Metrics after, double bound, double investment)
        {
            double cost = before.ValueOf(Objective.TotalCost), saved = cost - after.ValueOf(Objective.TotalCost);
            saved = Math.Abs(saved) > RoundingShare * Math.Max(1, Math.Abs(cost)) ? saved : 0;
            return new Payoff
            {
                SavingPerYear = times * saved,
                SavingPerYearAtMost = times * Math.Max(saved, cost - bound),
                WearCostPerYear = times * (after.DegradationCost ?? 0),
                Investment = investment,
                PaybackYears = saved > 0 ? investment / (times * saved) : null,
                JobId = jobId,
            };
        }

        int chargers = question.V2gChargers ?? needed;
        return new BusinessCaseAnswer
        {
            TimesPerYear = times,
            V2gChargers = chargers,
            UncontrolledBillPerYear = times * uncontrolled.ValueOf(Objective.Cost),
            SmartCharging = Against(uncontrolled, smart, front.Points[0].LowerBound, question.SmartChargingCost),
            V2g = Against(smart, best.Metrics, best.LowerBound, chargers * question.V2gCostPerCharger),
            Warnings = [.. Warnings(lot, solution, question, needed)],
            Assumptions = [.. Assumptions(lot, times)],
        };
    }

    /// <summary>One that leaves as another comes frees its charger in time.</summary>
    private static int MostAtOnce(Lot lot) => (int)Sorted.RunningSums(lot.Stays
        .Where(stay => stay.DischargeKw > 0)
        .SelectMany(stay => stay.Plugged, (stay, part) => (part.From, part.Until, stay.Count))
        .SelectMany(part => new (double At, double Change)[] { (part.From, part.Count), (part.Until, -part.Count) })
        .Order()
        .Select(step => step.Change)).Max();

    private static IEnumerable<Notice> Warnings(Lot lot, Solution solution, BusinessCaseQuestion question, int needed)
    {
        (double times, double hours) = (TypicalYear.TimesOf(lot, question), lot.Horizon.Periods * lot.Horizon.Hours);
        if (needed == 0)
        {
            yield return new Notice("noDischarge", "No vehicle may discharge, so V2G saves nothing.", "station.maxDischargeKw");
        }

        if (question.V2gChargers is { } chargers && chargers < needed)
        {
            yield return new Notice(
                "tooFewChargers",
                $"The saving counts on {needed} vehicles that can discharge at once, but only {chargers} of their chargers are paid for.",
                "businessCase.v2gChargers");
        }

        if (question.TimesPerYear is null && hours < ShortestDayHours)
        {
            yield return new Notice(
                "shorterThanADay",
                Invariant($"The horizon of {hours:0.#} hours is counted {times:0.#} times a year, which is more than once a day."),
                "businessCase.timesPerYear");
        }

        if (times * hours > MostHoursPerYear)
        {
            yield return new Notice(
                "longerThanAYear", Invariant($"{times:0.#} times the horizon is more than a year."), "businessCase.timesPerYear");
        }

        double unmetKwh = solution.Uncontrolled.Shortfalls.Where(each => each.Trip is not null).Sum(each => each.TotalKwh)
            + lot.Stays.Sum(stay => stay.Count * Math.Max(0, stay.ShareInside == 1 ? stay.WantedKwh - stay.PromisedKwh : 0));
        if (unmetKwh > ReadyCharge.NegligibleKwh)
        {
            yield return new Notice(
                "uncontrolledFallsShort",
                Invariant($"Uncontrolled charging gives {unmetKwh:0.##} kWh less than is asked for, and all three are compared on what it ")
                + "gives. Planning may serve more, and the savings put no value on that.");
        }

        if (solution.Front.LeastPpm is not null)
        {
            yield return new Notice("backupCounted", "The V2G plan also discharges as backup. The saving has its cost, but not its worth.");
        }
    }

    private static IEnumerable<Notice> Assumptions(Lot lot, double times)
    {
        yield return new Notice(
            "knownFuture",
            "The savings assume a known future: every arrival, departure, price and load. A live site keeps only part of them. In the "
            + "benchmarks a depot kept 98%, and two car parks with unannounced cars kept about three quarters.");
        yield return new Notice(
            "typicalHorizon", Invariant($"The horizon comes {times:0.#} times a year, always the same. There is no interest or upkeep."));
        yield return new Notice("sameEnergy", "Each vehicle leaves with at least what uncontrolled charging gives it, in all three plans.");
        if (lot.Meters.Length > 0)
        {
            yield return new Notice(
                "demandChargeShared", "Each demand charge counts once on each bill of the year, so the job's prices per kW are a share.");
        }
    }
}
