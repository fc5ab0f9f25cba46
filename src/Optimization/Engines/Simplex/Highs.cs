using System.Runtime.InteropServices;

namespace V2GService.Optimization.Engines.Simplex;

/// <summary>
/// Solves an LP by the dual simplex method of HiGHS, and again from its last basis after rows were added or their sides changed. The
/// library ships with OR-Tools, whose own wrapper loses its duals, so its C API is called directly.
/// </summary>
internal sealed unsafe partial class Highs : IDisposable
{
    private const string Library = "highs";
    private const int StatusError = -1, ModelOptimal = 7, SimplexInterruptCallback = 1;

    private readonly LinearModel _model;
    private readonly CancellationToken _token;
    private readonly nint _highs = Create();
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
        (_model, _token, _self) = (model, token, GCHandle.Alloc(this));
        Require(SetBoolOption(_highs, "output_flag", 0));
        Require(SetIntOption(_highs, "threads", 1));
        Require(SetDoubleOption(_highs, "primal_feasibility_tolerance", feasibility));
        Require(SetCallback(_highs, &Interrupt, GCHandle.ToIntPtr(_self)));
        Require(StartCallback(_highs, SimplexInterruptCallback));
        double[] Each(Func<Column, double> figure) => [.. model.Columns.Select(figure)];
        Require(AddColumns(_highs, model.Columns.Count, Each(c => c.Cost), Each(c => c.Least), Each(c => c.Most), 0, null, null, null));
    }

    /// <summary>The optimum, with the solution left in the columns and rows. Null if there is none, or none was found.</summary>
    public double? Solve()
    {
        bool solved = PassRows() && Run(_highs) != StatusError && GetModelStatus(_highs) == ModelOptimal;
        _token.ThrowIfCancellationRequested();
        if (!solved)
        {
            return null;
        }

        (double[] values, double[] duals) = (new double[_model.Columns.Count], new double[_model.Rows.Count]);
        Require(GetSolution(_highs, values, null, null, duals));
        _model.Columns.ForEach(column => column.Value = values[column.Index]);
        foreach ((Row row, double dual) in _model.Rows.Zip(duals))
        {
            row.Dual = dual;
        }

        return GetObjectiveValue(_highs);
    }

    public void Dispose()
    {
        Destroy(_highs);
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

    [LibraryImport(Library, EntryPoint = "Highs_run")]
    private static partial int Run(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getModelStatus")]
    private static partial int GetModelStatus(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getObjectiveValue")]
    private static partial double GetObjectiveValue(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getSolution")]
    private static partial int GetSolution(
        nint highs, [Out] double[] values, [Out] double[]? reducedCosts, [Out] double[]? loads, [Out] double[] duals);

    /// <summary>False if HiGHS refuses the figures, as it does those beyond its range.</summary>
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
        return (known.Count == 0 || ChangeRowSides(_highs, 0, known.Count - 1, Least(known), Most(known)) != StatusError)
            && AddRows(_highs, fresh.Count, Least(fresh), Most(fresh), entries, starts, columns, values) != StatusError;
    }
}
