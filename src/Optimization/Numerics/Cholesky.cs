using System.Numerics;
using System.Runtime.CompilerServices;

namespace V2GService.Optimization.Numerics;

/// <summary>
/// A symmetric positive definite matrix and, in its place, the factor U of UᵀU. Only the upper triangle is kept, and work and
/// memory are limited to its band, so a tridiagonal matrix costs no more than it must.
/// </summary>
internal sealed unsafe class Cholesky
{
    /// <summary>Each pivot is raised by this share of its diagonal entry: more than its rounding error, so none can vanish.</summary>
    public const double PivotRounding = 1e-14;

    /// <summary>A band that is narrower on average would grow by too much if it were filled out to whole tiles.</summary>
    private const int LeastTiledBand = 24;

    private readonly int[] _top;
    private readonly int[] _end;
    private readonly double[] _inversePivots;
    private readonly bool _isTiled;

    /// <param name="top">By column, the first row that can be non-zero.</param>
    public Cholesky(int[] top)
    {
        Size = top.Length;
        _isTiled = Array.TrueForAll(top, row => row == 0) || top.Index().Average(column => column.Index - column.Item) >= LeastTiledBand;
        _top = _isTiled ? InWholeTiles(top) : top;
        _inversePivots = new double[Size];
        _end = new int[Size];
        for (int column = 0; column < Size; column++)
        {
            _end.AsSpan(_top[column]..(column + 1)).Fill(column + 1);
        }

        // Rows overlap in memory wherever no step of the factorisation reads or writes both.
        int widest = 0;
        for (int i = 0; i < Size; i++)
        {
            widest = Math.Max(widest, Dense.Pad(_end[i]) - (_top[i] & -Dense.Width));
        }

        Stride = Math.Min(Dense.Pad(Size), widest + Dense.Width);
        Entries = new double[(Size * Stride) + Dense.Pad(Size)];
    }

    public int Size { get; }

    /// <summary>Entry (i, j) of the band, with i ≤ j, is at i · Stride + j.</summary>
    public int Stride { get; }

    public double[] Entries { get; }

    public int Top(int column) => _top[column];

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

    /// <summary>Leaves U above the diagonal, and zero on it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor()
    {
        fixed (double* entries = Entries)
        {
            // Until a pivot is known, its place holds what it will be raised by.
            for (int i = 0; i < Size; i++)
            {
                _inversePivots[i] = PivotRounding * Math.Abs(entries[(i * Stride) + i]);
            }

            for (int i = 0; i < Size; i++)
            {
                int from = i & -Dense.Width;
                int length = Dense.Pad(_end[i]) - from;
                double* row = entries + (i * Stride);
                int tile = TileOf(i, _top[i]);
                if (tile == i)
                {
                    Rows upper = new(entries + (_top[i] * Stride), Stride);
                    Tiles.AddRows(new Rows(row + from, Stride), length, -1, upper.From(i), upper.From(from), i - _top[i]);
                }

                int top = Math.Max(_top[i], tile);
                double* above = entries + (top * Stride);
                Dense.AddRows(row + from, length, -1, above + i, Stride, above + from, Stride, i - top);
                _inversePivots[i] = 1 / Math.Sqrt(Math.Abs(row[i]) + _inversePivots[i]);
                Dense.Scale(row + from, length, _inversePivots[i]);
                for (int c = from; c <= i; c++)
                {
                    row[c] = 0;
                }
            }
        }
    }

    /// <summary>Replaces a vector, padded to whole lanes, by the matrix's inverse times it.</summary>
    public void Solve(double[] vector)
    {
        SolveLower(vector);
        SolveUpper(vector);
    }

