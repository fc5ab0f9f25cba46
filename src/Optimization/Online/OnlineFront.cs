using V2GService.Optimization.Numerics;
using V2GService.Optimization.Search;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Online;

/// <summary>The front with foresight onArrival: the full-foresight budgets and bounds, each with a replayed day's schedule.</summary>
internal sealed class OnlineFront(Lot lot, SolveOptions options, SweepSettings settings)
{
    /// <summary>The share of the time limit that the front with full foresight may take. The replays are the larger work.</summary>
    private const double ForesightShare = 0.35;

    private readonly Lock _lock = new();
    private readonly SortedList<double, (Schedule Schedule, Metrics Metrics)> _replayed = [];
    private readonly HashSet<Notice> _warnings = [];

    public Solution Run(CancellationToken token)
    {
        using TimeLimit limited = new(options.TimeLimitSeconds, token);
        SolveOptions foreseen = options with { TimeLimitSeconds = ForesightShare * options.TimeLimitSeconds };
        Solution full = new SweepRun(lot, foreseen, settings with { OnProgress = null, ResumeFrom = null }).Run(token);
        double[] budgets = [.. full.Front.Points.Select(point => point.BudgetPpm).Where(budget => budget > 0).Distinct()];
        try
        {
            // The day without discharge comes first: it is valid for every budget.
            Play(0, full, limited.Token);
            WorkerThreads.For(budgets.Length, settings.Threads, i => Play(budgets[i], full, limited.Token));
        }
        catch (OperationCanceledException) when (!token.IsCancellationRequested)
        {
            if (_replayed.Count == 0)
            {
                throw new SweepException(new Notice(
                    "timeLimit", "The time limit ran out before even the day without discharge was replayed. Raise timeLimitSeconds."));
            }

            int left = budgets.Length + 1 - _replayed.Count;
            string message = $"The time limit ran out with {left} budgets not replayed; each has the schedule of a smaller one.";
            Warn(new Notice("timeLimit", message));
        }

        Solution solution = Combine(full);
        return solution with { Front = solution.Front with { Complete = true }, PointsDone = solution.Schedules.Length };
    }

    private void Play(double budgetPpm, Solution full, CancellationToken token)
    {
        Schedule schedule = new Replay(lot, options, budgetPpm, Warn).Run(token);

        // Backup spends what the needs take, and that is known only as they come.
        double mostPpm = lot.Instance.Vehicles.Any(vehicle => vehicle.Backup == true) ? double.PositiveInfinity : budgetPpm;
        ReadyCharge.Warnings(lot, schedule).Where(_ => budgetPpm == 0).ToList().ForEach(Warn);
        if (ScheduleCheck.Violations(lot.Instance, schedule, DegradationModel.Rainflow, mostPpm) is [var violation, ..])
        {
            throw new InvalidOperationException($"A replayed day breaks a rule: {violation}");
        }

        lock (_lock)
        {
            _replayed[budgetPpm] = (schedule, ScheduleMetrics.Of(lot, schedule, DegradationModel.Rainflow).For(options.Objective));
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
        var chosen = front.Points.Select(point => _replayed.Last(entry => entry.Key <= point.BudgetPpm).Value).ToArray();
        Metrics[] metrics = Array.ConvertAll(chosen, day => day.Metrics);
        Front online = front with
        {
            Complete = false,
            KneeIndex = FrontGeometry.Knee(metrics, options.Objective),
            CheapestIndex = FrontGeometry.Cheapest(metrics, options.Objective),
            Warnings = [.. front.Warnings.Union(_warnings)],
            Points = [.. front.Points.Zip(metrics, (point, replayed) => Replayed(point, replayed, full))],
        };
        return full with
        {
            Front = online,
            Schedules = [.. chosen.Select(day => day.Schedule)],
            PointsDone = front.Points.Count(point => _replayed.ContainsKey(point.BudgetPpm)),
        };
    }

    /// <summary>The bound is moved along the price to what the day discharges. Where backup passed the budget, the floor holds.</summary>
    private FrontPoint Replayed(FrontPoint point, Metrics metrics, Solution full)
    {
        bool isRaised = metrics.DegradationPpm > point.BudgetPpm * (1 + Candidates.BudgetRounding);
        double bound = isRaised
            ? full.Front.Floor ?? point.LowerBound
            : point.LowerBound + (point.DischargePrice * (point.Metrics.DischargedKwh - metrics.DischargedKwh));
        double distance = metrics.ValueOf(options.Objective) - bound;
        return point with
        {
            BudgetPpm = isRaised ? metrics.DegradationPpm : point.BudgetPpm,
            Metrics = metrics,
            FullForesight = point.Metrics,
            LowerBound = bound,
            Gap = full.Span > 0 ? distance / full.Span : 0,
            GapOfSaving = FrontView.ShareOfSaving(distance, full.Saving, full.Rounding),
        };
    }
}
