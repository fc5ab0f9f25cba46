using System.Runtime.InteropServices;

namespace V2GService.Optimization.Engines.Simplex;

/// <summary>
/// Solves a MILP on HiGHS, or an LP, and that again from its last basis after rows were added or their sides changed. The library
/// ships with OR-Tools, whose own wrapper loses its duals and bounds, so its C API is called directly.
/// </summary>
internal sealed unsafe partial class Highs : IDisposable
{
    private const string Library = "highs";
    private const int StatusError = -1, SolutionFeasible = 2, IntegerColumn = 1;
    private const int SimplexInterruptCallback = 1, MilpInterruptCallback = 6;
    private const int ModelOptimal = 7, ModelInfeasible = 8, ModelTimeLimit = 13, ModelIterationLimit = 14, ModelNodeLimit = 16;

    private static readonly string[] CostlyOptions =
    [
        "mip_allow_restart", "mip_detect_symmetry", "mip_heuristic_run_rins", "mip_heuristic_run_rens",
        "mip_heuristic_run_feasibility_jump", "mip_heuristic_run_root_reduced_cost",
    ];

    private static readonly Lazy<bool> IsInstalled = new(() => NativeSolvers.Loads(() => Destroy(Create())));

    private readonly LinearModel _model;
    private readonly double _feasibility;
    private readonly CancellationToken _token;
    private readonly nint _highs = IsInstalled.Value ? Create() : 0;
    private readonly bool _isRefused;
    private GCHandle _self;
    private int _rowsPassed;

    static Highs() => NativeLibrary.SetDllImportResolver(typeof(Highs).Assembly, (name, assembly, path) => name != Library ? 0
        : NativeLibrary.Load(
            OperatingSystem.IsLinux() ? "libhighs.so.1" : OperatingSystem.IsMacOS() ? "libhighs.1.dylib" : name, assembly, path));

    /// <param name="model">With all its columns and costs.</param>
    /// <param name="feasibility">By how much a row may be passed.</param>
    /// <param name="token">Stops a solve.</param>
    public Highs(LinearModel model, double feasibility, CancellationToken token)
    {
        (_model, _feasibility, _token, _self) = (model, feasibility, token, GCHandle.Alloc(this));
        if (!IsInstalled.Value)
        {
            _isRefused = true;
            return;
        }

        Require(SetBoolOption(_highs, "output_flag", 0));
        Require(SetIntOption(_highs, "threads", 1));
        Require(SetDoubleOption(_highs, "primal_feasibility_tolerance", feasibility));
        Require(SetCallback(_highs, &Interrupt, GCHandle.ToIntPtr(_self)));
        Require(StartCallback(_highs, SimplexInterruptCallback));
        Require(StartCallback(_highs, MilpInterruptCallback));
        double[] Each(Func<Column, double> figure) => [.. model.Columns.Select(figure)];
        int count = model.Columns.Count;
        int status = AddColumns(_highs, count, Each(c => c.Cost), Each(c => c.Least), Each(c => c.Most), 0, null, null, null);
        _isRefused = status == StatusError;
    }

    /// <summary>Solves the model as an LP. The bound is its optimum.</summary>
    public LinearResult Solve()
    {
        LinearStatus status = PassRows() ? RunAndRead() : LinearStatus.Broken;
        return status == LinearStatus.Optimal ? new LinearResult(status, GetObjectiveValue(_highs)) : new LinearResult(status);
    }

    /// <summary>Solves the model as a MILP, from the values that its binary columns have now.</summary>
    public LinearResult SolveMilp(MilpLimits limits)
    {
        Column[] binaries = [.. _model.Columns.Where(column => column.IsBinary)];
        if (binaries.Length == 0)
        {
            return Solve();
        }

        if (!PassRows())
        {
            return new LinearResult(LinearStatus.Broken);
        }

        int[] kinds = [.. _model.Columns.Select(column => column.IsBinary ? IntegerColumn : 0)];
        Require(ChangeColumnKinds(_highs, 0, kinds.Length - 1, kinds));
        Require(SetStart(_highs, binaries.Length, [.. binaries.Select(each => each.Index)], [.. binaries.Select(each => each.Value)]));
        Require(SetDoubleOption(_highs, "mip_feasibility_tolerance", _feasibility));
        Require(SetDoubleOption(_highs, "mip_rel_gap", 0));
        Require(SetDoubleOption(_highs, "mip_abs_gap", limits.Gap));
        Require(SetIntOption(_highs, "mip_max_nodes", limits.Nodes));
        Require(SetDoubleOption(_highs, "time_limit", Math.Max(0, limits.Time.TotalSeconds)));
        foreach (string option in limits.IsLean ? CostlyOptions : [])
        {
            Require(SetBoolOption(_highs, option, 0));
        }

        LinearStatus status = RunAndRead();
        bool hasBound = status is not (LinearStatus.Infeasible or LinearStatus.Broken);
        return hasBound && GetDoubleInfo(_highs, "mip_dual_bound", out double bound) != StatusError ? new(status, bound) : new(status);
    }

    public void Dispose()
    {
        if (IsInstalled.Value)
        {
            Destroy(_highs);
        }

        _self.Free();
    }

