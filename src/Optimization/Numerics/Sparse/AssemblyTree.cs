using System.Runtime.CompilerServices;

namespace V2GService.Optimization.Numerics.Sparse;

/// <summary>
/// The plan of a multifrontal factorisation. Each front is a small dense matrix that eliminates a few unknowns, its pivots, and hands
/// what is left to its parent. Unknowns are numbered anew, so that each front's pivots are consecutive and come after its children's.
/// </summary>
internal sealed class AssemblyTree
{
    private const int None = -1;

    // About what a front costs in one iteration, in nanoseconds: for being one, and for each multiplication, each entry of the factor
    // and each entry that it hands on. A child joins its parent if that is cheaper, zeros and all.
    private const double FrontCost = 300;
    private const double ProductCost = 0.2;
    private const double StoredCost = 4;
    private const double HandedCost = 1.5;

    public AssemblyTree(SparsePattern pattern, CancellationToken token)
    {
        int[][] neighbours = pattern.Neighbours();
        int[] order = MinimumDegree.Order(neighbours, pattern.IsDense, token);
        (int[] parents, int[] sizes) = EliminationTree(neighbours, order, token);
        int[] heads = Amalgamate(parents, sizes);
        List<List<int>> pivots = InPostorder(parents, heads, out int[] frontOf);
        Order = [.. pivots.SelectMany(own => own, (_, step) => order[step])];
        PlaceOf = Inverse(Order);
        Fronts = new Front[pivots.Count];
        for (int f = 0, first = 0; f < Fronts.Length; first += pivots[f++].Count)
        {
            int above = parents[pivots[f][^1]];
            Fronts[f] = new Front(first, pivots[f].Count, above == None ? None : frontOf[heads[above]]);
        }

        FindRows(neighbours, token);
    }

    /// <summary>By new number, the unknown.</summary>
    public int[] Order { get; }

    /// <summary>By unknown, its new number.</summary>
    public int[] PlaceOf { get; }

    /// <summary>Each after its children, with no other front between those and it but theirs.</summary>
    public Front[] Fronts { get; }

    /// <summary>About what a front with so many pivots and rows in all costs in one iteration, in nanoseconds.</summary>
    public static double Cost(double pivots, double size)
    {
        double rest = size - pivots;
        return FrontCost + (ProductCost * ((size * size * size) - (rest * rest * rest)) / 6) + (StoredCost * pivots * size)
            + (HandedCost * rest * rest / 2);
    }

    private static int[] Inverse(int[] order)
    {
        int[] inverse = new int[order.Length];
        for (int step = 0; step < order.Length; step++)
        {
            inverse[order[step]] = step;
        }

        return inverse;
    }

    /// <summary>By step of the elimination, the first later step that it touches, and how many it touches with itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Parents, int[] Sizes) EliminationTree(int[][] neighbours, int[] order, CancellationToken token)
    {
        (int[] stepOf, int[] parents, int[] sizes) = (Inverse(order), new int[order.Length], new int[order.Length]);
        int[] seenBy = new int[order.Length];
        for (int step = 0; step < order.Length; step++)
        {
            token.ThrowIfCancellationRequested();
            (parents[step], sizes[step], seenBy[step]) = (None, 1, step);
            foreach (int neighbour in neighbours[order[step]])
            {
                for (int below = stepOf[neighbour]; below < step && seenBy[below] != step; below = parents[below])
                {
                    (seenBy[below], parents[below]) = (step, parents[below] == None ? step : parents[below]);
                    sizes[below]++;
                }
            }
        }

        return (parents, sizes);
    }

    /// <summary>By step, the last step of its front.</summary>
    private static int[] Amalgamate(int[] parents, int[] sizes)
    {
        int[] pivots = [.. Enumerable.Repeat(1, parents.Length)], heads = new int[parents.Length];
        for (int step = 0; step < parents.Length; step++)
        {
            int parent = parents[step];
            bool joins = parent != None && Cost(pivots[step] + pivots[parent], pivots[step] + sizes[parent])
                <= Cost(pivots[step], sizes[step]) + Cost(pivots[parent], sizes[parent]);
            heads[step] = joins ? parent : step;
            if (joins)
            {
                (pivots[parent], sizes[parent]) = (pivots[parent] + pivots[step], sizes[parent] + pivots[step]);
            }
        }

        for (int step = parents.Length - 1; step >= 0; step--)
        {
            heads[step] = heads[heads[step]];
        }

        return heads;
    }

    /// <summary>Each front's steps, with the fronts in postorder.</summary>
    private static List<List<int>> InPostorder(int[] parents, int[] heads, out int[] frontOf)
    {
        int[] below = new int[parents.Length];
        int[] fronts = [.. Enumerable.Range(0, parents.Length).Where(step => heads[step] == step)];
        foreach (int head in fronts.Where(head => parents[head] != None))
        {
            below[heads[parents[head]]] += below[head] + 1;
        }

        // From the roots down, each front takes the last place that is left in its parent's range.
        (frontOf, int[] lastFree, int lastRoot) = (new int[parents.Length], new int[parents.Length], fronts.Length - 1);
        foreach (int head in Enumerable.Reverse(fronts))
        {
            ref int last = ref parents[head] == None ? ref lastRoot : ref lastFree[heads[parents[head]]];
            (frontOf[head], lastFree[head]) = (last, last - 1);
            last -= below[head] + 1;
        }

        List<List<int>> pivots = [.. fronts.Select(_ => new List<int>())];
        for (int step = 0; step < parents.Length; step++)
        {
            pivots[frontOf[heads[step]]].Add(step);
        }

        return pivots;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindRows(int[][] neighbours, CancellationToken token)
    {
        (int[] seenBy, int[] local, List<int> rows) = (new int[Order.Length], new int[Order.Length], []);
        foreach ((int f, Front front) in Fronts.Index())
        {
            token.ThrowIfCancellationRequested();
            void Add(int row)
            {
                if (row >= front.First + front.Pivots && seenBy[row] != f + 1)
                {
                    seenBy[row] = f + 1;
                    rows.Add(row);
                }
            }

            rows.Clear();
            front.Children.ForEach(child => Array.ForEach(child.Rest, Add));
            foreach (int pivot in Order.AsSpan(front.First, front.Pivots))
            {
                Array.ForEach(neighbours[pivot], neighbour => Add(PlaceOf[neighbour]));
            }

            rows.Sort();
            front.Rest = [.. rows];
            for (int k = 0; k < front.Size; k++)
            {
                local[k < front.Pivots ? front.First + k : rows[k - front.Pivots]] = k;
            }

            front.Children.ForEach(child => child.InParent = Array.ConvertAll(child.Rest, row => local[row]));
            if (front.Parent != None)
            {
                Fronts[front.Parent].Children.Add(front);
            }
        }
    }
}

/// <summary>One dense matrix of a multifrontal factorisation, over its pivots and then the rest of its rows.</summary>
/// <param name="first">The number of its first pivot.</param>
/// <param name="pivots">How many it eliminates.</param>
/// <param name="parent">The index of the front that takes what is left; −1 if nothing is.</param>
internal sealed class Front(int first, int pivots, int parent)
{
    public int First => first;

    public int Pivots => pivots;

    public int Parent => parent;

    public int Size => pivots + Rest.Length;

    /// <summary>The numbers of its other rows, ascending.</summary>
    public int[] Rest { get; set; } = [];

    /// <summary>Where each of those lies among its parent's rows.</summary>
    public int[] InParent { get; set; } = [];

    public List<Front> Children { get; } = [];
}
