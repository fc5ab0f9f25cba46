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
        if (OptionRules.WhyRefused(lot, options) is { } reason)
        {
            faults.Add("degradationModel", reason);
        }

        faults.ThrowIfAny();
        settings ??= new SweepSettings();
        return options.Foresight == Foresight.OnArrival
            ? new OnlineFront(lot, options, settings).Run(token)
            : new SweepRun(lot, options, settings).Run(token);
    }

    /// <summary>Plans the rest of a horizon again, from the schedule that is being followed and what is true now.</summary>
    /// <param name="lot">The instance of that schedule.</param>
    /// <param name="followed">The schedule: a first plan's, or a re-plan's.</param>
    /// <param name="update">What has changed.</param>
    /// <param name="options">They must ask for rainflow with full foresight. Budgets include what the past has spent.</param>
    /// <param name="settings">Threads, progress reports and the like.</param>
    /// <param name="token">Stops the solve, after one last progress report.</param>
    /// <returns>The instance as it is now known, with its solution.</returns>
    /// <exception cref="InvalidInputException">The update contradicts itself, or the options are not valid.</exception>
    public static (Lot Lot, Solution Solution) Replan(
        Lot lot, Schedule followed, Update update, SolveOptions options, SweepSettings? settings = null, CancellationToken token = default)
    {
        Faults faults = new();
        faults.Require(options.DegradationModel == DegradationModel.Rainflow, "degradationModel", "A re-plan needs rainflow.");
        faults.Require(options.Foresight == Foresight.Full, "foresight", "A re-plan needs full: it plans for the vehicles that it knows.");
        faults.Require(followed.Vehicles.Length == lot.Stays.Length, "followed", "This schedule is not one of this instance.");
        faults.ThrowIfAny();
        Replan replan = new(lot, followed, followed.Handover?.Now, update, faults);
        Solution solution = Solve(replan.Lot, options, (settings ?? new SweepSettings()) with { Commitments = replan.Commitments }, token);
        return (replan.Lot, solution with { Front = solution.Front with { Warnings = [.. replan.Warnings, .. solution.Front.Warnings] } });
    }
}
