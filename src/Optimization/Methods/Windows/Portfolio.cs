using System.Diagnostics;
using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>
/// Shares a search's turns among its ways to narrow the gap. Each gets time in proportion to the share of the gap that it has lately
/// closed, plus a hope that keeps it from being given up. One that overruns pays that back in later turns.
/// </summary>
/// <param name="gap">The gap now, or zero once it is narrow enough.</param>
/// <param name="ways">In the order in which they are taken. The last also gets what the others leave.</param>
internal sealed class Portfolio(Func<double> gap, params (Action<Deadline> Work, double Hope)[] ways)
{
    /// <summary>A gain counts this much less with each time that its way is taken again.</summary>
    private const double Fading = 0.4;

    /// <summary>Whichever way comes first closes most of a first schedule's gap, which says little about it.</summary>
    private const double MostGain = 0.2;

    private readonly double[] _gains = new double[ways.Length];
    private readonly TimeSpan[] _credits = new TimeSpan[ways.Length];

    public void TakeTurn(Deadline deadline)
    {
        double[] weights = [.. ways.Zip(_gains, (way, gain) => way.Hope + gain)];
        for (int k = 0; k < ways.Length && gap() is > 0 and double before; k++)
        {
            TimeSpan credit = _credits[k] + (deadline.Left * (weights[k] / weights[k..].Sum()));
            long began = Stopwatch.GetTimestamp();
            if (credit > TimeSpan.Zero)
            {
                ways[k].Work(new Deadline(credit));
                _gains[k] = (Fading * _gains[k]) + Math.Clamp(1 - (gap() / before), 0, MostGain);
            }

            credit -= Stopwatch.GetElapsedTime(began);
            _credits[k] = credit < TimeSpan.Zero ? credit : TimeSpan.Zero;
        }
    }
}
