namespace V2GService.Domain;

/// <summary>The budgets of a front, and the points that stand out.</summary>
internal static class FrontGeometry
{
    /// <summary>Points that differ by less than this share of the figures compared are tied, and the earlier one wins.</summary>
    private const double Rounding = 1e-9;

    /// <summary>Eq. 31. A last budget that is not above the least gives a front of one point.</summary>
    public static double[] Budgets(double lastPpm, int steps, Spacing spacing, double leastPpm = 0) => lastPpm > leastPpm
        ? [.. Enumerable.Range(0, steps + 1)
            .Select(i => leastPpm + ((lastPpm - leastPpm) * Math.Pow((double)i / steps, spacing == Spacing.Even ? 1 : 2)))]
        : [leastPpm];

    /// <summary>The point highest above the chord from the first to the last, in value won against degradation.</summary>
    public static int Knee(IReadOnlyList<Metrics> points, Objective objective = Objective.Ramp)
    {
        double Won(Metrics point) => points[0].ValueOf(objective) - point.ValueOf(objective);
        double Spent(Metrics point) => point.DegradationPpm - points[0].DegradationPpm;

        double slope = Spent(points[^1]) > 0 ? Won(points[^1]) / Spent(points[^1]) : 0;
        return FirstLeast(points, point => (slope * Spent(point)) - Won(point), Rounding * Math.Abs(Won(points[^1])));
    }

    /// <summary>The point with the least total cost, if that is known.</summary>
    public static int? Cheapest(IReadOnlyList<Metrics> points, Objective objective = Objective.Ramp) =>
        objective == Objective.TotalCost ? points.Count - 1
        : points[0] is { Bill: { } bill, DegradationCost: not null }
            ? FirstLeast(points, point => point.ValueOf(Objective.TotalCost), Rounding * Math.Abs(bill))
            : null;

    private static int FirstLeast(IReadOnlyList<Metrics> points, Func<Metrics, double> figure, double rounding)
    {
        int best = 0;
        for (int i = 1; i < points.Count; i++)
        {
            best = figure(points[i]) < figure(points[best]) - rounding ? i : best;
        }

        return best;
    }
}
