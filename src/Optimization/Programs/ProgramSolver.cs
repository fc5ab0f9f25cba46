using V2GService.Optimization.InteriorPoint;
using V2GService.Optimization.Simplex;

namespace V2GService.Optimization.Programs;

internal enum Engine
{
    /// <summary>The simplex method for a handful of periods, where its exact vertices come at no cost; else interior point.</summary>
    BySize,
    InteriorPoint,
    Simplex,
}

/// <summary>Picks the method for a fleet program, and falls back to the LP when the interior-point method fails.</summary>
internal sealed record ProgramSolver(Engine Engine, int Threads, Action<Notice> Warn, CancellationToken Token)
{
    private const int MostSimplexVehiclePeriods = 16;

    /// <summary>Below this many vehicle periods, a second thread costs more in waiting than it saves.</summary>
    public const int LeastSharedVehiclePeriods = 1500;

    /// <summary>The interior-point method. Tests put a failing one here.</summary>
    public Func<FleetProgram, int, CancellationToken, FleetSolution> InteriorPoint { get; init; } = InteriorPointSolver.Solve;

    /// <summary>For a program that is known to be feasible.</summary>
    public FleetSolution Solve(FleetProgram program)
    {
        bool simplexFirst = Engine == Engine.Simplex || (Engine == Engine.BySize && program.Problem.VehiclePeriods <= MostSimplexVehiclePeriods);
        FleetSolution first = simplexFirst ? SimplexSolver.Solve(program, Token) : Attempt(program);
        if (first.Outcome != Outcome.Failed || (simplexFirst && Engine == Engine.Simplex))
        {
            return first;
        }

        if (!simplexFirst)
        {
            Warn(new Notice("numericalFallback", "The interior-point method ran into numerical trouble, so the slower LP solver took over. Results are checked as always."));
        }

        return simplexFirst ? InteriorPoint(program, 1, Token) : SimplexSolver.Solve(program, Token);
    }

    /// <summary>For a program that may be infeasible, where failing is an answer. Searches make thousands, so size does not come into it.</summary>
    public FleetSolution Attempt(FleetProgram program) => Engine == Engine.Simplex
        ? SimplexSolver.Solve(program, Token)
        : InteriorPoint(program, program.Problem.VehiclePeriods < LeastSharedVehiclePeriods ? 1 : Threads, Token);
}
