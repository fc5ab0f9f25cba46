using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Search.Switching;

/// <summary>
/// Makes a convex solution keep the least powers: block coordinate descent on the augmented Lagrangian, in which one vehicle after
/// another gives its best response to all the others. Work is linear in the fleet.
/// </summary>
internal sealed class Rounding
{
    /// <summary>A period within this share of either end of its range tells nothing of what energy is worth.</summary>
    private const double EdgeShare = 0.02;

    /// <summary>Stiffer roundings flicker to cancel errors that the polish would have made up for nothing; softer ones stray.</summary>
    private const double UsualStiffness = 0.25;

    // Limits that a rounding passes are made this much stiffer for the next, so many times, and then hard.
    private const double StiffnessGrowth = 3;
    private const int SoftAttempts = 4;
    private const int HardAttempts = 2;

    /// <summary>A thread rounds a part of the fleet on its own if that has at least so many vehicles to cancel its errors.</summary>
    private const int LeastVehiclesPerThread = 40;

    private readonly ModeProblem _modes;
    private readonly Visit[] _visits;
    private readonly Guide _guide;
    private readonly BestResponse _response;
    private readonly AugmentedLagrangian _lagrangian;

    public Rounding(ModeProblem modes, Guide guide, double stiffness)
    {
        (_modes, _visits, _guide, _response) = (modes, modes.Problem.Visits, guide, new BestResponse(modes));
        (Changes, _lagrangian) = ([.. guide.Changes], new AugmentedLagrangian(modes, guide, stiffness));
    }

    /// <summary>By visit, its last response, or else its part of the guide.</summary>
    public double[][] Changes { get; }

    /// <summary>
    /// Roundings of a convex solution, each with dearer limits than the one before. The last ones keep every limit and the budget as
    /// they are, if need be at the cost of a promise.
    /// </summary>
    public static IEnumerable<double[][]> Attempts(
        ModeProblem modes, Guide guide, Random random, ProgramSolver solver, double? stiffness = null)
    {
        Rounding Fresh() => new(modes, guide, stiffness ?? UsualStiffness);
        int[] order = [.. Enumerable.Range(0, modes.Problem.Visits.Length)];
        random.Shuffle(order);
        Rounding whole = Fresh();
        int threads = Math.Clamp(order.Length / LeastVehiclesPerThread, 1, solver.Threads);
        int[][] shares = [.. order.Chunk((order.Length + threads - 1) / threads)];
        Rounding[] parts = [whole, .. shares.Skip(1).Select(_ => Fresh())];
        WorkerThreads.For(parts.Length, threads, k => parts[k].Pass(shares[k], solver.Token));
        foreach ((Rounding part, int[] share) in parts.Zip(shares).Skip(1))
        {
            Array.ForEach(share, i => whole.Take(i, part.Changes[i]));
        }

        yield return [.. whole.Changes];
        for (int attempt = 1; attempt < SoftAttempts + HardAttempts; attempt++)
        {
            whole._lagrangian.Tighten(StiffnessGrowth, isHard: attempt >= SoftAttempts);
            whole.Pass(order, solver.Token);
            yield return [.. whole.Changes];
        }
    }

    /// <summary>These visits respond, in this order.</summary>
    public void Pass(IEnumerable<int> order, CancellationToken token)
    {
        foreach (int i in order)
        {
            token.ThrowIfCancellationRequested();
            Visit visit = _visits[i];
            VehicleCosts costs = _lagrangian.CostsFor(visit, Changes[i]);
            double[] worths = Worths(visit, _guide.Changes[i], _guide.Prices.PerKw(_modes.Problem, visit));
            worths = [.. worths.Zip(costs.Periods, (worth, period) => worth + period.PerKwh)];
            double[]? found = _modes.MayDischarge(visit) ? _response.Find(visit, Changes[i], costs, worths, discharges: true) : null;
            Take(i, found ?? _response.Find(visit, Changes[i], costs, worths, discharges: false) ?? new double[visit.Periods]);
        }
    }

    private void Take(int i, double[] changes)
    {
        _lagrangian.Replace(_visits[i], Changes[i], changes);
        Changes[i] = changes;
    }

    /// <summary>
    /// At a convex optimum, energy is worth what it costs in a period that charges at neither end of its range. Each period takes
    /// the next such one, or else the last; with none at all, the dearest that charges.
    /// </summary>
    private static double[] Worths(Visit visit, double[] changes, double[] perKw)
    {
        int[] charging = [.. Enumerable.Range(0, changes.Length).Where(t => changes[t] > EdgeShare * visit.MostGain[t])];
        bool IsInside(int t) => changes[t] > EdgeShare * visit.MostGain[t] && changes[t] < (1 - EdgeShare) * visit.MostGain[t];
        double price = Array.FindLastIndex(charging, IsInside) is >= 0 and int last
            ? perKw[charging[last]]
            : charging.Select(t => perKw[t]).DefaultIfEmpty().Max();
        double[] worths = new double[changes.Length];
        for (int t = changes.Length - 1; t >= 0; t--)
        {
            worths[t] = price * visit.ChargeKwPerKwh;
            price = IsInside(t) ? perKw[t] : price;
        }

        return worths;
    }
}
