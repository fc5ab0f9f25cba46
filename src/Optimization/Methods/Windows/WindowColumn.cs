using V2GService.Optimization.Model;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>A column of the master program: a window with its own discharge in each period, and so its exact Φ.</summary>
/// <param name="Window">Its periods.</param>
/// <param name="LossKwh">What the battery loses in each of them.</param>
/// <param name="Weight">Its value in the last master solution, 0 to 1.</param>
internal sealed record WindowColumn(Window Window, double[] LossKwh, double Weight = 0)
{
    /// <summary>Columns of one window whose periods differ by less than this share of a step are the same.</summary>
    private const double SameShare = 1e-3;

    public double DepthKwh { get; } = LossKwh.Sum();

    /// <summary>A pattern's windows, with the discharge that some changes have in them.</summary>
    public static WindowColumn[] AllOf(Pattern pattern, double[] changes) => Array.ConvertAll(
        pattern.Windows,
        window => new WindowColumn(window, Array.ConvertAll(changes[window.First..(window.Last + 1)], change => Math.Max(0, -change))));

    public bool Covers(int period) => period >= Window.First && period <= Window.Last;

    /// <summary>What it has taken from the battery before an edge.</summary>
    public double LossBefore(int edge)
    {
        double loss = 0;
        for (int t = Window.First; t < edge; t++)
        {
            loss += LossKwh[t - Window.First];
        }

        return loss;
    }

    public bool Matches(WindowColumn other, Visit visit) =>
        Window == other.Window && LossKwh.Zip(other.LossKwh).All(pair => Math.Abs(pair.First - pair.Second) < SameShare * visit.StepKwh);
}
