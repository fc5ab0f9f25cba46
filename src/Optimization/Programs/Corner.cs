using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>
/// −Price · max(y, 0) for one period's net load y: a bill whose export price is above its import price. It is concave, so convex programs
/// see its chord over the range of y, which is its convex hull. Whether the site draws or feeds is then a choice, like a mode.
/// </summary>
/// <param name="Period">The period.</param>
/// <param name="Price">For each kW drawn; positive.</param>
/// <param name="LoadKw">The net load with no vehicle.</param>
/// <param name="LeastKw">The least net load possible.</param>
/// <param name="MostKw">The most.</param>
internal readonly record struct Corner(int Period, double Price, double LoadKw, double LeastKw, double MostKw)
{
    /// <summary>Whether the site can go either way. If not, the chord is exact.</summary>
    public bool IsChoice => LeastKw < 0 && MostKw > 0;

    /// <summary>The chord's, for each kW.</summary>
    public double Slope => -Price * (IsChoice ? MostKw / (MostKw - LeastKw) : MostKw > 0 ? 1 : 0);

    public static Corner Of(Problem problem, int period, double price)
    {
        (double load, Limit site) = (problem.LoadKw[period], problem.Lot.Limits.All[LimitTree.Site]);
        double feed = Math.Min(problem.FeedKw[period], problem.Lot.Limits.All[LimitTree.Station].RoomKw(period, -1));
        double least = load - Math.Min(feed, site.RoomKw(period, -1));
        return new Corner(period, price, load, least, load + Math.Min(problem.DrawKw[period], site.RoomKw(period, 1)));
    }

    /// <summary>How far the true term lies above the chord.</summary>
    public double Excess(double fleetKw) =>
        IsChoice ? (-Slope * (LoadKw + fleetKw - LeastKw)) - (Price * Math.Max(0, LoadKw + fleetKw)) : 0;

    /// <summary>The same where nobody discharges.</summary>
    public Corner WithoutDischarge() => this with { LeastKw = LoadKw };

    /// <summary>The straight line on the side where the fleet's power puts the site. It is nowhere below the true term.</summary>
    public Corner Facing(double fleetKw) => LoadKw + fleetKw > 0 ? this with { LeastKw = 0 } : this with { MostKw = 0 };
}
