namespace V2GService.Optimization.Model.Rules;

/// <summary>The ready charge, as far as it was granted, is a floor. While that floor is still below it, nothing is discharged.</summary>
internal static class ReadyRule
{
    public static void Apply(InitialState initial, Envelope envelope)
    {
        foreach ((int t, double kwh) in (initial.ReadyKwh ?? []).Index().Where(entry => double.IsFinite(entry.Item)))
        {
            envelope.Floor[t + 1] = Math.Max(envelope.Floor[t + 1], initial.ChargeToHold(t, kwh));
            envelope.MostLoss[t] = kwh < initial.Stay.ReadyKwh - initial.NegligibleKwh ? 0 : envelope.MostLoss[t];
        }
    }
}
