namespace V2GService.Domain;

/// <summary>A run from a discharging period up to the next charging period or the departure.</summary>
/// <param name="First">The index of its first discharging period.</param>
/// <param name="End">The index of the charging period that ends it, or the length of the series.</param>
/// <param name="DepthKwh">The energy that the battery loses in it.</param>
internal readonly record struct DischargeWindow(int First, int End, double DepthKwh);

/// <summary>The two ways of counting discharges.</summary>
internal static class Degradation
{
    /// <summary>A period with no more power than this, either way, is idle.</summary>
    public const double IdleKw = 1e-6;

    /// <summary>The discharge windows of n powers with their n + 1 energies. Idle periods do not end one.</summary>
    public static List<DischargeWindow> Windows(ReadOnlySpan<double> powerKw, ReadOnlySpan<double> energyKwh)
    {
        List<DischargeWindow> windows = [];
        (int first, double depth) = (-1, 0);
        for (int t = 0; t <= powerKw.Length; t++)
        {
            if (t < powerKw.Length && powerKw[t] < -IdleKw)
            {
                first = first < 0 ? t : first;
                depth += energyKwh[t] - energyKwh[t + 1];
            }
            else if (first >= 0 && (t == powerKw.Length || powerKw[t] > IdleKw))
            {
                windows.Add(new DischargeWindow(first, t, depth));
                (first, depth) = (-1, 0);
            }
        }

        return windows;
    }

    /// <summary>The depths of the full cycles, then of the falling half cycles, by the four-point rule.</summary>
    public static List<double> RainflowDepths(ReadOnlySpan<double> energyKwh)
    {
        List<double> depths = [];
        List<double> turns = OpenTurns(energyKwh, depths);
        for (int i = 1; i < turns.Count; i++)
        {
            if (turns[i - 1] > turns[i])
            {
                depths.Add(turns[i - 1] - turns[i]);
            }
        }

        return depths;
    }

    /// <summary>What a series adds to the cost of the cycles that were open before it began.</summary>
    public static double AddedByRainflow(ReadOnlySpan<double> earlierTurns, ReadOnlySpan<double> energyKwh, Func<double, double> ppm) =>
        RainflowDepths([.. earlierTurns, .. energyKwh]).Sum(ppm) - RainflowDepths([.. earlierTurns, energyKwh[0]]).Sum(ppm);

    /// <summary>The turning points that are left once the full cycles are taken out. Their depths go to a list, if one is given.</summary>
    public static List<double> OpenTurns(ReadOnlySpan<double> energyKwh, List<double>? depths = null)
    {
        List<double> turns = [];
        foreach (double value in energyKwh)
        {
            if (turns.Count > 0 && value == turns[^1])
            {
                continue;
            }

            if (turns.Count > 1 && turns[^1] > turns[^2] == value > turns[^1])
            {
                turns.RemoveAt(turns.Count - 1);
            }

            turns.Add(value);
            while (turns.Count > 3 && Math.Abs(turns[^3] - turns[^2]) is var inner
                && inner <= Math.Abs(turns[^4] - turns[^3]) && inner <= Math.Abs(turns[^2] - turns[^1]))
            {
                depths?.Add(inner);
                turns.RemoveRange(turns.Count - 3, 2);
            }
        }

        return turns;
    }
}
