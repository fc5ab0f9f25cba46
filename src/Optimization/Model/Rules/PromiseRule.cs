namespace V2GService.Optimization.Model.Rules;

/// <summary>Eq. 7: the stay ends with at least the settled promise, and with at most maxDeliveredFraction of the request.</summary>
internal static class PromiseRule
{
    public static void Apply(InitialState initial, Envelope envelope)
    {
        int last = initial.Periods;
        double least = initial.ChargeFor(initial.GrantedKwh);
        double most = Math.Max(0, initial.ChargeFor(initial.Stay.MostKwh));

        // The cap gives way only as far as whole periods at the least power need to keep the promise and the ready charge.
        double reachable = LeastPowerRule.FirstReachable(initial, envelope, least);
        most = Math.Max(most, reachable);
        if (initial.ReadyKwh is not null && initial.Stay.LeastChargeKw > 0
            && initial.HeldKwh < initial.Stay.ReadyKwh + initial.DrivenKwh(last))
        {
            double stepKwh = initial.Stay.LeastChargeKw * initial.Stay.Hours * initial.Stay.ChargeEfficiency;
            most = Math.Max(most, initial.ChargeToHold(last, initial.Stay.ReadyKwh) + stepKwh);
        }

        envelope.Floor[last] = Math.Max(envelope.Floor[last], Math.Min(least, reachable));
        for (int edge = initial.NeverOverfills ? 1 : last; edge <= last; edge++)
        {
            envelope.Ceiling[edge] = Math.Min(envelope.Ceiling[edge], most);
        }
    }
}
