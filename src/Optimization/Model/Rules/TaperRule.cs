namespace V2GService.Optimization.Model.Rules;

/// <summary>p ≤ v·(maxChargeKw − slope·(the energy at the period's end − where the taper begins)).</summary>
internal static class TaperRule
{
    public static void Apply(InitialState initial, Envelope envelope)
    {
        Stay stay = initial.Stay;
        for (int t = 0; t < initial.Periods; t++)
        {
            double begins = stay.TaperFromKwh - initial.HeldKwh + initial.DrivenKwh(t);
            if (stay.TaperKwPerKwh > 0 && envelope.MostGain[t] > 0 && envelope.Ceiling[t + 1] > begins)
            {
                double slope = envelope.MostGain[t] * stay.TaperKwPerKwh / stay.ChargeKw;
                envelope.StepLimits[t] = new StepLimit(slope, envelope.MostGain[t] + (slope * begins));
            }
        }
    }
}
