using V2GService.Optimization.Engines.Simplex;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Search.Switching;

/// <summary>What a neighbourhood's MILP minimises.</summary>
internal enum Aim
{
    /// <summary>The score and the cost of starts.</summary>
    Merit,

    /// <summary>The score alone, never overrated. Over the whole lot, its bound holds for every schedule.</summary>
    Proof,

    /// <summary>The energy that is missing from trips and promises.</summary>
    Needs,
}

/// <summary>
/// The best modes for a neighbourhood, in the room that the other vehicles leave, as a MILP on HiGHS. Powers and the objective count
/// from the schedule that it starts from, and the objective is in tolerances.
/// </summary>
internal sealed class NeighbourhoodMilp
{
    /// <summary>HiGHS's own default. With less, it often has to mend its solutions, and says so on the standard output.</summary>
    private const double Feasibility = 1e-6;

    /// <summary>A proof must cover the schedules that keep the band only by the check's rounding.</summary>
    private const double ProofRoundingKwh = ScheduleCheck.Tolerance / 2;

    /// <summary>
    /// A square's tangents lie this many times further out each, so it is underrated by at most 6% of its own curvature.
    /// </summary>
    private const double TangentRatio = 1.6;

    /// <summary>Its nearest tangents lie at no less than this share of its range.</summary>
    private const double NearestTangent = 2e-3;

    /// <summary>A vehicle's cycles are expected to cost up to this many even shares of the budget.</summary>
    private const double BudgetShares = 2;

    /// <summary>The budget is so many units, so that the solver's rounding is far below what the convex solve holds back.</summary>
    private const double BudgetUnits = 10;

    private readonly LinearModel _model;
    private readonly ModeProblem _modes;
    private readonly Problem _problem;
    private readonly double[][] _now;
    private readonly Dictionary<int, VehicleMilp> _vehicles = [];
    private readonly double _tolerance;
    private readonly double _kw;
    private readonly CancellationToken _token;

    /// <param name="modes">The problem.</param>
    /// <param name="now">The schedule to start from.</param>
    /// <param name="part">What may change.</param>
    /// <param name="aim">What to minimise.</param>
    /// <param name="tolerance">How near to its optimum is near enough: in the objective's unit, or in kWh for needs.</param>
    /// <param name="token">Stops it.</param>
    public NeighbourhoodMilp(ModeProblem modes, double[][] now, Neighbourhood part, Aim aim, double tolerance, CancellationToken token)
    {
        (_model, _modes, _problem, _now, _tolerance, _token) = (new LinearModel(token), modes, modes.Problem, now, tolerance, token);
        foreach (int i in part.Switching.Concat(part.Following))
        {
            Visit visit = _problem.Visits[i];
            bool Switches(int t) => part.Switching.Contains(i) && visit.First + t >= part.From && visit.First + t < part.End;
            _vehicles[i] = new VehicleMilp(_model, modes, visit, now[i], Switches);
            _vehicles[i].KeepBand(aim == Aim.Needs ? 1 / tolerance : null, aim == Aim.Proof ? ProofRoundingKwh : 0);
        }

        _kw = _vehicles.Values.Max(vehicle => vehicle.Visit.StepKwh * vehicle.Visit.ChargeKwPerKwh);
        RespectLimits();
        if (aim != Aim.Needs)
        {
            AddObjective();
            AddDischarge(aim == Aim.Proof);
        }

        IEnumerable<VehicleMilp> switching = part.Switching.Select(i => _vehicles[i]);
        foreach (VehicleMilp vehicle in switching.Where(each => aim == Aim.Merit && each.Visit.HasLeastPower))
        {
            vehicle.PriceStarts(tolerance);
        }
    }

