namespace V2GService.Domain;

/// <summary>The span, the budgets and the knee of a front.</summary>
internal static class FrontGeometry
{
    /// <summary>All that discharging can win, in kW²; zero where that is too little to tell from rounding.</summary>
    public static double Span(double g2vRamp, double rampFloor, double noVehiclesRamp)
    {
        double span = g2vRamp - rampFloor;
        return span < Math.Max(1e-5 * noVehiclesRamp, 1e-6) ? 0 : span;
    }

    /// <summary>Eq. 31. A last budget of zero gives a front of one point.</summary>
    public static double[] Budgets(double lastPpm, int steps, Spacing spacing) => lastPpm > 0
        ? [.. Enumerable.Range(0, steps + 1).Select(i => lastPpm * Math.Pow((double)i / steps, spacing == Spacing.Even ? 1 : 2))]
        : [0];

    /// <summary>The point highest above the chord from the first to the last, in ramp won against degradation.</summary>
    public static int Knee(IReadOnlyList<Metrics> points)
    {
        Metrics first = points[0];
        double run = points[^1].DegradationPpm - first.DegradationPpm;
        double slope = run > 0 ? (first.Ramp - points[^1].Ramp) / run : 0;
        double rounding = 1e-9 * Math.Abs(first.Ramp - points[^1].Ramp);
        (int knee, double highest) = (0, 0);
        for (int i = 1; i < points.Count; i++)
        {
            double height = first.Ramp - points[i].Ramp - (slope * (points[i].DegradationPpm - first.DegradationPpm));
            if (height > highest + rounding)
            {
                (knee, highest) = (i, height);
            }
        }

        return knee;
    }
}
