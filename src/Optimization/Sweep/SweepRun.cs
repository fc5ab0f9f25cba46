using System.Diagnostics;
using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Sweep;

/// <summary>One run of the ε-constraint sweep (Eqs. 30–32) with full foresight. It can be stopped at any moment after G2V.</summary>
internal sealed class SweepRun
{
    /// <summary>
    /// The search ends early enough to finish a draft in about the time that G2V took, within these shares of the limit. Each turn
    /// finishes its own, so only those that the end cuts off are left.
    /// </summary>
    private const double LeastReserve = 0.02;
    private const double MostReserve = 0.15;

    /// <summary>risingEdge's search would take all the time there is, so this share is kept from it for the least powers.</summary>
    private const double ModesReserve = 0.4;

    /// <summary>Where wear is priced, this share of the search's time may go to the optimum with no budget, before any point.</summary>
    private const double OptimumShare = 0.3;

    private const double NoBudget = double.PositiveInfinity;

    /// <summary>Each report builds the whole front, so many small gains are told at once.</summary>
    private static readonly TimeSpan ReportEvery = TimeSpan.FromMilliseconds(50);

    private readonly Lock _lock = new();
    private readonly Lot _lot;
    private readonly SolveOptions _options;
    private readonly SweepSettings _settings;
    private readonly Deadline _deadline;
    private readonly List<Notice> _warnings = [];
    private Baseline _baseline = null!;
    private FrontView? _view;
    private FrontEnds _ends = null!;
    private PointScheduler? _scheduler;
    private double[]? _budgets;
    private bool _timedOut;
    private Deadline _nextReport = new(TimeSpan.Zero);

    public SweepRun(Lot lot, SolveOptions options, SweepSettings settings)
    {
        (_lot, _options, _settings) = (lot, options, settings);
        _deadline = new Deadline(TimeSpan.FromSeconds(options.TimeLimitSeconds));
    }

    /// <summary>What it has settled and found. Null if it had to fall back on plain charging.</summary>
    public Baseline? Settled => _view is null ? null : _baseline;

    private Archive Archive => _baseline.Archive;

    public Solution Run(CancellationToken token)
    {
        using var stopped = CancellationTokenSource.CreateLinkedTokenSource(token, _settings.TimeUp);
        using TimeLimit limited = new(_options.TimeLimitSeconds, stopped.Token);
        try
        {
            ProgramSolver solver = new(_settings.Engine, _settings.Threads, Warn, limited.Token);
            Sweep(solver with
            {
                Log = _settings.OnIteration,
                IsBroken = _settings.IsBroken,
                LongestShortStay = _settings.LongestShortStay,
            });
        }
        catch (OperationCanceledException) when (limited.Token.IsCancellationRequested)
        {
            Report(force: true);
            token.ThrowIfCancellationRequested();
            if (_view is null && _warnings.Contains(ProgramSolver.Fallback))
            {
                return PlainFront.Of(_lot, _options, _settings.Commitments, _warnings);
            }

            _timedOut = _view is not null ? true : throw new SweepException(new Notice(
                "timeLimit",
                $"The time limit of {Faults.Show(_options.TimeLimitSeconds)} s ran out before even the schedule without discharge was "
                + "solved. Raise timeLimitSeconds."));
        }
        catch (SweepException)
        {
            if (_view is null)
            {
                return PlainFront.Of(_lot, _options, _settings.Commitments, _warnings);
            }

            Warn(PlainFront.WithoutDischarge);
            _budgets ??= [_baseline.LeastPpm];
        }

        FrontWarnings.For(_lot, _options, Snapshot(), _timedOut).ToList().ForEach(Warn);
        if (_settings.Commitments?.NeverOverfills != true && BackupAdvice.For(_baseline.Problem, _baseline.Finished.Schedule) is { } advice)
        {
            Warn(advice);
        }

        Solution solution = Snapshot();
        return solution with { Front = solution.Front with { Complete = true }, PointsDone = solution.Schedules.Length };
    }

    private void Sweep(ProgramSolver solver)
    {
        _baseline = _settings.Start?.Invoke(solver)
            ?? Baseline.Solve(_lot, _options, _settings, solver, _deadline, () => Report(force: false));
        double g2vSeconds = _options.TimeLimitSeconds - _deadline.Left.TotalSeconds;
        _budgets = KnownBudgets();
        Archive.BasePrice = _options.DischargePrice ?? 0;
        Resumption.Apply(_settings.ResumeFrom, _baseline, _options.Objective);
        _view = new FrontView(_baseline, _options, new PlanInForce(_baseline, _settings.Commitments, _options.TargetGap));
        Report(force: true);

        _ends = new FrontEnds(_lot, _options, _settings, _baseline, _view);
        Draft floor = _view.Floor = _ends.SolveFloor(solver);
        double span = _view.SpanFrom(_baseline.First.Value);
        _ends.RefinishG2v(span, solver);
        if (span == 0)
        {
            _budgets ??= [_baseline.LeastPpm];
        }
        else
        {
            SweepBudgets(floor, solver, g2vSeconds);
        }

        if (_baseline.Terms.LeavesChoices && _settings is { ImprovesModes: true, Board: not { IsGuest: true } })
        {
            ImproveModes(solver);
        }
    }

