using V2GService.Optimization.Engines.Simplex;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Search.Switching;

/// <summary>Where no rounding keeps every trip and promise: the search for the modes that miss the least, with no discharge.</summary>
internal static class Needs
{
    /// <summary>A kWh that a trip lacks counts as so many of a promise, since trips come first.</summary>
    private const double TripWeight = 4;

    /// <summary>
    /// What the convex settlement could not grant counts nearly as much, so that room which one vehicle cannot use goes to another.
    /// </summary>
    private const double UngrantedWeight = 0.9;

    /// <summary>Less than this is the rounding of the programs that settled the promises.</summary>
    private const double RoundingKwh = 1e-6;

    /// <summary>The MILP's tolerance, as a share of one period's energy. It lies far below any shortfall that is reported.</summary>
    private const double ToleranceShare = 1e-4;

    /// <summary>Limits on nodes, so that the answer hardly depends on the machine: for the whole lot, and for a part.</summary>
    private const int WholeLotNodes = 500;

    /// <summary>A part is one of many tries, so it gets a tenth of that.</summary>
    private const int PartNodes = 50;

    /// <summary>The vehicle periods that may switch in a part.</summary>
    private const int SwitchingPeriods = 80;

    /// <summary>The search ends after so many parts in a row that bring nothing.</summary>
    private const int MostFruitless = 12;

    /// <summary>What a kWh costs that is missing at an edge.</summary>
    public static double Weight(Visit visit, int edge)
    {
        bool isForTrip = edge < visit.Periods && visit.Initial.DrivenKwh(visit.Periods) > visit.Initial.DrivenKwh(edge - 1);
        return visit.Initial.Urgency.Weight * (isForTrip ? TripWeight * visit.Initial.Urgency.HighestWeight : 1);
    }

    /// <summary>What a kWh costs that is promised, but was not granted.</summary>
    public static double WeightOfUngranted(Visit visit) => UngrantedWeight * visit.Initial.Urgency.Weight;

    /// <summary>The energy at the end that a visit's whole promise would take, as far as it can hold that.</summary>
    public static double Wanted(Visit visit) => Math.Min(visit.Initial.ChargeFor(visit.Initial.Stay.PromisedKwh), visit.High[^1]);

    /// <summary>The weighted energy that a visit's changes leave missing of what it was granted, and of its whole promise.</summary>
    private static (double Granted, double Whole) Missing(Visit visit, double[] changes)
    {
        (double energy, double missing) = (0, 0);
        for (int edge = 1; edge <= changes.Length; edge++)
        {
            energy += changes[edge - 1];
            if (Math.Min(visit.Rules.Floor[edge], visit.High[edge]) - energy is > RoundingKwh and double lacking)
            {
                (energy, missing) = (energy + lacking, missing + (Weight(visit, edge) * lacking));
            }
        }

        return (missing, missing + (WeightOfUngranted(visit) * Math.Max(0, Wanted(visit) - energy)));
    }

    /// <summary>Improves on changes that keep the limits and the least powers.</summary>
    public static double[][] MissLeast(ModeProblem modes, double[][] changes, Deadline deadline, CancellationToken token)
    {
        Problem problem = modes.Problem;
        double tolerance = ToleranceShare * problem.Visits.Max(visit => visit.StepKwh);
        (double Granted, double Whole)[] missing = [.. problem.Visits.Zip(changes, Missing)];
        Random random = new(1);
        bool tryWhole = problem.VehiclePeriods <= 2 * Neighbourhood.MostVehiclePeriods;
        for (int fruitless = 0; fruitless < MostFruitless && !deadline.HasPassed; fruitless++, tryWhole = false)
        {
            int[] lacking = [.. Enumerable.Range(0, missing.Length).Where(i => missing[i].Granted > 0)];
            if (lacking.Length == 0)
            {
                break;
            }

            Neighbourhood? part = tryWhole
                ? Neighbourhood.WholeLot(problem)
                : Neighbourhood.Around(problem, lacking[random.Next(lacking.Length)], SwitchingPeriods, random);
            if (part is null)
            {
                continue;
            }

            NeighbourhoodMilp milp = new(modes, changes, part, Aim.Needs, tolerance, token);
            (LinearResult result, double[][]? found) = milp.Solve(tryWhole ? WholeLotNodes : PartNodes, deadline.Left, isLean: !tryWhole);
            (double Granted, double Whole)[] left = found is null ? missing : [.. problem.Visits.Zip(found, Missing)];
            double won = missing.Sum(each => each.Whole) - left.Sum(each => each.Whole);
            bool keepsAll = Array.TrueForAll(left, each => each.Granted == 0);
            fruitless = won > tolerance ? -1 : fruitless;
            (changes, missing) = won > 0 || keepsAll ? (found!, left) : (changes, missing);
            if (tryWhole && result.Status == LinearStatus.Optimal)
            {
                break;
            }
        }

        return changes;
    }
}
