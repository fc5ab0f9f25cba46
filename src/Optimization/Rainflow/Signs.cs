using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Rainflow;

/// <summary>With losses, which periods discharge. Once that is fixed, power is linear in energy and no energy can be burnt.</summary>
internal static class Signs
{
    public static EnergyPath Path(Visit visit, bool[] discharging) => new(visit, Least(visit, discharging), Most(visit, discharging));

    /// <summary>The sign of each period's net change.</summary>
    public static bool[][] Of(Problem problem, IReadOnlyList<double[]> changes) =>
        [.. problem.Visits.Zip(changes, (visit, steps) => Feasible(visit, Array.ConvertAll(steps, step => step < 0)))];

    /// <summary>The same, but an idle period gets the other sign than it had: its solution stays feasible, and may now improve.</summary>
    public static bool[][] FlipIdle(Problem problem, bool[][] signs, IReadOnlyList<double[]> changes, Random random) =>
        [.. problem.Visits.Select((visit, i) => Feasible(
            visit, [.. signs[i].Select((discharging, t) => discharging ^ (Math.Abs(changes[i][t]) < 0.01 * visit.StepKwh && random.Next(4) > 0))]))];

    /// <summary>
    /// Where the relaxation does both at once, vehicles take turns: a period discharges when its share of discharging,
    /// carried over from the vehicles before, adds up to one. The fleet then does what each vehicle could not.
    /// </summary>
    public static bool[][] Alternating(Problem problem, FreeSigns fleet, FleetSolution solution, Random random)
    {
        double[] carried = [.. Enumerable.Range(0, problem.Periods).Select(_ => random.NextDouble() - 0.5)];
        return [.. problem.Visits.Select((visit, i) =>
        {
            (double Gain, double Loss)[] flows = [.. fleet.Flows(solution, i)];
            bool[] net = Array.ConvertAll(flows, flow => flow.Loss > flow.Gain), signs = [.. net];
            double own = 0;
            for (int t = 0; t < flows.Length; t++)
            {
                if (Math.Min(flows[t].Gain, flows[t].Loss) > 0.02 * visit.StepKwh)
                {
                    double share = flows[t].Loss / (flows[t].Gain + flows[t].Loss);
                    signs[t] = share + ((own + carried[visit.First + t]) / 2) > 0.5;
                    own += share - (signs[t] ? 1 : 0);
                    carried[visit.First + t] += share - (signs[t] ? 1 : 0);
                }
            }

            return Exists(visit, signs) ? signs : Feasible(visit, net);
        })];
    }

    private static bool[] Feasible(Visit visit, bool[] discharging) => visit.CanDischarge && Exists(visit, discharging) ? discharging : new bool[visit.Periods];

    private static bool Exists(Visit visit, bool[] discharging) => EnergyPath.Exists(visit, Least(visit, discharging), Most(visit, discharging));

    private static double[] Least(Visit visit, bool[] discharging) => [.. visit.MostLoss.Select((loss, t) => discharging[t] ? -loss : 0)];

    private static double[] Most(Visit visit, bool[] discharging) => [.. visit.MostGain.Select((gain, t) => discharging[t] ? 0 : gain)];
}
