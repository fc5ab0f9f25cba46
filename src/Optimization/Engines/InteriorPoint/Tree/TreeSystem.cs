using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Engines.InteriorPoint.Tree;

/// <summary>
/// The Newton system of many short stays. Each vehicle is eliminated apart and summed into a tree of small systems, one for each
/// circuit, so work is linear in the fleet. The root is banded by the longest stay, and the shared heights border it.
/// </summary>
internal sealed class TreeSystem : INewtonSystem
{
    private readonly Channels _channels;
    private readonly IWholeBlock[] _blocks;
    private readonly WorkerThreads _workers;
    private readonly CouplingTree _tree;
    private readonly CouplingNode _root;

    /// <summary>By piece, its link in the root.</summary>
    private readonly int[] _pieceLinks;

    /// <summary>By height, the root matrix's inverse times its pieces' shares.</summary>
    private readonly double[][] _responses;

    private readonly Cholesky _border;
    private readonly double[] _borderVector;

    // The goal's gradient g over the root's coordinates, S·g, and B·S·g.
    private readonly double[] _gradient;
    private readonly double[] _schurGradient;
    private readonly double[] _linkGradient;

    public TreeSystem(SharedRows shared, Channels channels, IWholeBlock[] blocks, WorkerThreads workers)
    {
        (_channels, _blocks, _workers) = (channels, blocks, workers);
        _tree = new CouplingTree(shared, channels.All, blocks, workers.Size);
        _root = _tree.Root;
        Dictionary<int, int> linkOf = _root.Links.Index().ToDictionary(entry => entry.Item.Channel, entry => entry.Index);
        _pieceLinks = Array.ConvertAll(channels.Pieces, piece => linkOf[piece.Channel]);
        _responses = [.. Enumerable.Range(0, channels.Heights).Select(_ => new double[_root.LinkVector.Length])];
        (_border, _borderVector) = (new Cholesky(new int[channels.Heights]), new double[Dense.Pad(channels.Heights)]);
        (_gradient, _schurGradient) = (new double[_root.Prices.Length], new double[_root.Prices.Length]);
        _linkGradient = new double[_root.LinkVector.Length];
    }

    public void Begin(double[] duals, FleetPrices linear, FleetPrices? goal)
    {
        Write(linear, _root.Prices);
        if (goal is not null)
        {
            Write(goal, _gradient);
        }

        foreach (CouplingNode node in _tree.Nodes)
        {
            Read(duals, node, node.LinkVector);
            node.AddLinkPrices();
            node.Children.ForEach(child => child.Inherit(node));
            Array.Clear(node.Schur.Entries);
        }
    }

    public void PassPrices(int vehicle)
    {
        (CouplingNode node, Port port) = _tree.PlaceOf(vehicle);
        port.PassPrices(node.Prices, _blocks[vehicle].Prices);
    }

    public void Add(int vehicle, Workspace work)
    {
        (CouplingNode node, Port port) = _tree.PlaceOf(vehicle);
        _blocks[vehicle].Factor(work);
        port.AddMatrix(work.Schur, _blocks[vehicle].FormSchurComplement(work), node.SchurOf(work.Thread));
    }

    public void Reduce(int vehicle, Target target, Workspace work)
    {
        (CouplingNode node, Port port) = _tree.PlaceOf(vehicle);
        _blocks[vehicle].Reduce(target, work);
        port.AddVector(_blocks[vehicle].FreeStep, node.FreeStepOf(work.Thread));
    }

    /// <summary>Eliminates the nodes from the leaves up, and then the root's border.</summary>
    public void Factor()
    {
        Array.ForEach(_tree.Nodes, node => Read(_channels.Softness, node, node.Softness));
        foreach (List<CouplingNode> level in _tree.Levels.Skip(1).Reverse())
        {
            _workers.For(level.Count, i => level[i].Factor());
        }

        _root.Factor();
        Array.ForEach(_responses, response => Array.Clear(response));
        foreach ((int p, (_, int height)) in _channels.Pieces.Index())
        {
            _responses[height][_pieceLinks[p]] = _channels.PieceShares[p];
        }

        foreach ((int h, double[] response) in _responses.Index())
        {
            _root.Matrix.Solve(response);
            SumOverPieces(response);
            for (int i = 0; i <= h; i++)
            {
                _border.Entries[(i * _border.Stride) + h] = _borderVector[i] + _channels.HeightMatrix[i, h];
            }
        }

        _border.Factor();
    }