    /// <summary>Replaces a padded vector by U⁻ᵀ times it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveLower(double[] vector)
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
        }
    }

    /// <summary>Replaces a padded vector by U⁻¹ times it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveUpper(double[] vector)
    {
        fixed (double* entries = Entries, x = vector, inverse = _inversePivots)
        {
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

    /// <summary>Replaces some columns of a matrix by U⁻ᵀ times them. They must be zero above a first row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveLower(double* columns, int width, int stride, int firstRow = 0)
    {
        fixed (double* entries = Entries)
        {
            for (int i = firstRow; i < Size; i++)
            {
                int first = Math.Max(_top[i], firstRow), tile = TileOf(i, first);
                if (tile == i)
                {
                    Rows solved = new(columns + (first * stride), stride), upper = new(entries + (first * Stride), Stride);
                    Tiles.AddRows(new Rows(columns + (i * stride), stride), width, -1, upper.From(i), solved, i - first);
                }

                int top = Math.Max(first, tile);
                double* row = columns + (i * stride), weights = entries + (top * Stride) + i;
                Dense.AddRows(row, width, -1, weights, Stride, columns + (top * stride), stride, i - top);
                Dense.Scale(columns + (i * stride), width, _inversePivots[i]);
            }
        }
    }

    /// <summary>
    /// Replaces a <see cref="Dense.Panel"/> of columns by the matrix's inverse times them. They must be zero above a first row, and the
    /// rows above it are left out. Work is that of the skyline.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double* columns, int firstRow)
    {
        int width = Dense.Panel;
        SolveLower(columns, width, width, firstRow);
        for (int column = Size - 1; column >= firstRow; column--)
        {
            double* solved = columns + (column * width);
            Dense.Scale(solved, width, _inversePivots[column]);
            for (int i = Math.Max(_top[column], firstRow); i < column; i++)
            {
                Vector<double> weight = new(-Entries[(i * Stride) + column]);
                for (int c = 0; c < width; c += Dense.Width)
                {
                    Dense.Accumulate(columns + (i * width) + c, weight, Vector.Load(solved + c));
                }
            }
        }
    }

    /// <summary>
    /// Writes the lower triangle of P·(this matrix)⁻¹·Pᵀ, as YᵀY with Y = U⁻ᵀPᵀ, which keeps it positive. The first variables of
    /// P's rows must ascend. A few entries right of the diagonal are overwritten too.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void InverseForm(SparseRows p, double[] target, int targetStride, double[] scratch)
    {
        int columns = p.Count, stride = Dense.Pad(columns);
        scratch.AsSpan(0, Size * stride).Clear();
        fixed (double* y = scratch, sum = target)
        {
            for (int t = 0; t < columns; t++)
            {
                foreach (ref readonly Term term in p[t])
                {
                    y[(term.Variable * stride) + t] = term.Coefficient;
                }
            }

            for (int t = 0; t < columns; t += Dense.Panel)
            {
                SolveLower(y + t, Math.Min(Dense.Panel, stride - t), stride, p[t][0].Variable);
            }

            for (int t = 0, height; t < columns; t += height)
            {
                height = t + Tiles.Height <= columns ? Tiles.Height : 1;
                (int first, int length) = (p[t][0].Variable, Dense.Pad(t + height));
                Rows rows = new(y + (first * stride), stride), sums = new(sum + (t * targetStride), targetStride);
                for (int r = 0; r < height; r++)
                {
                    new Span<double>(sums[r], length).Clear();
                }

                if (height > 1)
                {
                    Tiles.AddRows(sums, length, 1, rows.From(t), rows, Size - first);
                }
                else
                {
                    Dense.AddRows(sums[0], length, 1, rows[0] + t, stride, rows[0], stride, Size - first);
                }
            }
        }
    }

    /// <summary>The same skyline, raised so that all rows of a tile begin and end alike.</summary>
    private static int[] InWholeTiles(int[] top)
    {
        int[] raised = new int[top.Length];
        for (int first = 0; first < top.Length; first += Tiles.Height)
        {
            Range tile = first..Math.Min(first + Tiles.Height, top.Length);
            int highest = first;
            foreach (int row in top.AsSpan(tile))
            {
                highest = Math.Min(highest, row);
            }

            raised.AsSpan(tile).Fill(highest - (highest % Tiles.Height));
        }

        return raised;
    }

    /// <summary>
    /// The first row of the tile that a row is in, or −1 if it is in none. The rows above a tile are taken off all of its rows at once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int TileOf(int row, int firstRow)
    {
        int tile = row - (row % Tiles.Height);
        return _isTiled && tile > firstRow && tile + Tiles.Height <= Size ? tile : -1;
    }
}
