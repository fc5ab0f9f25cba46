using V2GService.Optimization.Search;

namespace V2GService.Optimization.Sweep;

/// <summary>Carries an interrupted sweep's schedules and bounds into a new one.</summary>
internal static class Resumption
{
    public static void Apply(Solution? earlier, Baseline baseline, Objective objective)
    {
        if (earlier is null || !KeepsTheSamePromises(earlier.Front, baseline))
        {
            return;
        }

        Archive archive = baseline.Archive;
        foreach ((FrontPoint point, Schedule schedule) in earlier.Front.Points.Zip(earlier.Schedules))
        {
            // A schedule of an earlier release may break a rule of this one. Its bound was then for another problem, and goes with it.
            if (archive.OfferFinished(baseline.Problem.ChangesIn(schedule), schedule.LimitWorths) is { } candidate)
            {
                double distance = point.Metrics.ValueOf(objective) - point.LowerBound;
                archive.SetPrice(point.BudgetPpm, point.DischargePrice);
                archive.Prove(Proof.Within(point.BudgetPpm, candidate.Score(point.DischargePrice) - distance, point.DischargePrice));
            }
        }
    }

    private static bool KeepsTheSamePromises(Front earlier, Baseline baseline) =>
        earlier.Shortfalls.Length == baseline.Problem.Shortfalls.Length
        && earlier.Shortfalls.Zip(baseline.Problem.Shortfalls).All(pair =>
            (pair.First.VehicleId, pair.First.Trip) == (pair.Second.VehicleId, pair.Second.Trip)
            && Math.Abs(pair.First.MissingKwh - pair.Second.MissingKwh) <= PastTrips.NegligibleKwh / 10);
}
