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
    private readonly List<LinearExpr> _worths = [];
    private readonly Variable[] _curtailed;

    private ExactModel(Instance instance, Objective objective, IEnumerable<Shortfall> shortfalls, bool mayDischarge, double slackKwh)
    {
        (_instance, _shortfalls, _slackKwh) = (instance, [.. shortfalls], slackKwh);
        _powers = [.. instance.Vehicles.Select(vehicle => AddVehicle(vehicle, mayDischarge))];
        (Station station, GridConnection site) = (instance.Station, instance.Site ?? new GridConnection());
        double exportKw = Math.Min(site.ExportLimitKw ?? double.PositiveInfinity, site.MaxAmps * KwPerAmp ?? double.PositiveInfinity);
        _curtailed = [.. Periods.Select(t => _solver.MakeNumVar(
            0, objective == Objective.Cost ? Curtailable(t) : Math.Clamp(-OwnLoad(t) - exportKw, 0, Curtailable(t)), ""))];
        AddLimits(_ => true, new(station.ImportLimitKw, station.ExportLimitKw, station.MaxAmps, station.TimedLimits ?? []), _ => 0);
        AddLimits(_ => true, new(site.ImportLimitKw, site.ExportLimitKw, site.MaxAmps, [], IsSite: true), OwnLoad);
        foreach (Circuit circuit in instance.Circuits ?? [])
        {
            double Other(int t) => instance.Circuits!.Value.Where(each => Hangs(each.Id, circuit)).Sum(each => each.OtherLoadKw?[t] ?? 0);

            Fuse fuse = new(circuit.ImportLimitKw, circuit.ExportLimitKw, circuit.MaxAmps, []);
            AddLimits(vehicle => Hangs(vehicle.CircuitId, circuit), fuse, Other);
        }
    }

    private double Volts => _instance.Station.Volts ?? 230;

    private double KwPerAmp => 3 * Volts / 1000;

    private IEnumerable<int> Periods => Enumerable.Range(0, _instance.BaseLoadKw.Length);

    /// <summary>
    /// The best schedule with these shortfalls, for hourly periods; null if there is none. An infinite price forbids discharge.
    /// </summary>
    public static Schedule? Solve(
        Instance instance,
        Objective objective,
        IEnumerable<Shortfall> shortfalls,
        double dischargePrice,
        (Range Periods, int Sign, double LevelKw)? held = null)
    {
        Schedule? Within(double slackKwh)
        {
            using ExactModel model = new(instance, objective, shortfalls, double.IsFinite(dischargePrice), slackKwh);
            if (held is var (periods, sign, levelKw))
            {
                Array.ForEach(model.Periods.Take(periods).ToArray(), t => model._solver.Add(sign * model.NetLoad(t) <= sign * levelKw));
            }

            return model.Solve(objective, double.IsFinite(dischargePrice) ? dischargePrice : 0);
        }

        // Shortfalls may use the check's rounding. More slack than they need would let this model beat a true bound.
        return Within(1e-7) ?? Within(2e-6);
    }

    /// <summary>The figures of that schedule, once it has passed the check.</summary>
    public static Metrics? MetricsOf(Instance instance, Objective objective, IEnumerable<Shortfall> shortfalls, double dischargePrice)
    {
        if (Solve(instance, objective, shortfalls, dischargePrice) is not { } schedule)
        {
            return null;
        }

        Assert.Empty(ScheduleCheck.Violations(instance, schedule, DegradationModel.Rainflow));
        return ScheduleMetrics.Of(Lot.From(instance), schedule, DegradationModel.Rainflow);
    }

    /// <summary>This model has no degradation, and so no caps.</summary>
    public static Instance WithoutCaps(Instance instance) =>
        instance with { Vehicles = [.. instance.Vehicles.Select(vehicle => vehicle with { MaxDegradationPpm = null })] };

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

            schedule = new Schedule([.. _powers.Select(own => new PowerProfile(0, [.. own.Select(Kw)]))])
            {
                Shortfalls = [.. _shortfalls],
                CurtailedKw = [.. _curtailed.Select(kw => kw.SolutionValue())],
            };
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
        Objective.Emissions => Sum(Periods.Select(t => (NetLoad(t) - _curtailed[t]) * (_instance.Co2GramsPerKwh!.Value[t] / 1000))),
        _ => Bill(_instance.Tariff!) - Sum(_worths),
    };

    private LinearExpr Bill(Tariff tariff)
    {
        LinearExpr Demand(DemandCharge charge) => charge.PricePerKw * Largest(Periods
            .Chunk(charge.WindowMinutes / 60 ?? 1)
            .Where(window => charge.During?.Any(range => Hour(range.Start) <= window[0] && window[0] < Hour(range.End)) ?? true)
            .Select(window => (Sum(window.Select(NetLoad)) / window.Length) - charge.ReachedKw)
            .Append(new LinearExpr()));

        return Sum(Periods.Select(t => Energy(NetLoad(t), tariff.ImportPricePerKwh[t], tariff.ExportPricePerKwh!.Value[t])))
            + Sum((tariff.DemandCharges ?? []).Select(Demand));
    }

    private LinearExpr Energy(LinearExpr kw, double importPrice, double exportPrice)
    {
        const double MostKw = 200;
        if (exportPrice <= importPrice)
        {
            return Largest([kw * importPrice, kw * exportPrice]);
        }

        (Variable drawn, Variable fed) = (_solver.MakeNumVar(0, MostKw, ""), _solver.MakeNumVar(0, MostKw, ""));
        Variable draws = _solver.MakeBoolVar("");
        _solver.Add(drawn - fed - kw == 0);
        _solver.Add(drawn - (MostKw * draws) <= 0);
        _solver.Add(fed + (MostKw * draws) <= MostKw);
        return (drawn * importPrice) - (fed * exportPrice);
    }

    private double Curtailable(int t) => _instance.Site?.CurtailsSolar == true ? _instance.SolarKw?[t] ?? 0 : 0;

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

    private LinearExpr NetLoad(int t) => Sum(_powers.Select(own => own[t].Charge - own[t].Discharge)) + OwnLoad(t) + _curtailed[t];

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
        double? atEnd = inside > 0 ? vehicle.DepartureKwh - vehicle.ArrivalKwh : null;
        double most = _instance.Policy.MaxDeliveredFraction * vehicle.RequestedKwh ?? double.PositiveInfinity;
        double promised = atEnd ?? (inside * _instance.Policy.MinDeliveredFraction * vehicle.RequestedKwh);
        _solver.Add(gained >= promised - Missing(null) - _slackKwh);
        _solver.Add(gained <= Math.Max(most, atEnd ?? 0));
        _worths.Add(gained * (vehicle.WorthPerKwh ?? 0));
        return [.. powers];
    }

    private void AddLimits(Func<Vehicle, bool> isBehind, Fuse fuse, Func<int, double> other)
    {
        AddLimit(vehicle => isBehind(vehicle) ? 1 : 0, fuse, other);
        foreach (int line in Enumerable.Range(1, fuse.Amps is null ? 0 : 3))
        {
            double Share(Vehicle vehicle) =>
                vehicle.Lines is { } own ? (own.Contains(line) ? 1.0 / own.Length : 0) : 1.0 / (vehicle.Phases ?? 3);

            Fuse onLine = fuse with { ImportKw = fuse.Amps * KwPerAmp, ExportKw = fuse.Amps * KwPerAmp, Timed = [] };
            AddLimit(vehicle => isBehind(vehicle) ? KwPerAmp * Share(vehicle) * 1000 / (vehicle.Volts ?? Volts) : 0, onLine, other);
        }
    }

    private void AddLimit(Func<Vehicle, double> weight, Fuse fuse, Func<int, double> other)
    {
        var behind = _instance.Vehicles.Zip(_powers).Where(pair => weight(pair.First) > 0).ToList();
        IEnumerable<double> changes = behind.SelectMany(pair => Plugged(pair.First)).SelectMany(part => new[] { part.From, part.Until });
        foreach (double instant in changes.Concat(Periods.Select(t => (double)t)).Where(at => at >= 0 && at < _instance.BaseLoadKw.Length))
        {
            int t = (int)instant;
            LinearExpr kw = Sum(behind
                .Where(pair => Plugged(pair.First).Any(part => part.From <= instant && instant < part.Until))
                .Select(pair => (pair.Second[t].Charge - pair.Second[t].Discharge) * weight(pair.First) / Presence(pair.First, t)));
            kw = fuse.IsSite ? kw + _curtailed[t] : kw;
            double? now = fuse.Timed
                .Where(limit => Hour(limit.Start) < t + 1 && Hour(limit.End) > t)
                .Select(limit => limit.ImportLimitKw)
                .Append(fuse.ImportKw)
                .Min();
            _solver.Add(kw <= Math.Max(0, now - other(t) ?? double.PositiveInfinity) + 1e-6);
            _solver.Add(kw >= -Math.Max(fuse.IsSite ? -Curtailable(t) : 0, fuse.ExportKw + other(t) ?? double.PositiveInfinity) - 1e-6);
        }
    }

    private sealed record Fuse(double? ImportKw, double? ExportKw, double? Amps, IEnumerable<TimedLimit> Timed, bool IsSite = false);
}
