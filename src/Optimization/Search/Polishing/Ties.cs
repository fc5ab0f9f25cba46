using V2GService.Optimization.Model;
using V2GService.Optimization.Objectives;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Search.Polishing;

/// <summary>
/// Small costs that choose among equally good schedules: the least energy drawn, the least discharge and, where the objective has no
/// curvature of its own, a smooth load. Together they can cost the score no more than an allowance. No bound rests on them.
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

    public static Ties For(Problem problem, ObjectiveTerms objective, double[][] draft, double allowance)
    {
        ObjectiveTerms terms = objective.Copy();
        double hours = problem.Lot.Horizon.Hours;
        double dischargedKwh = problem.DischargedKwh(draft), stepKwh = problem.Visits.Max(visit => visit.StepKwh);
        double savableKwh =
            problem.Visits.Zip(draft, (visit, changes) => (changes.Sum() - visit.Low[^1]) * visit.ChargeKwPerKwh * hours).Sum();
        double perKw = EnergyShare * allowance * hours / (Math.Max(0, savableKwh) + dischargedKwh + stepKwh);
        for (int t = 0; t < problem.Periods; t++)
        {
            terms.PerKw[t] += perKw;
        }

        bool smooths = objective.Squares.Count == 0 && problem.Periods > 1;
        if (smooths)
        {
            double[] load = [.. problem.FleetKw(draft).Zip(problem.LoadKw, (fleet, other) => fleet + other)];
            double[] steps = [.. load.Skip(1).Zip(load, (now, before) => Math.Abs(now - before)), stepKwh / hours];

            // A kW in one period moves two steps, and each step's square has twice its size for a slope.
            double weight = SmoothnessAgainstEnergy * perKw / (2 * 2 * steps.Max());
            new RampObjective(Math.Min(weight, SmoothnessShare * allowance / steps.Sum(step => step * step))).AddTo(terms, problem);
        }

        double tolerance = allowance * (smooths ? SmoothToleranceShare : ToleranceShare);
        tolerance = Math.Min(tolerance, OverfillShare * stepKwh * problem.VehiclePeriods * perKw / hours);
        return new Ties(terms, DischargeShare * allowance / (dischargedKwh + stepKwh), Math.Max(tolerance, objective.FinestTolerance / 10));
    }
}