    public double Respond(double[] channels, double[] heights)
    {
        _root.Schur.Multiply(_gradient, _schurGradient);
        Read(channels, _root, _root.LinkVector);
        for (int j = 0; j < _root.Links.Count; j++)
        {
            _root.LinkVector[j] -= _linkGradient[j] = _root.Rows.Dot(j, _schurGradient);
        }

        // Raised by more than the rounding of the difference, so that the goal's pivot cannot vanish.
        return SolveRoot(channels, heights) - ((1 + Cholesky.PivotRounding) * Dense.Dot(_gradient, _schurGradient));
    }

    public double Solve(double[] channels, double[] heights)
    {
        Array.ForEach(_tree.Nodes, node => Read(channels, node, node.LinkVector));
        for (int n = _tree.Nodes.Length - 1; n > 0; n--)
        {
            _tree.Nodes[n].Reduce();
        }

        _root.GatherFreeStep();
        return SolveRoot(channels, heights) + Dense.Dot(_gradient, _root.FreeStep);
    }

    /// <summary>The circuits' channels follow from the root's prices.</summary>
    public void Conclude(double goalStep, double[] channels)
    {
        Read(channels, _root, _root.LinkVector);
        Array.Clear(_root.Prices);
        Dense.AddMultiple(_root.Prices, goalStep, _gradient);
        foreach (CouplingNode node in _tree.Nodes)
        {
            WriteBack(node, channels);
            node.AddLinkPrices();
            foreach (CouplingNode child in node.Children)
            {
                child.Inherit(node);
                child.Expand();
            }
        }
    }

    private static void Read(double[] channels, CouplingNode node, double[] links)
    {
        for (int j = 0; j < node.Links.Count; j++)
        {
            links[j] = channels[node.Links[j].Channel];
        }
    }

    private static void WriteBack(CouplingNode node, double[] channels)
    {
        for (int j = 0; j < node.Links.Count; j++)
        {
            channels[node.Links[j].Channel] = node.LinkVector[j];
        }
    }

    private void Write(FleetPrices prices, double[] vector)
    {
        Array.Clear(vector);
        for (int t = 0; t < prices.PerKw.Length; t++)
        {
            vector[_root.Coordinates.Mean(t)] = prices.PerKw[t];
        }

        (vector[_root.Coordinates.OwnCost], vector[_root.Coordinates.Ppm]) = (prices.PerOwnCost, prices.PerPpm);
    }

    /// <summary>Solves for the root's links and the heights, and returns what the links' duals do to the goal's row.</summary>
    private double SolveRoot(double[] channels, double[] heights)
    {
        double[] links = _root.LinkVector;
        _root.Matrix.Solve(links);
        SumOverPieces(links);
        Dense.AddMultiple(_borderVector, 1, heights);
        _border.Solve(_borderVector);
        for (int h = 0; h < heights.Length; h++)
        {
            heights[h] = _borderVector[h];
            Dense.AddMultiple(links, -heights[h], _responses[h]);
        }

        WriteBack(_root, channels);
        return -Dense.Dot(_linkGradient, links);
    }

    /// <summary>Sets the border's vector to Kᵀ times one over the root's links.</summary>
    private void SumOverPieces(double[] links)
    {
        Array.Clear(_borderVector);
        for (int p = 0; p < _pieceLinks.Length; p++)
        {
            _borderVector[_channels.Pieces[p].Height] += _channels.PieceShares[p] * links[_pieceLinks[p]];
        }
    }
}
