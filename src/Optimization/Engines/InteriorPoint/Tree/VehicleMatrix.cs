using System.Numerics;
using System.Runtime.CompilerServices;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint.Tree;

/// <summary>
/// One vehicle's Newton matrix H. A loss variable is eliminated before the factorisation, by measuring it from the value to which
/// its rows pull it, so losses add no size. Its rows are rewritten in those terms, which subtracts nothing and so loses no digits.
/// </summary>
internal sealed class VehicleMatrix
{
    /// <summary>
    /// Up to this many unknowns a dense factor is as fast, and it keeps the Schur complement positive however stiff the rows are. Beyond,
    /// only the matrix's structure is factored, and the work grows with the square of the stay and not its cube. Columns of
    /// windows leave too little structure for that to pay.
    /// </summary>
    public const int MostDenseUnknowns = 96;

    private readonly VehicleProgram _program;
    private readonly bool _isStructured;
    private readonly int[] _plainRows;
    private readonly PeriodRow[] _lossRows;
    private readonly PeriodRow[] _lossPowers;
    private readonly Loss[] _losses;

    /// <summary>The power rows, with each loss variable replaced by where the energies pull it.</summary>
    private readonly SparseRows _power;

    public VehicleMatrix(VehicleProgram program, int mostDense)
    {
        _program = program;
        int kept = program.HasLossVariables ? program.Energies : program.Variables.Length;
        bool HasLoss(int row) => program.Rows[row] is [.., var last] && last.Variable >= kept;

        int[] rows = [.. Enumerable.Range(0, program.Rows.Count)];
        _plainRows = Array.FindAll(rows, row => !HasLoss(row));
        _lossRows = Array.ConvertAll(Array.FindAll(rows, HasLoss), row => PeriodRow.Of(program.Rows, row, kept));
        _losses = new Loss[program.Variables.Length - kept];
        _lossPowers = [.. Enumerable.Range(0, _losses.Length).Select(row => PeriodRow.Of(program.Power, row, kept))];
        _power = program.HasLossVariables ? new SparseRows(kept) : program.Power;
        for (int j = 0; j < _losses.Length; j++)
        {
            _power.Add(j - 1, 1).Add(j, 1).End();
        }

        int[] top = Skyline(program, kept);
        bool isChain = kept == program.Energies && top.Index().All(column => column.Item >= column.Index - 1);
        _isStructured = kept > mostDense && (program.Hinges is null ? kept == program.Energies : isChain);
        Chain = _isStructured && program.Hinges is { } hinges ? new Semiseparable(kept, hinges.Knees.Length / Dense.Width) : null;

        // Markers tie every energy to every other.
        Kept = new Cholesky(program.Hinges is null ? top : Chain is null ? new int[kept] : [.. top.Select((_, j) => Math.Max(0, j - 1))]);
    }

    /// <summary>The matrix of the variables that are not eliminated. Curvature and markers are added to it directly.</summary>
    public Cholesky Kept { get; }

    /// <summary>For a long stay with markers, it holds their ties between the energies, and the factor. Else null.</summary>
    public Semiseparable? Chain { get; }

    public void Clear() => Array.Clear(Kept.Entries);

    public void Factor()
    {
        if (Chain is null)
        {
            Kept.Factor();
        }

        Chain?.Factor(Kept);
    }

    /// <summary>Adds each row's weight · row · rowᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRows(Inequalities states)
    {
        foreach (int row in _plainRows)
        {
            Kept.AddOuterProduct(_program.Rows[row], states.Weight(row));
        }

        if (_losses.Length > 0)
        {
            FindPulls(states);
            AddLossRows(states);
        }
    }

    /// <summary>Replaces a padded vector by H⁻¹ times it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] vector)
    {
        int kept = Kept.Size;
        for (int j = 0; j < _losses.Length; j++)
        {
            vector[Math.Max(j - 1, 0)] += _losses[j].Before * vector[kept + j];
            vector[j] += _losses[j].After * vector[kept + j];
        }

        if (Chain is null)
        {
            Kept.Solve(vector);
        }

        Chain?.Solve(vector);
        for (int j = 0; j < _losses.Length; j++)
        {
            ref Loss loss = ref _losses[j];
            vector[kept + j] = (vector[kept + j] * loss.Softness) + (loss.Before * vector[Math.Max(j - 1, 0)]) + (loss.After * vector[j]);
        }
    }

