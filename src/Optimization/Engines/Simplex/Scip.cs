using System.Runtime.InteropServices;
using Google.OrTools.LinearSolver;

namespace V2GService.Optimization.Engines.Simplex;

/// <summary>Solves a MILP on the SCIP of OR-Tools.</summary>
internal static partial class Scip
{
    private const int InterruptEveryMilliseconds = 20;

    private static readonly Lazy<bool> IsInstalled = new(() => NativeSolvers.Loads(() => new MPSolverParameters().Dispose()));

    /// <summary>Leaves the best solution in the columns.</summary>
    /// <param name="model">What to solve.</param>
    /// <param name="parameters">SCIP's own, one a line.</param>
    /// <param name="timeLimit">If any.</param>
    /// <param name="token">Stops the solve.</param>
    public static LinearResult Solve(LinearModel model, string parameters, TimeSpan? timeLimit, CancellationToken token)
    {
        if (!IsInstalled.Value)
        {
            return new LinearResult(LinearStatus.Broken);
        }

        try
        {
            using Solver solver = Solver.CreateSolver("SCIP") ?? throw new InvalidOperationException("OR-Tools has no SCIP here.");
            Variable[] variables = Load(model, solver, token);
            solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE\n" + parameters);
            if (timeLimit is { } limit)
            {
                solver.SetTimeLimit((long)Math.Max(1, limit.TotalMilliseconds));
            }

            Solver.ResultStatus status = Run(solver, token);
            token.ThrowIfCancellationRequested();
            if (status is not (Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE))
            {
                // SCIP says "abnormal" both when it breaks down and when it is stopped with no solution.
                bool isLate = timeLimit is { } allowed && solver.WallTime() >= (long)allowed.TotalMilliseconds;
                return new LinearResult(status switch
                {
                    Solver.ResultStatus.INFEASIBLE => LinearStatus.Infeasible,
                    Solver.ResultStatus.NOT_SOLVED => LinearStatus.OutOfTime,
                    _ => isLate ? LinearStatus.OutOfTime : LinearStatus.Broken,
                });
            }

            model.Columns.ForEach(column => column.Value = variables[column.Index].SolutionValue());
            bool isOptimal = status == Solver.ResultStatus.OPTIMAL;
            return new LinearResult(isOptimal ? LinearStatus.Optimal : LinearStatus.Feasible, solver.Objective().BestBound());
        }
        finally
        {
            // glibc keeps what SCIP frees, apart for each thread, so a worker would hold hundreds of megabytes for good.
            _ = OperatingSystem.IsLinux() ? ReturnFreedMemory(0) : 0;
        }
    }

    private static Variable[] Load(LinearModel model, Solver solver, CancellationToken token)
    {
        Variable[] variables = [.. model.Columns.Select(column => solver.MakeVar(column.Least, column.Most, column.IsBinary, column.Name))];
        Google.OrTools.LinearSolver.Objective objective = solver.Objective();
        objective.SetMinimization();
        model.Columns.ForEach(column => objective.SetCoefficient(variables[column.Index], column.Cost));
        foreach (Row row in model.Rows)
        {
            token.ThrowIfCancellationRequested();
            Constraint constraint = solver.MakeConstraint(row.Least, row.Most);
            row.Terms.ForEach(term => constraint.SetCoefficient(variables[term.Column.Index], term.Coefficient));
        }

        return variables;
    }

    private static Solver.ResultStatus Run(Solver solver, CancellationToken token)
    {
        using MPSolverParameters parameters = new();
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);

        // An interrupt that comes before the solve has begun is lost, so it is repeated until the solve returns.
        using ManualResetEvent finished = new(false);
        Thread watcher = new(() =>
        {
            while (!finished.WaitOne(InterruptEveryMilliseconds))
            {
                _ = token.IsCancellationRequested && solver.InterruptSolve();
            }
        })
        { IsBackground = true };
        watcher.Start();
        try
        {
            return solver.Solve(parameters);
        }
        finally
        {
            finished.Set();
            watcher.Join();
        }
    }

    [LibraryImport("libc", EntryPoint = "malloc_trim")]
    private static partial int ReturnFreedMemory(nuint keptBytes);
}
