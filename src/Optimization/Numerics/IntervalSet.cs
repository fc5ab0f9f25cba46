namespace V2GService.Optimization.Numerics;

/// <summary>A union of closed intervals, such as the energies that whole periods at a least power can reach.</summary>
internal readonly struct IntervalSet
{
    /// <summary>Ends that are this close touch.</summary>
    public const double Rounding = 1e-9;

    /// <summary>Beyond this many, the narrowest intervals are dropped. What is left is still a subset.</summary>
    private const int MostIntervals = 200;

    private readonly (double Low, double High)[] _parts;

    public IntervalSet(double low, double high) => _parts = low <= high + Rounding ? [(Math.Min(low, high), high)] : [];

    private IntervalSet(IEnumerable<(double Low, double High)> parts)
    {
        List<(double Low, double High)> merged = [];
        foreach ((double low, double high) in parts.Where(part => part.Low <= part.High + Rounding).OrderBy(part => part.Low))
        {
            if (merged.Count > 0 && low <= merged[^1].High + Rounding)
            {
                merged[^1] = (merged[^1].Low, Math.Max(merged[^1].High, high));
            }
            else
            {
                merged.Add((Math.Min(low, high), high));
            }
        }

        _parts = merged.Count <= MostIntervals
            ? [.. merged]
            : [.. merged.OrderByDescending(part => part.High - part.Low).Take(MostIntervals).OrderBy(part => part.Low)];
    }

    public IntervalSet Union(IntervalSet other) => new(_parts.Concat(other._parts));

    /// <summary>Each interval with its two ends moved. One whose ends cross is gone.</summary>
    public IntervalSet Map(Func<double, double> low, Func<double, double> high) =>
        new(_parts.Select(part => (low(part.Low), high(part.High))));

    public IntervalSet Within(double least, double most) => Map(low => Math.Max(low, least), high => Math.Min(high, most));

    /// <summary>The member between two limits that is nearest to a value, if there is one.</summary>
    public double? Nearest(double value, double least, double most)
    {
        double? nearest = null;
        foreach ((double low, double high) in _parts)
        {
            (double from, double to) = (Math.Max(low, least), Math.Min(high, most));
            double member = Math.Min(Math.Max(value, from), to);
            if (from <= to + Rounding && !(Math.Abs(nearest - value ?? double.NaN) <= Math.Abs(member - value)))
            {
                nearest = member;
            }
        }

        return nearest;
    }
}
