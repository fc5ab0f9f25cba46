using System.Diagnostics;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Sweep;

/// <summary>
/// Step 3 of the sweep. Points get a first turn from the largest budget down. Some are passed over and blended from their neighbours, if
/// time is short or the method's blends can stand. After that, time goes to the points in proportion to their gaps, until each is tight
/// or its method has nothing left to try. Points that another sweep holds are left to it.
/// </summary>
internal sealed class PointScheduler(SearchContext context, ISolvingMethod method, double[] budgets, SharedPoints? shared, Action changed)
{
    /// <summary>A search starts from the point above it, which says too little about a budget smaller than this share of its own.</summary>
    private const double LeastRatio = 0.35;

    // Where blends can stand, first turns are up to this share of the largest budget apart, and fall by no more than this ratio. Both have
    // room for rounding. Wider strides leave most blends outside the usual gap.
    private const double StrideShare = 0.201;
    private const double StrideRatio = 0.499;

    /// <summary>A budget within this factor of what history has spent buys nothing.</summary>
    private const double SpentFactor = 1.001;

    /// <summary>
    /// A blend wears less than its share suggests, so up to this many rounds blend on from it, until it uses a share of the budget.
    /// </summary>
    private const int BlendRounds = 3;
    private const double FullBlend = 0.97;

    /// <summary>First turns are planned to use this share of the time left.</summary>
    private const double PlannedShare = 0.85;

    /// <summary>A turn is given so little time that each open point could have this many more, within the two limits below.</summary>
    private const int TurnsAhead = 4;
    private const double ShortestTurnSeconds = 0.05;
    private const double LongestTurnSeconds = 30;

    /// <summary>Stands in for no time at all, as a divisor and for a turn that was taken elsewhere.</summary>
    private const double InstantSeconds = 1e-6;

    /// <summary>How often the owner looks at the board when only others' points are left.</summary>
    private static readonly TimeSpan WaitForGuests = TimeSpan.FromMilliseconds(100);

    private readonly Lock _lock = new();
    private readonly Point[] _points = [.. budgets.Select((budget, i) => new Point(i, budget)
    {
        Done = budget <= SpentFactor * context.Problem.SpentPpm || (i > 0 && budget == budgets[i - 1])
            || (context.Terms.PricesWear && context.IsTight(budget) && budget >= context.Archive.Best(double.PositiveInfinity).Ppm),
    })];

    private double _turnSeconds;

    public int Done => _points.Count(point => point.Done);

    /// <summary>Counts the search for the last point as its first turn, and as a first guess at how long a turn takes.</summary>
    public void SkipLast(TimeSpan took)
    {
        Hold(_points[^1]);
        context.Finisher.FinishBest(budgets[^1], context.Solver);
        (_points[^1].Seconds, _turnSeconds) = (InstantSeconds, took.TotalSeconds);
        _points[^1].Done |= context.IsTight(budgets[^1]);
    }

    /// <summary>
    /// Gives the points below a schedule that have had no turn a blend of it and the best schedule under them. That is left out where
    /// better blends are about to follow, and there is time for a turn at every point.
    /// </summary>
    public void FillIn(Candidate over)
    {
        if (!method.BlendsCanStand || _turnSeconds == 0 || _turnSeconds * budgets.Length > context.Deadline.Left.TotalSeconds)
        {
            FillIn(context.Archive.Best(0), over, _points, rounds: 1);
        }
    }

    public void Run() => WorkerThreads.For(method.Lanes, method.Lanes, _ =>
    {
        while (Take() is ({ } point, TimeSpan slice))
        {
            TakeTurn(point, slice);
            FillBetween(point, Array.Find(_points, other => other.Budget > point.Budget && other.Seconds > 0));
            FillBetween(Array.FindLast(_points, other => other.Budget < point.Budget && other.Seconds > 0), point);
            changed();
        }
    });

    /// <summary>Takes in what other sweeps have found, and notes which points they hold.</summary>
    public void LookAround()
    {
        Dictionary<int, bool> done = shared?.DoneElsewhere() ?? [];
        foreach (Point point in _points)
        {
            point.IsElsewhere = done.ContainsKey(point.Index);
            point.Done |= done.GetValueOrDefault(point.Index);
        }
    }

    private void TakeTurn(Point point, TimeSpan slice)
    {
        context.Token.ThrowIfCancellationRequested();
        long began = Stopwatch.GetTimestamp();
        point.Search ??= method.Start(point.Budget);
        bool done = !point.Search.Improve(slice) || context.IsTight(point.Budget);
        context.Finisher.FinishBest(point.Budget, context.Solver with { Threads = context.Solver.Threads / method.Lanes });
        lock (_lock)
        {
            point.Seconds += _turnSeconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
            (point.Busy, point.Done, point.Search) = (false, done, done ? null : point.Search);
            shared?.EndTurn(point.Index, done);
        }
    }

