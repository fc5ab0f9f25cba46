using V2GService.Optimization.Search;

namespace V2GService.Optimization.Sweep;

/// <summary>
/// In a re-plan, the rest of the plan that is being followed. While it is valid and good enough it stands, since equally good
/// schedules are many, and each change means new profiles for the chargers.
/// </summary>
internal sealed class PlanInForce(Baseline baseline, Commitments? commitments, double targetGap)
{
    /// <summary>Counting a schedule's wear again may find this share more. The check allows ten times that.</summary>
    private const double BudgetRounding = 1e-10;

    private readonly Candidate? _plan = Checked(baseline, commitments?.Planned);

    /// <summary>The plan, if it is within the target gap of the bound, or of a best schedule that is not itself. Else that one.</summary>
    public Candidate Or(Candidate best, double budgetPpm)
    {
        if (_plan is null || _plan.Ppm > (1 + BudgetRounding) * Math.Max(budgetPpm, baseline.Problem.SpentPpm))
        {
            return best;
        }

        Archive archive = baseline.Archive;
        double price = archive.PriceFor(budgetPpm), bound = archive.Bound(Math.Max(budgetPpm, baseline.Problem.SpentPpm));
        double gap = Math.Max(targetGap * baseline.Finisher.ModesFor(budgetPpm).Scale, archive.Rounding);
        double mark = best.Score(price) <= bound + gap ? bound : best.Score(price);
        return _plan.Score(price) <= mark + gap
            ? _plan with { Schedule = _plan.Schedule with { LimitWorths = best.Schedule.LimitWorths } }
            : best;
    }

    private static Candidate? Checked(Baseline baseline, Schedule? planned)
    {
        double[][]? changes = planned is null ? null : baseline.Problem.ChangesIn(planned);
        return changes is not null && baseline.KeepsCaps(changes) && baseline.Archive.Offer(changes) is { KeepsLeastPowers: true } valid
            ? valid with { Value = valid.Value + valid.Excess, Excess = 0 }
            : null;
    }
}
