using System.Runtime.CompilerServices;

namespace V2GService.Optimization.Numerics;

/// <summary>A symmetric matrix, of which each row is kept from its first non-zero column up to the diagonal.</summary>
internal sealed class SkylineMatrix
{
    private readonly int[] _first;

    /// <param name="first">By row, the first column that can be non-zero.</param>
    public SkylineMatrix(int[] first)
    {
        _first = first;
        Offsets = new int[first.Length];
        int used = 0;
        for (int row = 0; row < first.Length; row++)
        {
            Offsets[row] = used - first[row];
            used = checked(used + row - first[row] + 1);
        }

        Entries = new double[used];
    }

    /// <summary>Entry (row, column) of the skyline, with column ≤ row, is at Offsets[row] + column.</summary>
    public int[] Offsets { get; }

    public double[] Entries { get; }

    public double this[int one, int other]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (int row, int column) = one > other ? (one, other) : (other, one);
            return column >= _first[row] ? Entries[Offsets[row] + column] : 0;
        }
    }

    /// <summary>Adds another matrix of the same shape to this one, and leaves that one zero.</summary>
    public unsafe void Drain(SkylineMatrix other)
    {
        fixed (double* target = Entries, source = other.Entries)
        {
            Dense.AddMultiple(target, 1, source, Entries.Length);
        }

        Array.Clear(other.Entries);
    }

    /// <summary>Adds a multiple of one row's entries, from one column up to another, to the same places of a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRowTo(int row, double multiple, int from, int end, double[] vector)
    {
        int offset = Offsets[row];
        for (int column = Math.Max(from, _first[row]); column <= row && column < end; column++)
        {
            vector[column] += multiple * Entries[offset + column];
        }

        for (int column = Math.Max(from, row + 1); column < end; column++)
        {
            vector[column] += row >= _first[column] ? multiple * Entries[Offsets[column] + row] : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(double[] vector, double[] product)
    {
        for (int row = 0; row < _first.Length; row++)
        {
            int offset = Offsets[row];
            double sum = Entries[offset + row] * vector[row];
            for (int column = _first[row]; column < row; column++)
            {
                sum += Entries[offset + column] * vector[column];
                product[column] += Entries[offset + column] * vector[row];
            }

            product[row] = sum;
        }
    }
}
