using V2GService.Optimization.Model;

namespace V2GService.Optimization.Search.Finishing;

/// <summary>
/// Rounds a whole draft to the least powers, one vehicle after another. Each makes up for the others' errors so far, so the fleet's
/// power stays near the draft's, and each keeps to what the others have left of the limits.
/// </summary>
internal sealed class FleetRounding(Problem problem, double[][] draft, DegradationModel model, RoundingStyle style, Random random)
{
    /// <summary>In later passes each vehicle chooses again, now that it knows all the others.</summary>
    private const int Passes = 3;

    /// <summary>
    /// The share of an unspent budget that may go to deepening discharges, since the rounding of the others costs some too.
    /// </summary>
    private const double UsableShare = 0.9;

    private readonly RowLedger _ledger = new(problem.Shared, new double[problem.Shared.Rows.Length]);
    private readonly double[][] _aheadKw = [.. problem.Shared.Groups.Select(group => new double[group.End - group.First])];

    /// <summary>A plan for each visit. That of a vehicle which could not be served in full is not feasible.</summary>
    public FlowPlan[] Plans(double unspentPpm)
    {
        int[] order = [.. Enumerable.Range(0, problem.Visits.Length)];
        random.Shuffle(order);
        List<Phase>[] discharges = AffordableDischarges(order, UsableShare * unspentPpm);
        var plans = new FlowPlan?[order.Length];
        for (int pass = 0; pass < Passes; pass++)
        {
            // Under limits, those with the least time to spare choose first.
            foreach (int i in problem.Shared.Rows.Length > 0 && style.ReservesAll ? [.. order.OrderBy(Leeway)] : order)
            {
                Enter(i, plans[i], -1);
                FlowPlan plan = Round(i, discharges[i]);
                plans[i] = plans[i] is { IsFeasible: true } && !plan.IsFeasible ? plans[i] : plan;
                Enter(i, plans[i], 1);
            }
        }

        return plans!;
    }

    private double Leeway(int i) => -problem.Visits[i].Low[^1] / (problem.Visits[i].MostGain.Sum() + problem.Visits[i].StepKwh);

    /// <summary>
    /// A discharge that is smaller than one period at the least power is either dropped or deepened to that. What the dropped ones
    /// would have cost pays for deepening others.
    /// </summary>
    private List<Phase>[] AffordableDischarges(int[] order, double sparePpm)
    {
        var kept = new List<Phase>[order.Length];
        double owedKwh = 0;
        foreach (int i in order)
        {
            Visit visit = problem.Visits[i];
            kept[i] = [];
            foreach (Phase phase in VehicleRounding.Discharges(visit, draft[i]))
            {
                double step = Enumerable.Range(phase.From, phase.End - phase.From).Max(t => VehicleRounding.LeastLoss(visit, t));
                double deepened = Math.Max(step, phase.Kwh);
                sparePpm += visit.Wear.Ppm(phase.Kwh);
                owedKwh += phase.Kwh;
                if (phase.Kwh >= step || (visit.Wear.Ppm(deepened) <= sparePpm && owedKwh >= random.NextDouble() * step))
                {
                    kept[i].Add(phase with { Kwh = deepened });
                    (sparePpm, owedKwh) = (sparePpm - visit.Wear.Ppm(deepened), owedKwh - deepened);
                }
            }
        }

        return kept;
    }

    /// <summary>Discharges are given up, the smallest first, until the vehicle can keep its rules.</summary>
    private FlowPlan Round(int i, List<Phase> discharges)
    {
        Visit visit = problem.Visits[i];
        (double[] gain, int? tightest) = _ledger.Spare(visit, 1);
        (double[] loss, _) = _ledger.Spare(visit, -1);
        VehicleRounding rounding = new(visit, draft[i], AheadKw(visit), (gain, loss), style, model == DegradationModel.RisingEdge);
        for (List<Phase> left = [.. discharges]; ; left.Remove(left.MinBy(phase => phase.Kwh)))
        {
            if (rounding.Round(left) is { } changes
                && new FlowPlan(visit, changes, model, keepsLeastPowers: true) is { IsFeasible: true } plan)
            {
                return plan;
            }

            if (left.Count == 0)
            {
                bool isHeldBack = gain.Zip(visit.MostGain).Any(pair => pair.First < pair.Second);
                int? limit = isHeldBack ? tightest : null;
                return new FlowPlan(visit, rounding.AsMuchAsFits(), model, keepsLeastPowers: true) { HeldBackBy = limit };
            }
        }
    }

    /// <summary>The mean of the errors of the groups that a visit belongs to.</summary>
    private double[] AheadKw(Visit visit)
    {
        int[] groups = [.. GroupsOf(visit)];
        double tiltKw = style.Tilt * visit.Outset.Stay.LeastChargeKw * ((2 * random.NextDouble()) - 1);
        double Mean(int t) => groups.Average(group => _aheadKw[group][visit.First + t - problem.Shared.Groups[group].First]);

        return [.. Enumerable.Range(0, visit.Periods).Select(t => Mean(t) + (tiltKw * t / visit.Periods))];
    }

    private IEnumerable<int> GroupsOf(Visit visit)
    {
        for (int group = problem.Shared.GroupOf[visit.Index]; group >= 0; group = problem.Shared.Groups[group].Parent)
        {
            yield return group;
        }
    }

    private void Enter(int i, FlowPlan? plan, int multiple)
    {
        if (plan is null)
        {
            return;
        }

        Visit visit = problem.Visits[i];
        double[] reserved = style.ReservesAll ? plan.Reference : [.. plan.Steps.Select(step => step.Most > 0 ? step.Least : step.Most)];
        _ledger.Add(visit, reserved, multiple);
        foreach (int group in GroupsOf(visit))
        {
            int first = visit.First - problem.Shared.Groups[group].First;
            for (int t = 0; t < visit.Periods; t++)
            {
                _aheadKw[group][first + t] += multiple * (visit.PowerKw(plan.Reference[t]) - visit.PowerKw(draft[i][t]));
            }
        }
    }
}
