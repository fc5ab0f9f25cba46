using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Objectives;

/// <summary>Σ h · co2GramsPerKwh · the fleet's power, in kg.</summary>
internal sealed class EmissionsObjective : IObjective
{
    public void AddTo(ObjectiveTerms terms, Problem problem)
    {
        const double GramsAKg = 1000;
        foreach ((int t, double grams) in problem.Lot.Instance.Co2GramsPerKwh!.Value.Index())
        {
            terms.PerKw[t] += problem.Lot.Horizon.Hours * grams / GramsAKg;
        }

        // The figure is the vehicles' share, so curtailed solar is taken out again.
        foreach (Visit visit in problem.Visits.Where(visit => visit.IsCurtailment))
        {
            terms.Own[visit.Index] = OwnCost.None.Plus(visit, t => -terms.PerKw[visit.First + t] * visit.ChargeKwPerKwh);
        }
    }
}
