namespace V2GService.Optimization.Numerics;

/// <summary>A union of closed intervals, such as the energies that whole periods at a least power can reach.</summary>
internal readonly struct IntervalSet
{
    /// <summary>Ends that are this close touch.</summary>
    private const double Rounding = 1e-9;

    /// <summary>Beyond this many intervals, the narrowest holes between them are filled. No member is ever lost.</summary>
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

        while (merged.Count > MostIntervals)
        {
            int after = Enumerable.Range(1, merged.Count - 1).MinBy(i => merged[i].Low - merged[i - 1].High);
            merged[after - 1] = (merged[after - 1].Low, merged[after].High);
            merged.RemoveAt(after);
        }

        _parts = [.. merged];
    }

    public IntervalSet Union(IntervalSet other) => new(_parts.Concat(other._parts));

    /// <summary>Each interval with its two ends moved. One whose ends cross is gone.</summary>
    public IntervalSet Map(Func<double, double> low, Func<double, double> high) =>
        new(_parts.Select(part => (low(part.Low), high(part.High))));

    public IntervalSet Within(double least, double most) => Map(low => Math.Max(low, least), high => Math.Min(high, most));

    public bool Contains(double value) => FirstFrom(value) <= value;

    /// <summary>The largest member up to a value, if there is one.</summary>
    public double? LastUpTo(double value) =>
        _parts.Where(part => part.Low <= value).Select(part => (double?)Math.Min(part.High, value)).LastOrDefault();

    /// <summary>The least member from a value up, if there is one.</summary>
    public double? FirstFrom(double value) =>
        _parts.Where(part => part.High + Rounding >= value).Select(part => (double?)Math.Max(part.Low, value)).FirstOrDefault();
}
