using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Methods.Rainflow;

/// <summary>
/// Which periods discharge, for a price at which wasting energy pays. Once that is fixed, power is linear in energy, and energy can be
/// wasted only as chargers could waste it: by turns.
/// </summary>
internal static class Signs
{
    /// <summary>A flow below this share of a step is idle.</summary>
    private const double IdleShare = 0.02;

    /// <summary>The chance that an idle period changes its sign.</summary>
    private const double FlipChance = 0.75;

    public static EnergyPath Path(Visit visit, bool[] discharging) => new(visit, Steps(visit, discharging), wears: true);

    /// <summary>The sign of each period's net change.</summary>
    public static bool[][] Of(Problem problem, IReadOnlyList<double[]> changes) =>
        [.. problem.Visits.Zip(changes, (visit, steps) => Feasible(visit, Array.ConvertAll(steps, step => step < 0)))];

    /// <summary>The same, but an idle period gets the other sign than it had: its solution stays feasible, and may now improve.</summary>
    public static bool[][] FlipIdle(Problem problem, bool[][] signs, IReadOnlyList<double[]> changes, Random random) =>
        [.. problem.Visits.Select((visit, i) =>
        {
            bool Flips(int t) => Math.Abs(changes[i][t]) < IdleShare * visit.StepKwh && random.NextDouble() < FlipChance;

            return Feasible(visit, [.. signs[i].Select((discharging, t) => discharging ^ Flips(t))]);
        })];

    /// <summary>
    /// Where the relaxation does both at once, vehicles take turns: a period discharges when its share of discharging,
    /// carried over from the vehicles before, adds up to one. The fleet then does what each vehicle could not.
    /// </summary>
    public static bool[][] Alternating(Problem problem, IPath[] paths, FleetSolution solution, Random random)
    {
        double[] carried = [.. Enumerable.Range(0, problem.Periods).Select(_ => random.NextDouble() - 0.5)];
        return [.. problem.Visits.Select((visit, i) =>
        {
            (bool[] net, bool[] signs) = (new bool[visit.Periods], new bool[visit.Periods]);
            double own = 0;
            for (int t = 0; t < visit.Periods; t++)
            {
                (double gain, double loss) = paths[i].Flows(solution.Vehicles[i].Values, t);
                signs[t] = net[t] = loss > gain;
                if (Math.Min(gain, loss) > IdleShare * visit.StepKwh)
                {
                    double share = loss / (gain + loss);
                    signs[t] = share + ((own + carried[visit.First + t]) / 2) > 0.5;
                    own += share - (signs[t] ? 1 : 0);
                    carried[visit.First + t] += share - (signs[t] ? 1 : 0);
                }
            }

            return EnergyChain.Exists(Steps(visit, signs)) ? signs : Feasible(visit, net);
        })];
    }

    private static bool[] Feasible(Visit visit, bool[] discharging) =>
        visit.CanDischarge && EnergyChain.Exists(Steps(visit, discharging)) ? discharging : new bool[visit.Periods];

    private static ChainStep[] Steps(Visit visit, bool[] discharging) =>
        EnergyChain.StepsOf(visit, t => discharging[t] ? (-visit.MostLoss[t], 0) : (0, visit.MostGain[t]));
}
