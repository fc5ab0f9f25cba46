using V2GService.Optimization.Programs;

namespace V2GService.Optimization.InteriorPoint;

/// <summary>
/// Mehrotra's predictor–corrector method on a fleet program, from an infeasible start. Each vehicle's block is factored
/// apart and summed into one system the size of the horizon, so work is linear in the fleet. Every iterate gives a
/// proven bound, because dual residuals are charged against the variables' ranges.
/// </summary>
internal sealed class InteriorPointSolver
{
    private const int MostIterations = 400;
    private const double ShareToBoundary = 0.95;

    private readonly FleetProgram _program;
    private readonly CancellationToken _token;
    private readonly Team _team;
    private readonly VehicleBlock[] _blocks;
    private readonly Totals[] _totals;
    private readonly Coupling _coupling;
    private readonly Action<int> _factor;
    private readonly Action<int> _reduce;
    private readonly Action<int> _expand;
    private readonly Action<int> _move;
    private readonly double _inequalities;
    private readonly double _markerShare;
    private StepLength _step;
    private Target _target;
    private bool _recount;

    private InteriorPointSolver(FleetProgram program, Team team, CancellationToken token)
    {
        (_program, _team, _token) = (program, team, token);
        IReadOnlyList<VehicleProgram> vehicles = program.Vehicles;
        int mostVariables = vehicles.Max(vehicle => vehicle.Variables.Length), mostPeriods = vehicles.Max(vehicle => vehicle.Visit.Periods);
        int mostMarkers = vehicles.Max(vehicle => 3 * vehicle.Variables.Length * (vehicle.Hinges?.Knees.Length ?? 0) / Dense.Width);
        int[] band = Totals.BandOf(program.Problem.Periods, vehicles.Select(vehicle => vehicle.Visit));
        _totals = [.. Enumerable.Range(0, team.Size).Select(_ => new Totals(band, mostVariables, mostPeriods, mostMarkers))];
        _blocks = new VehicleBlock[vehicles.Count];

        double centre = StartingCentre(program, out double[] level);
        _coupling = new Coupling(program, band, level, centre);
        Run(EachBlock((i, _) => _blocks[i] = new VehicleBlock(vehicles[i], centre, program.Goal.Exchange, program.Margin)));
        _inequalities = _coupling.Inequalities + _blocks.Sum(block => block.Inequalities);
        _markerShare = _blocks.Sum(block => block.MarkerInequalities) / _inequalities;

        _move = EachBlock((i, totals) => _blocks[i].Move(_step, totals.Level));
        _reduce = EachBlock((i, totals) => _blocks[i].Reduce(_target, totals));
        _expand = EachBlock((i, totals) => _blocks[i].Expand(_coupling.PriceChange, totals));
        _factor = EachBlock((i, totals) =>
        {
            // The predictor's right-hand side is reduced while the block is still in the cache.
            _blocks[i].Factor(_step, _coupling.Prices, _recount, totals);
            _blocks[i].Reduce(Target.Affine, totals);
        });
    }

    private Totals Total => _totals[0];

    public static FleetSolution Solve(FleetProgram program, int threads, CancellationToken token)
    {
        using Team team = new(Math.Min(threads, program.Vehicles.Count));
        return new InteriorPointSolver(program, team, token).Iterate();
    }

    /// <summary>A first slack·dual for every row, such that the duals are as large as the prices that they must balance.</summary>
    private static double StartingCentre(FleetProgram program, out double[] level)
    {
        int periods = program.Problem.Periods;
        level = new double[periods + 1];
        foreach (VehicleProgram vehicle in program.Vehicles)
        {
            double[] start = new double[vehicle.Variables.Length];
            for (int j = 0; j < start.Length; j++)
            {
                start[j] = vehicle.Variables[j].Start;
            }

            for (int t = 0; t < vehicle.Visit.Periods; t++)
            {
                level[vehicle.Visit.First + t] += vehicle.Power.Dot(t, start);
            }
        }

        double worth = 0;
        for (int t = 0; t < periods; t++)
        {
            double bend = (t > 0 ? program.Problem.Step(level, t) : 0) - (t + 1 < periods ? program.Problem.Step(level, t + 1) : 0);
            worth += program.Problem.ReachKw[t] * ((2 * Math.Abs(bend)) + (0.01 * program.Problem.ReachKw[t]));
        }

        return 0.1 * worth / program.Problem.VehiclePeriods;
    }

