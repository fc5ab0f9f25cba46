using V2GService.Optimization.Model;

namespace V2GService.Optimization.Engines.InteriorPoint.Tree;

/// <summary>
/// All that the rest of the system can see of a group of vehicles. For each period there is the group's mean power and, for each
/// instant that a row looks at, how far its power then differs from that. Last come its own cost and its degradation.
/// </summary>
internal sealed class Coordinates
{
    private readonly VehicleGroup _group;
    private readonly int[] _starts;

    /// <param name="group">The vehicles.</param>
    /// <param name="instants">The instants looked at. Those that the group cannot tell apart share a coordinate.</param>
    public Coordinates(VehicleGroup group, IEnumerable<double> instants)
    {
        _group = group;
        Instants = [.. instants.Where(at => at >= First && at < End).Select(LastChange).OfType<double>().Distinct().Order()];
        _starts = new int[End - First + 1];
        for (int t = First, earlier = 0; t <= End; t++)
        {
            while (earlier < Instants.Length && Instants[earlier] < t)
            {
                earlier++;
            }

            _starts[t - First] = t - First + earlier;
        }
    }

    public int First => _group.First;

    public int End => _group.End;

    /// <summary>Those that have a coordinate, ascending.</summary>
    public double[] Instants { get; }

    public int OwnCost => _starts[^1];

    public int Ppm => OwnCost + 1;

    public int Count => OwnCost + VehicleBlock.Totals;

    /// <summary>The coordinate of a period's mean power. Those of its instants follow it.</summary>
    public int Mean(int period) => _starts[period - First];

    public ReadOnlySpan<double> InstantsIn(int period) =>
        Instants.AsSpan(Mean(period) - (period - First), Mean(period + 1) - Mean(period) - 1);

    /// <summary>The coordinate of an instant that is looked at; −1 if the group's power is the same throughout that period.</summary>
    public int Difference(double instant) =>
        LastChange(instant) is { } change ? Mean((int)instant) + 1 + InstantsIn((int)instant).BinarySearch(change) : -1;

    /// <summary>Since when in its period the group has been as it is at an instant. Null if nothing changes in that period.</summary>
    private double? LastChange(double instant)
    {
        double[] changes = _group.Changes;
        int found = Array.BinarySearch(changes, instant);
        int next = found >= 0 ? found + 1 : ~found;
        double period = Math.Floor(instant);
        if (next > 0 && changes[next - 1] > period)
        {
            return changes[next - 1];
        }

        return next < changes.Length && changes[next] < period + 1 ? period : null;
    }
}