    private void FillBetween(Point? below, Point? above)
    {
        if (below is not null && above is not null)
        {
            Point[] between = Array.FindAll(_points[(below.Index + 1)..above.Index], point => !point.Done);
            FillIn(context.Archive.Best(below.Budget), context.Archive.Best(above.Budget), between, BlendRounds);
            lock (_lock)
            {
                foreach (Point point in between.Where(point => method.BlendsCanStand && IsFinished(point.Budget) && Hold(point)))
                {
                    point.Done = true;
                    shared?.EndTurn(point.Index, isDone: true);
                }
            }
        }
    }

    private bool IsFinished(double budgetPpm) =>
        context.IsTight(budgetPpm, context.Archive.BestFinished(budgetPpm).Score(context.Archive.PriceFor(budgetPpm)));

    /// <summary>A blend is reported as it is, if it keeps every rule.</summary>
    private void FillIn(Candidate under, Candidate over, IEnumerable<Point> points, int rounds)
    {
        double[] between =
            [.. points.Where(point => point.Seconds == 0).Select(point => point.Budget).Where(b => b > under.Ppm && b < over.Ppm)];
        WorkerThreads.For(between.Length, context.Solver.Threads / method.Lanes, i =>
        {
            Candidate? blend = under;
            for (int round = 0; round < rounds && blend is not null && (round == 0 || blend.Ppm < FullBlend * between[i]); round++)
            {
                context.Token.ThrowIfCancellationRequested();
                blend = context.Finisher.OfferAsItIs(method.Between(blend, over, between[i]));
            }
        });
    }

    private (Point?, TimeSpan) Take()
    {
        for (bool waits = false; ; context.Token.WaitHandle.WaitOne(waits ? WaitForGuests : TimeSpan.Zero))
        {
            context.Token.ThrowIfCancellationRequested();
            lock (_lock)
            {
                LookAround();
                Point[] open = [.. _points.Where(point => !point.Done && !point.Busy && !point.IsElsewhere)];
                Point? next = Next(open);
                waits = next is null && shared is { IsGuest: false } && Array.Exists(_points, point => !point.Done && point.IsElsewhere);
                if (next is null ? !waits : Hold(next))
                {
                    if (next is not null)
                    {
                        next.Busy = true;
                        HoldPassedOver(next);
                    }

                    double seconds = context.Deadline.Left.TotalSeconds * method.Lanes / (TurnsAhead * (open.Length + 1));
                    return (next, TimeSpan.FromSeconds(Math.Clamp(seconds, ShortestTurnSeconds, LongestTurnSeconds)));
                }
            }
        }
    }

    private bool Hold(Point point) => point.IsHeld = point.IsHeld || shared?.TryTake(point.Index) != false;

    /// <summary>The points that a stride passes over are about to be blended, so no other sweep is to solve them.</summary>
    private void HoldPassedOver(Point next)
    {
        int above = Array.FindIndex(_points, next.Index + 1, other => other.Seconds > 0 || other.IsElsewhere);
        if (method.BlendsCanStand && above > 0 && !_points[above].IsElsewhere)
        {
            Array.ForEach(_points[(next.Index + 1)..above], point => Hold(point));
        }
    }

    private Point? Next(Point[] open)
    {
        Point[] untried = [.. _points.TakeWhile(point => point.Seconds == 0 && !point.Busy)];
        Point[] below = [.. untried[(Array.FindLastIndex(untried, point => point.IsElsewhere) + 1)..].Where(point => !point.Done)];
        bool hasStretch = below.Length > 0 && !(shared is { IsGuest: true } && untried.Length == _points.Length);
        if (hasStretch)
        {
            return NextDown(below);
        }

        // Each sweep works down from where it starts, so one with nothing below it starts in the middle of the longest run that nobody has.
        Point[][] runs = shared is null ? [] : [.. open
            .Where(point => !point.IsHeld)
            .GroupBy(point => _points[..point.Index].Count(other => other.IsElsewhere || other.IsHeld), (_, run) => run.ToArray())];
        return runs.MaxBy(run => run.Length) is { } longest
            ? longest[(longest.Length - 1) / 2]
            : open.MaxBy(point => context.Gap(point.Budget) / (point.Seconds + InstantSeconds));
    }

    /// <summary>Fronts bend hardest near zero, so that is where too few turns should crowd.</summary>
    private Point NextDown(Point[] below)
    {
        double seconds = PlannedShare * context.Deadline.Left.TotalSeconds * method.Lanes;
        double turnsLeft = Math.Max(1, Math.Floor(seconds / (_turnSeconds + InstantSeconds)));
        double above = budgets.FirstOrDefault(budget => budget > below[^1].Budget, double.PositiveInfinity);
        double aim = above * Math.Max(LeastRatio, Math.Pow(below[0].Budget / above, 1 / turnsLeft));
        double stride = method.BlendsCanStand ? Math.Max(StrideRatio * above, above - (StrideShare * budgets[^1])) : above;
        return below.FirstOrDefault(point => point.Budget >= (turnsLeft >= below.Length ? stride : Math.Min(aim, stride)), below[^1]);
    }

    private sealed class Point(int index, double budget)
    {
        public int Index => index;

        public double Budget => budget;

        public IPointSearch? Search { get; set; }

        public double Seconds { get; set; }

        public bool Busy { get; set; }

        public bool Done { get; set; }

        public bool IsHeld { get; set; }

        public bool IsElsewhere { get; set; }
    }
}
