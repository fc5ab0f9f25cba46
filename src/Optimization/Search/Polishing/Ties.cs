using V2GService.Optimization.Model;
using V2GService.Optimization.Objectives;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Search.Polishing;

/// <summary>
/// Small costs that choose among equally good schedules: the least energy drawn or curtailed, and the least discharge. After those
/// comes the plan being followed, early charging if that is asked for, or else a smooth load where the objective has no curvature of its
/// own. Together they can cost the score no more than an allowance. No bound rests on them.
/// </summary>
internal sealed record Ties(ObjectiveTerms Terms, double DischargePrice, double Tolerance)
{
    // How the allowance is shared out.
    private const double EnergyShare = 0.4;
    private const double DischargeShare = 0.2;
    private const double SmoothnessShare = 0.2;

    // A tie shows only in a solve that is far more exact than the tie is large. Smoothness is the faintest.
    private const double ToleranceShare = 3e-2;
    private const double SmoothToleranceShare = 1e-4;

    /// <summary>
    /// It is also exact enough that the barrier overfills no vehicle by more than about this share of one period's energy.
    /// </summary>
    private const double OverfillShare = 2e-3;

    /// <summary>Smoothness is weighted so that a kW could earn at most this share of its energy's cost, and never buys overfill.</summary>
    private const double SmoothnessAgainstEnergy = 0.5;

    /// <summary>Whether some of the equally good schedules are wanted more than others.</summary>
    public static bool HasPreference(Problem problem) => ChargesEarly(problem) || FollowsPlan(problem);

    public static bool ChargesEarly(Problem problem) => problem.Lot.Instance.Policy.ChargeEarly == true;

    public static bool FollowsPlan(Problem problem) => Array.Exists(problem.Visits, visit => visit.Initial.PlannedKw is not null);

    public static Ties For(Problem problem, ObjectiveTerms objective, double[][] draft, double allowance)
    {
        double[] fleetKw = problem.FleetKw(draft);
        ObjectiveTerms terms = objective.WithCorners(corner => corner.Facing(fleetKw[corner.Period]));
        double hours = problem.Lot.Horizon.Hours;
        double dischargedKwh = problem.DischargedKwh(draft), stepKwh = problem.Visits.Max(visit => visit.StepKwh);
        double savableKwh =
            problem.Visits.Zip(draft, (visit, changes) => (changes.Sum() - visit.Low[^1]) * visit.ChargeKwPerKwh * hours).Sum();
        savableKwh += problem.Visits.Zip(draft, (visit, changes) => visit.IsCurtailment ? changes.Sum() : 0).Sum();
        double perKw = EnergyShare * allowance * hours / (Math.Max(0, savableKwh) + dischargedKwh + stepKwh);
        for (int t = 0; t < problem.Periods; t++)
        {
            terms.PerKw[t] += perKw;
        }

        foreach (Visit visit in problem.Visits.Where(visit => visit.IsCurtailment))
        {
            terms.Own[visit.Index] = terms.Own[visit.Index].Plus(visit, _ => perKw * visit.ChargeKwPerKwh);
        }

        if (FollowsPlan(problem))
        {
            DrawTowardPlan(problem, terms, draft, SmoothnessShare * allowance, SmoothnessAgainstEnergy * perKw);
        }

        if (ChargesEarly(problem))
        {
            PriceLateness(problem, terms, draft, SmoothnessShare * allowance, SmoothnessAgainstEnergy * perKw);
        }

        bool smooths = objective.Squares.Count == 0 && problem.Periods > 1 && !HasPreference(problem);
        if (smooths)
        {
            double[] load = [.. fleetKw.Zip(problem.LoadKw, (fleet, other) => fleet + other)];
            double[] steps = [.. load.Skip(1).Zip(load, (now, before) => Math.Abs(now - before)), stepKwh / hours];

            // A kW in one period moves two steps, and each step's square has twice its size for a slope.
            double weight = SmoothnessAgainstEnergy * perKw / (2 * 2 * steps.Max());
            new RampObjective(Math.Min(weight, SmoothnessShare * allowance / steps.Sum(step => step * step))).AddTo(terms, problem);
        }

        double tolerance = allowance * (smooths || HasPreference(problem) ? SmoothToleranceShare : ToleranceShare);
        tolerance = Math.Min(tolerance, OverfillShare * stepKwh * problem.VehiclePeriods * perKw / hours);
        return new Ties(terms, DischargeShare * allowance / (dischargedKwh + stepKwh), Math.Max(tolerance, objective.FinestTolerance / 10));
    }

    /// <summary>A square on each period's distance from the plan, which costs at most so much in all, and for each kW.</summary>
    private static void DrawTowardPlan(Problem problem, ObjectiveTerms terms, double[][] draft, double mostCost, double mostPerKw)
    {
        double widestKw = problem.Visits.Max(visit => visit.StepKwh * visit.ChargeKwPerKwh);
        double squares = problem.Visits
            .Zip(draft, (visit, changes) => visit.Initial.PlannedKw?.Zip(changes, (kw, kwh) => Math.Pow(visit.PowerKw(kwh) - kw, 2)).Sum())
            .Sum() ?? 0;
        double weight = Math.Min(mostCost / (squares + (widestKw * widestKw)), mostPerKw / (2 * widestKw));
        foreach (Visit visit in problem.Visits.Where(visit => visit.Initial.PlannedKw is not null))
        {
            terms.Own[visit.Index] = terms.Own[visit.Index] with { PerSquaredKw = weight };
        }
    }

    /// <summary>A price on energy that rises along each stay, and costs at most so much in all, and for each kW.</summary>
    private static void PriceLateness(Problem problem, ObjectiveTerms terms, double[][] draft, double mostCost, double mostPerKw)
    {
        double movedKwh = draft.Sum(changes => changes.Sum(Math.Abs)) + problem.Visits.Max(visit => visit.StepKwh);
        double atTheEnd = Math.Min(mostCost / movedKwh, mostPerKw / problem.Lot.Horizon.Hours);
        double perPeriod = atTheEnd / problem.Visits.Max(visit => visit.Periods);
        foreach (Visit visit in problem.Visits.Where(visit => !visit.IsCurtailment))
        {
            terms.Own[visit.Index] = terms.Own[visit.Index].Plus(visit, t => perPeriod * t);
        }
    }
}
