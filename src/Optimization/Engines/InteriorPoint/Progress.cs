using V2GService.Optimization.Programs;
using static System.FormattableString;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>Where one iterate stands.</summary>
/// <param name="Score">Its exact score.</param>
/// <param name="Bound">What its duals prove.</param>
/// <param name="Complementarity">Σ slack · dual.</param>
/// <param name="DualError">What the dual residuals take off the bound.</param>
/// <param name="Violation">The worst violation of a row, as a multiple of what is tolerated.</param>
internal readonly record struct Iterate(double Score, double Bound, double Complementarity, double DualError, double Violation)
{
    public double Gap => Complementarity + DualError;

    public bool IsFeasible => Violation <= 1;

    public string LogLine(int iteration, StepLength step) =>
        Invariant($"{iteration,3}  score {Score,14:G9}  bound {Bound,14:G9}  complementarity {Complementarity:E1}  ")
        + Invariant($"dual error {DualError:E1}  violation {Violation:E1}  steps {step.Primal:F2} {step.Dual:F2}");
}

/// <summary>Decides when the method stops, and keeps the best point in case it has to stop short.</summary>
internal sealed class Progress(FleetProgram program, Func<Outcome, Iterate, FleetSolution> result)
{
    /// <summary>Violations grow with the vehicles' counts, and taken in full they would hide all other progress.</summary>
    private readonly double _violationWeight = 1.0 / program.Vehicles.Select(vehicle => vehicle.Visit.Count).DefaultIfEmpty(1).Max();

    private double _bestMerit = double.PositiveInfinity;
    private double _keptGap = double.PositiveInfinity;
    private int _stalled;
    private FleetSolution? _kept;

    /// <summary>The solution if the method should stop here; otherwise null.</summary>
    public FleetSolution? CheckTermination(int iteration, Iterate iterate)
    {
        bool hasBrokenDown = _kept?.IsFeasible == true && iterate.Gap > Settings.BreakdownRatio * _keptGap;
        if (hasBrokenDown || !double.IsFinite(iterate.Gap + iterate.Bound + iterate.Violation))
        {
            return _kept ?? FleetSolution.Failure;
        }

        if (iterate.Bound >= program.Cutoff)
        {
            return result(Outcome.CutOff, iterate);
        }

        if (iterate.IsFeasible && iterate.Gap <= program.Tolerance)
        {
            return result(Outcome.Solved, iterate);
        }

        KeepIfBest(iteration, iterate);

        // A start that happens to keep every row would set a mark that no iterate meets until the very end.
        double merit = iteration == 0 ? double.MaxValue : (iterate.Gap / program.Tolerance) + (_violationWeight * iterate.Violation);
        (_bestMerit, _stalled) = merit < Settings.ProgressRatio * _bestMerit ? (merit, 0) : (_bestMerit, _stalled + 1);
        bool isAllButSolved =
            iterate.IsFeasible && iterate.Complementarity <= program.Tolerance && iterate.Gap < Settings.LateGap * program.Tolerance;
        int mostStalled = isAllButSolved ? Settings.MostStalledAtTheEnd : Settings.MostStalledIterations;
        bool givesUp = _stalled >= mostStalled || iteration >= Settings.MostIterations;
        return givesUp ? _kept ?? result(iterate.IsFeasible ? Outcome.Inexact : Outcome.Failed, iterate) : null;
    }

    /// <summary>Near the end rounding can undo progress, and with no interior the duals run away.</summary>
    private void KeepIfBest(int iteration, Iterate iterate)
    {
        bool isLate = iterate.Gap < Settings.LateGap * program.Tolerance
            || (iterate.DualError > iterate.Complementarity && iteration > Settings.LateIteration);
        bool isBetter = iterate.IsFeasible
            ? _kept?.IsFeasible != true || iterate.Gap < _keptGap
            : _kept is null || (!_kept.IsFeasible && iterate.Bound > _kept.Bound);
        if (isLate && isBetter)
        {
            (_kept, _keptGap) = (result(iterate.IsFeasible ? Outcome.Inexact : Outcome.Failed, iterate), iterate.Gap);
        }
    }
}
