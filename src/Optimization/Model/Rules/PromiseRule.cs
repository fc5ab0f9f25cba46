namespace V2GService.Optimization.Model.Rules;

/// <summary>Eq. 7: the stay ends with at least the settled promise, and with at most maxDeliveredFraction of the request.</summary>
internal static class PromiseRule
{
    public static void Apply(Outset outset, Envelope envelope)
    {
        int last = outset.Periods;
        double least = outset.ChargeFor(outset.GrantedKwh);
        double most = Math.Max(0, outset.ChargeFor(outset.Stay.MostKwh));

        // The cap gives way only as far as whole periods at the least power need to keep the promise and the ready charge.
        double reachable = LeastPowerRule.FirstReachable(outset, envelope, least);
        most = Math.Max(most, reachable);
        if (outset.ReadyKwh is not null && outset.Stay.LeastChargeKw > 0 && outset.HeldKwh < outset.Stay.ReadyKwh + outset.DrivenKwh(last))
        {
            double stepKwh = outset.Stay.LeastChargeKw * outset.Stay.Hours * outset.Stay.ChargeEfficiency;
            most = Math.Max(most, outset.ChargeToHold(last, outset.Stay.ReadyKwh) + stepKwh);
        }

        envelope.Floor[last] = Math.Max(envelope.Floor[last], Math.Min(least, reachable));
        for (int edge = outset.NeverOverfills ? 1 : last; edge <= last; edge++)
        {
            envelope.Ceiling[edge] = Math.Min(envelope.Ceiling[edge], most);
        }
    }
}
