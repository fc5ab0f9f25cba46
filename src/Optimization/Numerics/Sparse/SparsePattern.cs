namespace V2GService.Optimization.Numerics.Sparse;

/// <summary>
/// Where a symmetric matrix's entries lie, in the order in which their values will be given. An entry off the diagonal stands for both
/// of its places, and entries in one place add up.
/// </summary>
internal sealed class SparsePattern(int size)
{
    public int Size => size;

    public List<(int One, int Other)> Entries { get; } = [];

    /// <summary>By unknown, whether its pivot is negative.</summary>
    public bool[] IsNegative { get; } = new bool[size];

    /// <summary>By unknown, whether it is tied to so many others that it had best be eliminated last.</summary>
    public bool[] IsDense { get; } = new bool[size];

    /// <summary>By unknown, the others that share an entry with it, each once.</summary>
    public int[][] Neighbours()
    {
        int[] counts = new int[size];
        foreach ((int one, int other) in Entries)
        {
            counts[one] += one != other ? 1 : 0;
            counts[other] += one != other ? 1 : 0;
        }

        int[][] neighbours = Array.ConvertAll(counts, count => new int[count]);
        foreach ((int one, int other) in Entries)
        {
            if (one != other)
            {
                neighbours[one][--counts[one]] = other;
                neighbours[other][--counts[other]] = one;
            }
        }

        int[] seenBy = new int[size];
        for (int i = 0; i < size; i++)
        {
            int kept = 0;
            foreach (int other in neighbours[i])
            {
                neighbours[i][kept] = other;
                kept += seenBy[other] == i + 1 ? 0 : 1;
                seenBy[other] = i + 1;
            }

            Array.Resize(ref neighbours[i], kept);
        }

        return neighbours;
    }
}