    /// <summary>Returns how it ended, with its bound on the score, and the whole schedule if it found one.</summary>
    public (LinearResult Result, double[][]? Changes) Solve(int nodes, TimeSpan time, bool isLean)
    {
        using Highs highs = new(_model, Feasibility, _token);
        LinearResult result = highs.SolveMilp(new MilpLimits(1, nodes, time, isLean));
        double[][]? changes = result.HasSolution ? [.. _now.Select((own, i) => _vehicles.GetValueOrDefault(i)?.Changes ?? own)] : null;
        double[] fleetKw = _problem.FleetKw(_now);
        return (result with { Bound = _modes.Terms.Value(fleetKw) + _modes.Terms.Excess(fleetKw) + (_tolerance * result.Bound) }, changes);
    }

    private void RespectLimits()
    {
        double[] others = _problem.RowLoads([.. _now.Select((own, i) => _vehicles.ContainsKey(i) ? new double[own.Length] : own)]);
        Dictionary<int, Row> rows = [];
        foreach (VehicleMilp vehicle in _vehicles.Values)
        {
            foreach (RowSpan span in _problem.Shared.Spans[vehicle.Visit.Index])
            {
                for (int j = span.From; j < span.End; j++)
                {
                    if (!rows.TryGetValue(j, out Row? row))
                    {
                        rows[j] = row = _model.AtMost((_problem.Shared.Rows[j].Kw + (SharedRows.LoosenedKw / 2) - others[j]) / _kw);
                    }

                    vehicle.AddPower(row, span.Period, span.Weight / _kw);
                }
            }
        }
    }

    private void AddObjective()
    {
        ObjectiveTerms terms = _modes.Terms;
        double[] fleetKw = _problem.FleetKw(_now);
        Column?[] moves = AddMoves();
        (double, Column?)[] Less(LoadSum sum) => [.. sum.Periods.Select(term => (-term.Coefficient, moves[term.Variable]))];
        bool Moves(LoadSum sum) => Array.Exists(sum.Periods, term => moves[term.Variable] is not null);
        double Now(LoadSum sum) => sum.Offset + sum.FleetPart(fleetKw);
        foreach ((int t, Column? move) in moves.Index())
        {
            move?.Cost = _kw * terms.PerKw[t] / _tolerance;
        }

        foreach (Corner corner in terms.Corners.Where(corner => moves[corner.Period] is not null))
        {
            AddCorner(corner, moves[corner.Period]!, corner.LoadKw + fleetKw[corner.Period]);
        }

        foreach (VehicleMilp vehicle in _vehicles.Values)
        {
            vehicle.PriceEnergy(terms.Own[vehicle.Visit.Index].PerKwh ?? [], _tolerance);
        }

        Square[] squares = [.. terms.Squares.Where(square => Moves(square.Sum))];
        foreach (Square square in squares)
        {
            (double least, double most) = terms.Range(square.Sum);
            double range = Math.Min(most - least, 2 * _kw * _vehicles.Count);
            double nearest = Math.Max(2 * Math.Sqrt(_tolerance / (squares.Length * square.Weight)), NearestTangent * range);
            AddTangents(_model.Equal(0, Less(square.Sum)), square.Weight, Now(square.Sum), nearest, range);
        }

        foreach (Maximum maximum in terms.Maxima.Where(maximum => Array.Exists(maximum.Pieces, Moves)))
        {
            double height = ObjectiveTerms.Height(maximum, fleetKw);
            double floor = maximum.Pieces.Where(piece => !Moves(piece)).Select(Now).Append(maximum.Floor).Max();
            Column rise = _model.Number((floor - height) / _kw);
            rise.Cost = _kw * maximum.Price / _tolerance;
            foreach (LoadSum piece in maximum.Pieces.Where(Moves))
            {
                _model.AtLeast((Now(piece) - height) / _kw, [(1, rise), .. Less(piece)]);
            }
        }
    }

