using System.Diagnostics;
using V2GService.Optimization.BigM;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Rainflow;
using V2GService.Optimization.Windows;

namespace V2GService.Optimization.Sweep;

/// <summary>One run of the ε-constraint sweep (Eqs. 30–32) with full foresight. It can be stopped at any moment after G2V.</summary>
internal sealed class SweepRun
{
    private readonly Lock _lock = new();
    private readonly Lot _lot;
    private readonly SolveOptions _options;
    private readonly SweepSettings _settings;
    private readonly Deadline _deadline;
    private readonly Archive _archive;
    private readonly List<Notice> _warnings = [];
    private FrontView? _view;
    private PointScheduler? _scheduler;
    private double[]? _budgets;
    private Deadline _nextReport = new(TimeSpan.Zero);

    public SweepRun(Lot lot, SolveOptions options, SweepSettings settings)
    {
        (_lot, _options, _settings) = (lot, options, settings);
        _deadline = new Deadline(TimeSpan.FromSeconds(options.TimeLimitSeconds));
        _archive = new Archive(lot, options.DegradationModel, () => Report(force: false));
        _budgets = options.BudgetsPpm?.ToArray()
            ?? (settings.ResumeFrom is { BudgetsFixed: true } earlier ? [.. earlier.Front.Points.Select(point => point.BudgetPpm)] : null);
    }

    public Solution Run(CancellationToken token)
    {
        using TimeLimit limited = new(_options.TimeLimitSeconds, token);
        bool timedOut = false;
        try
        {
            Sweep(new ProgramSolver(_settings.Engine, _settings.Threads, Warn, limited.Token));
        }
        catch (OperationCanceledException) when (limited.Token.IsCancellationRequested)
        {
            Report(force: true);
            token.ThrowIfCancellationRequested();
            timedOut = _view is not null ? true : throw new SweepException(new Notice(
                "timeLimit", $"The time limit of {Faults.Show(_options.TimeLimitSeconds)} s ran out before even the schedule without discharge was solved. Raise timeLimitSeconds."));
        }

        foreach (Notice warning in FrontWarnings.For(_lot, _options, Snapshot().Front, timedOut, _budgets is not null))
        {
            Warn(warning);
        }

        Solution solution = Snapshot();
        return solution with { Front = solution.Front with { Complete = true }, PointsDone = solution.Schedules.Length };
    }

    private void Sweep(ProgramSolver solver)
    {
        Problem problem = new(_lot, _settings.Commitments, solver.Token);
        End g2v = Ends.G2v(problem, solver);
        Candidate baseline = _archive.Offer(problem.ToSchedule(g2v.Changes)) ?? throw Ends.Unsolved();
        _archive.Prove(problem.SpentPpm, g2v.Bound);
        Resume();
        _view = new FrontView(problem, _options, _archive, baseline, CheckedUncontrolled()) { RampFloor = _settings.ResumeFrom?.Front.RampFloor };
        Report(force: true);

        // Where discharging wins nothing that the solver can tell from rounding, the floor is the G2V ramp.
        End floor = problem.Visits.Any(visit => visit.CanDischarge) ? Ends.Floor(problem, solver) : g2v;
        bool flat = floor.Ramp >= g2v.Ramp - (3 * Ends.Tolerance(problem));
        _view.RampFloor = flat ? baseline.Ramp : Math.Clamp(floor.Bound, 0, baseline.Ramp);
        _archive.Prove(double.PositiveInfinity, flat ? Math.Max(floor.Bound, 0) : _view.RampFloor.Value);
        if (_view.Span == 0)
        {
            _budgets ??= [0];
            return;
        }

        SweepContext context = new(problem, _options, solver, _archive, g2v, floor with { Bound = _view.RampFloor.Value }, _deadline, _settings.MemoryBytes);
        ISolvingMethod method = _options.DegradationModel == DegradationModel.Rainflow ? new RainflowMethod(context)
            : new RisingEdgeMethod(context, _options.Formulation == Formulation.BigM ? BigMSearch.Start : WindowSearch.Start);
        long began = Stopwatch.GetTimestamp();
        Candidate? last = _budgets is null ? method.FindLast() : null;
        double[] budgets = _budgets ??= FrontGeometry.Budgets(last!.Ppm, _options.Steps, _options.Spacing);
        _scheduler = new PointScheduler(context, method, budgets, () => Report(force: true));
        if (last is not null)
        {
            _scheduler.SkipLast(Stopwatch.GetElapsedTime(began));
        }

        _scheduler.FillIn(last ?? _archive.Best(double.PositiveInfinity));
        _archive.KeepFor(budgets);
        Report(force: true);
        _scheduler.Run();
    }

    private void Resume()
    {
        if (_settings.ResumeFrom is { } earlier)
        {
            foreach ((FrontPoint point, Schedule schedule) in earlier.Front.Points.Zip(earlier.Schedules))
            {
                _archive.Offer(schedule);
                _archive.Prove(point.BudgetPpm, point.RampLowerBound);
            }
        }
    }

    /// <summary>It never discharges, so the rules on windows do not come into it.</summary>
    private Schedule CheckedUncontrolled()
    {
        Schedule schedule = Uncontrolled.For(_lot, _settings.Commitments?.History);
        return ScheduleCheck.Violations(_lot.Instance, schedule, DegradationModel.Rainflow) is [var violation, ..]
            ? throw new InvalidOperationException($"The uncontrolled baseline breaks a rule: {violation}")
            : schedule;
    }

    private Solution Snapshot()
    {
        lock (_lock)
        {
            double[] budgets = _budgets ?? FrontGeometry.Budgets(_archive.CheapestWithin(_options.RampTolerance * _view!.Span).Ppm, _options.Steps, _options.Spacing);
            return _view!.Of(budgets, _warnings) with { PointsDone = _scheduler?.Done ?? 0, BudgetsFixed = _budgets is not null };
        }
    }

    private void Report(bool force)
    {
        lock (_lock)
        {
            if (_view is not null && _settings.OnProgress is { } listener && (force || _nextReport.HasPassed))
            {
                listener(Snapshot());
                _nextReport = new Deadline(TimeSpan.FromMilliseconds(50));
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
