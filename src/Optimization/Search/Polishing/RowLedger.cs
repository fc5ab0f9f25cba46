using V2GService.Optimization.Model;

namespace V2GService.Optimization.Search.Polishing;

/// <summary>The left sides of the shared rows, as vehicles' powers are entered and taken out again.</summary>
internal sealed class RowLedger(SharedRows shared, double[] loads)
{
    /// <summary>Enters a multiple of the powers that go with a visit's changes.</summary>
    public void Add(Visit visit, double[] changes, double multiple)
    {
        foreach (RowSpan span in shared.Spans[visit.Index])
        {
            double kw = multiple * span.Weight * visit.PowerKw(changes[span.Period]);
            for (int row = span.From; row < span.End && kw != 0; row++)
            {
                loads[row] += kw;
            }
        }
    }

    /// <summary>By period, how much more a visit's battery can gain (+1) or lose (−1), and the limit that leaves least of all.</summary>
    public (double[] Kwh, int? Tightest) Spare(Visit visit, int sign)
    {
        double[] spare = [.. Enumerable.Repeat(double.PositiveInfinity, visit.Periods)];
        (double leastKw, int? tightest) = (double.PositiveInfinity, null);
        foreach (RowSpan span in shared.Spans[visit.Index].Where(span => span.Weight * sign > 0))
        {
            for (int row = span.From; row < span.End; row++)
            {
                double kw = Math.Max(0, shared.Rows[row].Kw - loads[row]);
                spare[span.Period] = Math.Min(spare[span.Period], Math.Abs(visit.ChangeKwh(kw / span.Weight)));
                (leastKw, tightest) = kw < leastKw ? (kw, shared.Rows[row].Limit) : (leastKw, tightest);
            }
        }

        return (spare, tightest);
    }
}
