using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Model.Rules;

/// <summary>A period's power is 0, or at least v times the charger's least.</summary>
internal static class LeastPowerRule
{
    /// <summary>
    /// A need that whole periods miss by no more than this, half of what the check allows, counts as met. Otherwise the rounding that
    /// an earlier plan has left would call for one more period at the least power.
    /// </summary>
    private const double RoundingKwh = ScheduleCheck.Tolerance / 2;

    public static void Apply(InitialState initial, Envelope envelope)
    {
        Stay stay = initial.Stay;
        for (int t = 0; t < initial.Periods; t++)
        {
            envelope.LeastGain[t] = envelope.MostGain[t] > 0 ? envelope.MostGain[t] * stay.LeastChargeKw / stay.ChargeKw : 0;
            envelope.LeastLoss[t] = envelope.MostLoss[t] > 0 ? envelope.MostLoss[t] * stay.LeastDischargeKw / stay.DischargeKw : 0;
            bool isRounding = envelope.Floor[t + 1] > 0 && envelope.Floor[t + 1] <= initial.Count * RoundingKwh;
            envelope.Floor[t + 1] = stay.LeastChargeKw > 0 && isRounding ? 0 : envelope.Floor[t + 1];
        }
    }

    /// <summary>The least total charge that meets a need and that whole periods can add; the need itself if there is none.</summary>
    public static double FirstReachable(InitialState initial, Envelope envelope, double needKwh)
    {
        Stay stay = initial.Stay;
        double stepKwh = stay.LeastChargeKw * stay.Hours * stay.ChargeEfficiency;
        if (needKwh <= 0 || stepKwh == 0)
        {
            return needKwh;
        }

        IntervalSet totals = new(0, 0);
        foreach (double most in envelope.MostGain.Where(most => most > 0).TakeWhile(_ => !totals.Contains(needKwh)))
        {
            double least = most * stay.LeastChargeKw / stay.ChargeKw;
            totals = totals.Union(totals.Map(low => low + least, high => high + most)).Within(0, needKwh + stepKwh);
        }

        return totals.LastUpTo(needKwh) is double below && needKwh - below <= initial.Count * RoundingKwh
            ? below
            : totals.FirstFrom(needKwh) ?? needKwh;
    }
}
