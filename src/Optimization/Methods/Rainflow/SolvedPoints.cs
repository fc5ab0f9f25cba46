using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Rainflow;

/// <summary>What the points solved so far suggest for another: its cycles' depths, the front's slope, and its price. Thread-safe.</summary>
internal sealed class SolvedPoints(SearchContext context)
{
    // A solved point is a good guide to budgets from a third of its own to a little above.
    private const double NearBelow = 3;
    private const double NearAbove = 1.25;

    // Depths grow with about the square root of the budget. Downward they are taken to shrink more slowly, since fewer vehicles take
    // part; and underrating them costs more than overrating them.
    private const double GrowthUp = 0.5;
    private const double GrowthDown = 0.25;
    private const double DepthMargin = 1.15;

    /// <summary>A vehicle that was idle at the nearest point is expected to reach this share of a blind guess.</summary>
    private const double IdleShare = 0.3;

    /// <summary>A blind guess spends the budget this many times over, since not every vehicle will take part.</summary>
    private const double BlindOverspend = 5;

    /// <summary>The front's slope falls with about this power of the budget.</summary>
    private const double SlopeDecay = 1.5;

    // The slope is guessed within these shares of the typical one. Too low a guess costs fewer iterations than too high a one.
    private const double BlindSlope = 0.3;
    private const double FlattestSlope = 1.0 / 30;

    /// <summary>A point's price is set this far above what its neighbour needed.</summary>
    private const double PriceMargin = 1.1;

    private readonly Problem _problem = context.Problem;
    private readonly List<Point> _points = [];
    private readonly Lazy<double> _priceAtZero = new(() => WastePrice.NeededBy(context.Problem, context.G2v));

    /// <summary>The price at which G2V would begin to burn. No budget needs much more.</summary>
    public double PriceAtZero => _priceAtZero.Value;

    /// <summary>By visit, the deepest cycle in a solution.</summary>
    public static double[] DepthsIn(Problem problem, double[][] changes) =>
        [.. RainflowSolver.CyclesIn(problem, changes).Select(depths => depths.DefaultIfEmpty().Max())];

    /// <summary>With nothing solved yet: depths in inverse proportion to each battery's cost, as an optimum has them.</summary>
    public static double[] GuessDepths(Problem problem, double ppm)
    {
        const double Widest = 1e15;
        const double CloseEnough = 1.05;
        static double Depth(Visit visit, double scale) => Math.Min(scale / visit.Wear.Scale, visit.MostDepth);

        (double low, double high) = (1 / Widest, Widest);
        while (high > CloseEnough * low)
        {
            double scale = Math.Sqrt(low * high);
            double spent = problem.Visits.Sum(visit => visit.Wear.Ppm(Depth(visit, scale)));
            (low, high) = spent < BlindOverspend * ppm ? (scale, high) : (low, scale);
        }

        return Array.ConvertAll(problem.Visits, visit => visit.DeepestCycleWith(Depth(visit, high)));
    }

    /// <summary>A solution that the hinges let overspend still guides the next solve for its own budget.</summary>
    public void Add(Draft draft, double mostPpm = double.PositiveInfinity)
    {
        double ppm = Math.Min(RainflowSolver.PpmOf(_problem, draft.Changes), mostPpm);
        if (ppm > 0)
        {
            double[] wears = [.. _problem.Visits.Zip(draft.Changes, (visit, own) => visit.PpmOf(own, DegradationModel.Rainflow))];
            double neededPrice = Math.Min(WastePrice.NeededBy(_problem, draft), draft.Price > 0 ? draft.Price : double.PositiveInfinity);
            Point point = new(ppm, DepthsIn(_problem, draft.Changes), wears, draft.Prices.PerPpm, neededPrice);
            lock (_points)
            {
                _points.Insert(0, point);
            }
        }
    }

    public bool KnowsDepthsFor(double ppm) => Nearest(ppm) is { } point && ppm < NearAbove * point.Ppm && NearBelow * ppm > point.Ppm;

    /// <summary>By visit, the deepest cycle to expect when this much may be spent.</summary>
    public double[] ExpectedDepths(double ppm)
    {
        if (double.IsInfinity(ppm))
        {
            return DepthsAtOptimum();
        }

        double[] guessed = GuessDepths(_problem, ppm);
        if (Nearest(ppm) is not { } point)
        {
            return guessed;
        }

        double growth = DepthMargin * Math.Pow(ppm / point.Ppm, ppm > point.Ppm ? GrowthUp : GrowthDown);
        return [.. point.Depths.Zip(guessed, (depth, guess) => Math.Max(growth * depth, IdleShare * guess))];
    }

    /// <summary>By visit, its degradation at the nearest point.</summary>
    public double[]? WearsNear(double ppm) => Nearest(ppm)?.Wears;

    public Goal GoalFor(double ppm)
    {
        var goal = Goal.WithinBudget(ppm, context.Span);
        double slope = Nearest(ppm) is { } point ? point.Slope * Math.Pow(point.Ppm / ppm, SlopeDecay) : BlindSlope * goal.Exchange;
        return goal with { Exchange = Math.Clamp(slope, FlattestSlope * goal.Exchange, goal.Exchange) };
    }

    /// <summary>
    /// The smaller the budget, the less discharge can relieve the periods where waste would pay, and the nearer to G2V's price.
    /// </summary>
    public double PriceFor(double ppm)
    {
        if (context.Options.DischargePrice is not null || !_problem.CanBurn)
        {
            return context.Price;
        }

        (double knownPpm, double needed) = Nearest(ppm) is { } point
            ? (point.Ppm, point.NeededPrice)
            : (RainflowSolver.PpmOf(_problem, context.Floor.Changes), context.Price / WastePrice.Margin);
        double towardZero = Math.Max(0, PriceAtZero - needed) * Math.Max(0, 1 - Math.Pow(ppm / knownPpm, GrowthDown));
        return Math.Max(context.Price, (PriceMargin * needed) + towardZero);
    }

    /// <summary>With no budget: those last solved for. At first the floor's, as far as the widest spread of prices pays for them.</summary>
    private double[] DepthsAtOptimum() => [.. _problem.Visits.Zip(DepthsIn(_problem, context.Floor.Changes)).Select((pair, i) =>
    {
        (Visit visit, double atFloor) = pair;
        double[] perKw = context.G2v.Prices.PerKw(_problem, visit);
        double spread = (perKw.Max() - perKw.Min()) * visit.ChargeKwPerKwh;
        double paidFor = visit.Wear.DepthAtMarginal(spread / context.Terms.Own[visit.Index].PerPpm);
        double guess = paidFor > 0 ? Math.Min(atFloor, visit.DeepestCycleWith(paidFor)) : atFloor;
        return Nearest(double.PositiveInfinity) is { } point
            ? Math.Max(DepthMargin * point.Depths[i], Math.Pow(IdleShare, 2) * guess)
            : DepthMargin * guess;
    })];

    /// <summary>Of points that are about as near, the latest, which had the finer hinges.</summary>
    private Point? Nearest(double ppm)
    {
        lock (_points)
        {
            return _points.MinBy(point => Math.Round(Math.Abs(Math.Log(point.Ppm / ppm)), 2));
        }
    }

    private sealed record Point(double Ppm, double[] Depths, double[] Wears, double Slope, double NeededPrice);
}
