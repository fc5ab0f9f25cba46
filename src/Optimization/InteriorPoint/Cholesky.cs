using System.Numerics;
using System.Runtime.CompilerServices;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.InteriorPoint;

/// <summary>
/// A symmetric positive definite matrix and, in its place, the factor U of UᵀU. Only the upper triangle is kept, and
/// work is limited to its skyline, so a tridiagonal matrix costs no more than it must.
/// </summary>
internal sealed unsafe class Cholesky
{
    private readonly int[] _top;
    private readonly int[] _end;
    private readonly double[] _inversePivots;

    /// <param name="top">By column, the first row that can be non-zero.</param>
    public Cholesky(int[] top)
    {
        (Size, Stride, _top) = (top.Length, Dense.Pad(top.Length), top);
        Entries = new double[Size * Stride];
        _inversePivots = new double[Size];
        _end = new int[Size];
        for (int column = 0; column < Size; column++)
        {
            _end.AsSpan(top[column]..(column + 1)).Fill(column + 1);
        }
    }

    public int Size { get; }

    /// <summary>The distance between rows, and the length that every vector passed to <see cref="Solve"/> needs.</summary>
    public int Stride { get; }

    public double[] Entries { get; }

    /// <summary>Adds weight · row · rowᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddOuterProduct(ReadOnlySpan<Term> row, double weight)
    {
        fixed (double* entries = Entries)
        {
            for (int i = 0; i < row.Length; i++)
            {
                double* target = entries + (row[i].Variable * Stride);
                double scaled = weight * row[i].Coefficient;
                foreach (ref readonly Term term in row[i..])
                {
                    target[term.Variable] += scaled * term.Coefficient;
                }
            }
        }
    }

    /// <summary>Leaves U above the diagonal and zero on it. Each pivot is raised by more than its rounding error, so none can vanish.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor()
    {
        fixed (double* entries = Entries)
        {
            for (int i = 0; i < Size; i++)
            {
                double* row = entries + (i * Stride), above = entries + (_top[i] * Stride);
                int from = i & -Dense.Width;
                int length = Dense.Pad(_end[i]) - from;
                double rounding = 1e-14 * Math.Abs(row[i]);
                Dense.AddRows(row + from, length, -1, above + i, Stride, above + from, Stride, i - _top[i]);
                _inversePivots[i] = 1 / Math.Sqrt(Math.Abs(row[i]) + rounding);
                Dense.Scale(row + from, length, _inversePivots[i]);
                for (int c = from; c <= i; c++)
                {
                    row[c] = 0;
                }
            }
        }
    }

    /// <summary>Replaces a vector by the matrix's inverse times it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] vector)
    {
        fixed (double* entries = Entries, x = vector, inverse = _inversePivots)
        {
            // Entries near the diagonal are handled one by one: a vector load right after a scalar store would stall.
            for (int i = 0; i < Size; i++)
            {
                double* row = entries + (i * Stride);
                double value = x[i] *= inverse[i];
                int end = _end[i], near = Math.Min(Dense.Pad(i + 2), end), c = i + 1;
                for (; c < near; c++)
                {
                    x[c] -= value * row[c];
                }

                for (; c < end; c += Dense.Width)
                {
                    Dense.Accumulate(x + c, new Vector<double>(-value), Vector.Load(row + c));
                }
            }

            for (int i = Size - 1; i >= 0; i--)
            {
                double* row = entries + (i * Stride);
                int end = _end[i], near = Math.Min(Dense.Pad(i + 3), end);
                Vector<double> far = default;
                for (int c = near; c < end; c += Dense.Width)
                {
                    far = Vector.MultiplyAddEstimate(Vector.Load(row + c), Vector.Load(x + c), far);
                }

                double value = x[i] - Vector.Sum(far);
                for (int c = near - 1; c > i; c--)
                {
                    value -= row[c] * x[c];
                }

                x[i] = value * inverse[i];
            }
        }
    }

    /// <summary>
    /// Adds P·(this matrix)⁻¹·Pᵀ to the lower triangle of a square that starts at an offset of a larger matrix, as YᵀY
    /// with Y = U⁻ᵀPᵀ. A few entries right of the diagonal are overwritten too.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddInverseForm(SparseRows p, double[] target, int offset, int targetStride, double[] scratch)
    {
        int columns = p.Count, stride = Dense.Pad(columns);
        scratch.AsSpan(0, Size * stride).Clear();
        fixed (double* entries = Entries, y = scratch, sum = target)
        {
            for (int t = 0; t < columns; t++)
            {
                foreach (ref readonly Term term in p[t])
                {
                    y[(term.Variable * stride) + t] = term.Coefficient;
                }
            }

            // Column t of Y is zero above the first variable of row t of P, and those ascend with t.
            for (int i = 0, reached = 0; i < Size; i++)
            {
                while (reached < columns && p[reached][0].Variable <= i)
                {
                    reached++;
                }

                Dense.AddRows(y + (i * stride), Dense.Pad(reached), -1, entries + (_top[i] * Stride) + i, Stride, y + (_top[i] * stride), stride, i - _top[i]);
                Dense.Scale(y + (i * stride), Dense.Pad(reached), _inversePivots[i]);
            }

            for (int t = 0; t < columns; t++)
            {
                int first = p[t][0].Variable;
                double* rows = y + (first * stride);
                Dense.AddRows(sum + ((offset + t) * targetStride) + offset, Dense.Pad(t + 1), 1, rows + t, stride, rows, stride, Size - first);
            }
        }
    }
}
