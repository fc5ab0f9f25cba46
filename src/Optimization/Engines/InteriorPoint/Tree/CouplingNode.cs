using System.Runtime.CompilerServices;
using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Engines.InteriorPoint.Tree;

/// <summary>
/// A group of vehicles with the links that tie them: shared rows and, at the root, the objective's terms. With S the group's Schur
/// complement, B its links and W their weights, the changes of the links' duals solve (W⁻¹ + B·S·Bᵀ)·Δλ = pulls / W + B·(free step).
/// A node below the root eliminates that, and then looks to its parent like one large vehicle.
/// </summary>
internal sealed class CouplingNode
{
    private readonly int[] _band;
    private readonly SkylineMatrix[] _schurByThread;
    private readonly double[][] _freeStepByThread;
    private readonly double[] _work;

    /// <summary>The coordinates that the parent sees, and what it sees of them.</summary>
    private readonly int[] _seen = [];
    private readonly double[] _seenVector = [];
    private readonly double[] _seenSchur = [];

    /// <summary>U⁻ᵀ·B·S over the coordinates seen, for UᵀU the links' matrix.</summary>
    private readonly double[] _elimination = [];
    private readonly Port? _port;

    /// <param name="coordinates">The group's.</param>
    /// <param name="links">Over the coordinates, in order of their last period.</param>
    /// <param name="band">By period from the group's first, the earliest period that any vehicle ties it to.</param>
    /// <param name="parent">The next node up, if any.</param>
    /// <param name="threads">How many threads add vehicles to it.</param>
    public CouplingNode(Coordinates coordinates, IReadOnlyList<Link> links, int[] band, CouplingNode? parent, int threads)
    {
        (Coordinates, Links, _band) = (coordinates, links, band);
        Rows = new SparseRows(links.Count);
        foreach (Link link in links)
        {
            Array.ForEach(link.Terms, term => Rows.Add(term.Variable, term.Coefficient));
            Rows.End();
        }

        int[] first = new int[coordinates.Count];
        for (int t = coordinates.First; t < coordinates.End; t++)
        {
            first.AsSpan(coordinates.Mean(t)..coordinates.Mean(t + 1)).Fill(coordinates.Mean(BandOf(t)));
        }

        _schurByThread = [.. Enumerable.Range(0, threads).Select(_ => new SkylineMatrix(first))];
        _freeStepByThread = [.. Enumerable.Range(0, threads).Select(_ => new double[coordinates.Count])];
        Matrix = new Cholesky([.. links.Select(link => FirstLinkReaching(BandOf(link.FirstPeriod)))]);
        (_work, Prices, FreeStep) = (new double[coordinates.Count], new double[coordinates.Count], new double[coordinates.Count]);
        (Softness, LinkVector) = (new double[links.Count], new double[Dense.Pad(links.Count)]);
        if (parent is not null)
        {
            (_port, _seen) = Port.OfGroup(coordinates, parent.Coordinates);
            _seenVector = new double[SeenStride];
            _seenSchur = new double[_seen.Length * SeenStride];
            _elimination = new double[links.Count * SeenStride];
            parent.Children.Add(this);
        }
    }

    public Coordinates Coordinates { get; }

    public IReadOnlyList<Link> Links { get; }

    /// <summary>B.</summary>
    public SparseRows Rows { get; }

    public List<CouplingNode> Children { get; } = [];

    /// <summary>Whether some vehicle belongs to it and to no smaller node.</summary>
    public bool HasVehicles { get; set; }

    /// <summary>S: how far the coordinates give way to a change of their prices.</summary>
    public SkylineMatrix Schur => _schurByThread[0];

    /// <summary>W⁻¹ + B·S·Bᵀ, factored.</summary>
    public Cholesky Matrix { get; }

    /// <summary>W⁻¹, by link. Set it before <see cref="Factor"/>.</summary>
    public double[] Softness { get; }

    /// <summary>By link: the duals, the right-hand side or its solution, as the step at hand needs.</summary>
    public double[] LinkVector { get; }

    /// <summary>By coordinate: the prices, or their changes.</summary>
    public double[] Prices { get; }

    public double[] FreeStep { get; }

    private int SeenStride => Dense.Pad(_seen.Length);

    public SkylineMatrix SchurOf(int thread) => _schurByThread[thread];

    public double[] FreeStepOf(int thread) => _freeStepByThread[thread];

    /// <summary>Sums S from the threads' and the children's shares, factors the links' matrix, and forms what the parent sees.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor()
    {
        for (int thread = 1; thread < _schurByThread.Length && HasVehicles; thread++)
        {
            Schur.Drain(_schurByThread[thread]);
        }

        Children.ForEach(child => child._port!.AddMatrix(child._seenSchur, child.SeenStride, Schur));
        Array.Clear(Matrix.Entries);
        for (int j = 0; j < Links.Count; j++)
        {
            FormColumn(j);
        }

        Matrix.Factor();
        if (_port is not null)
        {
            Eliminate();
        }
    }

