using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.Simplex;

/// <summary>
/// A fleet program as one LP on HiGHS. Squares and the costs of depths are replaced by tangents, and more are added where the
/// solution lands until the exact values agree (Kelley's cutting planes), so every round's optimum is a proven bound. The
/// tie toward a plan that is being followed is left out.
/// </summary>
internal sealed class SimplexSolver
{
    /// <summary>Each round adds tangents. This only ends a solve that rounding keeps from closing.</summary>
    private const int MostRounds = 80;

    /// <summary>Each square starts with tangents at its reach, and at this many halvings of that.</summary>
    private const int FirstTangents = 8;

    /// <summary>A square gets a new tangent if its error is above this share of an even part of the tolerance.</summary>
    private const double TangentThreshold = 0.05;

    /// <summary>The share of the tolerance by which a limit on the score is tightened for the tangents' error.</summary>
    private const double ScoreMargin = 0.2;

    /// <summary>The solver's tolerances are absolute, so the fleet's power is scaled up to at least about this many units.</summary>
    private const double LeastPowerUnits = 100;

    /// <summary>The unit of degradation in a program that does not price it.</summary>
    private const double PlainPpm = 1e-3;

    /// <summary>Below what rows are loosened by, so that HiGHS's solutions pass the check.</summary>
    private const double PrimalTolerance = 1e-9;

    /// <summary>A limit on the score that does not bind has this dual, so that prices stay finite.</summary>
    private const double LeastScoreDual = 1e-12;

    private readonly FleetProgram _program;
    private readonly Goal _goal;
    private readonly CancellationToken _token;
    private readonly LinearModel _model;
    private readonly Column[] _fleet;
    private readonly ObjectiveColumns _objective;
    private readonly Row[] _sharedRows;
    private readonly VehicleColumns[] _vehicles;
    private readonly double[] _perPpm;
    private readonly Row _goalRow;

    // The units of power, score and degradation in the LP.
    private readonly double _kw;
    private readonly double _score;
    private readonly double _ppm;

    /// <summary>How much of the budget is held back for the tangents' error.</summary>
    private readonly double _reservePpm;

    private SimplexSolver(FleetProgram program, CancellationToken token)
    {
        LinearModel model = new(token);
        (_program, _goal, _model, _token) = (program, program.Goal, model, token);
        Problem problem = program.Problem;
        _kw = Math.Min(1, Math.Max(problem.DrawKw.Max(), problem.FeedKw.Max()) / LeastPowerUnits);
        _score = program.Terms.Spread > 0 ? Math.Min(1, program.Terms.Spread / (LeastPowerUnits * LeastPowerUnits)) : _kw;
        double exchange = _goal.Exchange > 0 ? _goal.Exchange : program.Terms.Own.Max(own => own.PerPpm);
        _ppm = exchange > 0 ? _score / exchange : PlainPpm;

        // Eq. 8.
        _fleet = Array.ConvertAll(problem.LoadKw, _ => model.Number());
        Row[] fleetRows = Array.ConvertAll(_fleet, column => model.Equal(0, (-1, column)));
        _sharedRows = Array.ConvertAll(problem.Shared.Rows, row => model.AtMost((row.Kw + program.LoosenedKw) / _kw));
        _vehicles = [.. program.Vehicles.Select(vehicle =>
        {
            double[] costs = program.OwnCostOf(vehicle).Gradient(vehicle, program.DischargePrice);
            return new VehicleColumns(model, vehicle, _ppm, program.Margin, Array.ConvertAll(costs, cost => cost / _score));
        })];
        _perPpm = [.. program.Vehicles.Select(vehicle => program.OwnCostOf(vehicle).PerPpm)];
        Array.ForEach(_vehicles, vehicle => vehicle.AddPower(fleetRows, _sharedRows, problem.Shared, _kw));
        _objective = new ObjectiveColumns(model, program.Terms, _fleet, _kw);
        AddFirstTangents();

        _reservePpm = _goal.MinimisesScore && double.IsFinite(_goal.Limit) ? _goal.Limit * program.Margin : 0;
        _goalRow = model.AtMost(
            _goal.MinimisesScore ? (_goal.Limit - _reservePpm) / _ppm : (_goal.Limit - (ScoreMargin * program.Tolerance)) / _score);
        static void Cost(Column column, double cost) => column.Cost += cost;
        Action<Column, double> addToScore = _goal.LimitsScore ? _goalRow.Add : Cost;
        Action<Column, double> addToDegradation = _goal.MinimisesScore ? _goalRow.Add : Cost;
        _objective.Costs.ForEach(term => addToScore(term.Column, term.Cost / _score));
        foreach ((VehicleColumns vehicle, double perPpm) in _vehicles.Zip(_perPpm))
        {
            addToScore(vehicle.OwnCost, 1);
            addToScore(vehicle.Degradation, perPpm * _ppm / _score);
            addToDegradation(vehicle.Degradation, 1);
        }
    }

