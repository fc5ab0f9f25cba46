using V2GService.Infrastructure.Jobs;

namespace V2GService.Infrastructure.Reports;

/// <summary>The report on one plan of a job: what a planner hands to the person who pays.</summary>
internal static class JobReport
{
    /// <summary>The plan that is shown unless the reader chooses: where the goal is money and wear has a price, the cheapest.</summary>
    public static string UsualKey(Front front) => front is { Objective: Objective.Cost or Objective.TotalCost, CheapestIndex: not null }
        ? ResultStore.CheapestKey
        : ResultStore.KneeKey;

    /// <param name="plan">What it is about.</param>
    /// <param name="options">How that was solved.</param>
    /// <param name="job">Null for a solve on the command line.</param>
    public static string Write(Plan plan, SolveOptions options, Job? job = null)
    {
        string[] replaced = job?.SuccessorId is { } successor
            ? [$"This plan is out of date: job {successor} has replaced it. Do not send it to the chargers."]
            : [];
        string since = job?.Now is { } now ? $" Planned again at {Words.Time(plan.Lot, now)}; the figures include the time before." : "";
        return ReportPage.Write(
            string.IsNullOrWhiteSpace(plan.Instance.Name) ? "Charging plan" : plan.Instance.Name,
            $"A charging plan for {plan.Goal.Aim}, from {Words.Time(plan.Lot, 0)}.{since} "
                + $"Made by V2GService{(job is null ? "" : $", job {job.Id}")}.",
            [.. replaced, .. PlanFaults.Of(plan)],
            PlanSections.Answer(plan),
            PlanSections.Pictures(plan),
            PlanSections.Proof(plan),
            InputSections.Inputs(plan.Lot),
            InputSections.Assumptions(plan.Lot, options, plan.Front.Warnings.Where(warning => !PlanFaults.Covers(warning))));
    }
}
