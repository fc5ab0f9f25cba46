using System.Runtime.CompilerServices;

namespace V2GService.Optimization.Search.Switching;

/// <summary>
/// One term of an augmented Lagrangian: the cost of a sum that stands some way above its level. Its slope is the multiplier at the
/// level, and grows from there by a stiffness, between a least and a most.
/// </summary>
internal struct Penalty
{
    private const double Rounding = 1e-10;

    /// <summary>How far the sum stands above its level now.</summary>
    public double Excess;

    public double Multiplier;
    public double Stiffness;
    public double LeastSlope;
    public double MostSlope;

    /// <summary>A further cost for passing the level at all, and again for each unit, which makes a limit hard.</summary>
    public double Wall;

    public readonly double Slope => SlopeAt(Excess);

    /// <summary>The cost, up to a constant, once something is added to the sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double CostAfter(double added)
    {
        double excess = Excess + added, slope = SlopeAt(excess), rise = slope - Multiplier;
        return (slope * excess) - (rise * rise / (2 * Stiffness)) + (excess > Rounding ? Wall * (1 + excess) : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly double SlopeAt(double excess) =>
        double.MinNative(double.MaxNative(Multiplier + (Stiffness * excess), LeastSlope), MostSlope);
}
