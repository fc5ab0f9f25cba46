using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Objectives;

/// <summary>The largest net load, in kW.</summary>
internal sealed class PeakObjective : IObjective
{
    public void AddTo(ObjectiveTerms terms, Problem problem) =>
        terms.AddMaximum(1, [.. Enumerable.Range(0, problem.Periods).Select(t => terms.MeanLoad(t, t + 1))]);
}
