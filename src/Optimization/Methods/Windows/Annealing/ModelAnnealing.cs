using V2GService.Optimization.Model;

namespace V2GService.Optimization.Methods.Windows.Annealing;

/// <summary>
/// One run of simulated annealing on a <see cref="PlanModel"/>. A move rearranges a few periods of one or two vehicles, and so shifts
/// whole chains of short windows. Where many vehicles take turns to resume, that finds in a second what solving each move does not in a
/// minute.
/// </summary>
internal sealed class ModelAnnealing(PlanModel model, Plan plan, WindowColumn[][] promising, Random random)
{
    /// <summary>Moves for each period in which a vehicle discharges. Longer runs stray further than the model holds.</summary>
    private const int MovesPerSpot = 25;

    /// <summary>A run starts between this share of a window's part of the gap and all of it.</summary>
    private const double CoolestStart = 0.1;

    /// <summary>A column that is lighter than this promises nothing.</summary>
    private const double LeastWeight = 0.01;

    // The periods of a move.
    private const int LongestFlip = 2;
    private const int LongestMove = 6;

    private static readonly Move[] Moves = Enum.GetValues<Move>();

    /// <summary>Those that need a partner come last.</summary>
    private enum Move
    {
        Flip,
        Shift,
        Rotate,
        SwapBriefly,
        Swap,
        Mirror,
    }

    /// <summary>The patterns that it ends with, and whether the model expects them to gain. Null if nothing discharges.</summary>
    public (Pattern[] Patterns, bool Promises)? Run(double gap, CancellationToken token)
    {
        (int Visit, int Period)[] spots = [.. plan.Patterns.SelectMany((pattern, i) => Spots(i, pattern.Visit).Select(t => (i, t)))];
        int windows = Math.Max(1, plan.Patterns.Sum(pattern => pattern.Windows.Length)), moves = MovesPerSpot * spots.Length;
        (double start, double total) = (Math.Pow(CoolestStart, random.NextDouble()) * gap / windows, 0);
        for (int move = 0; move < moves; move++)
        {
            token.ThrowIfCancellationRequested();
            double threshold = -start * (moves - move) / moves * Math.Log(1 - random.NextDouble());
            (int visit, int period) = spots[random.Next(spots.Length)];
            total += Try(model.Visits[visit], model.Visits[spots[random.Next(spots.Length)].Visit], period, threshold);
        }

        static Pattern Newer(Pattern old, Pattern found) => found.Windows.AsSpan().SequenceEqual(old.Windows) ? old : found;
        return moves == 0 ? null : ([.. plan.Patterns.Zip(model.Visits, (old, visit) => Newer(old, visit.ToPattern()))], total < 0);
    }

    /// <summary>Returns what the move cost if it was made, and else zero.</summary>
    private double Try(ModelledVisit visit, ModelledVisit partner, int period, double threshold)
    {
        Move move = Moves[random.Next(Moves.Length)];
        int length = move is Move.Flip or Move.SwapBriefly ? random.Next(1, LongestFlip + 1) : random.Next(2, LongestMove + 1);
        int first = period - random.Next(-1, length + 1);
        bool pairs = move >= Move.SwapBriefly;
        Span<ModelledPeriod> own = stackalloc ModelledPeriod[length], other = stackalloc ModelledPeriod[length];
        if (!visit.Read(first, own) || (pairs && (partner == visit || !partner.Read(first, other))))
        {
            return 0;
        }

        Rearrange(move, own, other);
        if (visit.HasModes(first, own))
        {
            return 0;
        }

        model.Begin(first, first + length);
        bool isValid = model.Replace(visit, first, own) && (!pairs || model.Replace(partner, first, other));
        double cost = isValid ? model.Mend(threshold) : double.PositiveInfinity;
        if (cost < threshold && visit.ToPattern().IsFeasible() && (!pairs || partner.ToPattern().IsFeasible()))
        {
            model.Keep();
            return cost;
        }

        model.Undo();
        return 0;
    }

    private void Rearrange(Move move, Span<ModelledPeriod> own, Span<ModelledPeriod> other)
    {
        switch (move)
        {
            case Move.Flip:
                (own[0], own[^1]) = (new(!own[0].IsInside, own[^1].Change), new(!own[^1].IsInside, own[0].Change));
                break;
            case Move.Shift or Move.Rotate when random.Next(2) == 0:
                ModelledPeriod entersFirst = move == Move.Rotate ? own[^1] : own[0];
                own[..^1].CopyTo(own[1..]);
                own[0] = entersFirst;
                break;
            case Move.Shift or Move.Rotate:
                ModelledPeriod entersLast = move == Move.Rotate ? own[0] : own[^1];
                own[1..].CopyTo(own);
                own[^1] = entersLast;
                break;
            case Move.Mirror:
                own.Reverse();
                other.Reverse();
                break;
            default:
                for (int k = 0; k < own.Length; k++)
                {
                    (own[k], other[k]) = (other[k], own[k]);
                }

                break;
        }
    }

    /// <summary>The horizon's periods in which a visit discharges, in the plan or in the relaxation.</summary>
    private IEnumerable<int> Spots(int i, Visit visit)
    {
        IEnumerable<int> planned = Enumerable.Range(0, visit.Periods).Where(t => plan.Changes[i][t] < 0);
        IEnumerable<int> relaxed = promising[i]
            .Where(column => column.Weight > LeastWeight)
            .SelectMany(column => column.LossKwh.Index().Where(loss => loss.Item > 0).Select(loss => column.Window.First + loss.Index));
        return planned.Union(relaxed).Select(t => visit.First + t);
    }
}
