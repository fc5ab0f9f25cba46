namespace V2GService.Optimization.Model.Rules;

/// <summary>Eq. 4, with trips: the floor holds once a period's trips have left, and the ceiling before they do.</summary>
internal static class BandRule
{
    public static void Apply(Outset outset, Envelope envelope)
    {
        double floor = Math.Min(outset.Stay.FloorKwh - outset.HeldKwh, 0);
        double ceiling = Math.Max(outset.Stay.CeilingKwh - outset.HeldKwh, 0);
        for (int edge = 1; edge <= outset.Periods; edge++)
        {
            envelope.Floor[edge] = floor + outset.DrivenKwh(edge);
            envelope.Ceiling[edge] = ceiling + outset.DrivenKwh(edge - 1);
        }
    }
}
