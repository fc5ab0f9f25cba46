namespace V2GService.Optimization.Sweep;

/// <summary>
/// The best checked schedules and the proven bounds, for any budget. A schedule serves every budget that it fits and
/// a bound every budget that it holds for, so the ramp never rises along the front. Safe for concurrent use.
/// </summary>
internal sealed class Archive(Lot lot, DegradationModel model, Action changed)
{
    private readonly Lock _lock = new();
    private readonly List<Candidate> _candidates = [];
    private readonly List<BoundLine> _lines = [];
    private double[]? _budgets;

    /// <summary>Checks a schedule and keeps it if nothing known beats it. Returns null if it breaks a rule.</summary>
    public Candidate? Offer(Schedule schedule)
    {
        if (!ScheduleCheck.Violations(lot.Instance, schedule, model).IsEmpty)
        {
            return null;
        }

        Candidate candidate = new(schedule, ScheduleMetrics.Of(lot, schedule, model));
        lock (_lock)
        {
            if (_candidates.Exists(known => known.Ppm <= candidate.Ppm && known.Ramp <= candidate.Ramp))
            {
                return candidate;
            }

            _candidates.RemoveAll(known => candidate.Ppm <= known.Ppm && candidate.Ramp <= known.Ramp);
            _candidates.Add(candidate);
            DropUnused();
        }

        changed();
        return candidate;
    }

    /// <summary>Records that within any budget b up to a limit, ramp ≥ bound + slope·(budget − b).</summary>
    public void Prove(double budgetPpm, double bound, double slope = 0, double? upToPpm = null)
    {
        if (!double.IsFinite(bound) || !double.IsFinite(slope))
        {
            return;
        }

        BoundLine line = new(double.IsFinite(budgetPpm) ? budgetPpm : 0, bound, slope, upToPpm ?? budgetPpm);
        lock (_lock)
        {
            _lines.RemoveAll(known => known with { Bound = bound } == line && known.Bound <= bound);
            _lines.Add(line);
        }

        changed();
    }

    /// <summary>From now on, only the best schedule for each of these budgets is kept.</summary>
    public void KeepFor(double[] budgets)
    {
        lock (_lock)
        {
            _budgets = budgets;
            DropUnused();
        }
    }

    /// <summary>The least ramp within a budget, or the least degradation if history has already overspent it.</summary>
    public Candidate Best(double budgetPpm)
    {
        lock (_lock)
        {
            return _candidates.Where(known => known.Ppm <= budgetPpm * (1 + 1e-10)).MinBy(known => known.Ramp) ?? _candidates.MinBy(known => known.Ppm)!;
        }
    }

    /// <summary>The least degradation whose ramp is within a margin of the least known.</summary>
    public Candidate CheapestWithin(double rampMargin)
    {
        lock (_lock)
        {
            double limit = _candidates.Min(known => known.Ramp) + rampMargin;
            return _candidates.Where(known => known.Ramp <= limit).MinBy(known => known.Ppm)!;
        }
    }

    public double Bound(double budgetPpm)
    {
        lock (_lock)
        {
            double bound = 0;
            foreach (BoundLine line in _lines)
            {
                bound = budgetPpm <= line.UpToPpm ? Math.Max(bound, line.Bound + (line.Slope > 0 ? line.Slope * (line.BudgetPpm - budgetPpm) : 0)) : bound;
            }

            return bound;
        }
    }

    private void DropUnused()
    {
        if (_budgets is not null && _candidates.Count > 2 * _budgets.Length)
        {
            HashSet<Candidate> used = new(_budgets.Select(Best), ReferenceEqualityComparer.Instance);
            _candidates.RemoveAll(known => !used.Contains(known));
        }
    }

    private readonly record struct BoundLine(double BudgetPpm, double Bound, double Slope, double UpToPpm);
}
