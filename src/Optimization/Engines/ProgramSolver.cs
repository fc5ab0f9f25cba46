using V2GService.Optimization.Engines.InteriorPoint;
using V2GService.Optimization.Engines.Simplex;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines;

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
    /// <summary>Below this many vehicle periods, a second thread costs more in waiting than it saves.</summary>
    public const int LeastSharedVehiclePeriods = 1500;

    /// <summary>Up to here an LP is as quick, and its exact figures make hand-worked cases come out round.</summary>
    private const int MostSimplexVehiclePeriods = 16;

    public static readonly Notice Fallback = new(
        "numericalFallback",
        "The interior-point method ran into numerical trouble, so the slower LP solver took over. Results are checked as always.");

    /// <summary>Whether an engine is made to fail on a program. Tests put faults here.</summary>
    public Func<FleetProgram, Engine, bool>? IsBroken { get; init; }

    /// <summary>See <see cref="FleetProgram.LongestShortStay"/>.</summary>
    public int? LongestShortStay { get; init; }

    /// <summary>If set, it gets a line for each interior-point iteration.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>For a program that is known to be feasible.</summary>
    public FleetSolution Solve(FleetProgram program)
    {
        if (program.Vehicles.Count == 0)
        {
            return new FleetSolution(Outcome.Solved, 0, 0, new Prices(new double[program.Problem.Periods], [], 0, 0, 0), []);
        }

        if (Engine == Engine.Simplex || (Engine == Engine.BySize && program.Problem.VehiclePeriods <= MostSimplexVehiclePeriods))
        {
            FleetSolution exact = Simplex(program);
            return exact.Outcome != Outcome.Failed || Engine == Engine.Simplex ? exact : InteriorPoint(program);
        }

        FleetSolution solution = InteriorPoint(program);
        solution = solution.Outcome == Outcome.Failed ? InteriorPoint(program, careful: true) : solution;
        if (solution.Outcome != Outcome.Failed)
        {
            return solution;
        }

        Warn(Fallback);
        return Simplex(program);
    }

    /// <summary>For a program that may be infeasible, where failing is an answer. Searches make thousands, whatever their size.</summary>
    public FleetSolution Attempt(FleetProgram program) =>
        Engine == Engine.Simplex ? Simplex(program) : InteriorPoint(program);

    public FleetSolution InteriorPoint(FleetProgram program, bool careful = false)
    {
        int threads = ThreadsFor(program.Problem);
        return IsBroken?.Invoke(program, Engine.InteriorPoint) == true
            ? FleetSolution.Failure
            : InteriorPointSolver.Solve(program with { LongestShortStay = LongestShortStay }, threads, careful, Log, Token);
    }

    /// <summary>What some work gives for the visit at each place, on as many threads as a solve would take.</summary>
    public T[] ForEachVisit<T>(Problem problem, Func<int, T> work) => WorkerThreads.Map(problem.Visits.Length, ThreadsFor(problem), work);

    public int ThreadsFor(Problem problem) => problem.VehiclePeriods < LeastSharedVehiclePeriods ? 1 : Threads;

    private FleetSolution Simplex(FleetProgram program) =>
        IsBroken?.Invoke(program, Engine.Simplex) == true ? FleetSolution.Failure : SimplexSolver.Solve(program, Token);
}
