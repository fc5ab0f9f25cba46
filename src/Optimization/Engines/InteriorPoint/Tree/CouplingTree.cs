using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Engines.InteriorPoint.Tree;

/// <summary>The nodes for one set of channels: the root, and one for each group that has any.</summary>
internal sealed class CouplingTree
{
    private readonly (CouplingNode Node, Port Port)[] _places;

    public CouplingTree(SharedRows shared, Channel[] channels, IWholeBlock[] blocks, int threads)
    {
        ILookup<int, int> channelsOf = Enumerable.Range(0, channels.Length).ToLookup(c => channels[c].Group);
        var nodeOf = new (CouplingNode Node, int Depth)[shared.Groups.Length];
        List<List<CouplingNode>> levels = [];
        foreach ((int g, VehicleGroup group) in shared.Groups.Index())
        {
            (CouplingNode? parent, int depth) = g > 0 ? nodeOf[group.Parent] : (null, -1);
            if (parent is not null && !channelsOf.Contains(g))
            {
                nodeOf[g] = (parent, depth);
                continue;
            }

            IEnumerable<double> instants = channelsOf[g].Select(c => channels[c].At).OfType<double>();
            Coordinates coordinates = new(group, instants.Concat(parent?.Coordinates.Instants ?? []));
            IEnumerable<Link> links = channelsOf[g].Select(c => LinkOf(channels[c], c, coordinates));

            // Eliminating a group's rows ties all of its periods together.
            int[] band = parent is null
                ? RootBand(shared, channelsOf, blocks)
                : [.. Enumerable.Repeat(group.First, group.End - group.First)];
            nodeOf[g] = (new CouplingNode(coordinates, [.. links.OrderBy(link => link.LastPeriod)], band, parent, threads), depth + 1);
            if (levels.Count == depth + 1)
            {
                levels.Add([]);
            }

            levels[depth + 1].Add(nodeOf[g].Node);
        }

        Levels = levels;
        Nodes = [.. levels.SelectMany(level => level)];
        _places = Array.ConvertAll(blocks, block =>
        {
            CouplingNode node = nodeOf[shared.GroupOf[block.Program.Visit.Index]].Node;
            node.HasVehicles = true;
            return (node, Port.OfVehicle(block.Program, node.Coordinates));
        });
    }

    public CouplingNode Root => Nodes[0];

    /// <summary>Each after its parent.</summary>
    public CouplingNode[] Nodes { get; }

    /// <summary>By depth. The nodes of one level can be eliminated side by side.</summary>
    public IReadOnlyList<List<CouplingNode>> Levels { get; }

    public (CouplingNode Node, Port Port) PlaceOf(int block) => _places[block];

    private static Link LinkOf(Channel channel, int index, Coordinates coordinates)
    {
        Term[] means = Array.ConvertAll(channel.Periods, term => term with { Variable = coordinates.Mean(term.Variable) });
        Term[] terms = channel.At is { } instant ? [.. means, new Term(coordinates.Difference(instant), 1)] : means;
        return new Link(terms, channel.Periods[0].Variable, channel.Periods[^1].Variable, index);
    }

    /// <summary>Two periods are tied only by a stay that covers both, or by a group with rows that does.</summary>
    private static int[] RootBand(SharedRows shared, ILookup<int, int> channelsOf, IWholeBlock[] blocks)
    {
        int[] band = [.. Enumerable.Range(0, shared.Groups[0].End)];
        IEnumerable<(int First, int End)> stays = blocks.Select(block => block.Program.Visit).Select(v => (v.First, v.First + v.Periods));
        IEnumerable<VehicleGroup> groups = channelsOf.Where(rows => rows.Key > 0).Select(rows => shared.Groups[rows.Key]);
        foreach ((int first, int end) in stays.Concat(groups.Select(group => (group.First, group.End))))
        {
            band[end - 1] = Math.Min(band[end - 1], first);
        }

        for (int t = band.Length - 2; t >= 0; t--)
        {
            band[t] = Math.Min(band[t], band[t + 1]);
        }

        return band;
    }
}
