using V2GService.Optimization.Model;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Sweep;

/// <summary>
/// Names a vehicle whose discharge would cut a shortfall, or what passes a limit. It needs no solve: with every other vehicle as it is,
/// the vehicle must have energy to spare at a time when that would help.
/// </summary>
internal static class BackupAdvice
{
    /// <summary>Less than a watt-hour is rounding, and worth no advice.</summary>
    private const double LeastKwh = 1e-3;

    /// <param name="problem">The lot, settled with no discharge.</param>
    /// <param name="g2v">A schedule for it.</param>
    public static Notice? For(Problem problem, Schedule g2v)
    {
        if (!problem.CanDischarge || Array.Exists(problem.Visits, visit => visit.IsBackup) || !Backup.IsNeededIn(problem))
        {
            return null;
        }

        double[][] changes = problem.ChangesIn(g2v);
        HashSet<(string Limit, int Period)> wanted = [.. HeldBack(problem, changes)];
        RowLedger ledger = new(problem.Shared, problem.RowLoads(changes));
        foreach ((Visit visit, double[] own) in problem.Visits.Zip(changes).Where(pair => pair.First.CanDischarge))
        {
            Vehicle vehicle = visit.Initial.Stay.Vehicle;
            Limit[] above = [.. problem.Lot.Limits.Carrying(vehicle).Select(entry => problem.Lot.Limits.All[entry.Limit])];
            Limit? Relieved(int t) => Array.Find(above, limit => limit.LeftKw(t, 1) < 0 || wanted.Contains((limit.Name, t)));

            if (PeriodsToSpare(visit, own, ledger).Select(Relieved).FirstOrDefault(limit => limit is not null) is { } helped)
            {
                string advice = $"{vehicle.Id} could discharge to make up for the limit of {helped.Name}. Set its backup to allow that.";
                return new Notice("backupWouldHelp", advice, $"vehicles[{visit.Index}].backup");
            }
        }

        return null;
    }

    /// <summary>Where a vehicle that a limit leaves short is plugged in, and could take more.</summary>
    private static IEnumerable<(string Limit, int Period)> HeldBack(Problem problem, double[][] changes)
    {
        ILookup<string, Shortfall> shortfalls = problem.Shortfalls.Where(each => each.Limit is not null).ToLookup(each => each.VehicleId);
        return problem.Visits.Zip(changes).SelectMany(pair => shortfalls[pair.First.Initial.Stay.Vehicle.Id].SelectMany(shortfall =>
        {
            (Visit visit, double[] own) = pair;
            int due = shortfall.Trip is { } trip ? visit.Initial.Stay.Trips[trip].Period : int.MaxValue;
            return Enumerable.Range(0, visit.Periods)
                .Where(t => visit.First + t <= due && visit.MostGain[t] - own[t] > LeastKwh && own[t] >= 0)
                .Select(t => (shortfall.Limit!, visit.First + t));
        }));
    }

    /// <summary>The periods in which it could discharge and still meet its own needs, in the room that the others leave.</summary>
    private static IEnumerable<int> PeriodsToSpare(Visit visit, double[] own, RowLedger ledger)
    {
        double[] most = [.. ledger.Spare(visit, 1).Kwh.Select((spare, t) => Math.Min(visit.MostGain[t], own[t] + spare))];
        (double[] fullest, double[] needed) = (new double[visit.Periods + 1], [.. visit.Low]);
        for (int t = 0, back = visit.Periods - 1; t < visit.Periods; t++, back--)
        {
            fullest[t + 1] = Math.Min(visit.High[t + 1], fullest[t] + most[t]);
            needed[back] = Math.Max(needed[back], needed[back + 1] - most[back]);
        }

        return Enumerable.Range(0, visit.Periods)
            .Where(t => visit.MostLoss[t] > 0 && fullest[t] - needed[t + 1] > LeastKwh)
            .Select(t => visit.First + t);
    }
}
