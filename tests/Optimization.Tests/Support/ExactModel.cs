using Google.OrTools.LinearSolver;
using Objective = V2GService.Domain.Objective;

namespace V2GService.Optimization.Tests;

/// <summary>
/// The model as one MILP on SCIP, written from the instance alone, with a binary for each period's direction and for its least power.
/// It has no degradation: a price on discharge gives it schedules all along the front.
/// </summary>
internal sealed class ExactModel : IDisposable
{
    private readonly Solver _solver = Solver.CreateSolver("SCIP");
    private readonly double _slackKwh;
    private readonly Instance _instance;
    private readonly Shortfall[] _shortfalls;
    private readonly (Variable Charge, Variable Discharge)[][] _powers;
    private readonly List<(LinearExpr Sum, Variable Square)> _squares = [];

    private ExactModel(Instance instance, IEnumerable<Shortfall> shortfalls, bool mayDischarge, double slackKwh)
    {
        (_instance, _shortfalls, _slackKwh) = (instance, [.. shortfalls], slackKwh);
        _powers = [.. instance.Vehicles.Select(vehicle => AddVehicle(vehicle, mayDischarge))];
        Station station = instance.Station;
        AddLimit(_ => true, station.ImportLimitKw, station.ExportLimitKw, station.TimedLimits ?? [], _ => 0);
        AddLimit(_ => true, instance.Site?.ImportLimitKw, instance.Site?.ExportLimitKw, [], OwnLoad);
        foreach (Circuit circuit in instance.Circuits ?? [])
        {
            double Other(int t) => instance.Circuits!.Value.Where(each => Hangs(each.Id, circuit)).Sum(each => each.OtherLoadKw?[t] ?? 0);

            AddLimit(vehicle => Hangs(vehicle.CircuitId, circuit), circuit.ImportLimitKw, circuit.ExportLimitKw, [], Other);
        }
    }

    private IEnumerable<int> Periods => Enumerable.Range(0, _instance.BaseLoadKw.Length);

    /// <summary>
    /// The best schedule with these shortfalls, for hourly periods; null if there is none. An infinite price forbids discharge.
    /// </summary>
    public static Schedule? Solve(Instance instance, Objective objective, IEnumerable<Shortfall> shortfalls, double dischargePrice)
    {
        Schedule? Within(double slackKwh)
        {
            using ExactModel model = new(instance, shortfalls, double.IsFinite(dischargePrice), slackKwh);
            return model.Solve(objective, double.IsFinite(dischargePrice) ? dischargePrice : 0);
        }

        // Shortfalls may use the check's rounding. More slack than they need would let this model beat a true bound.
        return Within(1e-7) ?? Within(2e-6);
    }

    public void Dispose() => _solver.Dispose();

    private static LinearExpr Sum(IEnumerable<LinearExpr> terms) => terms.Aggregate(new LinearExpr(), (sum, term) => sum + term);

    private Schedule? Solve(Objective objective, double dischargePrice)
    {
        _solver.Minimize(Value(objective) + Sum(_powers.SelectMany(own => own).Select(power => dischargePrice * power.Discharge)));
        _solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE\nnumerics/feastol = 1e-8\n");
        using MPSolverParameters exact = new();
        exact.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
        Schedule? schedule = null;
        for (int round = 0; round < 12 && _solver.Solve(exact) == Solver.ResultStatus.OPTIMAL; round++)
        {
            double Kw((Variable Charge, Variable Discharge) power) =>
                Math.Round(power.Charge.SolutionValue() - power.Discharge.SolutionValue(), 7);

            schedule = new Schedule([.. _powers.Select(own => new PowerProfile(0, [.. own.Select(Kw)]))]) { Shortfalls = [.. _shortfalls] };
            var underrated = _squares
                .Select(each => (each, At: ValueOf(each.Sum), Estimate: each.Square.SolutionValue()))
                .Where(entry => (entry.At * entry.At) - entry.Estimate > 1e-3)
                .ToList();
            if (underrated.Count == 0)
            {
                break;
            }

            underrated.ForEach(entry => AddTangent(entry.each.Sum, entry.each.Square, entry.At));
        }

        return schedule;
    }

