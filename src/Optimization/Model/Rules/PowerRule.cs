namespace V2GService.Optimization.Model.Rules;

/// <summary>Eqs. 2 and 3, tied to presence: −v·maxDischargeKw ≤ p ≤ v·maxChargeKw.</summary>
internal static class PowerRule
{
    /// <summary>A smaller share of a period moves less energy than rows are rounded by, and counts as absence.</summary>
    private const double LeastPresence = 1e-6;

    public static void Apply(InitialState initial, Envelope envelope)
    {
        Stay stay = initial.Stay;
        bool wornOut = double.IsFinite(stay.CapPpm) && stay.CapPpm <= initial.Past.DegradationPpm(DegradationModel.Rainflow);
        for (int t = 0; t < initial.Periods; t++)
        {
            double presence = stay.Presence(initial.First + t);
            double hours = presence < LeastPresence ? 0 : presence * stay.Hours;
            envelope.MostGain[t] = hours * (initial.CurtailableKw?[t] ?? stay.ChargeKw) * stay.ChargeEfficiency;
            envelope.MostLoss[t] = wornOut || !initial.Discharges ? 0 : hours * stay.DischargeKw / stay.DischargeEfficiency;
        }
    }
}
