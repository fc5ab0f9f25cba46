using System.Diagnostics;

namespace V2GService.Optimization.Sweep;

/// <summary>
/// Step 3 of the sweep. Every point gets a first turn, from the largest budget down; if time is too short for that,
/// the budgets that get one fall by equal ratios and the points between them are blended. After that, time goes to the points in proportion
/// to their gaps, until each is tight or its method has nothing left to try.
/// </summary>
internal sealed class PointScheduler(SweepContext context, ISolvingMethod method, double[] budgets, Action changed)
{
    /// <summary>A search starts from the point above it, which says too little about a budget smaller than this share of its own.</summary>
    private const double LeastRatio = 0.35;

    private readonly Lock _lock = new();
    private readonly Point[] _points = [.. budgets.Select((budget, i) => new Point(budget) { Done = budget <= 1.001 * context.Problem.SpentPpm || (i > 0 && budget == budgets[i - 1]) })];
    private double _turnSeconds;

    public int Done => _points.Count(point => point.Done);

    /// <summary>Counts the search for the last point as its first turn, and as a first guess at how long a turn takes.</summary>
    public void SkipLast(TimeSpan took)
    {
        (_points[^1].Seconds, _turnSeconds) = (1e-3, took.TotalSeconds);
        _points[^1].Done |= context.IsTight(budgets[^1]);
    }

    /// <summary>Gives the points below a schedule that have had no turn a blend of it and the best schedule under them.</summary>
    public void FillIn(Candidate over) => FillIn(context.Archive.Best(0), over, _points, rounds: 1);

    public void Run() => Team.For(method.Lanes, method.Lanes, _ =>
    {
        while (Take() is ({ } point, TimeSpan slice))
        {
            context.Token.ThrowIfCancellationRequested();
            long began = Stopwatch.GetTimestamp();
            point.Search ??= method.Start(point.Budget);
            bool hopeful = point.Search.Improve(slice);
            lock (_lock)
            {
                point.Seconds += _turnSeconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
                (point.Busy, point.Done) = (false, !hopeful || context.IsTight(point.Budget));
                point.Search = point.Done ? null : point.Search;
            }

            if (Array.Find(_points, other => other.Budget > point.Budget && other.Seconds > 0) is { } above)
            {
                FillIn(context.Archive.Best(point.Budget), context.Archive.Best(above.Budget), _points.Where(other => other.Budget > point.Budget && other.Budget < above.Budget), rounds: 3);
            }

            changed();
        }
    });

    /// <summary>A blend wears less than its share suggests, so each further round blends on from it with what is left of the budget.</summary>
    private void FillIn(Candidate under, Candidate over, IEnumerable<Point> points, int rounds)
    {
        double[] between = [.. points.Where(point => point.Seconds == 0 && point.Budget > under.Ppm && point.Budget < over.Ppm).Select(point => point.Budget)];
        Team.For(between.Length, context.Solver.Threads / method.Lanes, i =>
        {
            Candidate? blend = under;
            for (int round = 0; round < rounds && blend is not null && (round == 0 || blend.Ppm < 0.97 * between[i]); round++)
            {
                context.Token.ThrowIfCancellationRequested();
                blend = context.Archive.Offer(method.Between(blend, over, between[i]));
            }
        });
    }

    private (Point?, TimeSpan) Take()
    {
        lock (_lock)
        {
            Point[] open = [.. _points.Where(point => !point.Done && !point.Busy)];
            Point[] below = [.. _points.TakeWhile(point => point.Seconds == 0 && !point.Busy).Where(point => !point.Done)];
            Point? next = below.Length > 0 ? NextDown(below) : open.MaxBy(point => context.Gap(point.Budget) / (point.Seconds + 1e-9));
            next?.Busy = true;
            return (next, TimeSpan.FromSeconds(Math.Clamp(context.Deadline.Left.TotalSeconds * method.Lanes / (4 * (open.Length + 1)), 0.05, 30)));
        }
    }

    /// <summary>Fronts bend hardest near zero, so that is where too few turns should crowd.</summary>
    private Point NextDown(Point[] below)
    {
        double turnsLeft = Math.Max(1, Math.Floor(0.85 * context.Deadline.Left.TotalSeconds * method.Lanes / (_turnSeconds + 1e-9)));
        double above = budgets.FirstOrDefault(budget => budget > below[^1].Budget, double.PositiveInfinity);
        double aim = above * Math.Max(LeastRatio, Math.Pow(below[0].Budget / above, 1 / turnsLeft));
        return turnsLeft >= below.Length ? below[^1] : below.FirstOrDefault(point => point.Budget >= aim, below[^1]);
    }

    private sealed class Point(double budget)
    {
        public double Budget => budget;

        public IPointSearch? Search { get; set; }

        public double Seconds { get; set; }

        public bool Busy { get; set; }

        public bool Done { get; set; }
    }
}