    private static double ValueOf(LinearExpr sum)
    {
        Dictionary<Variable, double> terms = [];
        return sum.Visit(terms) + terms.Sum(term => term.Value * term.Key.SolutionValue());
    }

    private void AddTangent(LinearExpr sum, Variable square, double at) => _solver.Add(square - (2 * at * sum) >= -at * at);

    private LinearExpr Value(Objective objective) => objective switch
    {
        Objective.Ramp => Sum(Periods.Skip(1).Select(t => Squared(NetLoad(t) - NetLoad(t - 1)))),
        Objective.Tracking => Sum(Periods.Select(t => Squared(NetLoad(t) - _instance.TargetKw!.Value[t]))),
        Objective.Peak => Largest(Periods.Select(NetLoad)),
        Objective.Emissions => Sum(Periods.Select(t => NetLoad(t) * (_instance.Co2GramsPerKwh!.Value[t] / 1000))),
        _ => Bill(_instance.Tariff!),
    };

    private LinearExpr Bill(Tariff tariff)
    {
        LinearExpr Demand(DemandCharge charge) => charge.PricePerKw * Largest(Periods
            .Chunk(charge.WindowMinutes / 60 ?? 1)
            .Where(window => charge.During?.Any(range => Hour(range.Start) <= window[0] && window[0] < Hour(range.End)) ?? true)
            .Select(window => (Sum(window.Select(NetLoad)) / window.Length) - charge.ReachedKw)
            .Append(new LinearExpr()));

        return Sum(Periods
                .Select(t => Largest([NetLoad(t) * tariff.ImportPricePerKwh[t], NetLoad(t) * tariff.ExportPricePerKwh!.Value[t]])))
            + Sum((tariff.DemandCharges ?? []).Select(Demand));
    }

    private LinearExpr Largest(IEnumerable<LinearExpr> pieces)
    {
        Variable height = _solver.MakeNumVar(double.NegativeInfinity, double.PositiveInfinity, "");
        pieces.ToList().ForEach(piece => _solver.Add(height - piece >= 0));
        return 1.0 * height;
    }

    private LinearExpr Squared(LinearExpr sum)
    {
        Variable square = _solver.MakeNumVar(0, double.PositiveInfinity, "");
        _squares.Add((sum, square));
        Enumerable.Range(-20, 41).ToList().ForEach(k => AddTangent(sum, square, 0.15 * k * Math.Abs(k)));
        return 1.0 * square;
    }

    private double OwnLoad(int t) => _instance.BaseLoadKw[t] - (_instance.SolarKw?[t] ?? 0);

    private LinearExpr NetLoad(int t) => Sum(_powers.Select(own => own[t].Charge - own[t].Discharge)) + OwnLoad(t);

    private double Hour(DateTimeOffset time) => (time - _instance.Start).TotalHours;

    private bool Hangs(string? id, Circuit circuit) =>
        id is not null && (id == circuit.Id || Hangs(_instance.Circuits!.Value.Single(each => each.Id == id).ParentId, circuit));

    private (double From, double Until)[] Plugged(Vehicle vehicle) => [.. (vehicle.Trips ?? [])
        .SelectMany(trip => new[] { trip.Departure, trip.Arrival })
        .Prepend(vehicle.Arrival)
        .Append(vehicle.Departure)
        .Chunk(2)
        .Select(pair => (Hour(pair[0]), Hour(pair[1])))];

    private double Presence(Vehicle vehicle, int t) =>
        Plugged(vehicle).Sum(part => Math.Max(0, Math.Min(part.Until, t + 1) - Math.Max(part.From, t)));