    /// <summary>Writes the lower triangle of P·H⁻¹·Pᵀ, for P the power rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PowerForm(double[] target, int stride, double[] scratch)
    {
        for (int j = 0; j < _losses.Length; j++)
        {
            Span<Term> terms = _power[j];
            (double before, double after) = _lossPowers[j].Substitute(_losses[j]);
            terms[0] = new Term(j - 1, before);
            terms[^1] = new Term(j, after);
        }

        if (_isStructured)
        {
            FormByColumns(target, stride, scratch);
        }
        else
        {
            Kept.InverseForm(_power, target, stride, scratch);
        }

        for (int j = 0; j < _losses.Length; j++)
        {
            target[(j * stride) + j] += _lossPowers[j].OnLoss * _lossPowers[j].OnLoss * _losses[j].Softness;
        }
    }

    /// <summary>By column, the first row that can be non-zero, markers apart.</summary>
    private static int[] Skyline(VehicleProgram program, int kept)
    {
        int[] top = [.. Enumerable.Range(0, kept).Select(j => program.HasLossVariables ? Math.Max(j - 1, 0) : j)];
        foreach (SparseRows rows in (ReadOnlySpan<SparseRows>)[program.Rows, program.Depths, program.Power])
        {
            for (int i = 0; i < rows.Count; i++)
            {
                foreach (Term term in rows[i])
                {
                    if (term.Variable < kept)
                    {
                        top[term.Variable] = Math.Min(top[term.Variable], rows[i][0].Variable);
                    }
                }
            }
        }

        return top;
    }

    /// <summary>Solves for a panel of Pᵀ at a time. A few entries right of the diagonal are overwritten too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void FormByColumns(double[] target, int stride, double[] scratch)
    {
        int panel = Dense.Panel;
        fixed (double* columns = scratch, sums = target)
        {
            for (int from = 0; from < _power.Count; from += panel)
            {
                (int first, int width) = (_power[from][0].Variable, Math.Min(panel, _power.Count - from));
                scratch.AsSpan((first * panel)..(Kept.Size * panel)).Clear();
                for (int c = 0; c < width; c++)
                {
                    foreach (ref readonly Term term in _power[from + c])
                    {
                        columns[(term.Variable * panel) + c] = term.Coefficient;
                    }
                }

                if (Chain is null)
                {
                    Kept.Solve(columns, first);
                }

                Chain?.Solve(columns, first);
                for (int k = from; k < _power.Count; k++)
                {
                    Span<Term> terms = _power[k];
                    for (int c = 0; c < width; c += Dense.Width)
                    {
                        Vector<double> sum = default;
                        foreach (ref readonly Term term in terms)
                        {
                            sum += Vector.Load(columns + (term.Variable * panel) + c) * term.Coefficient;
                        }

                        sum.Store(sums + (k * stride) + from + c);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPulls(Inequalities states)
    {
        Array.Clear(_losses);
        foreach (ref readonly PeriodRow row in _lossRows.AsSpan())
        {
            ref Loss loss = ref _losses[row.Energy];
            double weight = states.Weight(row.Row) * row.OnLoss;
            loss.Softness += weight * row.OnLoss;
            loss.Before -= weight * row.OnBefore;
            loss.After -= weight * row.OnAfter;
        }

        foreach (ref Loss loss in _losses.AsSpan())
        {
            loss.Softness = 1 / loss.Softness;
            loss.Before *= loss.Softness;
            loss.After *= loss.Softness;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLossRows(Inequalities states)
    {
        double[] entries = Kept.Entries;
        foreach (ref readonly PeriodRow row in _lossRows.AsSpan())
        {
            (int j, double weight) = (row.Energy, states.Weight(row.Row));
            (double before, double after) = row.Substitute(_losses[j]);
            entries[(j * Kept.Stride) + j] += weight * after * after;
            if (j > 0)
            {
                entries[((j - 1) * Kept.Stride) + j - 1] += weight * before * before;
                entries[((j - 1) * Kept.Stride) + j] += weight * before * after;
            }
        }
    }

    /// <summary>
    /// Left to its rows, a loss moves by Before and After times its period's two energies, and by Softness times its own force.
    /// </summary>
    private struct Loss
    {
        public double Before, After, Softness;
    }

    /// <summary>A row over one period's two energies and its loss.</summary>
    private readonly record struct PeriodRow(int Row, int Energy, double OnBefore, double OnAfter, double OnLoss)
    {
        public static PeriodRow Of(SparseRows rows, int row, int energies)
        {
            // Without losses, a power row has no term for its loss and ends with its own energy.
            PeriodRow found = new(row, rows[row][^1].Variable % energies, 0, 0, 0);
            foreach ((int variable, double coefficient) in rows[row])
            {
                found = variable >= energies ? found with { OnLoss = coefficient }
                    : variable == found.Energy ? found with { OnAfter = coefficient }
                    : found with { OnBefore = coefficient };
            }

            return found;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (double Before, double After) Substitute(in Loss loss) =>
            (OnBefore + (OnLoss * loss.Before), OnAfter + (OnLoss * loss.After));
    }
}
