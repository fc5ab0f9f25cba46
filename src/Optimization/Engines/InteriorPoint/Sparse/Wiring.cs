using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint.Sparse;

/// <summary>One of a vehicle's powers enters a channel with this weight.</summary>
internal readonly record struct Wire(int Output, int Channel, double Weight);

/// <summary>Which channels each vehicle's powers enter.</summary>
internal sealed class Wiring(SharedRows shared, Channels channels)
{
    /// <summary>By period, the channels of the whole fleet's mean power.</summary>
    private readonly ILookup<int, (int Channel, double Weight)> _means = channels.All
        .Index()
        .Where(entry => entry.Item is { Group: 0, At: null })
        .SelectMany(entry => entry.Item.Periods, (entry, term) => (Period: term.Variable, Wire: (entry.Index, term.Coefficient)))
        .ToLookup(entry => entry.Period, entry => entry.Wire);

    /// <summary>In order of output.</summary>
    public Wire[] Of(VehicleProgram program)
    {
        List<Wire> wires = [];
        RowSpan[] spans = shared.Spans[program.Visit.Index];
        int next = 0;
        foreach ((int k, int period) in program.PowerPeriods.Index())
        {
            int first = wires.Count;
            wires.AddRange(_means[program.Visit.First + period].Select(mean => new Wire(k, mean.Channel, mean.Weight)));
            for (; next < spans.Length && spans[next].Period <= period; next++)
            {
                for (int row = spans[next].From; row < spans[next].End && spans[next].Period == period; row++)
                {
                    // Rows that share a channel, with each other or with the objective, have one wire.
                    if (channels.OfRow(row) is >= 0 and int channel && wires.FindIndex(first, wire => wire.Channel == channel) < 0)
                    {
                        wires.Add(new Wire(k, channel, Math.Abs(spans[next].Weight)));
                    }
                }
            }
        }

        return [.. wires];
    }
}