    public static FleetSolution Solve(FleetProgram program, CancellationToken token) => new SimplexSolver(program, token).Refine();

    private void AddFirstTangents()
    {
        foreach ((int k, Square square) in _program.Terms.Squares.Index())
        {
            (double least, double most) = _program.Terms.Range(square.Sum);
            _objective.AddTangent(k, Math.Clamp(-square.Sum.Offset, least, most));
            for (int halving = 0; halving < FirstTangents; halving++)
            {
                _objective.AddTangent(k, least / (1 << halving));
                _objective.AddTangent(k, most / (1 << halving));
            }
        }
    }

    private FleetSolution Refine()
    {
        using Highs highs = new(_model, PrimalTolerance, _token);
        FleetSolution best = FleetSolution.Failure;
        for (int round = 0; round < MostRounds; round++)
        {
            if (highs.Solve() is not (LinearStatus.Optimal, double optimum))
            {
                break;
            }

            double[] fleetKw = Array.ConvertAll(_fleet, column => _kw * column.Value);
            double[] squareErrors = _objective.Errors();
            FleetSolution last = Read(fleetKw, optimum);
            if (last.Bound >= _program.Cutoff)
            {
                return last with { Outcome = Outcome.CutOff };
            }

            double exchange = _goal.MinimisesScore ? 0 : _goal.Exchange;
            double depthError = _vehicles.Zip(_perPpm, (vehicle, own) => (exchange + own) * vehicle.DepthErrorPpm).Sum();
            bool isClose = squareErrors.Sum() + depthError <= _program.Tolerance;
            if (last.IsFeasible && isClose)
            {
                return last with { Outcome = Outcome.Solved };
            }

            best = last.IsFeasible || !best.IsFeasible ? last : best;
            Tighten(fleetKw, squareErrors);
        }

        return best;
    }

    private FleetSolution Read(double[] fleetKw, double optimum)
    {
        VehicleSolution[] vehicles = Array.ConvertAll(_vehicles, vehicle => vehicle.Read(_score));
        double goalDual = Math.Max(0, -_goalRow.Dual);
        double scoreWeight = _goal.LimitsScore ? Math.Max(goalDual, LeastScoreDual) : 1;
        double unit = _score / scoreWeight, perPpm = (_goal.MinimisesScore ? goalDual : 1) * unit / _ppm;
        (double[] slopes, double[] pieceDuals) = _objective.Multipliers(unit);
        double[] rowDuals = Array.ConvertAll(_sharedRows, row => Math.Max(0, -row.Dual) * unit / _kw);

        // What was held back from the budget and the caps is given back to the bound at their prices.
        double heldFromCaps = _vehicles.Zip(vehicles, (columns, solution) => solution.CapDual * columns.ReservePpm).Sum() / scoreWeight;
        double limit = _goal.LimitsScore ? _score * _goalRow.Most : 0;
        double bound = limit + (unit * optimum) - (perPpm * _reservePpm) - heldFromCaps;

        double ownCosts = _vehicles.Zip(_perPpm, (vehicle, own) => (_score * vehicle.OwnCost.Value) + (own * vehicle.ExactPpm)).Sum();
        double score = _program.Terms.Value(fleetKw) + ownCosts;
        double limited = _goal.MinimisesScore ? _vehicles.Sum(vehicle => vehicle.ExactPpm) : score;
        bool isFeasible = limited <= _goal.Limit && Array.TrueForAll(_vehicles, vehicle => vehicle.KeepsCap);
        var prices = Prices.From(_program, slopes, pieceDuals, rowDuals, perPpm);
        return new FleetSolution(isFeasible ? Outcome.Inexact : Outcome.Failed, score, bound, prices, vehicles);
    }

    private void Tighten(double[] fleetKw, double[] squareErrors)
    {
        for (int k = 0; k < squareErrors.Length; k++)
        {
            if (squareErrors[k] > TangentThreshold * _program.Tolerance / squareErrors.Length)
            {
                _objective.AddTangent(k, _program.Terms.Squares[k].Sum.FleetPart(fleetKw));
            }
        }

        Array.ForEach(_vehicles, vehicle => vehicle.Tighten());
    }
}
