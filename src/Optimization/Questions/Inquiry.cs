using V2GService.Optimization.Engines;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Search;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Questions;

/// <summary>The solves of one question: it shares the time out among its stages, reports progress and keeps the jobs.</summary>
internal sealed class Inquiry(QuestionOptions asked, int stages, QuestionSettings settings, CancellationToken token)
{
    /// <summary>A solve gets this long even when the time is up, since an answer needs every one of its jobs.</summary>
    private const double LeastSeconds = 2;

    private readonly Deadline _deadline = new(TimeSpan.FromSeconds(asked.TimeLimitSeconds));
    private int _done;

    public List<SolvedJob> Jobs { get; } = [];

    /// <summary>An even share of the time that is left.</summary>
    public TimeSpan StageTime => _deadline.Left / Math.Max(1, stages - _done);

    public bool IsTimeUp => _deadline.HasPassed;

    private SweepSettings Settings => new() { Threads = settings.Threads, MemoryBytes = settings.MemoryBytes };

    public void EndStage()
    {
        _done++;
        settings.OnProgress?.Invoke(_done, stages);
    }

    public bool FitsInMemory(Lot lot, SolveOptions options) => MemoryEstimate.For(lot, options, settings.Threads) <= settings.MemoryBytes;

    /// <summary>A sweep within the stage's time. If that gives no schedule, it is run again with all the time that is left.</summary>
    public (Solution Solution, Baseline Baseline) Solve(
        Lot lot, SolveOptions options, Func<ProgramSolver, Baseline>? start = null, bool improvesModes = true)
    {
        (Solution, Baseline) Within(TimeSpan time)
        {
            SolveOptions timed = options with { TimeLimitSeconds = Math.Max(LeastSeconds, time.TotalSeconds) };
            SweepRun run = new(lot, timed, Settings with { Start = start, ImprovesModes = improvesModes });
            return (run.Run(token), run.Settled ?? throw Ends.Unsolved());
        }

        TimeSpan share = StageTime;
        try
        {
            return Within(share);
        }
        catch (SweepException late) when (late.Reason.Code == "timeLimit")
        {
            return _deadline.Left > share ? Within(_deadline.Left) : throw TooLate();
        }
    }

    /// <summary>Settles a lot's needs and finds its first schedule, and no more. Null if the question's time ends first.</summary>
    /// <param name="lot">The instance.</param>
    /// <param name="options">What the schedule minimises.</param>
    /// <param name="searching">The time for finding the modes that miss the least energy.</param>
    public Baseline? Settle(Lot lot, SolveOptions options, TimeSpan searching)
    {
        using TimeLimit limit = new(Math.Max(LeastSeconds, _deadline.Left.TotalSeconds), token);
        try
        {
            ProgramSolver solver = new(Settings.Engine, settings.Threads, _ => { }, limit.Token);
            return Baseline.Solve(lot, options, Settings, solver, new Deadline(searching), () => { });
        }
        catch (OperationCanceledException) when (!token.IsCancellationRequested)
        {
            return null;
        }
    }

    public Guid Keep(Lot lot, SolveOptions options, Solution solution)
    {
        Jobs.Add(new SolvedJob(settings.IdOf(Jobs.Count), lot, options, solution));
        return Jobs[^1].Id;
    }

    public SweepException TooLate() => new(new Notice(
        "timeLimit",
        $"The time limit of {Faults.Show(asked.TimeLimitSeconds)} s ran out before the question was answered. Raise timeLimitSeconds."));
}
