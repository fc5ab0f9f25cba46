using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Objectives;

/// <summary>Σ (y − targetKw)², in kW².</summary>
internal sealed class TrackingObjective : IObjective
{
    public void AddTo(ObjectiveTerms terms, Problem problem)
    {
        foreach ((int t, double targetKw) in problem.Lot.Instance.TargetKw!.Value.Index())
        {
            terms.Squares.Add(new Square(terms.MeanLoad(t, t + 1, less: targetKw), 1));
        }
    }
}
