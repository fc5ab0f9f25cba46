using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>
/// A lower estimate of Φ from its tangents, as Σ weight·(depth − knee)₊. For each hinge a marker stays between the
/// energy and the energy plus the knee, and pays the weight for every kWh that it falls. The cheapest marker path
/// costs exactly that hinge's sum over the rainflow cycles. Where least powers rule out shallow cycles, the estimate begins with the
/// straight line of <see cref="LeastCycle"/>, which the program puts on each period's loss.
/// </summary>
internal sealed class Hinges
{
    /// <summary>The ratio between the depths of the far tangents.</summary>
    public const double FarRatio = 1.6;

    /// <summary>At most one tangent in this many is a far one.</summary>
    private const int FarRarity = 3;

    /// <summary>The near tangents lie at (k / n) to this power of the expected depth.</summary>
    private const double Crowding = 1.7;

    /// <summary>A straight Φ has its one knee at zero, which leaves a marker no room. A knee at this share of the depth does.</summary>
    private const double LeastKnee = 1e-3;

    /// <summary>The near tangents reach at least this many times the least cycle, so that they stand apart.</summary>
    public const double LeastReach = 2;

    private const double Rounding = 1e-9;

    private readonly Visit _visit;

    /// <summary>
    /// Tangents that crowd toward zero, where cycles are many, up to the deepest cycle expected. A few more, far apart,
    /// reach to the deepest possible: without them an optimum would pile its cycles onto whichever vehicle was underrated.
    /// </summary>
    public Hinges(Visit visit, double expectedKwh, double utmostKwh, int count)
        : this(visit, NearAndFar(visit.LeastCycle.Kwh, Math.Max(expectedKwh, LeastReach * visit.LeastCycle.Kwh), utmostKwh, count))
    {
    }

    /// <summary>Tangents at some depths, ascending.</summary>
    public Hinges(Visit visit, double[] depths)
    {
        _visit = visit;
        (Knees, Weights, StartGaps) = (new double[depths.Length], new double[depths.Length], new double[depths.Length]);
        (double slope, double intercept) = (visit.LeastCycle.PpmPerKwh, 0);
        foreach ((int k, double depth) in depths.Index())
        {
            double nextSlope = visit.Wear.MarginalPpm(depth);
            double nextIntercept = visit.Wear.Ppm(depth) - (nextSlope * depth);
            double weight = Math.Max(0, nextSlope - slope);
            double knee = weight > Rounding * nextSlope ? Math.Max((intercept - nextIntercept) / weight, LeastKnee * depth) : depth;
            (Weights[k], Knees[k], slope, intercept) = (weight, knee, nextSlope, nextIntercept);
            StartGaps[k] = visit.OpenTurns.Aggregate(visit.OpenTurns[0], (marker, energy) => Math.Clamp(marker, energy, energy + knee));
        }

        OffsetPpm = -ErrorPpm(visit.OpenDepths);
    }

    public double[] Knees { get; }

    public double[] Weights { get; }

    /// <summary>Each marker's height above the energy at edge 0. This carries the battery's history forward exactly.</summary>
    public double[] StartGaps { get; }

    /// <summary>Added to the markers' cost, it keeps that a lower estimate when a cycle from the history deepens.</summary>
    public double OffsetPpm { get; }

    /// <summary>Depths that crowd toward the least, which is among them unless it is zero: Φ's tangent there is flat.</summary>
    public static double[] Crowded(double leastKwh, double deepestKwh, int count)
    {
        int first = leastKwh > 0 ? 0 : 1;
        double Share(int k) => Math.Pow((double)k / (count - 1 + first), Crowding);

        return [.. Enumerable.Range(first, count).Select(k => leastKwh + ((deepestKwh - leastKwh) * Share(k)))];
    }

    /// <summary>How much more cycles of these depths cost than the hinges say.</summary>
    public double ErrorPpm(IEnumerable<double> depths)
    {
        double error = 0;
        foreach (double depth in depths)
        {
            error += Math.Max(0, _visit.Wear.Ppm(depth) - (_visit.LeastCycle.PpmPerKwh * depth));
            for (int k = 0; k < Knees.Length; k++)
            {
                error -= Weights[k] * Math.Max(0, depth - Knees[k]);
            }
        }

        return error;
    }

    private static double[] NearAndFar(double leastKwh, double expectedKwh, double utmostKwh, int count)
    {
        double ratio = Math.Max(1, utmostKwh / expectedKwh);
        int far = (int)Math.Clamp(Math.Ceiling(Math.Log(ratio, FarRatio) - Rounding), 0, count / FarRarity);
        IEnumerable<double> beyond = Enumerable.Range(1, far).Select(k => expectedKwh * Math.Pow(ratio, (double)k / far));
        return [.. Crowded(leastKwh, expectedKwh, count - far), .. beyond];
    }
}
