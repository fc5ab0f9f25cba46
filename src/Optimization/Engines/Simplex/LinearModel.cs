using System.Runtime.InteropServices;
using Google.OrTools.LinearSolver;

namespace V2GService.Optimization.Engines.Simplex;

/// <summary>An OR-Tools model that is built row by row and solved under a cancellation token.</summary>
internal sealed partial class LinearModel : IDisposable
{
    private const int InterruptEveryMilliseconds = 20;

    private readonly CancellationToken _token;

    public LinearModel(string solver, CancellationToken token)
    {
        _token = token;
        Solver = Solver.CreateSolver(solver) ?? throw new InvalidOperationException($"OR-Tools has no {solver} solver on this platform.");
        Objective = Solver.Objective();
        Objective.SetMinimization();
    }

    public Solver Solver { get; }

    public Google.OrTools.LinearSolver.Objective Objective { get; }

    /// <summary>Their names. OR-Tools does not tell which variables are integer.</summary>
    public HashSet<string> Binaries { get; } = [];

    /// <summary>If set, it is told of every row as it is made.</summary>
    public Action<double, double, (double Coefficient, Variable? Variable)[]>? OnRow { get; init; }

    /// <summary>Names are ours alone; users' text never goes into one.</summary>
    public Variable Number(double least = double.NegativeInfinity, double most = double.PositiveInfinity, string name = "") =>
        Solver.MakeNumVar(least, most, name);

    public Variable Binary(string name)
    {
        Binaries.Add(name);
        return Solver.MakeBoolVar(name);
    }

    /// <summary>least ≤ Σ terms ≤ most. A null variable stands for zero.</summary>
    public Constraint Row(double least, double most, params ReadOnlySpan<(double Coefficient, Variable? Variable)> terms)
    {
        _token.ThrowIfCancellationRequested();
        OnRow?.Invoke(least, most, terms.ToArray());
        Constraint row = Solver.MakeConstraint(least, most);
        foreach ((double coefficient, Variable? variable) in terms)
        {
            if (variable is not null)
            {
                row.SetCoefficient(variable, coefficient);
            }
        }

        return row;
    }

    public Constraint AtMost(double most, params ReadOnlySpan<(double, Variable?)> terms) => Row(double.NegativeInfinity, most, terms);

    public Constraint AtLeast(double least, params ReadOnlySpan<(double, Variable?)> terms) => Row(least, double.PositiveInfinity, terms);

    public Constraint Equal(double value, params ReadOnlySpan<(double, Variable?)> terms) => Row(value, value, terms);

    /// <summary>Solves with a solver that can be interrupted. A cancelled solve returns what it has.</summary>
    public Solver.ResultStatus Solve(MPSolverParameters parameters)
    {
        // An interrupt that comes before the solve has begun is lost, so it is repeated until the solve returns.
        using ManualResetEvent finished = new(false);
        Thread watcher = new(() =>
        {
            while (!finished.WaitOne(InterruptEveryMilliseconds))
            {
                _ = _token.IsCancellationRequested && Solver.InterruptSolve();
            }
        })
        { IsBackground = true };
        watcher.Start();
        try
        {
            return Solver.Solve(parameters);
        }
        finally
        {
            finished.Set();
            watcher.Join();
        }
    }

    public void Dispose()
    {
        Solver.Dispose();

        // glibc keeps what SCIP frees, apart for each thread, so a worker would hold hundreds of megabytes for good.
        if (Binaries.Count > 0 && OperatingSystem.IsLinux())
        {
            _ = ReturnFreedMemory(0);
        }
    }

    [LibraryImport("libc", EntryPoint = "malloc_trim")]
    private static partial int ReturnFreedMemory(nuint keptBytes);
}
