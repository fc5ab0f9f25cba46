using Google.OrTools.LinearSolver;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using Column = Google.OrTools.LinearSolver.Variable;

namespace V2GService.Optimization.Simplex;

/// <summary>
/// A fleet program as one LP on OR-Tools. Squares and window costs are replaced by tangents, and more are added where
/// the solution lands until the exact values agree, so every round's optimum is a proven bound.
/// </summary>
internal sealed class SimplexSolver : IDisposable
{
    private const int MostRounds = 80;

    private readonly FleetProgram _program;
    private readonly Problem _problem;
    private readonly CancellationToken _token;
    private readonly LinearModel _model;
    private readonly Column[] _fleetKw;
    private readonly Column[] _steps;
    private readonly Column[] _squares;
    private readonly Constraint[] _stepRows;
    private readonly List<Constraint> _stationRows = [];
    private readonly List<VehicleColumns> _vehicles = [];

    /// <summary>Powers and degradation are scaled to about 1, since the solver's tolerances are absolute.</summary>
    private readonly double _kw;
    private readonly double _ppm;
    private readonly double _baseRamp;
    private Constraint? _goalRow;

    private SimplexSolver(FleetProgram program, CancellationToken token)
    {
        (_program, _problem, _token) = (program, program.Problem, token);
        _kw = Math.Min(1, _problem.ReachKw.Max() / 100);
        _baseRamp = _problem.Ramp(new double[_problem.Periods]);
        _ppm = program.Goal.Exchange > 0 ? _kw * _kw / program.Goal.Exchange : 1e-3;

        // CLP is somewhat faster, but it cannot be interrupted.
        _model = new LinearModel("GLOP", token);
        (_fleetKw, _steps, _squares, _stepRows) = (new Column[_problem.Periods], new Column[_problem.Periods], new Column[_problem.Periods], new Constraint[_problem.Periods]);
    }

    public static FleetSolution Solve(FleetProgram program, CancellationToken token)
    {
        using SimplexSolver solver = new(program, token);
        solver.Build();
        return solver.Refine();
    }

    public void Dispose() => _model.Dispose();

    private void Build()
    {
        Goal goal = _program.Goal;
        _goalRow = _model.AtMost(goal.MinimisesRamp ? goal.Limit / _ppm : (goal.Limit - _baseRamp) / (_kw * _kw));
        Action<Column, double> addToRamp = goal.MinimisesRamp ? _model.Objective.SetCoefficient : _goalRow.SetCoefficient;
        Action<Column, double> addToDegradation = goal.MinimisesRamp ? _goalRow.SetCoefficient : _model.Objective.SetCoefficient;

        // Eqs. 1, 8 and 9. With b the step of the load alone and u the fleet's, (b + u)² = b² + 2bu + u².
        var loadRows = new Constraint[_problem.Periods];
        for (int t = 0; t < _problem.Periods; t++)
        {
            _fleetKw[t] = _model.Number();
            loadRows[t] = _model.Equal(0, (-1, _fleetKw[t]));
            if (t > 0)
            {
                (_steps[t], _squares[t]) = (_model.Number(), _model.Number(0));
                _stepRows[t] = _model.Equal(0, (1, _steps[t]), (-1, _fleetKw[t]), (1, _fleetKw[t - 1]));
                double own = (_problem.LoadKw[t] - _problem.LoadKw[t - 1]) / _kw, reach = (_problem.ReachKw[t] + _problem.ReachKw[t - 1]) / _kw;
                addToRamp(_steps[t], 2 * own);
                addToRamp(_squares[t], 1);
                AddSquareTangent(t, Math.Clamp(-own, -reach, reach));
                for (int halving = 0; halving < 8; halving++)
                {
                    AddSquareTangent(t, reach / (1 << halving));
                    AddSquareTangent(t, -reach / (1 << halving));
                }
            }
        }

        _stationRows.AddRange(_problem.StationLimits.Select(limit => _model.AtMost(limit.Kw / _kw, (limit.Sign, _fleetKw[limit.Period]))));
        foreach (VehicleProgram vehicle in _program.Vehicles)
        {
            _vehicles.Add(new VehicleColumns(_model, vehicle, loadRows, _kw, _ppm));
            addToDegradation(_vehicles[^1].Degradation, 1);
        }
    }

