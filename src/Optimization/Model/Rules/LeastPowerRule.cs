using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Model.Rules;

/// <summary>A period's power is 0, or at least v times the charger's least.</summary>
internal static class LeastPowerRule
{
    /// <summary>
    /// A need is eased by this much, a quarter of what the check allows. Otherwise the rounding that an earlier plan has left of it
    /// would call for a whole period at the least power.
    /// </summary>
    private const double EasedKwh = ScheduleCheck.Tolerance / 4;

    public static void Apply(Outset outset, Envelope envelope)
    {
        Stay stay = outset.Stay;
        for (int t = 0; t < outset.Periods; t++)
        {
            envelope.LeastGain[t] = envelope.MostGain[t] > 0 ? envelope.MostGain[t] * stay.LeastChargeKw / stay.ChargeKw : 0;
            envelope.LeastLoss[t] = envelope.MostLoss[t] > 0 ? envelope.MostLoss[t] * stay.LeastDischargeKw / stay.DischargeKw : 0;
            envelope.Floor[t + 1] = Eased(outset, envelope.Floor[t + 1]);
        }
    }

    public static double Eased(Outset outset, double needKwh) =>
        outset.Stay.LeastChargeKw > 0 && needKwh > 0 ? Math.Max(0, needKwh - EasedKwh) : needKwh;

    /// <summary>The least total charge from a promise up that whole periods can add; the promise itself if there is none.</summary>
    public static double FirstReachable(Outset outset, Envelope envelope, double promiseKwh)
    {
        Stay stay = outset.Stay;
        double stepKwh = stay.LeastChargeKw * stay.Hours * stay.ChargeEfficiency;
        if (promiseKwh <= 0 || stepKwh == 0)
        {
            return promiseKwh;
        }

        IntervalSet totals = new(0, 0);
        foreach (double most in envelope.MostGain.Where(most => most > 0).TakeWhile(_ => !totals.Contains(promiseKwh)))
        {
            double least = most * stay.LeastChargeKw / stay.ChargeKw;
            totals = totals.Union(totals.Map(low => low + least, high => high + most)).Within(0, promiseKwh + stepKwh);
        }

        return totals.FirstFrom(promiseKwh) ?? promiseKwh;
    }
}
