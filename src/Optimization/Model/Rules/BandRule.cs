namespace V2GService.Optimization.Model.Rules;

/// <summary>Eq. 4, with trips: the floor holds once a period's trips have left, and the ceiling before they do.</summary>
internal static class BandRule
{
    public static void Apply(InitialState initial, Envelope envelope)
    {
        double floor = Math.Min(initial.Stay.FloorKwh - initial.HeldKwh, 0);
        double ceiling = Math.Max(initial.Stay.CeilingKwh - initial.HeldKwh, 0);
        for (int edge = 1; edge <= initial.Periods; edge++)
        {
            envelope.Floor[edge] = floor + initial.DrivenKwh(edge);
            envelope.Ceiling[edge] = ceiling + initial.DrivenKwh(edge - 1);
        }
    }
}