    private (Variable, Variable)[] AddVehicle(Vehicle vehicle, bool mayDischarge)
    {
        Station station = _instance.Station;
        double Missing(int? trip) =>
            _shortfalls.Where(each => each.VehicleId == vehicle.Id && each.Trip == trip).Sum(each => each.MissingKwh);
        double Driven(int edge) => (vehicle.Trips ?? []).Select((trip, k) => Hour(trip.Departure) < edge ? trip.Kwh - Missing(k) : 0).Sum();

        double chargeKw = vehicle.MaxChargeKw ?? station.MaxChargeKw;
        double dischargeKw = mayDischarge && vehicle.MaxDegradationPpm is null ? vehicle.MaxDischargeKw ?? station.MaxDischargeKw : 0;
        LinearExpr charged = new LinearExpr() + vehicle.ArrivalKwh;
        List<(Variable, Variable)> powers = [];
        foreach (int t in Periods)
        {
            double v = Presence(vehicle, t);
            (Variable c, Variable d) = (_solver.MakeNumVar(0, v * chargeKw, ""), _solver.MakeNumVar(0, v * dischargeKw, ""));
            (Variable charges, Variable discharges) = (_solver.MakeBoolVar(""), _solver.MakeBoolVar(""));
            _solver.Add(charges + discharges <= 1);
            _solver.Add(c - (v * chargeKw * charges) <= 0);
            _solver.Add(d - (v * dischargeKw * discharges) <= 0);
            _solver.Add(c - (v * (vehicle.MinChargeKw ?? 0) * charges) >= 0);
            _solver.Add(d - (v * (vehicle.MinDischargeKw ?? 0) * discharges) >= 0);
            charged += c * (vehicle.ChargeEfficiency ?? station.ChargeEfficiency);
            charged -= d / (vehicle.DischargeEfficiency ?? station.DischargeEfficiency);
            _solver.Add(charged - Driven(t) <= Math.Max(vehicle.MaxKwh ?? vehicle.CapacityKwh, vehicle.ArrivalKwh));
            _solver.Add(charged - Driven(t + 1) >= Math.Min(vehicle.MinKwh, vehicle.ArrivalKwh) - 1e-6);
            if (vehicle.Taper is { } taper)
            {
                LinearExpr beyond = (((charged - Driven(t)) / vehicle.CapacityKwh) - taper.FromShare) / (1 - taper.FromShare);
                _solver.Add(c + (v * Math.Max(0, chargeKw - taper.FullKw) * beyond) <= v * chargeKw);
            }

            powers.Add((c, d));
        }

        (double from, double until) = (Math.Max(0, Hour(vehicle.Arrival)), Hour(vehicle.Departure));
        double inside = until > from ? Math.Max(0, Math.Min(until, powers.Count) - from) / (until - from) : 0;
        LinearExpr gained = charged - Driven(powers.Count) - vehicle.ArrivalKwh;
        _solver.Add(gained >= (inside * _instance.Policy.MinDeliveredFraction * vehicle.RequestedKwh) - Missing(null) - _slackKwh);
        _solver.Add(gained <= (_instance.Policy.MaxDeliveredFraction * vehicle.RequestedKwh ?? double.PositiveInfinity));
        return [.. powers];
    }

    private void AddLimit(
        Func<Vehicle, bool> isBehind, double? importKw, double? exportKw, IEnumerable<TimedLimit> timed, Func<int, double> other)
    {
        var behind = _instance.Vehicles.Zip(_powers).Where(pair => isBehind(pair.First)).ToList();
        IEnumerable<double> changes = behind.SelectMany(pair => Plugged(pair.First)).SelectMany(part => new[] { part.From, part.Until });
        foreach (double instant in changes.Concat(Periods.Select(t => (double)t)).Where(at => at >= 0 && at < _instance.BaseLoadKw.Length))
        {
            int t = (int)instant;
            LinearExpr kw = Sum(behind
                .Where(pair => Plugged(pair.First).Any(part => part.From <= instant && instant < part.Until))
                .Select(pair => (pair.Second[t].Charge - pair.Second[t].Discharge) / Presence(pair.First, t)));
            double? now = timed
                .Where(limit => Hour(limit.Start) < t + 1 && Hour(limit.End) > t)
                .Select(limit => limit.ImportLimitKw)
                .Append(importKw)
                .Min();
            _solver.Add(kw <= Math.Max(0, now - other(t) ?? double.PositiveInfinity) + 1e-6);
            _solver.Add(kw >= -Math.Max(0, exportKw + other(t) ?? double.PositiveInfinity) - 1e-6);
        }
    }
}
