using V2GService.Optimization.Model;

namespace V2GService.Optimization.Search.Polishing;

/// <summary>Flows of a few watts, which interior solutions and blends leave in periods that should be idle.</summary>
internal static class Trickles
{
    /// <summary>A finishing solve leaves less than this share of full power in a period that it does not want.</summary>
    private const double ResidueShare = 2e-4;

    private const double RoundingKwh = 1e-6;

    /// <summary>The same changes with no trickle of discharge; the energy that it keeps is taken off the next charge.</summary>
    public static double[][] WithoutDischarges(Problem problem, double[][] changes) => [.. problem.Visits.Zip(changes, (visit, steps) =>
    {
        double kept = 0;
        return steps.Select((step, t) =>
        {
            double change = step > -FixedModes.TrickleShare * visit.MostLoss[t] ? Math.Max(0, step - kept) : step;
            kept += change - step;
            return change;
        }).ToArray();
    })];

    /// <summary>
    /// The same changes with no trickle of charge, where another period between the same two discharges has room for it. The cycles
    /// stay as they are.
    /// </summary>
    public static double[][] WithoutCharges(Problem problem, double[][] changes)
    {
        RowLedger ledger = new(problem.Shared, problem.RowLoads(changes));
        return [.. problem.Visits.Zip(changes, (visit, steps) =>
        {
            double[] tidy = [.. steps];
            (double[] spare, _) = ledger.Spare(visit, 1);
            for (int from = 0, end; from < tidy.Length; from = end + 1)
            {
                end = Array.FindIndex(tidy, from, step => step < 0) is >= 0 and int next ? next : tidy.Length;
                Gather(visit, tidy, spare, from, end);
            }

            if (!KeepsBand(visit, tidy))
            {
                return steps;
            }

            ledger.Add(visit, steps, -1);
            ledger.Add(visit, tidy, 1);
            return tidy;
        })];
    }

    private static void Gather(Visit visit, double[] changes, double[] spare, int from, int end)
    {
        bool IsTrickle(int t) => changes[t] < ResidueShare * visit.MostGain[t] && visit.Rules.LeastGain[t] == 0;
        double Room(int t) => IsTrickle(t) ? 0 : Math.Min(visit.MostGain[t] - changes[t], spare[t]);

        int[] periods = [.. Enumerable.Range(from, end - from)];
        int[] trickles = Array.FindAll(periods, IsTrickle);
        double total = trickles.Sum(t => changes[t]);
        int? roomiest = periods.Length > 0 && periods.MaxBy(Room) is int best && Room(best) >= total ? best : null;

        // After the last discharge, what the promise does not need can simply go.
        bool isSurplus = end == changes.Length && changes.Sum() - total >= visit.Low[^1] - RoundingKwh;
        if (total > 0 && (isSurplus || roomiest is not null || total < RoundingKwh))
        {
            Array.ForEach(trickles, t => changes[t] = 0);
            if (!isSurplus && roomiest is { } t)
            {
                changes[t] += total;
            }
        }
    }

    private static bool KeepsBand(Visit visit, double[] changes)
    {
        double energy = 0;
        for (int t = 0; t < changes.Length; t++)
        {
            double most = Math.Min(visit.High[t + 1], visit.Rules.MostAfter(t, energy));
            energy += changes[t];
            if (energy > most + RoundingKwh || energy < visit.Low[t + 1] - (2 * RoundingKwh))
            {
                return false;
            }
        }

        return true;
    }
}
