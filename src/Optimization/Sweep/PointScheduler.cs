using System.Diagnostics;

namespace V2GService.Optimization.Sweep;

/// <summary>
/// Step 3 of the sweep. Every point gets a first turn, from the largest budget down; if time is too short for that,
/// the turns are spread out and the points between them are blended. After that, time goes to the points in proportion
/// to their gaps, until each is tight or its method has nothing left to try.
/// </summary>
internal sealed class PointScheduler(SweepContext context, ISolvingMethod method, double[] budgets, Action changed)
{
    private readonly Lock _lock = new();
    private readonly Point[] _points = [.. budgets.Select((budget, i) => new Point(budget) { Done = budget <= 1.001 * context.Problem.SpentPpm || (i > 0 && budget == budgets[i - 1]) })];
    private double _turnSeconds;

    public int Done => _points.Count(point => point.Done);

    /// <summary>Marks a point as having had its first turn.</summary>
    public void Skip(int index)
    {
        _points[index].Seconds = 1e-3;
        _points[index].Done |= context.IsTight(budgets[index]);
    }

    /// <summary>Gives the points below a schedule that have had no turn a blend of it and the best schedule under them.</summary>
    public void FillIn(Candidate over) => FillIn(over, _points.Where(point => point.Budget < over.Ppm));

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
                FillIn(context.Archive.Best(above.Budget), _points.Where(other => other.Budget > point.Budget && other.Budget < above.Budget), context.Archive.Best(point.Budget));
            }

            changed();
        }
    });

    private void FillIn(Candidate over, IEnumerable<Point> points, Candidate? under = null)
    {
        under ??= context.Archive.Best(0);
        double[] between = [.. points.Where(point => point.Seconds == 0 && point.Budget > under.Ppm && point.Budget < over.Ppm).Select(point => point.Budget)];
        Team.For(between.Length, context.Solver.Threads / method.Lanes, i =>
        {
            context.Token.ThrowIfCancellationRequested();
            context.Archive.Offer(method.Between(under, over, between[i]));
        });
    }

    private (Point?, TimeSpan) Take()
    {
        lock (_lock)
        {
            Point[] open = [.. _points.Where(point => !point.Done && !point.Busy)];
            Point[] below = [.. _points.TakeWhile(point => point.Seconds == 0 && !point.Busy).Where(point => !point.Done)];
            double turnsLeft = Math.Max(1, Math.Floor(0.85 * context.Deadline.Left.TotalSeconds * method.Lanes / (_turnSeconds + 1e-9)));
            int stride = (int)Math.Ceiling(below.Length / turnsLeft);
            Point? next = below.Length > 0 ? below[^stride] : open.MaxBy(point => context.Gap(point.Budget) / (point.Seconds + 1e-9));
            next?.Busy = true;
            return (next, TimeSpan.FromSeconds(Math.Clamp(context.Deadline.Left.TotalSeconds * method.Lanes / (4 * (open.Length + 1)), 0.05, 30)));
        }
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
