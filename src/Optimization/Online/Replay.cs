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
    /// <summary>The forecast's error dwarfs a gap of a few per cent, so a plan is not refined further.</summary>
    private const double LeastTargetGap = 0.03;

    private readonly Horizon _horizon = lot.Horizon;
    private readonly PowerProfile[] _profiles = [.. lot.Stays.Select(_ => PowerProfile.Idle)];
    private readonly double[] _promisedKwh = new double[lot.Stays.Length];
    private readonly List<Shortfall>[] _shortfalls = [.. lot.Stays.Select(_ => new List<Shortfall>())];

    private ImmutableArray<double> _curtailedKw = [];

    public Schedule Run(CancellationToken token)
    {
        ILookup<int, int> joining = Enumerable.Range(0, lot.Stays.Length).ToLookup(i => Boundary(lot.Stays[i].Vehicle));
        List<Vehicle> expected = [.. (lot.Instance.ExpectedVehicles ?? [])
            .Where(vehicle => Boundary(vehicle) < _horizon.Periods)
            .Select(FromBoundary)
            .Where(vehicle => vehicle.Arrival < vehicle.Departure)];
        List<int> known = [];
        for (int period = 0; period <= _horizon.Periods; period++)
        {
            DateTimeOffset now = _horizon.StartOf(period);
            int overdue = expected.RemoveAll(vehicle => vehicle.Arrival <= now);
            int[] joined = [.. joining[period].OrderBy(i => lot.Stays[i].Vehicle.Arrival)];
            ChargeUntilBoundary(joined, period);
            known.AddRange(joined);
            if (joined.Length > 0 || (period == 0 && lot.CurtailsSolar) || (overdue > 0 && known.Exists(i => lot.Stays[i].End > period)))
            {
                Plan(period, known, expected, token);
            }
        }

        Schedule day = new([.. _profiles]) { Shortfalls = [.. _shortfalls.SelectMany(own => own)], CurtailedKw = _curtailedKw };
        return Curtailment.WithinLimits(lot, day);
    }

    private int Boundary(Vehicle vehicle) => _horizon.NextBoundary(vehicle.Arrival);

    /// <summary>An expected vehicle as a plan can count on it: from the first boundary after it arrives.</summary>
    private Vehicle FromBoundary(Vehicle vehicle)
    {
        DateTimeOffset from = _horizon.StartOf(Boundary(vehicle));
        IEnumerable<Trip> trips = (vehicle.Trips ?? [])
            .Where(trip => trip.Arrival > from)
            .Select(trip => trip.Departure < from ? trip with { Departure = from } : trip);
        return vehicle with { Arrival = from, Trips = [.. trips] };
    }

    /// <summary>A vehicle that arrives within a period finds it already planned. It takes only what it cannot do without.</summary>
    private void ChargeUntilBoundary(int[] joined, int boundary)
    {
        int period = boundary - 1;
        Headroom headroom = new(lot.Limits);
        for (int i = 0; i < _profiles.Length && joined.Length > 0; i++)
        {
            headroom.Add(lot.Stays[i], period, _profiles[i][period]);
        }

        IEnumerable<int> midway = joined.Where(i => lot.Stays[i].First < Math.Min(boundary, lot.Stays[i].End));
        foreach ((int i, Stay stay) in midway.Select(i => (i, lot.Stays[i])))
        {
            double kwhPerKw = stay.Hours * stay.ChargeEfficiency, arrivalKwh = stay.Vehicle.ArrivalKwh;
            double step = stay.Presence(period) * stay.LeastChargeKw * kwhPerKw;
            double needed = Math.Max(NeededAt(stay, boundary), stay.ReadyKwh) - arrivalKwh;
            double fits = Math.Min(stay.MostGainKwh(period, arrivalKwh), stay.CeilingKwh - arrivalKwh);
            double gain = needed > 0 ? Math.Min(Math.Max(needed, step), Math.Min(fits, headroom.Spare(stay, period).Kw * kwhPerKw)) : 0;
            _profiles[i] = new PowerProfile(period, [gain >= step ? gain / kwhPerKw : 0]);
            headroom.Add(stay, period, _profiles[i][period]);
        }
    }

    /// <summary>
    /// The least energy at a boundary, before the trips of the period that ends there, that serves all trips and the promise.
    /// </summary>
    private double NeededAt(Stay stay, int boundary)
    {
        Headroom empty = new(lot.Limits);
        double needed = stay.Vehicle.ArrivalKwh + stay.PromisedKwh;
        for (int t = stay.End - 1; ; t--)
        {
            double driven = stay.Trips.Where(trip => trip.Period == t).Sum(trip => trip.Kwh);
            needed = Math.Min(Math.Max(needed, stay.FloorKwh) + driven, stay.CeilingKwh);
            if (t < boundary)
            {
                return needed;
            }

            double taperedKw = stay.ChargeKw - (stay.TaperKwPerKwh * Math.Max(0, needed - stay.TaperFromKwh));
            needed -= Math.Min(stay.Presence(t) * taperedKw, empty.Spare(stay, t).Kw) * stay.Hours * stay.ChargeEfficiency;
        }
    }

    private void Plan(int period, List<int> known, List<Vehicle> expected, CancellationToken token)
    {
        // Ids are replaced by positions, since an expected vehicle may share its id with a real one.
        ImmutableArray<Vehicle> fleet =
            [.. known.Select(i => lot.Stays[i].Vehicle).Concat(expected).Select((each, k) => each with { Id = $"{k}" })];
        var planned = Lot.From(lot.Instance with { Vehicles = fleet, ExpectedVehicles = null });
        ImmutableArray<PowerProfile> pasts =
            [.. known.Select(i => _profiles[i].Before(period)), .. expected.Select(_ => PowerProfile.Idle)];
        IEnumerable<Shortfall> pastTrips = known.SelectMany((i, k) =>
            PastTrips.Shortfalls(planned.Stays[k], pasts[k], period, _shortfalls[i], planned.Stays[k].FloorKwh));
        Schedule history = new(pasts)
        {
            FirstFreePeriod = period,
            Shortfalls = [.. pastTrips],
            CurtailedKw = [.. _curtailedKw.Take(period)],
        };
        Commitments commitments = new(history, [.. known.Select(i => _promisedKwh[i]), .. expected.Select(_ => 0.0)], known.Count);

        SolveOptions step = options with { BudgetsPpm = [budgetPpm], TargetGap = Math.Max(options.TargetGap, LeastTargetGap) };
        SweepSettings settings = new() { Threads = 1, ImprovesModes = false, Commitments = commitments with { NeverOverfills = true } };
        Solution solution = new SweepRun(planned, step, settings).Run(token);
        solution.Front.Warnings
            .Where(warning => warning.Code is "numericalFallback" or PlainFront.Code or "boundDropped")
            .ToList()
            .ForEach(warn);

        _curtailedKw = solution.Schedules[0].CurtailedKw;
        ILookup<string, Shortfall> missing = solution.Front.Shortfalls.ToLookup(shortfall => shortfall.VehicleId);
        foreach ((int k, int i) in known.Index())
        {
            _profiles[i] = solution.Schedules[0].Vehicles[k];
            _shortfalls[i] = [.. missing[fleet[k].Id].Select(shortfall => WithFirstCause(shortfall, i))];
            _promisedKwh[i] = lot.Stays[i].PromisedKwh - _shortfalls[i].Where(each => each.Trip is null).Sum(each => each.MissingKwh);
        }
    }

    /// <summary>Once the time to make up for a shortfall has passed, a later plan would blame the short stay that is left.</summary>
    private Shortfall WithFirstCause(Shortfall shortfall, int index) =>
        (_shortfalls[index].Find(earlier => earlier.Trip == shortfall.Trip) ?? shortfall) with
        {
            VehicleId = lot.Stays[index].Vehicle.Id,
            MissingKwh = shortfall.MissingKwh,
        };
}
