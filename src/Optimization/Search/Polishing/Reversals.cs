using V2GService.Optimization.Model;

namespace V2GService.Optimization.Search.Polishing;

/// <summary>Takes the smallest turns out of a draft.</summary>
internal static class Reversals
{
    /// <summary>Two discharges a day, one for each peak of the load, are four turns.</summary>
    private const int UsualADay = 4;

    /// <summary>A run that moves more than this share of one period at full power is there for a reason, and stays.</summary>
    private const double SmallShare = 0.5;

    /// <summary>As many reversals, or starts, as nobody would wonder at.</summary>
    public static int Usual(Visit visit) =>
        (UsualADay * (int)Math.Ceiling(TimeSpan.FromHours(visit.Periods * visit.Initial.Stay.Hours).TotalDays))
            + visit.Initial.TripKwh.Length;

    /// <summary>
    /// The draft with the small runs of vehicles that turn too often made idle, and then with one discharge more allowed.
    /// </summary>
    public static IEnumerable<double[][]> Reduced(Problem problem, double[][] draft) => ((int[])[0, 2])
        .Select(extra => problem.Visits.Zip(draft, (visit, changes) => Reduced(visit, changes, Usual(visit) + extra)).ToArray())
        .Where(reduced => reduced.Zip(draft).Any(pair => !ReferenceEquals(pair.First, pair.Second)));

    /// <summary>The smallest run goes first, and its neighbours become one.</summary>
    private static double[] Reduced(Visit visit, double[] changes, int mostReversals)
    {
        LinkedList<Run> runs = new(Runs(visit, changes));
        PriorityQueue<LinkedListNode<Run>, double> smallest = new();
        for (LinkedListNode<Run>? run = runs.First; run is not null; run = run.Next)
        {
            smallest.Enqueue(run, Math.Abs(run.Value.Kwh));
        }

        double[]? reduced = null;
        while (runs.Count > mostReversals + 1 && smallest.TryDequeue(out var run, out double kwh) && kwh <= SmallShare * visit.StepKwh)
        {
            // A charge before the first discharge or after the last would only come back.
            if (run.List is null || (run.Value.Kwh > 0 && (run.Previous is null || run.Next is null)))
            {
                continue;
            }

            (reduced ??= [.. changes]).AsSpan(run.Value.From..run.Value.End).Clear();
            if (run is { Previous: { } before, Next: { } after })
            {
                Run joined = new(before.Value.From, after.Value.End, before.Value.Kwh + after.Value.Kwh);
                smallest.Enqueue(runs.AddAfter(after, joined), Math.Abs(joined.Kwh));
                runs.Remove(before);
                runs.Remove(after);
            }

            runs.Remove(run);
        }

        return reduced ?? changes;
    }

    /// <summary>The runs in one direction, with the signed energy of each. Trickles do not count.</summary>
    private static List<Run> Runs(Visit visit, double[] changes)
    {
        List<Run> runs = [];
        for (int t = 0; t < changes.Length; t++)
        {
            if (Math.Abs(changes[t]) <= FixedModes.LeastShare * (changes[t] > 0 ? visit.MostGain[t] : visit.MostLoss[t]))
            {
                continue;
            }

            if (runs.Count > 0 && runs[^1].Kwh * changes[t] > 0)
            {
                runs[^1] = new Run(runs[^1].From, t + 1, runs[^1].Kwh + changes[t]);
            }
            else
            {
                runs.Add(new Run(t, t + 1, changes[t]));
            }
        }

        return runs;
    }

    /// <summary>Periods in one direction, and the signed energy that they move.</summary>
    private readonly record struct Run(int From, int End, double Kwh);
}
