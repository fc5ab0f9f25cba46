using System.Numerics;
using System.Runtime.CompilerServices;

namespace V2GService.Optimization.Numerics.Sparse;

/// <summary>
/// The multifrontal LDLᵀ factorisation of a quasi-definite matrix: one whose pivots have known signs, so that any order of elimination
/// will do (Vanderbei). The order is fixed once for a pattern. Separate branches of the tree are worked on by separate threads.
/// </summary>
internal sealed unsafe class SparseLdl
{
    /// <summary>A branch is one thread's task if it holds no more than this share of a thread's work.</summary>
    private const double BranchShare = 0.1;

    private readonly AssemblyTree _tree;
    private readonly Block[] _blocks;
    private readonly bool[] _isNegative;
    private readonly double[] _inversePivots;
    private readonly double[] _permuted;
    private readonly WorkerThreads _workers;
    private readonly Scratch[] _scratch;

    /// <summary>By thread, its branches as ranges of fronts. The fronts that are in none come after all of them.</summary>
    private readonly List<(int From, int End)>[] _branches;

    private readonly int[] _trunk;

    public SparseLdl(SparsePattern pattern, WorkerThreads workers, CancellationToken token)
    {
        (_tree, _workers) = (new AssemblyTree(pattern, token), workers);
        _isNegative = Array.ConvertAll(_tree.Order, unknown => pattern.IsNegative[unknown]);
        (_inversePivots, _permuted) = (new double[pattern.Size], new double[pattern.Size]);
        _blocks = Array.ConvertAll(_tree.Fronts, front => new Block(front));
        foreach (Block block in _blocks.Where(block => block.Front.Parent >= 0))
        {
            _blocks[block.Front.Parent].Children.Add(block);
        }

        PlaceEntries(pattern);
        (_branches, _trunk) = ShareOut(workers.Size);
        foreach (List<(int From, int End)> own in _branches)
        {
            LendUpdates(own.SelectMany(branch => Enumerable.Range(branch.From, branch.End - branch.From)));
        }

        LendUpdates(_trunk);
        _scratch = [.. Enumerable.Range(0, workers.Size).Select(_ => new Scratch(_blocks))];
    }

    /// <summary>How many entries the factor holds.</summary>
    public long Entries => _blocks.Sum(block => (long)block.Factor.Length);

    /// <summary>Factors the matrix with these values, in the order of the pattern's entries.</summary>
    public void Factor(double[] values, CancellationToken token) => Upward((block, scratch) =>
    {
        token.ThrowIfCancellationRequested();
        Eliminate(block, values, scratch);
    });

    /// <summary>Replaces a vector by the matrix's inverse times it.</summary>
    public void Solve(double[] vector)
    {
        int[] order = _tree.Order;
        for (int k = 0; k < order.Length; k++)
        {
            _permuted[k] = vector[order[k]];
        }

        Upward(SubstituteForward);
        for (int k = _trunk.Length - 1; k >= 0; k--)
        {
            SubstituteBack(_blocks[_trunk[k]], _scratch[0]);
        }

        _workers.Run(thread =>
        {
            foreach ((int from, int end) in _branches[thread])
            {
                for (int f = end - 1; f >= from; f--)
                {
                    SubstituteBack(_blocks[f], _scratch[thread]);
                }
            }
        });
        for (int k = 0; k < order.Length; k++)
        {
            vector[order[k]] = _permuted[k];
        }
    }

    /// <summary>Works on every front after its children.</summary>
    private void Upward(Action<Block, Scratch> work)
    {
        _workers.Run(thread =>
        {
            foreach ((int from, int end) in _branches[thread])
            {
                for (int f = from; f < end; f++)
                {
                    work(_blocks[f], _scratch[thread]);
                }
            }
        });
        Array.ForEach(_trunk, f => work(_blocks[f], _scratch[0]));
    }

    /// <summary>Each entry belongs to the front that eliminates the earlier of its two unknowns.</summary>
    private void PlaceEntries(SparsePattern pattern)
    {
        int[] frontOf = [.. _blocks.SelectMany((block, f) => Enumerable.Repeat(f, block.Front.Pivots))], counts = new int[_blocks.Length];
        int[] placeOf = _tree.PlaceOf;
        pattern.Entries.ForEach(entry => counts[frontOf[Math.Min(placeOf[entry.One], placeOf[entry.Other])]]++);
        foreach ((Block block, int count) in _blocks.Zip(counts))
        {
            block.Entries = new (int, int)[count];
        }

        for (int e = pattern.Entries.Count - 1; e >= 0; e--)
        {
            (int one, int other) = (placeOf[pattern.Entries[e].One], placeOf[pattern.Entries[e].Other]);
            (int row, int column) = (Math.Min(one, other), Math.Max(one, other));
            (Block block, Front front) = (_blocks[frontOf[row]], _blocks[frontOf[row]].Front);
            int place = column < front.First + front.Pivots ? column - front.First : front.Pivots + Array.BinarySearch(front.Rest, column);
            block.Entries[--counts[frontOf[row]]] = (e, ((row - front.First) * block.Stride) + place);
        }
    }

