using System.Diagnostics;

namespace V2GService.Optimization.Sweep;

/// <summary>
/// Step 3 of the sweep. Every point gets a first turn, from the largest budget down; after that, time goes to the
/// points in proportion to their gaps until each is tight or its method has nothing left to try.
/// </summary>
internal sealed class PointScheduler(SweepContext context, ISolvingMethod method, double[] budgets, Action changed)
{
    private readonly Lock _lock = new();
    private readonly Point[] _points = [.. budgets.Select((budget, i) => new Point(budget) { Done = budget <= context.Problem.SpentPpm || (i > 0 && budget == budgets[i - 1]) })];

    public int Done => _points.Count(point => point.Done);

    /// <summary>Marks a point as having had its first turn.</summary>
    public void Skip(int index)
    {
        _points[index].Seconds = 1e-3;
        _points[index].Done |= context.IsTight(budgets[index]);
    }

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
                point.Seconds += Stopwatch.GetElapsedTime(began).TotalSeconds;
                (point.Busy, point.Done) = (false, !hopeful || context.IsTight(point.Budget));
                point.Search = point.Done ? null : point.Search;
            }

            changed();
        }
    });

    private (Point?, TimeSpan) Take()
    {
        lock (_lock)
        {
            Point[] open = [.. _points.Where(point => !point.Done && !point.Busy)];
            Point? next = open.LastOrDefault(point => point.Seconds == 0) ?? open.MaxBy(point => context.Gap(point.Budget) / point.Seconds);
            next?.Busy = true;
            return (next, context.Deadline.Left * method.Lanes / (4 * (open.Length + 1)) + TimeSpan.FromMilliseconds(50));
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