    private static void Require(int status)
    {
        if (status == StatusError)
        {
            throw new InvalidOperationException("HiGHS refused a call.");
        }
    }

    /// <summary>The first field of what HiGHS takes back from a callback says whether to stop.</summary>
    [UnmanagedCallersOnly]
    private static void Interrupt(int kind, nint message, nint output, int* input, nint self) =>
        *input = ((Highs)GCHandle.FromIntPtr(self).Target!)._token.IsCancellationRequested ? 1 : 0;

    [LibraryImport(Library, EntryPoint = "Highs_create")]
    private static partial nint Create();

    [LibraryImport(Library, EntryPoint = "Highs_destroy")]
    private static partial void Destroy(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_setBoolOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetBoolOption(nint highs, string option, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setIntOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetIntOption(nint highs, string option, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setDoubleOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetDoubleOption(nint highs, string option, double value);

    [LibraryImport(Library, EntryPoint = "Highs_setCallback")]
    private static partial int SetCallback(nint highs, delegate* unmanaged<int, nint, nint, int*, nint, void> callback, nint data);

    [LibraryImport(Library, EntryPoint = "Highs_startCallback")]
    private static partial int StartCallback(nint highs, int kind);

    [LibraryImport(Library, EntryPoint = "Highs_addCols")]
    private static partial int AddColumns(
        nint highs, int count, double[] costs, double[] least, double[] most, int entries, int[]? starts, int[]? rows, double[]? values);

    [LibraryImport(Library, EntryPoint = "Highs_addRows")]
    private static partial int AddRows(
        nint highs, int count, double[] least, double[] most, int entries, int[] starts, int[] columns, double[] values);

    [LibraryImport(Library, EntryPoint = "Highs_changeRowsBoundsByRange")]
    private static partial int ChangeRowSides(nint highs, int first, int last, double[] least, double[] most);

    [LibraryImport(Library, EntryPoint = "Highs_changeColsIntegralityByRange")]
    private static partial int ChangeColumnKinds(nint highs, int first, int last, int[] kinds);

    [LibraryImport(Library, EntryPoint = "Highs_setSparseSolution")]
    private static partial int SetStart(nint highs, int count, int[] columns, double[] values);

    [LibraryImport(Library, EntryPoint = "Highs_getIntInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int GetIntInfo(nint highs, string name, out int value);

    [LibraryImport(Library, EntryPoint = "Highs_getDoubleInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int GetDoubleInfo(nint highs, string name, out double value);

    [LibraryImport(Library, EntryPoint = "Highs_run")]
    private static partial int Run(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getModelStatus")]
    private static partial int GetModelStatus(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getObjectiveValue")]
    private static partial double GetObjectiveValue(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getSolution")]
    private static partial int GetSolution(
        nint highs, [Out] double[] values, [Out] double[]? reducedCosts, [Out] double[]? loads, [Out] double[] duals);

    /// <summary>Runs the solver, and copies out any solution.</summary>
    private LinearStatus RunAndRead()
    {
        int model = Run(_highs) == StatusError ? StatusError : GetModelStatus(_highs);
        _token.ThrowIfCancellationRequested();
        _ = GetIntInfo(_highs, "primal_solution_status", out int solution);
        LinearStatus status = model switch
        {
            ModelOptimal => LinearStatus.Optimal,
            ModelInfeasible => LinearStatus.Infeasible,
            ModelTimeLimit or ModelIterationLimit or ModelNodeLimit =>
                solution == SolutionFeasible ? LinearStatus.Feasible : LinearStatus.OutOfTime,
            _ => LinearStatus.Broken,
        };
        if (new LinearResult(status).HasSolution)
        {
            (double[] values, double[] duals) = (new double[_model.Columns.Count], new double[_model.Rows.Count]);
            Require(GetSolution(_highs, values, null, null, duals));
            _model.Columns.ForEach(column => column.Value = values[column.Index]);
            foreach ((Row row, double dual) in _model.Rows.Zip(duals))
            {
                row.Dual = dual;
            }
        }

        return status;
    }

    /// <summary>False if HiGHS refuses the figures, as it does those beyond its range, or is not installed.</summary>
    private bool PassRows()
    {
        static double[] Least(List<Row> rows) => [.. rows.Select(row => row.Least)];
        static double[] Most(List<Row> rows) => [.. rows.Select(row => row.Most)];

        (List<Row> known, List<Row> fresh) = (_model.Rows[.._rowsPassed], _model.Rows[_rowsPassed..]);
        _rowsPassed = _model.Rows.Count;
        int entries = 0;
        int[] starts = [.. fresh.Select(row => (entries += row.Terms.Count) - row.Terms.Count)];
        int[] columns = [.. fresh.SelectMany(row => row.Terms, (_, term) => term.Column.Index)];
        double[] values = [.. fresh.SelectMany(row => row.Terms, (_, term) => term.Coefficient)];
        return !_isRefused
            && (known.Count == 0 || ChangeRowSides(_highs, 0, known.Count - 1, Least(known), Most(known)) != StatusError)
            && AddRows(_highs, fresh.Count, Least(fresh), Most(fresh), entries, starts, columns, values) != StatusError;
    }
}