    /// <summary>The true term in place of the chord, with a binary column for whether the site draws.</summary>
    private void AddCorner(Corner corner, Column move, double nowKw)
    {
        (double most, double least) = ((corner.MostKw + ScheduleCheck.Tolerance) / _kw, (corner.LeastKw - ScheduleCheck.Tolerance) / _kw);
        double drawnNow = Math.Max(0, nowKw) / _kw;
        (Column drawnMore, Column draws) = (_model.Number(-drawnNow), _model.Binary());
        draws.Value = nowKw > 0 ? 1 : 0;
        _model.AtMost(-drawnNow, (1, drawnMore), (-most, draws));
        _model.AtMost((nowKw / _kw) - least - drawnNow, (1, drawnMore), (-1, move), (-least, draws));
        move.Cost -= _kw * corner.Slope / _tolerance;
        drawnMore.Cost = -_kw * corner.Price / _tolerance;
    }

    /// <summary>By period, a column for how far the fleet's power moves; null where none of these vehicles is there.</summary>
    private Column?[] AddMoves()
    {
        var moves = new Column?[_problem.Periods];
        var present = _vehicles.SelectMany(
            entry => Enumerable.Range(0, _now[entry.Key].Length),
            (entry, t) => (Vehicle: entry.Value, Own: t, Kw: entry.Value.Visit.PowerKw(_now[entry.Key][t])));
        foreach (var period in present.GroupBy(entry => entry.Vehicle.Visit.First + entry.Own))
        {
            Row row = _model.Equal(period.Sum(entry => entry.Kw) / _kw, (-1, moves[period.Key] = _model.Number()));
            period.ToList().ForEach(entry => entry.Vehicle.AddPower(row, entry.Own, 1 / _kw));
        }

        return moves;
    }

    /// <summary>
    /// A square's move, as segments that each cost the slope of one tangent. They take one row, where the tangents would take one each.
    /// </summary>
    private void AddTangents(Row row, double weight, double now, double nearest, double range)
    {
        foreach (int sign in (ReadOnlySpan<int>)[1, -1])
        {
            (double at, double from) = (0, 0);
            while (double.IsFinite(from))
            {
                double next = Math.Max(at + nearest, TangentRatio * at), until = at < range ? (at + next) / 2 : double.PositiveInfinity;
                Column segment = _model.Number(0, (until - from) / _kw);
                segment.Cost = 2 * weight * ((sign * now) + at) * _kw / _tolerance;
                row.Add(segment, sign);
                (at, from) = (next, until);
            }
        }
    }

    /// <summary>What discharging brings with it: its price, the rules on windows, the vehicles' caps and the budget.</summary>
    private void AddDischarge(bool isProof)
    {
        VehicleMilp[] vehicles = [.. _vehicles.Values.Where(vehicle => _modes.MayDischarge(vehicle.Visit))];
        double othersPpm = _problem.Visits.Select((visit, i) => _vehicles.ContainsKey(i) ? 0 : visit.PpmOf(_now[i], _modes.Model)).Sum();
        double leftPpm = _modes.FreePpm - othersPpm;
        double mostPpm = vehicles.Sum(vehicle => vehicle.Visit.Wear.Ppm(vehicle.Visit.MostDepth));
        double unit = Math.Min(_modes.FreePpm, mostPpm) / BudgetUnits;
        Row? budget = vehicles.Length > 0 && _modes.LimitsWear ? _model.AtMost(leftPpm / unit) : null;
        foreach (VehicleMilp vehicle in vehicles)
        {
            vehicle.PriceDischarge(_modes.DischargePrice / _tolerance);
            if (_modes.HasWindows)
            {
                vehicle.KeepWindowRules();
            }

            double perPpm = _modes.Terms.Own[vehicle.Visit.Index].PerPpm;
            if (budget is not null || perPpm > 0 || double.IsFinite(vehicle.Visit.CapPpm))
            {
                double expectedKwh = perPpm > 0
                    ? vehicle.Visit.StepKwh
                    : vehicle.Visit.Wear.DepthCosting(BudgetShares * _modes.FreePpm / _problem.Visits.Length);
                Column wear = vehicle.AddWear(unit, expectedKwh, isProof);
                wear.Cost = perPpm * unit / _tolerance;
                budget?.Add(wear, 1);
            }
        }
    }
}
