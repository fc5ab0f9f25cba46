using System.Diagnostics;
using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Search;
using V2GService.Optimization.Search.Switching;

namespace V2GService.Optimization.Sweep;

/// <summary>
/// The last step of a sweep with least powers: variable neighbourhood descent on every point whose gap is still wide. A point makes the
/// cheapest move that it has not given up on, and every win gives the moves another chance. Threads go to the points in proportion to
/// their gaps.
/// </summary>
internal sealed class ModeScheduler(Problem problem, IEnumerable<ModeSearch> searches, ProgramSolver solver, Deadline deadline)
{
    /// <summary>A move is given up after so many failures in a row. The whole lot's MILPs are tried once.</summary>
    private static readonly Dictionary<Move, int> Patience = new()
    {
        [Move.Respond] = 16,
        [Move.RoundAgain] = 24,
        [Move.SolvePart] = 10,
    };

    /// <summary>Beyond so many vehicle periods patience falls in proportion: moves cost more there, and roundings err less.</summary>
    private const double FullPatienceVehiclePeriods = 1200;

    /// <summary>No one MILP takes more than this share of the time that is left for each open point.</summary>
    private const double MilpTimeShare = 0.4;

    /// <summary>Stands in for the time of a move that has not ended, so that threads spread over the points.</summary>
    private const double BusySeconds = 0.05;

    private static readonly TimeSpan WaitForOthers = TimeSpan.FromMilliseconds(5);

    private readonly Lock _lock = new();
    private readonly Point[] _points = [.. searches.Select(search => new Point(search))];
    private int _moves;

    public void Run() => WorkerThreads.For(solver.Threads, solver.Threads, _ =>
    {
        while (Take() is (Point point, Move move, Random random, TimeSpan time))
        {
            (long began, bool wins) = (Stopwatch.GetTimestamp(), false);
            try
            {
                wins = point.Search.Make(move, random, solver with { Threads = 1 }, time);
            }
            finally
            {
                End(point, wins, Stopwatch.GetElapsedTime(began));
            }
        }
    });

    /// <summary>The next move. While there is none but others are under way, it waits, since a win would give more.</summary>
    private (Point, Move, Random, TimeSpan)? Take()
    {
        for (; ; solver.Token.WaitHandle.WaitOne(WaitForOthers))
        {
            solver.Token.ThrowIfCancellationRequested();
            lock (_lock)
            {
                Point[] open = Array.FindAll(_points, point => NextMove(point) is not null && !point.Search.IsTight);
                if (open.MaxBy(point => point.Search.Gap / (point.Seconds + (BusySeconds * (1 + point.Busy)))) is { } next)
                {
                    Move move = NextMove(next)!.Value;
                    (next.Tries[move], next.Busy) = (next.Tries.GetValueOrDefault(move) + 1, next.Busy + 1);
                    double share = MilpTimeShare * Math.Min(1, (double)solver.Threads / open.Length);
                    return (next, move, new Random(++_moves), share * deadline.Left);
                }

                if (Array.TrueForAll(_points, point => point.Busy == 0))
                {
                    return null;
                }
            }
        }
    }

    private void End(Point point, bool wins, TimeSpan took)
    {
        lock (_lock)
        {
            (point.Busy, point.Seconds) = (point.Busy - 1, point.Seconds + took.TotalSeconds);
            foreach (Move move in Patience.Keys.Where(_ => wins))
            {
                point.Tries[move] = 0;
            }
        }
    }

    private Move? NextMove(Point point) =>
        Enum.GetValues<Move>().Where(move => point.Tries.GetValueOrDefault(move) < MostTries(move)).Cast<Move?>().FirstOrDefault();

    private double MostTries(Move move) => Patience.TryGetValue(move, out int failures)
        ? failures * Math.Min(1, FullPatienceVehiclePeriods / problem.VehiclePeriods)
        : problem.VehiclePeriods <= Neighbourhood.MostVehiclePeriods && IsSound(move) ? 1 : 0;

    /// <summary>The MILP keeps identical vehicles on one schedule, so its bound may not hold for vehicles that take turns.</summary>
    private bool IsSound(Move move) => move != Move.Prove || !problem.GainsBySplitting;

    private sealed class Point(ModeSearch search)
    {
        public ModeSearch Search => search;

        /// <summary>By move, how often it was begun since the last win.</summary>
        public Dictionary<Move, int> Tries { get; } = [];

        public double Seconds { get; set; }

        public int Busy { get; set; }
    }
}
