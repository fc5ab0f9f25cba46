using static System.FormattableString;

namespace V2GService.Optimization.Questions;

/// <summary>What any answer's reader must be told about the jobs that it rests on.</summary>
internal static class Doubts
{
    public static IEnumerable<Notice> About(IReadOnlyList<SolvedJob> jobs)
    {
        (Lot lot, Schedule today) = (jobs[0].Lot, jobs[0].Solution.Schedules[^1]);
        foreach (LimitUse use in LimitUse.Of(lot, today).Where(use => !use.PeriodsOver.IsEmpty))
        {
            yield return new Notice(
                "limitPassed", Invariant($"Even today the load passes the limit {Faults.Show(use.Id)}, by {use.OverKwh:0.##} kWh in all."));
        }

        if (today.Shortfalls is [var first, ..] all)
        {
            int others = all.DistinctBy(shortfall => shortfall.VehicleId).Sum(shortfall => shortfall.Count ?? 1) - 1;
            string who = Faults.Show(first.VehicleId) + (others > 0 ? $" and {others} more go" : " goes");
            yield return new Notice("needsUnmet", Invariant($"Even today {who} short, by {all.Sum(each => each.TotalKwh):0.##} kWh."));
        }

        if (jobs[0].Options.Objective == Objective.TotalCost && lot.Instance.BatteryCostPerKwh is null
            && lot.Stays.Any(stay => stay.DischargeKw > 0))
        {
            yield return new Notice(
                "wearIsFree", "Battery wear counts as free, since the site gives no price for a battery.", "batteryCostPerKwh");
        }

        if (jobs.SelectMany(job => job.Solution.Front.Warnings).Any(warning => warning.Code == "timeLimit"))
        {
            yield return new Notice("timeLimit", "The search ran out of time, so better schedules may exist. The bounds still hold.");
        }
    }
}
