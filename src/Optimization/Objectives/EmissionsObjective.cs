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
    }
}
