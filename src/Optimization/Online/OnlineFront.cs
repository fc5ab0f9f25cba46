using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Online;

/// <summary>The front with foresight onArrival: the full-foresight budgets and bounds, each with a replayed day's schedule.</summary>
internal sealed class OnlineFront(Lot lot, SolveOptions options, SweepSettings settings)
{
    private readonly Lock _lock = new();
    private readonly SortedList<double, Candidate> _replayed = [];
    private readonly HashSet<Notice> _warnings = [];

    public Solution Run(CancellationToken token)
    {
        using TimeLimit limited = new(options.TimeLimitSeconds, token);
        Solution full = new SweepRun(lot, options with { TimeLimitSeconds = 0.35 * options.TimeLimitSeconds }, settings with { OnProgress = null, ResumeFrom = null }).Run(token);
        double[] budgets = [.. full.Front.Points.Select(point => point.BudgetPpm).Where(budget => budget > 0).Distinct()];
        try
        {
            // The day without discharge comes first: it is valid for every budget.
            Play(0, full, limited.Token);
            Team.For(budgets.Length, settings.Threads, i => Play(budgets[i], full, limited.Token));
        }
        catch (OperationCanceledException) when (!token.IsCancellationRequested)
        {
            if (_replayed.Count == 0)
            {
                throw new SweepException(new Notice("timeLimit", "The time limit ran out before even the day without discharge was replayed. Raise timeLimitSeconds."));
            }

            _warnings.Add(new Notice("timeLimit", $"The time limit ran out with {budgets.Length + 1 - _replayed.Count} budgets not replayed; each of those has the schedule of a smaller one."));
        }

        Solution solution = Combine(full);
        return solution with { Front = solution.Front with { Complete = true }, PointsDone = solution.Schedules.Length };
    }

    private void Play(double budgetPpm, Solution full, CancellationToken token)
    {
        Schedule schedule = new Replay(lot, options, budgetPpm, Warn).Run(token);
        if (ScheduleCheck.Violations(lot.Instance, schedule, DegradationModel.Rainflow, budgetPpm) is [var violation, ..])
        {
            throw new InvalidOperationException($"A replayed day breaks a rule: {violation}");
        }

        lock (_lock)
        {
            _replayed[budgetPpm] = new Candidate(schedule, ScheduleMetrics.Of(lot, schedule, DegradationModel.Rainflow));
            settings.OnProgress?.Invoke(Combine(full));
        }
    }

    private void Warn(Notice warning)
    {
        lock (_lock)
        {
            _warnings.Add(warning);
        }
    }

    private Solution Combine(Solution full)
    {
        Front front = full.Front;
        double span = FrontGeometry.Span(front.Baselines!.G2v.Ramp, front.RampFloor ?? 0, front.Baselines.NoVehicles.Ramp);
        Candidate[] chosen = [.. front.Points.Select(point => _replayed.Last(entry => entry.Key <= point.BudgetPpm).Value)];
        Front online = front with
        {
            Complete = false,
            KneeIndex = FrontGeometry.Knee(Array.ConvertAll(chosen, candidate => candidate.Metrics)),
            Warnings = [.. front.Warnings.Union(_warnings)],
            Points = [.. front.Points.Zip(chosen, (point, candidate) => point with
            {
                Metrics = candidate.Metrics,
                FullForesight = point.Metrics,
                Gap = span > 0 ? (candidate.Ramp - point.RampLowerBound) / span : 0,
            })],
        };
        return full with
        {
            Front = online,
            Schedules = [.. chosen.Select(candidate => candidate.Schedule)],
            PointsDone = front.Points.Count(point => _replayed.ContainsKey(point.BudgetPpm)),
        };
    }
}