    private FleetSolution Refine()
    {
        using MPSolverParameters parameters = new();
        parameters.SetIntegerParam(MPSolverParameters.IntegerParam.PRESOLVE, (int)MPSolverParameters.PresolveValues.PRESOLVE_OFF);
        parameters.SetIntegerParam(MPSolverParameters.IntegerParam.LP_ALGORITHM, (int)MPSolverParameters.LpAlgorithmValues.DUAL);
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.PRIMAL_TOLERANCE, 1e-9);
        Goal goal = _program.Goal;
        FleetSolution last = new(Outcome.Failed, double.PositiveInfinity, double.NegativeInfinity, Prices.From(_problem, goal, new double[_problem.Periods], new double[_stationRows.Count], 0), []);
        FleetSolution? feasible = null;
        double reserve = 0;
        for (int round = 0; round < MostRounds; round++)
        {
            Solver.ResultStatus status = _model.Solve(parameters);
            _token.ThrowIfCancellationRequested();
            if (status != Solver.ResultStatus.OPTIMAL)
            {
                break;
            }

            // Values are copied out before the model changes.
            double[] fleetKw = Array.ConvertAll(_fleetKw, column => _kw * column.SolutionValue());
            double[] squares = Array.ConvertAll(_squares, column => column?.SolutionValue() ?? 0);
            VehicleSolution[] vehicles = [.. _vehicles.Select(vehicle => vehicle.Read())];
            Prices prices = ReadPrices();
            double ramp = _problem.Ramp(fleetKw), ppm = _vehicles.Sum(vehicle => vehicle.ExactPpm);
            double estimate = _baseRamp + (goal.MinimisesRamp
                ? _kw * _kw * _model.Objective.Value()
                : (_kw * _kw * _goalRow!.Ub()) + (prices.PerPpm * _ppm * _model.Objective.Value()));

            // What was held back from the budget and the caps is given back to the bound at their prices.
            double heldBack = (prices.PerPpm * reserve) + _vehicles.Zip(vehicles, (columns, solution) => solution.CapDual * columns.ReservePpm).Sum();
            heldBack *= goal.MinimisesRamp ? 1 : prices.PerPpm * _ppm / (_kw * _kw);
            last = new FleetSolution(Outcome.Failed, ramp, estimate - heldBack, prices, vehicles);
            double error = Enumerable.Range(1, _problem.Periods - 1).Sum(t => Math.Pow(fleetKw[t] - fleetKw[t - 1], 2) - (_kw * _kw * squares[t]));
            bool withinLimits = _vehicles.All(vehicle => vehicle.KeepsCap) && (goal.MinimisesRamp ? ppm <= goal.Limit : ramp <= goal.Limit);
            if (last.Bound >= _program.Cutoff || (withinLimits && error <= _program.Tolerance))
            {
                return last with { Outcome = last.Bound >= _program.Cutoff ? Outcome.CutOff : Outcome.Solved };
            }

            feasible = withinLimits ? last : feasible;
            for (int t = 1; t < _problem.Periods; t++)
            {
                double step = (fleetKw[t] - fleetKw[t - 1]) / _kw;
                if (_kw * _kw * ((step * step) - squares[t]) > 0.05 * _program.Tolerance / _problem.Periods)
                {
                    AddSquareTangent(t, step);
                }
            }

            // The hinges' error jumps between vertices; once only it is left, the reserve may only grow, which ends the rounds.
            bool settling = error <= _program.Tolerance;
            _vehicles.ForEach(vehicle => vehicle.Tighten(_program.Margin, settling));
            if (goal.MinimisesRamp && double.IsFinite(goal.Limit))
            {
                reserve = Math.Max(settling ? reserve : 0, _vehicles.Sum(vehicle => vehicle.HingeErrorPpm) + (goal.Limit * _program.Margin));
                _goalRow!.SetUb((goal.Limit - reserve) / _ppm);
            }
            else if (!goal.MinimisesRamp)
            {
                _goalRow!.SetUb((goal.Limit - (_program.Tolerance / 5) - _baseRamp) / (_kw * _kw));
            }
        }

        return feasible is null ? last : feasible with { Outcome = Outcome.Inexact };
    }

    private Prices ReadPrices()
    {
        double goalDual = Math.Max(0, -_goalRow!.DualValue());
        double perPpm = (_program.Goal.MinimisesRamp ? goalDual : 1 / Math.Max(goalDual, 1e-12)) * _kw * _kw / _ppm;
        return Prices.From(
            _problem,
            _program.Goal,
            Array.ConvertAll(_stepRows, row => _kw * row?.DualValue() ?? 0),
            [.. _stationRows.Select(row => _kw * Math.Max(0, -row.DualValue()))],
            perPpm);
    }

    private void AddSquareTangent(int t, double at) => _model.AtLeast(-at * at, (1, _squares[t]), (-2 * at, _steps[t]));
}
