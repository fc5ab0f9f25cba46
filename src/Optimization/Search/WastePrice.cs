using V2GService.Optimization.Model;

namespace V2GService.Optimization.Search;

/// <summary>
/// The least price on discharge at which wasting energy does not pay. Where a kW more would lower the objective by −π, burning one
/// kWh of the battery's draws (c − d) kW more and discharges η kWh, for c and d the plug's kW per kWh either way.
/// </summary>
internal static class WastePrice
{
    /// <summary>A price is set this far above what is needed, so that an inexact solution does not burn either.</summary>
    public const double Margin = 1.05;

    /// <summary>By how much a price that proves too low is raised. While energy is burnt, the prices do not tell how far to go.</summary>
    public const double Raise = 1.5;

    /// <summary>The search ends once a price is within this share of what its own solution needs.</summary>
    private const double CloseEnough = 0.85;

    /// <summary>Each is a solve of the floor. Fewer would leave the price higher than it need be.</summary>
    private const int MostSolves = 6;

    /// <summary>
    /// A price that costs the floor next to nothing is lost in the solve's tolerance, and stops no burning. It is raised by this factor,
    /// up to so many times, and those solves come on top.
    /// </summary>
    private const double Leap = 8;

    private const int MostLeaps = 8;

    /// <summary>Burning that wins less than this share of the span is no reason for a price.</summary>
    private const double HarmlessShare = 2e-4;

    /// <summary>The search's solves are this exact, as a share of the span.</summary>
    private const double ToleranceShare = 1e-5;

    /// <summary>A period above this share of full power has no time to spare for the other direction.</summary>
    private const double FullPower = 0.98;

    /// <summary>No price goes below this share of the first one tried, so that idle periods do not burn for nothing.</summary>
    private const double LeastShare = 0.01;

    /// <summary>The price at which a solution would just begin to burn.</summary>
    public static double NeededBy(Problem problem, Draft draft)
    {
        double needed = 0;
        foreach ((Visit visit, double[] changes) in problem.Visits.Zip(draft.Changes).Where(pair => pair.First.CanBurn))
        {
            double[] perKw = draft.Solution.Prices.PerKw(problem, visit);
            double kwPerKwh = (visit.ChargeKwPerKwh - visit.DischargeKwPerKwh) / visit.DischargeEfficiency;
            for (int t = 0; t < changes.Length; t++)
            {
                if (changes[t] < FullPower * visit.MostGain[t] && -changes[t] < FullPower * visit.MostLoss[t])
                {
                    needed = Math.Max(needed, -perKw[t] * kwPerKwh);
                }
            }
        }

        return needed;
    }

    /// <summary>The floor at about the least price at which it does not burn, found from above, where the prices can be trusted.</summary>
    public static Draft FloorWithoutWaste(Problem problem, Ends ends, Draft g2v, Draft unpriced, double finestTolerance)
    {
        double span = g2v.Value - unpriced.Bound;
        double first = Margin * NeededBy(problem, g2v);
        if (unpriced.GainFromBurning <= HarmlessShare * span)
        {
            return unpriced;
        }

        // If G2V has no use for waste but the floor has, the span per kWh discharged gives the scale.
        double price = first > 0 ? first : HarmlessShare * span / Math.Max(unpriced.DischargedKwh, double.Epsilon);
        (double tooLow, Draft? clean, Draft last) = (0, null, unpriced);
        for (int solve = 0, leaps = 0; solve < MostSolves + leaps; solve++)
        {
            last = ends.Floor(price, Math.Max(ToleranceShare * span, finestTolerance));
            bool burns = last.GainFromBurning > HarmlessShare * span;
            (tooLow, clean) = burns ? (price, clean) : (tooLow, last);
            bool leapsOn = clean is null && last.Bound - unpriced.Bound < HarmlessShare * span * Leap && leaps < MostLeaps;
            leaps += leapsOn ? 1 : 0;
            price = clean is null ? price * (leapsOn ? Leap : Raise * Raise)
                : burns ? Math.Sqrt(tooLow * clean.Price)
                : Math.Max(Math.Max(Margin * NeededBy(problem, last), LeastShare * first), Margin * tooLow);
            if (price > CloseEnough * clean?.Price)
            {
                break;
            }
        }

        return clean ?? last;
    }
}