    /// <summary>Those that were asked for, raised to the least that meets the needs. Null if the last is still to be found.</summary>
    private double[]? KnownBudgets()
    {
        if (_options.SeeksOptimum)
        {
            return _settings is { Commitments: null, Start: null } ? [_baseline.LeastPpm, NoBudget] : [NoBudget];
        }

        IEnumerable<double>? asked = _options.BudgetsPpm
            ?? (_settings.ResumeFrom is { BudgetsFixed: true } earlier ? earlier.Front.Points.Select(point => point.BudgetPpm) : null);
        return asked?.Select(budget => Math.Max(budget, _baseline.LeastPpm)).ToArray();
    }

    private void ImproveModes(ProgramSolver solver)
    {
        Problem problem = _baseline.Problem;
        var searches = BudgetsSoFar()
            .Select(budget => problem.CanDischarge ? Math.Max(budget, problem.SpentPpm) : problem.SpentPpm)
            .Distinct()
            .Select(budget => new ModeSearch(_baseline.Finisher, Archive, budget, _options.TargetGap));
        new ModeScheduler(problem, searches, solver, _deadline).Run();
    }

    private void SweepBudgets(Draft floor, ProgramSolver solver, double g2vSeconds)
    {
        bool isRisingEdge = _options.DegradationModel == DegradationModel.RisingEdge;
        double reserve = Math.Clamp(g2vSeconds / _options.TimeLimitSeconds, LeastReserve, MostReserve) * _options.TimeLimitSeconds;
        reserve = Math.Max(reserve, isRisingEdge && _baseline.Terms.LeavesChoices ? ModesReserve * _deadline.Left.TotalSeconds : 0);
        var searchTime = TimeSpan.FromSeconds(_deadline.Left.TotalSeconds - reserve);
        using TimeLimit searching = new(searchTime.TotalSeconds, solver.Token);
        try
        {
            Search(floor, solver with { Token = searching.Token }, new Deadline(searchTime));
        }
        catch (OperationCanceledException) when (searching.Token.IsCancellationRequested && !solver.Token.IsCancellationRequested)
        {
            _timedOut = true;
        }

        if (_settings.Board?.IsGuest != true)
        {
            _scheduler?.LookAround();
            FinishWhatIsLeft(solver);
        }
    }

    private void Search(Draft floor, ProgramSolver solver, Deadline deadline)
    {
        floor = _baseline.Terms.PricesWear ? _ends.FloorWithWear(floor, solver, deadline.Share(OptimumShare)) : floor;
        (SearchContext context, ISolvingMethod method) = _ends.MethodFor(floor, solver, deadline);
        long began = Stopwatch.GetTimestamp();
        IPointBoard? board = _options.SeeksOptimum ? null : _settings.Board;
        bool isGuest = _settings.Board?.IsGuest == true, seeksLast = _budgets is null && !isGuest;
        double[] FindBudgets() => _budgets ?? SpreadUpTo(_ends.FindLastBudget(context, method));
        double[] budgets = _budgets = board?.Open(FindBudgets) ?? FindBudgets();
        SharedPoints? shared = board is null ? null : new(board, _baseline, _options.Objective, Snapshot);
        _scheduler = new PointScheduler(context, method, budgets, shared, () => Report(force: true));
        if (seeksLast)
        {
            _scheduler.SkipLast(Stopwatch.GetElapsedTime(began));
        }

        if (!isGuest)
        {
            _scheduler.FillIn(Archive.Best(seeksLast ? budgets[^1] : double.PositiveInfinity));
        }

        Archive.KeepFor(budgets);
        Report(force: true);
        _scheduler.Run();
    }

    /// <summary>Drafts that the end of the search left unfinished, those with most to gain first.</summary>
    private void FinishWhatIsLeft(ProgramSolver solver)
    {
        double[] budgets = _budgets ?? [Archive.CheapestWithin(_options.RampTolerance * _view!.Span).Ppm];
        double Gain(double budget) => Archive.BestFinished(budget).Score(Archive.PriceFor(budget)) - Archive.BestScore(budget);

        double allowance = _baseline.Finisher.Polisher.Allowance;
        foreach (double budget in budgets.Where(budget => Gain(budget) > allowance).OrderByDescending(Gain).ToList())
        {
            _baseline.Finisher.FinishBest(budget, solver);
        }
    }

    private double[] SpreadUpTo(double lastPpm) => FrontGeometry.Budgets(lastPpm, _options.Steps, _options.Spacing, _baseline.LeastPpm);

    private double[] BudgetsSoFar() => _budgets ?? SpreadUpTo(Archive.CheapestFinishedWithin(_options.RampTolerance * _view!.Span).Ppm);

    private Solution Snapshot()
    {
        lock (_lock)
        {
            return _view!.Of(BudgetsSoFar(), _warnings) with { PointsDone = _scheduler?.Done ?? 0, BudgetsFixed = _budgets is not null };
        }
    }

    private void Report(bool force)
    {
        lock (_lock)
        {
            if (_view is not null && _settings.OnProgress is { } listener && (force || _nextReport.HasPassed))
            {
                listener(Snapshot());
                _nextReport = new Deadline(ReportEvery);
            }
        }
    }

    private void Warn(Notice warning)
    {
        lock (_lock)
        {
            if (!_warnings.Contains(warning))
            {
                _warnings.Add(warning);
            }
        }
    }
}
