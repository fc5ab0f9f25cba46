using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Search.Finishing;

/// <summary>A run of a draft's periods in one direction, and the energy that it moves.</summary>
internal readonly record struct Phase(int From, int End, double Kwh);

/// <summary>How one attempt at rounding leans.</summary>
/// <param name="Comfort">Periods are chosen as if the least power were this many times as high, so that a solve can lower them too.</param>
/// <param name="StartCost">What a start costs, in squares of a period's least energy.</param>
/// <param name="ReservesAll">
/// Whether a vehicle reserves all of its power on the limits, or only its least and leaves the rest to the solve.
/// </param>
/// <param name="Tilt">The most by which the two ends of a stay are made to differ in appeal, as a share of the least power.</param>
internal readonly record struct RoundingStyle(double Comfort, double StartCost, bool ReservesAll, double Tilt = 0);

/// <summary>
/// Rounds one vehicle's draft to its least powers. It keeps the draft's phases of charge and discharge, gathers each into a few runs,
/// and then follows those as far as the band and the promise allow, which an exact backward pass tells.
/// </summary>
/// <param name="visit">The vehicle.</param>
/// <param name="draft">Its changes in the draft.</param>
/// <param name="aheadKw">By period, how much more the rest of the fleet now draws than in the draft.</param>
/// <param name="spare">By period, what the limits leave it to gain and to lose.</param>
/// <param name="style">How to lean.</param>
/// <param name="hasWindows">Whether the rules on windows hold.</param>
internal sealed class VehicleRounding(
    Visit visit, double[] draft, double[] aheadKw, (double[] Gain, double[] Loss) spare, RoundingStyle style, bool hasWindows)
{
    /// <summary>A draft's flow below this share of full power has no direction.</summary>
    private const double IdleShare = 1e-3;

    /// <summary>A phase that wants less than this share of one period's least energy is left out, if the promise allows.</summary>
    private const double LeastPhase = 0.5;

    // A vehicle with more than the usual number of starts tries again, a few times, with starts that cost this many times as much.
    private const double StartCostRaise = 4;
    private const int MostRaises = 3;

    public static double LeastLoss(Visit visit, int t) => Math.Max(visit.Rules.LeastLoss[t], FlowPlan.TrickleShare * visit.MostLoss[t]);

    public static List<Phase> Discharges(Visit visit, double[] draft)
    {
        List<Phase> phases = [];
        bool open = false;
        for (int t = 0; t < draft.Length; t++)
        {
            if (-draft[t] > IdleShare * visit.MostLoss[t])
            {
                Phase before = open ? phases[^1] : new Phase(t, t, 0);
                phases.RemoveRange(phases.Count - (open ? 1 : 0), open ? 1 : 0);
                phases.Add(new Phase(before.From, t + 1, before.Kwh - draft[t]));
                open = true;
            }

            open &= draft[t] <= Math.Min(IdleShare * visit.MostGain[t], visit.ResumeGain / 2);
        }

        return phases;
    }

    /// <summary>Changes that keep the vehicle's own rules and discharge only in these phases, or null if there are none.</summary>
    public double[]? Round(IReadOnlyList<Phase> discharges)
    {
        double[]? fewest = null;
        for (int raise = 0; raise <= MostRaises; raise++)
        {
            double[]? changes = Round(discharges, style.StartCost * Math.Pow(StartCostRaise, raise));
            fewest = changes is not null && !(Starts(fewest) <= Starts(changes)) ? changes : fewest;
            if (!(Starts(fewest) > Reversals.Usual(visit)))
            {
                break;
            }
        }

        return fewest;
    }

    /// <summary>For a vehicle that cannot be served in full: it charges whenever it can, until it has what it needs.</summary>
    public double[] AsMuchAsFits()
    {
        double[] changes = new double[visit.Periods];
        double energy = 0;
        for (int t = 0; t < changes.Length; t++)
        {
            // It never discharges, so what it takes now must fit under every later ceiling.
            double highest = Math.Min(visit.Rules.MostAfter(t, energy), visit.High[(t + 1)..].Min());
            double fits = Math.Min(highest - energy, spare.Gain[t]);
            double wanted = Math.Max(visit.Low[^1] - energy, Least(t, 1));
            changes[t] = energy < visit.Low[^1] && fits > 0 && fits >= Least(t, 1) ? Math.Min(fits, wanted) : 0;

            // What a trip lacks is not taken.
            energy = Math.Max(energy + changes[t], t + 1 < changes.Length ? visit.Rules.Floor[t + 1] : 0);
        }

        return changes;
    }

    private static int? Starts(double[]? changes) => changes?.Where((change, t) => change != 0 && (t == 0 || changes[t - 1] == 0)).Count();

    private double[]? Round(IReadOnlyList<Phase> discharges, double startCost)
    {
        int[] signs = [.. Enumerable.Repeat(1, visit.Periods)];
        double[] proposal = new double[visit.Periods];
        int from = 0;
        foreach (Phase discharge in discharges.Append(new Phase(visit.Periods, visit.Periods, 0)))
        {
            double behind = draft[..discharge.From].Sum() - proposal.Sum();
            bool partsWindows = hasWindows && from > 0 && discharge.From < visit.Periods;
            Phase charge = new(from, discharge.From, partsWindows ? Math.Max(behind, visit.ResumeGain) : behind);
            Propose(charge, 1, partsWindows, startCost, proposal);
            Propose(discharge, -1, isNeeded: true, startCost, proposal);
            signs.AsSpan(discharge.From..discharge.End).Fill(-1);
            from = discharge.End;
        }

        return Follow(proposal, signs);
    }

    private double Least(int t, int sign) => sign > 0 ? visit.Rules.LeastGain[t] : LeastLoss(visit, t);

    private double Most(int t, int sign)
    {
        (double own, double left) = sign > 0 ? (visit.MostGain[t], spare.Gain[t]) : (visit.MostLoss[t], spare.Loss[t]);
        return left < Least(t, sign) - IntervalSet.Rounding ? 0 : Math.Min(own, Math.Max(left, Least(t, sign)));
    }

    private void Propose(Phase phase, int sign, bool isNeeded, double startCost, double[] proposal)
    {
        int[] periods = [.. Enumerable.Range(phase.From, phase.End - phase.From)];
        double step = periods.Select(t => Least(t, sign)).DefaultIfEmpty().Max();
        if (step == 0)
        {
            Array.ForEach(periods, t => proposal[t] = sign * Math.Max(0, sign * draft[t]));
            return;
        }

        double[] most = Array.ConvertAll(periods, t => Most(t, sign));
        if ((isNeeded || phase.Kwh >= LeastPhase * step) && most.Max() > 0)
        {
            double kwPerKwh = sign > 0 ? visit.ChargeKwPerKwh : visit.DischargeKwPerKwh;
            double[] wanted = Array.ConvertAll(periods, t => sign * (visit.PowerKw(draft[t]) - aheadKw[t]) / kwPerKwh);
            double[] least = [.. periods.Select((t, i) => Math.Min(style.Comfort * Least(t, sign), (Least(t, sign) + most[i]) / 2))];
            double[] amounts = new RunChooser(wanted, least, most, startCost * step * step).Amounts(phase.Kwh);

            // Comfort gives way to the energy.
            double scale = Math.Min(1, phase.Kwh / amounts.Sum());
            foreach ((int t, double amount) in periods.Zip(amounts))
            {
                proposal[t] = amount > 0 ? sign * Math.Max(scale * amount, Least(t, sign)) : 0;
            }
        }
    }

    /// <summary>By edge, the energies from which the stay can still be finished.</summary>
    private IntervalSet[] Finishable(int[] signs)
    {
        var sets = new IntervalSet[visit.Periods + 1];
        sets[^1] = new IntervalSet(visit.Low[^1], visit.High[^1]);
        foreach (int t in Enumerable.Range(0, visit.Periods).Reverse())
        {
            (double least, double most) = (Least(t, signs[t]), Most(t, signs[t]));
            IntervalSet after = sets[t + 1];
            IntervalSet ifOn = most == 0 ? after
                : signs[t] > 0 ? after.Map(low => Math.Max(low - most, visit.Rules.LeastBefore(t, low)), high => high - least)
                : after.Map(low => low + least, high => high + most);
            sets[t] = after.Union(ifOn).Within(visit.Low[t], visit.High[t]);
        }

        return sets;
    }

    private double[]? Follow(double[] proposal, int[] signs)
    {
        IntervalSet[] finishable = Finishable(signs);
        double[] changes = new double[visit.Periods];
        (double energy, double proposed) = (0, 0);
        for (int t = 0; t < changes.Length; t++)
        {
            proposed += proposal[t];
            (double least, double most) = (Least(t, signs[t]), Most(t, signs[t]));
            double? off = finishable[t + 1].Nearest(energy, energy, energy);
            double highest = Math.Min(energy + most, visit.Rules.MostAfter(t, energy));
            double? on = most == 0 ? null
                : signs[t] > 0 ? finishable[t + 1].Nearest(proposed, energy + least, highest)
                : finishable[t + 1].Nearest(energy + proposal[t], energy - most, energy - least);
            if ((on ?? off) is null)
            {
                return null;
            }

            changes[t] = on is not null && (proposal[t] != 0 || off is null) ? on.Value - energy : 0;
            energy += changes[t];
        }

        return changes;
    }
}
