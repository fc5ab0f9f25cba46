using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>The nodes for one set of shared rows: the root, and one for each group that has any of those rows.</summary>
internal sealed class CouplingTree
{
    private readonly (CouplingNode Node, Port Port)[] _places;

    public CouplingTree(SharedRows shared, IEnumerable<int> rows, LoadSum[] objectiveSums, VehicleBlock[] blocks, int threads)
    {
        ILookup<int, int> rowsOf = rows.ToLookup(row => shared.Rows[row].Group);
        var nodeOf = new (CouplingNode Node, int Depth)[shared.Groups.Length];
        List<List<CouplingNode>> levels = [];
        foreach ((int g, VehicleGroup group) in shared.Groups.Index())
        {
            (CouplingNode? parent, int depth) = g > 0 ? nodeOf[group.Parent] : (null, -1);
            if (parent is not null && !rowsOf.Contains(g))
            {
                nodeOf[g] = (parent, depth);
                continue;
            }

            Coordinates coordinates = new(group, rowsOf[g].Select(row => shared.Rows[row].At).Concat(parent?.Coordinates.Instants ?? []));
            IEnumerable<Link> links = rowsOf[g].Select(row => LinkOf(shared.Rows[row], row, coordinates));
            links = parent is null ? objectiveSums.Select((sum, k) => LinkOf(sum, k, coordinates)).Concat(links) : links;

            // Eliminating a group's rows ties all of its periods together.
            int[] band = parent is null ? RootBand(shared, rowsOf, blocks) : [.. Enumerable.Repeat(group.First, group.End - group.First)];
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
            node.Vehicles.Add((block, Port.OfVehicle(block.Program, node.Coordinates)));
            return (node, node.Vehicles[^1].Port);
        });
    }

    public CouplingNode Root => Nodes[0];

    /// <summary>Each after its parent.</summary>
    public CouplingNode[] Nodes { get; }

    /// <summary>By depth. The nodes of one level can be eliminated side by side.</summary>
    public IReadOnlyList<List<CouplingNode>> Levels { get; }

    public (CouplingNode Node, Port Port) PlaceOf(int block) => _places[block];

    private static Link LinkOf(SharedRow row, int index, Coordinates coordinates)
    {
        Term mean = new(coordinates.Mean(row.Period), row.Sign);
        int difference = coordinates.Difference(row.At);
        return new Link(difference < 0 ? [mean] : [mean, new Term(difference, row.Sign)], row.Period, row.Period, SharedRow: index);
    }

    private static Link LinkOf(LoadSum sum, int index, Coordinates coordinates) => new(
        Array.ConvertAll(sum.Periods, term => term with { Variable = coordinates.Mean(term.Variable) }),
        sum.Periods[0].Variable,
        sum.Periods[^1].Variable,
        ObjectiveSum: index);

    /// <summary>Two periods are tied only by a stay that covers both, or by a group with rows that does.</summary>
    private static int[] RootBand(SharedRows shared, ILookup<int, int> rowsOf, VehicleBlock[] blocks)
    {
        int[] band = [.. Enumerable.Range(0, shared.Groups[0].End)];
        IEnumerable<(int First, int End)> stays = blocks.Select(block => block.Program.Visit).Select(v => (v.First, v.First + v.Periods));
        IEnumerable<VehicleGroup> groups = rowsOf.Where(rows => rows.Key > 0).Select(rows => shared.Groups[rows.Key]);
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
