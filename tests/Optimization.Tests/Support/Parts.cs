using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Objectives;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Sweep.Settlement;

namespace V2GService.Optimization.Tests;

/// <summary>The optimiser's inner parts for an instance, for tests that call them directly.</summary>
internal static class Parts
{
    public static ProgramSolver Solver { get; } = new(Engine.InteriorPoint, 1, warning => Assert.Fail(warning.Message), default);

    public static Problem ProblemOf(Instance instance) =>
        NeedSettlement.Settle(new Problem(Lot.From(instance), null, default), null, Solver, allFits: false);

    public static ObjectiveTerms RampOf(Problem problem) => IObjective.TermsOf(Objective.Ramp, problem);
}
