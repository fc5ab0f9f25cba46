using System.Runtime.CompilerServices;

namespace V2GService.Optimization.Numerics.Sparse;

/// <summary>
/// An order of elimination that keeps a factor sparse: the approximate minimum degree method of Amestoy, Davis and Duff. An eliminated
/// unknown becomes an element, which stands for the clique of its neighbours. Unknowns with the same neighbours are merged.
/// </summary>
internal sealed class MinimumDegree
{
    private const int None = -1;

    private readonly List<int> _order;
    private readonly Node[] _nodes;

    /// <summary>By degree, the first of a list of unknowns.</summary>
    private readonly int[] _firstOfDegree;

    private readonly List<int> _clique = [];
    private readonly List<(int Hash, int Node)> _hashed = [];
    private int _leastDegree;
    private int _stamp;

    private MinimumDegree(int[][] neighbours, bool[] isDense)
    {
        (_order, _nodes) = (new List<int>(neighbours.Length), new Node[neighbours.Length]);
        _firstOfDegree = [.. Enumerable.Repeat(None, neighbours.Length + 1)];
        for (int i = neighbours.Length - 1; i >= 0; i--)
        {
            int[] own = isDense[i] ? [] : Array.FindAll(neighbours[i], other => !isDense[other]);
            _nodes[i] = new Node { Links = own, LinkCount = own.Length, Weight = isDense[i] ? 0 : 1, NextMerged = None, LastMerged = i };
            if (!isDense[i])
            {
                Enlist(i, own.Length);
            }
        }
    }

