namespace V2GService.Optimization.Live.Dispatch;

/// <summary>What every limit leaves at this moment, as vehicles are given their powers one after another.</summary>
internal sealed class Room
{
    private readonly LimitTree _tree;
    private readonly double[] _carriedKw;
    private readonly (int Limit, double Weight)[][] _above;

    /// <param name="site">The site.</param>
    /// <param name="state">Its timed limits, and its now.</param>
    /// <param name="plugs">The vehicles.</param>
    /// <param name="otherKw">All other load at the grid connection.</param>
    /// <param name="marginKw">What is kept free under its import limit.</param>
    public Room(LiveSite site, SiteState state, Plug[] plugs, double otherKw, double marginKw)
    {
        Instance minute = site.Over(state.Now!.Value, 1, [otherKw]) with { Site = Relaxed.Connection(site, state.TimedLimits, marginKw) };
        _tree = new LimitTree(minute, Horizon.Of(minute), [otherKw]);
        (_carriedKw, Kw, NetKw) = (new double[_tree.All.Length], new double[plugs.Length], otherKw);
        _above = Array.ConvertAll(plugs, plug => _tree.Carrying(plug.Vehicle).ToArray());
    }

    /// <summary>By vehicle, what it has been given.</summary>
    public double[] Kw { get; }

    /// <summary>At the grid connection, with that.</summary>
    public double NetKw { get; private set; }

    /// <summary>The grid connection's, less the margin.</summary>
    public double? ImportLimitKw => _tree.All[LimitTree.Site].Kw(0, 1) is var kw && double.IsFinite(kw) ? kw : null;

    /// <summary>When the next timed limit begins, if any does.</summary>
    public DateTimeOffset? NextLimitAfter(DateTimeOffset time) =>
        _tree.All.SelectMany(limit => limit.TimedLimits).Where(limit => limit.Start > time).Min(limit => (DateTimeOffset?)limit.Start);

    /// <summary>How much more a vehicle can draw (+1) or feed (−1), and the limit that says so. Negative where that is passed.</summary>
    public (double Kw, string? Limit) Spare(int vehicle, int sign)
    {
        (double least, string? tightest) = (double.PositiveInfinity, null);
        foreach ((int limit, double weight) in _above[vehicle])
        {
            double spare = (_tree.All[limit].LeftKw(0, sign) - (sign * _carriedKw[limit])) / weight;
            (least, tightest) = spare < least ? (spare, _tree.All[limit].Name) : (least, tightest);
        }

        return (least, tightest);
    }

    public void Set(int vehicle, double kw)
    {
        foreach ((int limit, double weight) in _above[vehicle])
        {
            _carriedKw[limit] += weight * (kw - Kw[vehicle]);
        }

        (NetKw, Kw[vehicle]) = (NetKw + kw - Kw[vehicle], kw);
    }

    /// <summary>The import limits that the load passes, each once.</summary>
    public IEnumerable<string> Passed(double toleranceKw) => _tree.All
        .Where((limit, i) => limit.IsSet && _carriedKw[i] > limit.LeftKw(0, 1) + toleranceKw)
        .Select(limit => limit.Name)
        .Distinct();
}
