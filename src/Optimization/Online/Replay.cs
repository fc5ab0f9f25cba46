using System.Collections.Immutable;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Online;

/// <summary>
/// Runs a day at one budget, learning of each vehicle only when it arrives. At each period boundary where the lot or
/// the forecast has changed, the rest of the day is planned for the vehicles known and those still expected. Nothing
/// about a later vehicle reaches that plan.
/// </summary>
internal sealed class Replay(Lot lot, SolveOptions options, double budgetPpm, Action<Notice> warn)
{
    private readonly Horizon _horizon = lot.Horizon;
    private readonly PowerProfile[] _profiles = [.. lot.Stays.Select(_ => PowerProfile.Idle)];
    private readonly double[] _promisedKwh = new double[lot.Stays.Length];
    private readonly Shortfall?[] _shortfalls = new Shortfall?[lot.Stays.Length];

    public Schedule Run(CancellationToken token)
    {
        ILookup<int, int> joining = Enumerable.Range(0, lot.Stays.Length).Where(i => lot.Stays[i].ShareInside > 0).ToLookup(i => NextBoundary(lot.Stays[i].Vehicle));
        List<Vehicle> expected = [.. (lot.Instance.ExpectedVehicles ?? [])
            .Where(vehicle => NextBoundary(vehicle) < _horizon.Periods)
            .Select(vehicle => vehicle with { Arrival = _horizon.StartOf(NextBoundary(vehicle)) })
            .Where(vehicle => vehicle.Arrival < vehicle.Departure)];
        List<int> known = [];
        for (int period = 0; period <= _horizon.Periods; period++)
        {
            DateTimeOffset now = _horizon.StartOf(period);
            int overdue = expected.RemoveAll(vehicle => vehicle.Arrival <= now);
            foreach (int i in joining[period].OrderBy(i => lot.Stays[i].Vehicle.Arrival))
            {
                ChargeUntilBoundary(i, period);
                known.Add(i);
            }

            if (joining[period].Any() || (overdue > 0 && known.Exists(i => lot.Stays[i].End > period)))
            {
                Plan(period, known, expected, token);
            }
        }

        return new Schedule([.. _profiles]) { Shortfalls = [.. _shortfalls.OfType<Shortfall>()] };
    }

    /// <summary>A plan may not overfill a battery now and count on discharging later: by then the budget may be gone.</summary>
    private static Vehicle NeverAboveMost(Stay stay) =>
        stay.Vehicle with { MinKwh = stay.FloorKwh, MaxKwh = Math.Min(stay.CeilingKwh, stay.Vehicle.ArrivalKwh + stay.MostKwh) };

    private int NextBoundary(Vehicle vehicle) => (int)Math.Clamp(Math.Ceiling(_horizon.PositionOf(vehicle.Arrival)), 0, _horizon.Periods);

    /// <summary>A vehicle that arrives within a period finds it already planned. It takes only what its promise cannot do without.</summary>
    private void ChargeUntilBoundary(int index, int boundary)
    {
        Stay stay = lot.Stays[index];
        if (stay.First < boundary)
        {
            double kwhPerKw = _horizon.Hours * lot.Instance.Station.ChargeEfficiency;
            double laterKw = Enumerable.Range(boundary, stay.End - boundary).Sum(t => Math.Min(stay.Presence(t) * stay.ChargeKw, lot.ImportLimitKw[t]));
            double neededKw = (Math.Min(stay.PromisedKwh, stay.CeilingKwh - stay.Vehicle.ArrivalKwh) / kwhPerKw) - laterKw;
            double spareKw = lot.ImportLimitKw[stay.First] - _profiles.Sum(profile => profile[stay.First]);
            _profiles[index] = new PowerProfile(stay.First, [Math.Max(0, Math.Min(neededKw, Math.Min(stay.Presence(stay.First) * stay.ChargeKw, spareKw)))]);
        }
    }

    private void Plan(int period, List<int> known, List<Vehicle> expected, CancellationToken token)
    {
        // Ids are replaced by positions, since an expected vehicle may share its id with a real one.
        ImmutableArray<Vehicle> fleet = [.. known.Select(i => NeverAboveMost(lot.Stays[i])).Concat(expected).Select((vehicle, k) => vehicle with { Id = $"{k}" })];
        Schedule history = new([.. known.Select(i => _profiles[i].Before(period)), .. expected.Select(_ => PowerProfile.Idle)]) { FirstFreePeriod = period };
        SweepSettings settings = new()
        {
            Threads = 1,
            Commitments = new Commitments(history, [.. known.Select(i => _promisedKwh[i]), .. expected.Select(_ => 0.0)], known.Count),
        };

        // The forecast's error dwarfs a gap of a few per cent, so a plan is not refined further.
        SolveOptions step = options with { BudgetsPpm = [budgetPpm], TargetGap = Math.Max(options.TargetGap, 0.03) };
        Solution solution = new SweepRun(Lot.From(lot.Instance with { Vehicles = fleet, ExpectedVehicles = null }), step, settings).Run(token);
        solution.Front.Warnings.Where(warning => warning.Code == "numericalFallback").ToList().ForEach(warn);

        var missing = solution.Front.Shortfalls.ToDictionary(shortfall => shortfall.VehicleId);
        foreach ((int k, int i) in known.Index())
        {
            _profiles[i] = solution.Schedules[0].Vehicles[k];
            _shortfalls[i] = missing.GetValueOrDefault(fleet[k].Id) is { } shortfall
                ? shortfall with { VehicleId = lot.Stays[i].Vehicle.Id, Cause = _shortfalls[i]?.Cause ?? shortfall.Cause }
                : null;
            _promisedKwh[i] = lot.Stays[i].PromisedKwh - (_shortfalls[i]?.MissingKwh ?? 0);
        }
    }
}
