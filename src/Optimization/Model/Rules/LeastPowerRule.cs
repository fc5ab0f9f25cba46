using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Model.Rules;

/// <summary>A period's power is 0, or at least v times the charger's least.</summary>
internal static class LeastPowerRule
{
    public static void Apply(Outset outset, Envelope envelope)
    {
        Stay stay = outset.Stay;
        for (int t = 0; t < outset.Periods; t++)
        {
            envelope.LeastGain[t] = envelope.MostGain[t] > 0 ? envelope.MostGain[t] * stay.LeastChargeKw / stay.ChargeKw : 0;
            envelope.LeastLoss[t] = envelope.MostLoss[t] > 0 ? envelope.MostLoss[t] * stay.LeastDischargeKw / stay.DischargeKw : 0;
        }
    }

    /// <summary>
    /// The least total charge from a promise up that whole periods can add. It is above the cap only where the promise needs that.
    /// </summary>
    public static double FirstReachable(Outset outset, Envelope envelope, double promiseKwh, double capKwh)
    {
        Stay stay = outset.Stay;
        double stepKwh = stay.LeastChargeKw * stay.Hours * stay.ChargeEfficiency;
        if (promiseKwh <= 0 || capKwh - promiseKwh >= stepKwh)
        {
            return promiseKwh;
        }

        IntervalSet totals = new(0, 0);
        foreach (double most in envelope.MostGain.Where(most => most > 0))
        {
            double least = most * stay.LeastChargeKw / stay.ChargeKw;
            totals = totals.Union(totals.Map(low => low + least, high => high + most)).Within(0, promiseKwh + stepKwh);
        }

        return totals.Nearest(promiseKwh, promiseKwh, double.PositiveInfinity) ?? promiseKwh;
    }
}
