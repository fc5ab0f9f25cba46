using V2GService.Optimization.Engines.InteriorPoint.Sparse;
using V2GService.Optimization.Engines.InteriorPoint.Tree;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// Mehrotra's predictor–corrector method on a fleet program, from an infeasible start. Its Newton system is eliminated
/// by vehicle or along time, whichever is less work. Every iterate gives a proven bound, because dual residuals
/// are charged against the variables' ranges. docs/solvers.md derives the Newton system.
/// </summary>
internal sealed class InteriorPointSolver
{
    private readonly FleetProgram _program;
    private readonly bool _careful;
    private readonly WorkerThreads _workers;
    private readonly CancellationToken _token;
    private readonly IVehicleBlock[] _blocks;

    /// <summary>A copy of each block's direction. Choosing a step reads them all, and side by side they stay in the cache.</summary>
    private readonly Sums[] _directions;
    private readonly Workspace[] _workspaces;
    private readonly Coupling _coupling;
    private readonly double _vehicleInequalities;
    private readonly double _markerInequalities;

    /// <summary>The slack · dual that the last step aimed at.</summary>
    private double _centre;

    private InteriorPointSolver(FleetProgram program, bool[] isLong, bool careful, WorkerThreads workers, CancellationToken token)
    {
        (_program, _careful, _workers, _token) = (program, careful, workers, token);
        _workspaces = [.. Enumerable.Range(0, workers.Size).Select(thread => new Workspace(thread, program.Vehicles, isLong))];
        (_blocks, _directions) = (new IVehicleBlock[program.Vehicles.Count], new Sums[program.Vehicles.Count]);
        var start = StartingPoint.Of(program);
        _centre = start.Centre;
        ForEachVehicle((i, _) => _blocks[i] = BlockOf(program.Vehicles[i], isLong[i]));

        // A sparse system is too costly to order anew whenever more rows enter.
        bool isSparse = isLong.Contains(true) || !program.Problem.Shared.IsTree;
        bool eager = careful || isSparse || program.Problem.Shared.Rows.Length <= Settings.MostEagerRows;
        _coupling = new Coupling(program, _blocks, start, eager, workers.Size, channels => isSparse
            ? new SparseSystem(program.Problem.Shared, channels, _blocks, workers, token)
            : new TreeSystem(program.Problem.Shared, channels, [.. _blocks.Cast<IWholeBlock>()], workers));
        _vehicleInequalities = _blocks.Sum(block => block.InequalityCount);
        _markerInequalities = _blocks.Sum(block => block.MarkerInequalities);
    }

    private double Inequalities => _vehicleInequalities + _coupling.Inequalities;

    /// <summary>A piece that is still above its height keeps the true value away from the bound, as a dual residual does.</summary>
    private double Overshoot => Math.Max(0, _coupling.Value - _coupling.ProgramValue);

    /// <param name="program">What to solve.</param>
    /// <param name="threads">How many threads share the vehicles.</param>
    /// <param name="careful">Takes all shared rows in from the start, and one step length for all: slower, and more robust.</param>
    /// <param name="log">If given, it gets one line for each iteration.</param>
    /// <param name="token">Stops the solve.</param>
    public static FleetSolution Solve(FleetProgram program, int threads, bool careful, Action<string>? log, CancellationToken token)
    {
        bool[] isLong = LongStays.Of(program);
        using WorkerThreads workers = new(isLong.Contains(true) ? threads : Math.Min(threads, program.Vehicles.Count));
        return new InteriorPointSolver(program, isLong, careful, workers, token).Run(log);
    }

    private IVehicleBlock BlockOf(VehicleProgram vehicle, bool isLong) => isLong ? new LongBlock(vehicle, _program, _centre)
        : _program.Condenses && Condensation.Of(vehicle, _program) is { } parts ? new CondensedBlock(vehicle, parts, _program, _centre)
        : new DenseBlock(vehicle, _program, _centre);

    private FleetSolution Run(Action<string>? log)
    {
        Progress progress = new(_program, Result);
        StepLength step = default;
        for (int iteration = 0; ; iteration++)
        {
            Iterate iterate = StepAndMeasureResiduals(step);
            log?.Invoke(iterate.LogLine(iteration, step));
            if (progress.CheckTermination(iteration, iterate) is { } solution)
            {
                return solution;
            }

            _coupling.Factor();
            Sums predictor = PredictorDirection();
            Target target = CentringTarget(iterate, predictor);
            Sums corrector = CorrectorDirection(target);
            step = LongestStep(iterate, corrector, Settings.ShareToBoundary);
        }
    }

