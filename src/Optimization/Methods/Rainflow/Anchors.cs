using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Rainflow;

/// <summary>
/// Solutions between which other points need no solve of their own. The front is convex, so a blend of two neighbours is nearly as
/// good as their tangents allow, wherever its slope changes little between them. Thread-safe.
/// </summary>
internal sealed class Anchors(SearchContext context)
{
    /// <summary>A point midway between two anchors is off by about their distance times their slopes' difference, over this.</summary>
    private const double ErrorDivisor = 8;

    /// <summary>
    /// That error may take this share of the gap asked for. Finishing wins much of it back, which leaves room for the hinges'.
    /// </summary>
    private const double ShareOfGap = 0.9;

    /// <summary>Beyond the last anchor nothing wins its tangent's error back, so that may take less.</summary>
    private const double NearShareOfGap = 0.3;

    // The slope falls with a power of the budget: steeply at the front's end, and ever less so toward zero.
    private const double FirstDecay = 2.5;
    private const double FlatteningShare = 0.85;
    private const double LeastDecay = 0.3;

    /// <summary>
    /// An anchor is aimed at least this share below the budget that needs it, and further by the same ratio if it can be.
    /// </summary>
    private const double Rung = 0.92;

    /// <summary>The hinges are placed by the anchor above, which tells too little below this share of its budget.</summary>
    private const double LeastRatio = 0.45;

    /// <summary>Enough for a whole front, since a sweep that is short of time comes back to the points that it has skipped.</summary>
    private const int MostKept = 12;

    private readonly List<Anchor> _anchors = [];

    /// <summary>Keeps a solution and its tangent. If there are too many, it forgets the one that is farthest away.</summary>
    public void Add(Draft draft, Proof tangent)
    {
        double ppm = context.Problem.SpentPpm + RainflowSolver.PpmOf(context.Problem, draft.Changes);
        Anchor anchor = new(ppm, draft.Changes, draft.Prices, tangent);
        lock (_anchors)
        {
            _anchors.Add(anchor);
            if (_anchors.Count > MostKept)
            {
                _anchors.Remove(_anchors.MaxBy(other => Math.Abs(other.Ppm - anchor.Ppm))!);
            }
        }
    }

    /// <summary>
    /// Where to put an anchor so that it covers this budget, and others below it if it can: about which budget, and the front's
    /// slope there. Null if there is an anchor below already, or a near one above, or none above to go by.
    /// </summary>
    public (double Ppm, double Slope)? NextBelow(double budgetPpm)
    {
        if (Around(budgetPpm) is not (null, { } above) || above.Tangent.Slope <= 0 || IsNear(above, budgetPpm))
        {
            return null;
        }

        double spent = context.Problem.SpentPpm, from = above.Ppm - spent, decay = DecayAt(above);
        double Slope(double ppm) => above.Tangent.Slope * Math.Pow(from / ppm, decay);
        double Error(double ppm) => (from - ppm) * (Slope(ppm) - above.Tangent.Slope) / ErrorDivisor;

        double allowed = ShareOfGap * context.Options.TargetGap * context.Span, lowest = Rung * (budgetPpm - spent);
        while (Rung * lowest > LeastRatio * from && Error(Rung * lowest) <= allowed)
        {
            lowest *= Rung;
        }

        return lowest > LeastRatio * Rung * from ? (spent + lowest, Slope(lowest)) : null;
    }

    /// <summary>The blend of the anchors on both sides of a budget, and of their proofs; else a near one above; else null.</summary>
    public (double[][] Changes, Prices Prices, Proof Proof)? Between(double budgetPpm)
    {
        (Anchor? below, Anchor? above) = Around(budgetPpm);
        if (below is null || above is null)
        {
            return above is not null && IsNear(above, budgetPpm) ? (above.Changes, above.Prices, above.Tangent) : null;
        }

        double share = (budgetPpm - below.Ppm) / (above.Ppm - below.Ppm);
        double[][] changes = RainflowMethod.Blend(below.Changes, above.Changes, share);
        return (changes, below.Prices.Blend(above.Prices, share), below.Tangent.Blend(above.Tangent, share));
    }

    /// <summary>Whether an anchor's tangent alone is close enough at a smaller budget.</summary>
    private bool IsNear(Anchor above, double budgetPpm)
    {
        double spent = context.Problem.SpentPpm, slope = above.Tangent.Slope;
        double steeper = slope * (Math.Pow((above.Ppm - spent) / (budgetPpm - spent), DecayAt(above)) - 1);
        return (above.Ppm - budgetPpm) * steeper / 2 <= NearShareOfGap * context.Options.TargetGap * context.Span;
    }

    /// <summary>The power of the budget with which the slope has fallen from an anchor to the one above it.</summary>
    private double DecayAt(Anchor anchor)
    {
        double spent = context.Problem.SpentPpm;
        double seen = Around(Math.BitIncrement(anchor.Ppm)).Above is { } above
            ? Math.Log(anchor.Tangent.Slope / above.Tangent.Slope) / Math.Log((above.Ppm - spent) / (anchor.Ppm - spent))
            : double.NaN;
        return double.IsFinite(seen) ? Math.Clamp(FlatteningShare * seen, LeastDecay, FirstDecay) : FirstDecay;
    }

    private (Anchor? Below, Anchor? Above) Around(double budgetPpm)
    {
        lock (_anchors)
        {
            return (
                _anchors.Where(anchor => anchor.Ppm < budgetPpm).MaxBy(anchor => anchor.Ppm),
                _anchors.Where(anchor => anchor.Ppm >= budgetPpm).MinBy(anchor => anchor.Ppm));
        }
    }

    private sealed record Anchor(double Ppm, double[][] Changes, Prices Prices, Proof Tangent);
}
