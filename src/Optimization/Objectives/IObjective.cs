using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Objectives;

/// <summary>
/// What is set against degradation. It writes itself as terms, and those give its value, its gradient and curvature, its own
/// variables and rows, and its part of every bound. Nothing else in the optimiser knows one objective from another.
/// </summary>
internal interface IObjective
{
    void AddTo(ObjectiveTerms terms, Problem problem);

    static ObjectiveTerms TermsOf(Objective objective, Problem problem, DegradationModel model = DegradationModel.Rainflow)
    {
        IObjective chosen = objective switch
        {
            Objective.Ramp => new RampObjective(),
            Objective.Cost => new CostObjective(),
            Objective.TotalCost => new CostObjective(pricesWear: true),
            Objective.Peak => new PeakObjective(),
            Objective.Emissions => new EmissionsObjective(),
            Objective.Tracking => new TrackingObjective(),
            _ => throw new ArgumentOutOfRangeException(nameof(objective)),
        };
        ObjectiveTerms terms = new(problem, model);
        chosen.AddTo(terms, problem);
        return terms;
    }
}