    /// <summary>Each block is factored, and the predictor's right-hand side reduced, in the same pass, while it is in the cache.</summary>
    private Iterate StepAndMeasureResiduals(StepLength step)
    {
        ForEachVehicle((i, work) =>
        {
            _blocks[i].Move(step);
            _coupling.AddPower(i, work.Thread);
        });
        Sums sums = _coupling.Reprice(step, _centre);
        sums.Add(ForEachVehicle((i, work) =>
        {
            _coupling.System.PassPrices(i);
            _blocks[i].Measure(step, work);
            _coupling.System.Add(i, work);
            _coupling.System.Reduce(i, Target.Affine, work);
        }));
        _coupling.AdvanceGoal(step, ref sums);

        Goal goal = _program.Goal;
        double lagrangian = sums.BoundShift + (goal.MinimisesScore ? 0 : goal.Exchange * sums.Ppm);
        double bound =
            goal.LimitsScore ? goal.Limit + (lagrangian / _coupling.ScoreWeight) : _coupling.ProgramValue + sums.OwnCost + lagrangian;

        double error = sums.DualError + Overshoot;
        return new Iterate(_coupling.Value + sums.OwnCost, bound, sums.Complementarity, error, sums.Violation);
    }

    /// <summary>The affine direction: straight for the optimum.</summary>
    private Sums PredictorDirection() => CompleteDirection(Target.Affine, 0);

    private Target CentringTarget(Iterate iterate, in Sums predictor)
    {
        StepLength reach = LongestStep(iterate, predictor, 1);
        double predicted = iterate.Complementarity + predictor.ComplementarityChange(reach);
        foreach (ref readonly Sums direction in _directions.AsSpan())
        {
            predicted += direction.ComplementarityChange(direction.Limit(reach, 1));
        }

        var target = Target.Centring(iterate.Complementarity, predicted, _program.Tolerance, Inequalities, reach);
        _centre = target.Centre;
        return target;
    }

    /// <summary>The direction to the centring target, with the predictor's second-order term.</summary>
    private Sums CorrectorDirection(Target target)
    {
        ForEachVehicle((i, work) => _coupling.System.Reduce(i, target, work));
        double idleFalls = Settings.IdleFallShare * _markerInequalities * Math.Max(0, target.Centre - (_program.Tolerance / Inequalities));
        return CompleteDirection(target, _program.Goal is { MinimisesScore: true, Exchange: > 0 } goal ? idleFalls / goal.Exchange : 0);
    }

    private Sums CompleteDirection(Target target, double allowancePpm)
    {
        Sums sums = _coupling.Solve(target, allowancePpm);
        sums.Add(ForEachVehicle((i, work) =>
        {
            _coupling.System.PassPrices(i);
            _blocks[i].Expand(work);
            _directions[i] = _blocks[i].Direction;
        }));
        return sums;
    }

    /// <summary>
    /// The step that the coupling and most vehicles can take. The few that cannot take shorter ones of their own, which leaves them a
    /// residual for the next iteration; otherwise the worst of a thousand vehicles would hold all back.
    /// </summary>
    private StepLength LongestStep(Iterate iterate, in Sums coupling, double share)
    {
        int heldBack = _careful ? 0 : (int)(ShareOfStragglers(iterate) * _blocks.Length);
        double Use(Func<Sums, double> of) => _directions.Select(of).OrderDescending().ElementAt(heldBack);

        Sums most = new() { PrimalUse = Use(direction => direction.PrimalUse), DualUse = Use(direction => direction.DualUse) };
        StepLength step = most.Limit(coupling.Limit(new StepLength(1, 1), share), share);
        return _careful ? new StepLength(Math.Min(step.Primal, step.Dual), Math.Min(step.Primal, step.Dual)) : step;
    }

    private double ShareOfStragglers(Iterate iterate)
    {
        (double share, double commonStepGap) = _program.Goal.LimitsScore ? (Settings.StragglersUnderScoreLimit, Settings.CommonStepGap)
            : _markerInequalities > 0 ? (Settings.StragglersWithMarkers, 1)
            : (Settings.Stragglers, Settings.CommonStepGap);
        bool isEarly = iterate.Complementarity > commonStepGap * _program.Tolerance;
        return isEarly && Overshoot <= Settings.MostOvershoot * iterate.Complementarity ? share : 0;
    }

    private FleetSolution Result(Outcome outcome, Iterate iterate)
    {
        var vehicles = new VehicleSolution[_blocks.Length];
        ForEachVehicle((i, _) => vehicles[i] = _blocks[i].Solution());
        return new FleetSolution(outcome, iterate.Score, iterate.Bound, _coupling.Multipliers(), vehicles);
    }

    /// <summary>Threads take alternate vehicles, always the same ones, so that sums are repeatable.</summary>
    private Sums ForEachVehicle(Action<int, Workspace> work)
    {
        _workers.Run(thread =>
        {
            for (int i = thread; i < _blocks.Length && !_token.IsCancellationRequested; i += _workspaces.Length)
            {
                work(i, _workspaces[thread]);
            }
        });
        _token.ThrowIfCancellationRequested();
        Sums sums = default;
        foreach (Workspace workspace in _workspaces)
        {
            sums.Add(workspace.Sums);
            workspace.Sums = default;
        }

        return sums;
    }
}
