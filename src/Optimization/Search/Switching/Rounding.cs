using V2GService.Optimization.Model;

namespace V2GService.Optimization.Search.Switching;

/// <summary>
/// Makes a convex solution keep the least powers: block coordinate descent on the augmented Lagrangian, in which one vehicle after
/// another gives its best response to all the others. Work is linear in the fleet.
/// </summary>
internal sealed class Rounding
{
    /// <summary>A period within this share of either end of its range tells nothing of what energy is worth.</summary>
    private const double EdgeShare = 0.02;

    private static readonly double FirstStiffness = Lab.Get("STIFF", 0.25);
    private static readonly double StiffnessGrowth = Lab.Get("GROW", 3);
    private static readonly int FirstPasses = (int)Lab.Get("PASSES", 1);
    private const int SoftAttempts = 4;
    private const int HardAttempts = 2;

    private readonly ModeProblem _modes;
    private readonly Visit[] _visits;
    private readonly BestResponse _response;
    private readonly double[][] _worths;

    public Rounding(ModeProblem modes, Guide guide, double stiffness)
    {
        (_modes, _visits, _response) = (modes, modes.Problem.Visits, new BestResponse(modes));
        (Changes, Lagrangian) = ([.. guide.Changes], new AugmentedLagrangian(modes, guide, stiffness));
        _worths = [.. _visits.Zip(guide.Changes, (visit, changes) => Worths(visit, changes, guide.Prices.PerKw(modes.Problem, visit)))];
    }

    /// <summary>By visit, its last response, or else its part of the guide.</summary>
    public double[][] Changes { get; }

    public AugmentedLagrangian Lagrangian { get; }

    /// <summary>
    /// Roundings of a convex solution, each with dearer limits than the one before. The last ones keep every limit and the budget as
    /// they are, if need be at the cost of a promise.
    /// </summary>
    public static IEnumerable<double[][]> Attempts(
        ModeProblem modes, Guide guide, Random random, CancellationToken token, double? stiffness = null)
    {
        Rounding rounding = new(modes, guide, stiffness ?? FirstStiffness);
        int[] order = [.. Enumerable.Range(0, modes.Problem.Visits.Length)];
        random.Shuffle(order);
        for (int pass = 1; pass < FirstPasses; pass++)
        {
            rounding.Pass(order, token);
        }

        for (int attempt = 0; attempt < SoftAttempts + HardAttempts; attempt++)
        {
            if (attempt == SoftAttempts)
            {
                rounding.Lagrangian.Harden();
            }

            rounding.Pass(order, token);
            
            yield return [.. rounding.Changes];
            rounding.Lagrangian.Tighten(StiffnessGrowth);
        }
    }

    /// <summary>These visits respond, in this order.</summary>
    public void Pass(IEnumerable<int> order, CancellationToken token)
    {
        foreach (int i in order)
        {
            token.ThrowIfCancellationRequested();
            Visit visit = _visits[i];
            VehicleCosts costs = Lagrangian.CostsFor(visit, Changes[i]);
            double[]? found = _modes.MayDischarge(visit) ? _response.Find(visit, Changes[i], costs, _worths[i], discharges: true) : null;
            found ??= _response.Find(visit, Changes[i], costs, _worths[i], discharges: false) ?? new double[visit.Periods];
            Lagrangian.Replace(visit, Changes[i], found);
            Changes[i] = found;
        }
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
