using System.Collections.Immutable;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Sweep;

/// <summary>Carries the schedules and bounds of another sweep of the same problem, or of an interrupted one, into this one.</summary>
internal static class Resumption
{
    public static void Apply(Solution? earlier, Baseline baseline, Objective objective)
    {
        foreach ((FrontPoint point, Schedule schedule) in earlier?.Front.Points.Zip(earlier.Schedules) ?? [])
        {
            Adopt(point, schedule, baseline, objective);
        }
    }

    /// <summary>
    /// False if the schedule keeps other promises, or breaks a rule, as one of an earlier release may. Its bound was then for another
    /// problem, and goes with it.
    /// </summary>
    public static bool Adopt(FrontPoint point, Schedule schedule, Baseline baseline, Objective objective)
    {
        Archive archive = baseline.Archive;
        if (!AreTheSame(schedule.Shortfalls, baseline.Problem.Shortfalls)
            || archive.OfferFinished(baseline.Problem.ChangesIn(schedule), schedule.LimitWorths) is not { } candidate)
        {
            return false;
        }

        double distance = point.Metrics.ValueOf(objective) - point.LowerBound;
        archive.SetPrice(point.BudgetPpm, point.DischargePrice);
        archive.Prove(Proof.Within(point.BudgetPpm, candidate.Score(point.DischargePrice) - distance, point.DischargePrice));
        return true;
    }

    private static bool AreTheSame(ImmutableArray<Shortfall> one, ImmutableArray<Shortfall> other) =>
        one.Length == other.Length
        && one.Zip(other).All(pair =>
            (pair.First.VehicleId, pair.First.Trip) == (pair.Second.VehicleId, pair.Second.Trip)
            && Math.Abs(pair.First.MissingKwh - pair.Second.MissingKwh) <= PastTrips.NegligibleKwh / 10);
}