    /// <summary>Sums the free step from the threads' and the children's shares, and adds B times it to the link vector.</summary>
    public void GatherFreeStep()
    {
        Array.Clear(FreeStep);
        foreach (double[] share in _freeStepByThread)
        {
            Dense.AddMultiple(FreeStep, 1, share);
            Array.Clear(share);
        }

        Children.ForEach(child => child._port!.AddVector(child._seenVector, FreeStep));
        for (int j = 0; j < Links.Count; j++)
        {
            LinkVector[j] += Rows.Dot(j, FreeStep);
        }
    }

    /// <summary>Forward substitution: the free step as the parent sees it, with this node's links responding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Reduce()
    {
        GatherFreeStep();
        Matrix.SolveLower(LinkVector);
        for (int e = 0; e < _seen.Length; e++)
        {
            _seenVector[e] = FreeStep[_seen[e]];
        }

        fixed (double* seen = _seenVector, forward = LinkVector, elimination = _elimination)
        {
            Dense.AddRows(seen, SeenStride, -1, forward, 1, elimination, SeenStride, Links.Count);
        }
    }

    /// <summary>Takes the parent's prices, or their changes.</summary>
    public void Inherit(CouplingNode parent)
    {
        _port!.PassPrices(parent.Prices, _seenVector);
        Array.Clear(Prices);
        for (int e = 0; e < _seen.Length; e++)
        {
            Prices[_seen[e]] = _seenVector[e];
        }
    }

    /// <summary>Back substitution: leaves Δλ in the link vector, given the inherited changes of prices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand()
    {
        for (int j = 0; j < Links.Count; j++)
        {
            LinkVector[j] -= Dense.Dot(_elimination.AsSpan(j * SeenStride, SeenStride), _seenVector);
        }

        Matrix.SolveUpper(LinkVector);
    }

    /// <summary>Adds Bᵀ times the link vector to the prices.</summary>
    public void AddLinkPrices()
    {
        for (int j = 0; j < Links.Count; j++)
        {
            Rows.AddTo(j, LinkVector[j], Prices);
        }
    }

    private int BandOf(int period) => _band[period - Coordinates.First];

    private int FirstLinkReaching(int period)
    {
        (int low, int high) = (0, Links.Count);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = Links[middle].LastPeriod < period ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FormColumn(int j)
    {
        int from = Coordinates.Mean(BandOf(Links[j].FirstPeriod));
        int end = _port is null ? Coordinates.Mean(Links[j].LastPeriod + 1) : Coordinates.Count;
        foreach (Term term in Rows[j])
        {
            Schur.AddRowTo(term.Variable, term.Coefficient, from, end, _work);
        }

        for (int i = Matrix.Top(j); i <= j; i++)
        {
            Matrix.Entries[(i * Matrix.Stride) + j] = Rows.Dot(i, _work);
        }

        Matrix.Entries[(j * Matrix.Stride) + j] += Softness[j];
        for (int e = 0; e < _seen.Length; e++)
        {
            _elimination[(j * SeenStride) + e] = _work[_seen[e]];
        }

        _work.AsSpan(from..end).Clear();
    }

    /// <summary>S − YᵀY. Its diagonal is raised by more than the subtraction's rounding, so that it stays positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Eliminate()
    {
        int stride = SeenStride;
        fixed (double* y = _elimination, seen = _seenSchur)
        {
            for (int e = 0; e < stride; e += Dense.Panel)
            {
                Matrix.SolveLower(y + e, Math.Min(Dense.Panel, stride - e), stride);
            }

            for (int e = 0; e < _seen.Length; e++)
            {
                double* row = seen + (e * stride);
                int offset = Schur.Offsets[_seen[e]];
                new Span<double>(row, Dense.Pad(e + 1)).Clear();
                for (int other = 0; other <= e; other++)
                {
                    row[other] = Schur.Entries[offset + _seen[other]];
                }

                row[e] *= 1 + Cholesky.PivotRounding;
                Dense.AddRows(row, Dense.Pad(e + 1), -1, y + e, stride, y, stride, Links.Count);
            }
        }
    }
}

/// <summary>A channel over a node's coordinates.</summary>
/// <param name="Terms">Ascending.</param>
/// <param name="FirstPeriod">The first period that it touches.</param>
/// <param name="LastPeriod">The last.</param>
/// <param name="Channel">Which it is.</param>
internal readonly record struct Link(Term[] Terms, int FirstPeriod, int LastPeriod, int Channel);