    private FleetSolution Iterate()
    {
        double bound = double.NegativeInfinity, bestMerit = double.PositiveInfinity, bestGap = double.PositiveInfinity;
        FleetSolution? fallback = null;
        for (int iteration = 0, stalled = 0; iteration < MostIterations && stalled < 25; iteration++)
        {
            Sums sums = Evaluate();
            double gap = sums.Complementarity + sums.DualError;
            if (!double.IsFinite(gap + sums.BoundShift + sums.Violation))
            {
                break;
            }

            bound = _program.Goal.MinimisesRamp
                ? _coupling.Ramp + sums.BoundShift
                : _program.Goal.Limit + (((_program.Goal.Exchange * Total.Level[^1]) + sums.BoundShift) / _coupling.RampWeight);
            bool feasible = sums.Violation <= 1 && _recount;
            if (bound >= _program.Cutoff || (feasible && gap <= _program.Tolerance))
            {
                return Result(bound >= _program.Cutoff ? Outcome.CutOff : Outcome.Solved, bound);
            }

            // Near the end rounding can undo progress, and with no interior the duals run away; so the best point is put aside.
            bool late = gap < 30 * _program.Tolerance || (sums.DualError > sums.Complementarity && iteration > 12);
            if (late && (feasible ? gap < bestGap || fallback?.IsFeasible != true : fallback is null || (!fallback.IsFeasible && bound > fallback.Bound)))
            {
                (fallback, bestGap) = (Result(feasible ? Outcome.Inexact : Outcome.Failed, bound), gap);
            }

            double merit = (gap / _program.Tolerance) + sums.Violation;
            (bestMerit, stalled) = merit < 0.97 * bestMerit ? (merit, 0) : (bestMerit, stalled + 1);
            _recount |= gap < 3000 * _program.Tolerance;
            _step = NewtonStep(sums.Complementarity);
        }

        return fallback ?? Result(Outcome.Failed, bound);
    }

    /// <summary>Takes the pending step, measures the new point, and factors the Newton system there.</summary>
    private Sums Evaluate()
    {
        Array.Clear(Total.Level);
        for (int row = 0; row < Total.Band.Length; row++)
        {
            Total.ComplianceRow(row).Clear();
        }

        Run(_move);
        Gather(static (totals, _) => totals.Level);
        _coupling.Reprice(_step, Total.Level);
        Sums sums = Run(_factor);
        Gather(static (totals, _) => totals.Level);
        for (int row = 0; row < Total.Band.Length; row++)
        {
            Gather(static (totals, row) => totals.ComplianceRow(row), row);
        }

        _coupling.Advance(_step, Total.Level, ref sums);
        return sums;
    }

    private StepLength NewtonStep(double complementarity)
    {
        _coupling.Factor(Total);
        Sums affine = Direction(Target.Affine, 0);
        StepLength reach = Longest(affine, 1);
        double predicted = complementarity + (reach.Primal * affine.PrimalTerm) + (reach.Dual * affine.DualTerm) + (reach.Primal * reach.Dual * affine.CrossTerm);

        // Complementarity is not pushed far below the tolerance: accuracy would go before feasibility came.
        double aim = Math.Max(Math.Pow(Math.Clamp(predicted / complementarity, 0, 1), 3) * complementarity, 0.2 * _program.Tolerance);

        // A predictor that was blocked early says little about second order, so its correction is damped.
        _target = new Target(aim / _inequalities, Math.Sqrt(Math.Min(reach.Primal, reach.Dual)));
        Run(_reduce);

        // The barrier makes markers pay for falls that do not happen. Held against the budget, that would drive its price
        // far up and then slowly down again, which doubles the iterations; so the budget is eased by about that much.
        double allowancePpm = _markerShare > 0 && _program.Goal is { MinimisesRamp: true, Exchange: > 0 }
            ? 0.22 * _markerShare * Math.Max(0, aim - _program.Tolerance) / _program.Goal.Exchange
            : 0;
        return Longest(Direction(_target, allowancePpm), ShareToBoundary);
    }

    /// <summary>Markers are linear, so with them separate primal and dual steps pay; otherwise the ramp's curvature wants one step.</summary>
    private StepLength Longest(in Sums direction, double share)
    {
        (double primal, double dual) = (Math.Min(1, share / direction.PrimalUse), Math.Min(1, share / direction.DualUse));
        return _markerShare > 0 ? new StepLength(primal, dual) : new StepLength(Math.Min(primal, dual), Math.Min(primal, dual));
    }

    private Sums Direction(Target target, double allowancePpm)
    {
        Sums own = default;
        Gather(static (totals, _) => totals.Drift);
        _coupling.Solve(target, allowancePpm, Total.Drift, ref own);
        Array.Clear(Total.Drift);
        own.Add(Run(_expand));
        return own;
    }

    private FleetSolution Result(Outcome outcome, double bound) =>
        new(outcome, _coupling.Ramp, bound, _coupling.Multipliers(), Array.ConvertAll(_blocks, block => block.Solution()));

    /// <summary>Threads take alternate vehicles, always the same ones, so that sums are repeatable.</summary>
    private Action<int> EachBlock(Action<int, Totals> work) => member =>
    {
        for (int i = member; i < _blocks.Length && !_token.IsCancellationRequested; i += _totals.Length)
        {
            work(i, _totals[member]);
        }
    };

    private Sums Run(Action<int> pass)
    {
        _team.Run(pass);
        _token.ThrowIfCancellationRequested();
        Sums sums = default;
        foreach (Totals totals in _totals)
        {
            sums.Add(totals.Sums);
            totals.Sums = default;
        }

        return sums;
    }

    /// <summary>Moves the other threads' share of a vector into the first's.</summary>
    private void Gather(Func<Totals, int, Span<double>> pick, int row = 0)
    {
        Span<double> sum = pick(Total, row);
        for (int member = 1; member < _totals.Length; member++)
        {
            Span<double> part = pick(_totals[member], row);
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] += part[i];
            }

            part.Clear();
        }
    }
}
