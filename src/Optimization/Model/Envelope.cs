using V2GService.Optimization.Model.Rules;

namespace V2GService.Optimization.Model;

/// <summary>
/// All that a vehicle's rules allow, in the one form that every method reads. Period t runs from edge t to edge t + 1. Energies are
/// in battery kWh above that at edge 0, as the charger alone moves them: a trip does not lower the energy but raises the band.
/// </summary>
internal sealed class Envelope
{
    /// <summary>Each rule narrows what those before it left.</summary>
    private static readonly Action<InitialState, Envelope>[] Rules =
        [PowerRule.Apply, BandRule.Apply, ReadyRule.Apply, TaperRule.Apply, PromiseRule.Apply, LeastPowerRule.Apply];

    public Envelope(InitialState initial)
    {
        int n = initial.Periods;
        (MostGain, MostLoss, LeastGain, LeastLoss) = (new double[n], new double[n], new double[n], new double[n]);
        (Floor, Ceiling, StepLimits) = (new double[n + 1], new double[n + 1], new StepLimit?[n]);
        Array.ForEach(Rules, rule => rule(initial, this));
    }

    /// <summary>By period, the most that it can add.</summary>
    public double[] MostGain { get; }

    /// <summary>By period, the most that it can take.</summary>
    public double[] MostLoss { get; }

    /// <summary>By period, the least that it adds if it charges at all. The convex programs leave this out.</summary>
    public double[] LeastGain { get; }

    /// <summary>By period, the least that it takes if it discharges at all. The convex programs leave this out.</summary>
    public double[] LeastLoss { get; }

    /// <summary>By edge, the least energy.</summary>
    public double[] Floor { get; }

    /// <summary>By edge, the most energy.</summary>
    public double[] Ceiling { get; }

    /// <summary>By period, a limit on its change that depends on the energy.</summary>
    public StepLimit?[] StepLimits { get; }

    /// <summary>The most energy at the end of a period that begins with some, by the power and the step limit.</summary>
    public double MostAfter(int period, double before) =>
        Math.Min(before + MostGain[period], StepLimits[period]?.MostAfter(before) ?? double.PositiveInfinity);

    /// <summary>The inverse of <see cref="MostAfter"/>.</summary>
    public double LeastBefore(int period, double after) =>
        Math.Max(after - MostGain[period], StepLimits[period]?.LeastBefore(after) ?? double.NegativeInfinity);
}

/// <summary>A period's change + Slope · (the energy at its end) ≤ Kwh.</summary>
internal readonly record struct StepLimit(double Slope, double Kwh)
{
    public double MostAfter(double before) => (Kwh + before) / (1 + Slope);

    public double LeastBefore(double after) => ((1 + Slope) * after) - Kwh;
}
