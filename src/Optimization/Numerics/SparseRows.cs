using System.Runtime.CompilerServices;

namespace V2GService.Optimization.Numerics;

/// <summary>Linear expressions in compressed rows. A row's variables must be added in ascending order, each once.</summary>
internal sealed class SparseRows(int expectedRows)
{
    private int[] _ends = new int[expectedRows + 1];
    private Term[] _terms = new Term[2 * expectedRows];
    private int _used;

    public int Count { get; private set; }

    public Span<Term> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _terms.AsSpan(_ends[row], _ends[row + 1] - _ends[row]);
    }

    /// <summary>Adds a term to the row being built. Variable −1 stands for a constant zero.</summary>
    public SparseRows Add(int variable, double coefficient)
    {
        if (variable >= 0 && coefficient != 0)
        {
            if (_used == _terms.Length)
            {
                Array.Resize(ref _terms, (2 * _used) + 4);
            }

            _terms[_used++] = new Term(variable, coefficient);
        }

        return this;
    }

    /// <summary>Closes the row being built and returns its index.</summary>
    public int End()
    {
        if (Count + 1 == _ends.Length)
        {
            Array.Resize(ref _ends, 2 * _ends.Length);
        }

        _ends[++Count] = _used;
        return Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(int row, double[] values)
    {
        double sum = 0;
        foreach (ref readonly Term term in this[row])
        {
            sum += term.Coefficient * values[term.Variable];
        }

        return sum;
    }

    /// <summary>Sets each row's value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Multiply(double[] values, Span<double> byRow)
    {
        fixed (Term* terms = _terms)
        fixed (int* ends = _ends)
        fixed (double* x = values, y = byRow[..Count])
        {
            Term* term = terms;
            for (int row = 0, count = Count; row < count; row++)
            {
                double sum = 0;
                for (Term* end = terms + ends[row + 1]; term < end; term++)
                {
                    sum += term->Coefficient * x[term->Variable];
                }

                y[row] = sum;
            }
        }
    }

    /// <summary>Adds a multiple of each row to a dense vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void AddAllTo(ReadOnlySpan<double> byRow, double[] target)
    {
        fixed (Term* terms = _terms)
        fixed (int* ends = _ends)
        fixed (double* x = target, y = byRow[..Count])
        {
            Term* term = terms;
            for (int row = 0, count = Count; row < count; row++)
            {
                double multiple = y[row];
                for (Term* end = terms + ends[row + 1]; term < end; term++)
                {
                    x[term->Variable] += multiple * term->Coefficient;
                }
            }
        }
    }

    /// <summary>Adds a multiple of a row to a dense vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(int row, double multiple, double[] target)
    {
        foreach (ref readonly Term term in this[row])
        {
            target[term.Variable] += multiple * term.Coefficient;
        }
    }
}

internal readonly record struct Term(int Variable, double Coefficient);