    /// <summary>Gives fronts that are eliminated in this order their update matrices. One that a parent has taken serves again.</summary>
    private void LendUpdates(IEnumerable<int> fronts)
    {
        Dictionary<int, Stack<double[]>> free = [];
        Stack<double[]> Free(int length) => free.TryGetValue(length, out Stack<double[]>? found) ? found : free[length] = [];
        foreach (Block block in fronts.Select(f => _blocks[f]))
        {
            int length = (int)BitOperations.RoundUpToPowerOf2((uint)block.UpdateLength);
            block.Update = Free(length).TryPop(out double[]? used) ? used : new double[length];
            block.Children.ForEach(child => Free(child.Update.Length).Push(child.Update));
        }
    }

    /// <summary>The largest branches go first, each to the thread that has least so far.</summary>
    private (List<(int From, int End)>[] Branches, int[] Trunk) ShareOut(int threads)
    {
        double[] costs = Array.ConvertAll(_tree.Fronts, front => AssemblyTree.Cost(front.Pivots, front.Size));
        int[] starts = [.. Enumerable.Range(0, costs.Length)];
        double most = BranchShare * costs.Sum() / threads;
        foreach ((int f, Front front) in _tree.Fronts.Index().Where(entry => entry.Item.Parent >= 0))
        {
            (costs[front.Parent], starts[front.Parent]) = (costs[front.Parent] + costs[f], Math.Min(starts[front.Parent], starts[f]));
        }

        bool IsBranch(int f) => costs[f] <= most && !(_tree.Fronts[f].Parent is >= 0 and int parent && costs[parent] <= most);
        List<(int From, int End)>[] branches = [.. Enumerable.Range(0, threads).Select(_ => new List<(int, int)>())];
        double[] loads = new double[threads];
        foreach (int f in Enumerable.Range(0, costs.Length).Where(IsBranch).OrderByDescending(f => costs[f]))
        {
            int thread = Array.IndexOf(loads, loads.Min());
            branches[thread].Add((starts[f], f + 1));
            loads[thread] += costs[f];
        }

        Array.ForEach(branches, own => own.Sort());
        return (branches, [.. Enumerable.Range(0, costs.Length).Where(f => costs[f] > most)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(Block block, double[] values, Scratch scratch)
    {
        (int pivots, int rest, int stride) = (block.Front.Pivots, block.Front.Rest.Length, block.Stride);
        Array.Clear(block.Factor);
        Array.Clear(block.Update, 0, block.UpdateLength);
        Array.Clear(scratch.Vector, 0, stride);
        fixed (double* factor = block.Factor, update = block.Update, unscaled = scratch.Unscaled, sizes = scratch.Vector)
        {
            foreach ((int source, int place) in block.Entries)
            {
                factor[place] += values[source];
            }

            // A pivot's rounding error follows the size of all that was added to it, whichever front did so.
            for (int i = 0; i < pivots; i++)
            {
                sizes[i] = Math.Abs(factor[(i * stride) + i]);
            }

            AddHanded(block, sizes);
            foreach (Block child in block.Children)
            {
                AddUpdate(child, block, factor, update);
            }

            EliminatePivots(block, factor, unscaled, sizes);
            scratch.Vector.AsSpan(pivots, rest).CopyTo(block.Handed);
            for (int i = 0; i < rest; i += Tiles.Height)
            {
                int from = i & -Dense.Width;
                Rows target = new(update + (i * block.UpdateStride) + from, block.UpdateStride);
                Rows weights = new(unscaled + pivots + i, stride), rows = new(factor + pivots + from, stride);
                Tiles.AddRows(target, block.UpdateStride - from, -1, weights, rows, pivots);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddHanded(Block block, double* vector)
    {
        foreach (Block child in block.Children)
        {
            (int[] places, double[] handed) = (child.Front.InParent, child.Handed);
            for (int a = 0; a < places.Length; a++)
            {
                vector[places[a]] += handed[a];
            }
        }
    }

    /// <summary>Adds what a child has left, which is an upper triangle, to the pivots' rows and to the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddUpdate(Block child, Block block, double* factor, double* update)
    {
        (int pivots, int count) = (block.Front.Pivots, child.Front.InParent.Length);
        fixed (double* source = child.Update)
        fixed (int* places = child.Front.InParent)
        {
            for (int a = 0; a < count; a++)
            {
                double* from = source + (a * child.UpdateStride);
                double* to = places[a] < pivots
                    ? factor + (places[a] * block.Stride)
                    : update + ((places[a] - pivots) * block.UpdateStride) - pivots;
                for (int b = a; b < count; b++)
                {
                    to[places[b]] += from[b];
                }
            }
        }
    }

    /// <summary>Leaves Lᵀ in the pivots' rows, with zeros up to and on the diagonal, and D·Lᵀ beside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminatePivots(Block block, double* factor, double* unscaled, double* sizes)
    {
        (int pivots, int stride, int end) = (block.Front.Pivots, block.Stride, Dense.Pad(block.Front.Size));
        for (int i = 0, tile = 0; i < pivots; i++)
        {
            int from = i & -Dense.Width;
            double* row = factor + (i * stride);
            if (i % Tiles.Height == 0 && i > 0 && i + Tiles.Height <= pivots)
            {
                tile = i;
                Tiles.AddRows(new Rows(row + from, stride), end - from, -1, new(unscaled + i, stride), new(factor + from, stride), tile);
            }
            else if (i % Tiles.Height == 0)
            {
                tile = 0;
            }

            int tileStart = tile * stride;
            Dense.AddRows(row + from, end - from, -1, unscaled + tileStart + i, stride, factor + tileStart + from, stride, i - tile);
            double inverse = (_isNegative[block.Front.First + i] ? -1 : 1) / (Math.Abs(row[i]) + (Cholesky.PivotRounding * sizes[i]));
            _inversePivots[block.Front.First + i] = inverse;
            for (int c = from; c <= i; c++)
            {
                row[c] = 0;
            }

            for (int c = from; c < stride; c += Dense.Width)
            {
                Vector<double> entries = Vector.Load(row + c);
                entries.Store(unscaled + (i * stride) + c);
                (entries * inverse).Store(row + c);
                Dense.Accumulate(sizes + c, entries * Math.Abs(inverse), entries);
            }
        }
    }

    /// <summary>Solves for a front's pivots, and leaves what they do to the rest of its rows for its parent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubstituteForward(Block block, Scratch scratch)
    {
        (int first, int pivots, int stride) = (block.Front.First, block.Front.Pivots, block.Stride);
        Span<double> vector = scratch.Vector.AsSpan(0, stride);
        vector.Clear();
        _permuted.AsSpan(first, pivots).CopyTo(vector);
        fixed (double* factor = block.Factor, x = vector)
        {
            AddHanded(block, x);
            for (int i = 0; i < pivots; i++)
            {
                double* row = factor + (i * stride);
                double value = x[i];
                for (int c = i + 1; c < pivots; c++)
                {
                    x[c] -= value * row[c];
                }

                _permuted[first + i] = value * _inversePivots[first + i];
            }

            Dense.AddRows(x + pivots, block.UpdateStride, -1, x, 1, factor + pivots, stride, pivots);
        }

        vector.Slice(pivots, block.Handed.Length).CopyTo(block.Handed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubstituteBack(Block block, Scratch scratch)
    {
        (int pivots, int[] rest, int length) = (block.Front.Pivots, block.Front.Rest, block.UpdateStride);
        fixed (double* factor = block.Factor, known = scratch.Vector, x = &_permuted[block.Front.First])
        {
            for (int a = 0; a < length; a++)
            {
                known[a] = a < rest.Length ? _permuted[rest[a]] : 0;
            }

            // The rows are read in the order in which they lie, which the processor fetches ahead.
            for (int i = 0; i < pivots; i++)
            {
                double* row = factor + (i * block.Stride);
                Vector<double> far = default;
                for (int c = 0; c < length; c += Dense.Width)
                {
                    far = Vector.MultiplyAddEstimate(Vector.Load(row + pivots + c), Vector.Load(known + c), far);
                }

                x[i] -= Vector.Sum(far);
            }

            for (int i = pivots - 2; i >= 0; i--)
            {
                double* row = factor + (i * block.Stride);
                double value = x[i];
                for (int c = pivots - 1; c > i; c--)
                {
                    value -= row[c] * x[c];
                }

                x[i] = value;
            }
        }
    }

    /// <summary>A front's numbers. Rows have room for whole vectors from any column on.</summary>
    private sealed class Block
    {
        public Block(Front front)
        {
            (Front, UpdateStride) = (front, Dense.Pad(front.Rest.Length));
            Stride = Dense.Pad(front.Pivots + Math.Max(UpdateStride, TiledRows));
            (Factor, Handed) = (new double[front.Pivots * Stride], new double[front.Rest.Length]);
        }

        public Front Front { get; }

        public List<Block> Children { get; } = [];

        public int Stride { get; }

        public int UpdateStride { get; }

        public int UpdateLength => TiledRows * UpdateStride;

        /// <summary>Its pivots' rows.</summary>
        public double[] Factor { get; }

        /// <summary>Which of the matrix's values go where in those.</summary>
        public (int Source, int Place)[] Entries { get; set; } = [];

        /// <summary>What it leaves of the matrix, until its parent has taken that.</summary>
        public double[] Update { get; set; } = [];

        /// <summary>What it leaves of a right-hand side, or of the sizes of its other rows' pivots.</summary>
        public double[] Handed { get; }

        private int TiledRows => (Front.Rest.Length + Tiles.Height - 1) / Tiles.Height * Tiles.Height;
    }

    /// <summary>One thread's working space.</summary>
    private sealed class Scratch(Block[] blocks)
    {
        public double[] Unscaled { get; } = new double[blocks.Max(block => block.Factor.Length)];

        public double[] Vector { get; } = new double[blocks.Max(block => block.Stride)];
    }
}
