using V2GService.Optimization.Online;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization;

/// <summary>Computes the Pareto front of an objective, such as ramping or the bill, against battery degradation.</summary>
public static class ParetoSweep
{
    /// <summary>Solves on the calling thread and on threads of its own, and returns by the time limit.</summary>
    /// <param name="lot">The instance.</param>
    /// <param name="options">Which front to compute.</param>
    /// <param name="settings">Threads, progress reports and the like.</param>
    /// <param name="token">Stops the solve, after one last progress report.</param>
    /// <exception cref="InvalidInputException">The options are not valid, or the instance lacks the objective's data.</exception>
    /// <exception cref="SweepException">Not even the schedule without discharge could be found.</exception>
    public static Solution Solve(Lot lot, SolveOptions options, SweepSettings? settings = null, CancellationToken token = default)
    {
        Faults faults = new();
        OptionRules.Check(options, faults);
        OptionRules.CheckDataFor(options.Objective, lot.Instance, faults);
        faults.ThrowIfAny();
        settings ??= new SweepSettings();
        return options.Foresight == Foresight.OnArrival
            ? new OnlineFront(lot, options, settings).Run(token)
            : new SweepRun(lot, options, settings).Run(token);
    }
}
