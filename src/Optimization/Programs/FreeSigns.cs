using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>Eqs. 2–7 for the whole fleet, free to charge or discharge in every period. Exact without losses; with them, a relaxation.</summary>
internal sealed class FreeSigns
{
    private readonly EnergyPath?[] _paths;

    public FreeSigns(Problem problem)
    {
        _paths = Array.ConvertAll(problem.Visits, visit =>
            !visit.CanDischarge ? EnergyPath.ChargingOnly(visit)
            : problem.HasLosses && visit.MostGain[0] > 0 ? null
            : EnergyPath.Free(visit));
        Programs = [.. problem.Visits.Zip(_paths, (visit, path) => path?.Program ?? TwoFlowPath.Program(visit))];
    }

    public VehicleProgram[] Programs { get; }

    /// <summary>By visit and period, the net change of the battery's energy.</summary>
    public double[][] Changes(FleetSolution solution) =>
        [.. Programs.Select((_, i) => Flows(solution, i).Select(flow => flow.Gain - flow.Loss).ToArray())];

    /// <summary>By period, what one visit's battery gains and what it loses.</summary>
    public IEnumerable<(double Gain, double Loss)> Flows(FleetSolution solution, int visit) =>
        _paths[visit]?.Changes(solution.Vehicles[visit].Values).Select(change => (Math.Max(change, 0), Math.Max(-change, 0)))
        ?? Enumerable.Range(0, Programs[visit].Visit.Periods).Select(t => TwoFlowPath.Flows(solution.Vehicles[visit].Values, t));
}