    /// <summary>The unknowns, in the order of their elimination. Dense ones come last.</summary>
    public static int[] Order(int[][] neighbours, bool[] isDense, CancellationToken token)
    {
        MinimumDegree search = new(neighbours, isDense);
        for (int sparse = isDense.Count(dense => !dense); search._order.Count < sparse;)
        {
            token.ThrowIfCancellationRequested();
            search.EliminateNext();
        }

        return [.. search._order, .. Enumerable.Range(0, isDense.Length).Where(i => isDense[i])];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminateNext()
    {
        while (_firstOfDegree[_leastDegree] == None)
        {
            _leastDegree++;
        }

        int pivot = _firstOfDegree[_leastDegree];
        Delist(pivot);
        Emit(pivot);
        GatherClique(pivot);
        MeasureElements();
        _hashed.Clear();
        foreach (int i in _clique)
        {
            Relink(i, pivot);
        }

        MergeTwins();
        _clique.RemoveAll(i => _nodes[i].Weight == 0);
        int size = 0;
        _clique.ForEach(i => size += _nodes[i].Weight);
        foreach (int i in _clique)
        {
            Enlist(i, Math.Min(_nodes[i].Degree + size - _nodes[i].Weight, _nodes.Length - _order.Count));
        }

        ref Node element = ref _nodes[pivot];
        (element.Links, element.LinkCount, element.ElementCount, element.Size) = ([.. _clique], _clique.Count, 0, size);
    }

    /// <summary>The pivot's neighbours, directly or through its elements. Those elements are absorbed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GatherClique(int pivot)
    {
        _clique.Clear();
        _stamp++;
        ref Node node = ref _nodes[pivot];
        foreach (int e in node.Elements)
        {
            Gather(_nodes[e].Variables);
            Absorb(e);
        }

        Gather(node.Variables);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Gather(ReadOnlySpan<int> variables)
    {
        foreach (int i in variables)
        {
            if (_nodes[i].Weight > 0 && _nodes[i].Stamp != _stamp)
            {
                _nodes[i].Stamp = _stamp;
                _clique.Add(i);
                Delist(i);
            }
        }
    }

    /// <summary>For each element that meets the clique, how much of it lies outside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureElements()
    {
        foreach (int i in _clique)
        {
            foreach (int e in _nodes[i].Elements)
            {
                ref Node element = ref _nodes[e];
                element.Outside = (element.Stamp == _stamp ? element.Outside : element.Size) - _nodes[i].Weight;
                element.Stamp = _stamp;
            }
        }
    }

    /// <summary>Replaces what the clique covers by the new element, and bounds the degree outside it. The list never grows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Relink(int i, int pivot)
    {
        ref Node node = ref _nodes[i];
        (int kept, int outside, int hash) = (0, 0, 0);
        foreach (int e in node.Elements)
        {
            if (_nodes[e].Outside > 0)
            {
                (node.Links[kept++], outside, hash) = (e, outside + _nodes[e].Outside, hash + e);
            }
        }

        int elements = kept;
        foreach (int j in node.Variables)
        {
            if (_nodes[j].Weight > 0 && _nodes[j].Stamp != _stamp)
            {
                (node.Links[kept++], outside, hash) = (j, outside + _nodes[j].Weight, hash + j);
            }
        }

        if (kept == 0)
        {
            // It has no neighbour beyond the clique, so eliminating it at once adds nothing.
            Emit(i);
            return;
        }

        node.Links[kept] = node.Links[elements];
        node.Links[elements] = pivot;
        (node.ElementCount, node.LinkCount, node.Degree) = (elements + 1, kept + 1, Math.Min(node.Degree, outside));
        _hashed.Add((hash, i));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MergeTwins()
    {
        _hashed.Sort();
        for (int a = 0; a < _hashed.Count; a++)
        {
            ref Node one = ref _nodes[_hashed[a].Node];
            for (int b = a + 1; b < _hashed.Count && _hashed[b].Hash == _hashed[a].Hash && one.Weight > 0; b++)
            {
                ref Node other = ref _nodes[_hashed[b].Node];
                if (other.Weight > 0 && HaveSameLinks(one, other))
                {
                    (one.Weight, other.Weight) = (one.Weight + other.Weight, 0);
                    _nodes[one.LastMerged].NextMerged = _hashed[b].Node;
                    one.LastMerged = other.LastMerged;
                }
            }
        }
    }

    private bool HaveSameLinks(in Node one, in Node other)
    {
        bool same = one.LinkCount == other.LinkCount;
        _stamp++;
        for (int k = 0; same && k < one.LinkCount; k++)
        {
            _nodes[one.Links[k]].Stamp = _stamp;
        }

        for (int k = 0; same && k < other.LinkCount; k++)
        {
            same = _nodes[other.Links[k]].Stamp == _stamp;
        }

        return same;
    }

    private void Absorb(int element) => (_nodes[element].Size, _nodes[element].LinkCount, _nodes[element].Links) = (0, 0, []);

    private void Emit(int i)
    {
        _nodes[i].Weight = 0;
        for (; i != None; i = _nodes[i].NextMerged)
        {
            _order.Add(i);
        }
    }

    private void Enlist(int i, int degree)
    {
        ref Node node = ref _nodes[i];
        (node.Degree, node.Before, node.After) = (degree, None, _firstOfDegree[degree]);
        if (node.After != None)
        {
            _nodes[node.After].Before = i;
        }

        (_firstOfDegree[degree], _leastDegree) = (i, Math.Min(_leastDegree, degree));
    }

    private void Delist(int i)
    {
        ref Node node = ref _nodes[i];
        (node.Before == None ? ref _firstOfDegree[node.Degree] : ref _nodes[node.Before].After) = node.After;
        if (node.After != None)
        {
            _nodes[node.After].Before = node.Before;
        }
    }

    /// <summary>An unknown, or the element that it has become.</summary>
    private struct Node
    {
        /// <summary>Its elements, and then its variables.</summary>
        public int[] Links;

        public int ElementCount, LinkCount;

        /// <summary>How many unknowns it stands for; zero once it is eliminated or merged.</summary>
        public int Weight;

        /// <summary>Its degree, and its neighbours in the list of that degree.</summary>
        public int Degree, Before, After;

        /// <summary>Of an element: the weight of its variables, and of those outside the present clique.</summary>
        public int Size, Outside;

        /// <summary>The list of the unknowns that it stands for.</summary>
        public int NextMerged, LastMerged;

        public int Stamp;

        public readonly ReadOnlySpan<int> Elements => Links.AsSpan(0, ElementCount);

        public readonly ReadOnlySpan<int> Variables => Links.AsSpan(ElementCount, LinkCount - ElementCount);
    }
}
