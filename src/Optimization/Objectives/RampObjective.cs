using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Objectives;

/// <summary>Eq. 1: Σ (y[t] − y[t−1])², in kW².</summary>
internal sealed class RampObjective(double weight = 1) : IObjective
{
    public void AddTo(ObjectiveTerms terms, Problem problem)
    {
        for (int t = 1; t < problem.Periods; t++)
        {
            terms.Squares.Add(new Square(terms.LoadStep(t), weight));
        }
    }
}
