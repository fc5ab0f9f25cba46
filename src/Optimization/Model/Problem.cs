using System.Collections.Immutable;

namespace V2GService.Optimization.Model;

/// <summary>A lot in the solvers' terms. A solution to it is, by visit and period, the change of the battery's energy.</summary>
internal sealed class Problem
{
    private readonly Schedule _history;

    /// <summary>The lot before anything is granted: no trip is short, and nothing is promised.</summary>
    public Problem(Lot lot, Commitments? commitments, CancellationToken token, Objective objective = Objective.Ramp)
    {
        Lot = lot;
        _history = commitments?.History ?? PastTrips.BeforeStart(lot);
        ILookup<string, Shortfall> pastTrips = _history.Shortfalls.ToLookup(shortfall => shortfall.VehicleId);
        Urgency[] urgencies = Urgency.Of(lot);
        IEnumerable<InitialState> vehicles = lot.Stays.Select((stay, i) =>
        {
            (Stay all, Battery past) = Aggregate.Of(lot, stay, _history.Vehicles[i], pastTrips[stay.Vehicle.Id]);
            InitialState initial = new(i, all, lot.Instance.Policy, past, Math.Max(stay.First, _history.FirstFreePeriod));
            PowerProfile? plan = commitments?.Planned?.Vehicles[i];
            double[] planned = plan is null ? [] : [.. Enumerable.Range(initial.First, initial.Periods).Select(t => stay.Count * plan[t])];
            return initial with
            {
                Count = stay.Count,
                NeverOverfills = commitments?.NeverOverfills ?? false,
                Urgency = urgencies[i],
                PlannedKw = Array.Exists(planned, kw => kw != 0) ? planned : null,
            };
        });
        All = [.. vehicles.Concat(CurtailableSolar.Of(lot, _history.FirstFreePeriod, objective)).Select(initial => new Visit(initial))];
        Visits = [.. All.Where(visit => visit.StepKwh > 0)];
        Shortfalls = _history.Shortfalls;
        LoadKw = ScheduleMetrics.NetLoadKw(lot, _history);
        Shared = LimitRows.For(this, holdsPassedLimits: false, token);
        DrawKw = FleetKw([.. Visits.Select(visit => visit.MostGain)]);
        FeedKw = Array.ConvertAll(FleetKw([.. Visits.Select(visit => Array.ConvertAll(visit.MostLoss, loss => -loss))]), Math.Abs);
    }

    private Problem(Problem before, Visit[] all, ImmutableArray<Shortfall> shortfalls, SharedRows shared)
    {
        (Lot, _history, LoadKw) = (before.Lot, before._history, before.LoadKw);
        (Shared, DrawKw, FeedKw) = (shared, before.DrawKw, before.FeedKw);
        (All, Visits, Shortfalls) = (all, [.. all.Where(visit => visit.StepKwh > 0)], shortfalls);
    }

    public Lot Lot { get; }

    public int Periods => LoadKw.Length;

    /// <summary>The net load with no vehicle in any free period.</summary>
    public double[] LoadKw { get; }

    /// <summary>By period, the most that the fleet can draw.</summary>
    public double[] DrawKw { get; }

    /// <summary>By period, the most that the fleet can feed.</summary>
    public double[] FeedKw { get; }

    /// <summary>One for each of the instance's vehicles, and then one for each run of solar that may be curtailed.</summary>
    public Visit[] All { get; }

    /// <summary>The stays that have anything left to decide.</summary>
    public Visit[] Visits { get; }

    public SharedRows Shared { get; }

    public ImmutableArray<Shortfall> Shortfalls { get; }

    /// <summary>Degradation before the first free period. Programs count only what they add to it.</summary>
    public double SpentPpm => All.Sum(visit => visit.SpentPpm);

    public long VehiclePeriods => Visits.Sum(visit => (long)visit.Periods);

    public bool CanDischarge => Array.Exists(Visits, visit => visit.CanDischarge);

    public bool CanBurn => Array.Exists(Visits, visit => visit.CanBurn);

    public bool HasLeastPowers => Array.Exists(Visits, visit => visit.HasLeastPower);

    /// <summary>Whether identical vehicles could do something apart that they cannot do on one schedule.</summary>
    public bool GainsBySplitting => Array.Exists(Visits, visit => visit.Count > 1 && (visit.HasLeastPower || visit.CanBurn));

    /// <summary>The same lot with other trips and promises granted.</summary>
    public Problem Granting(IEnumerable<InitialState> initials, ImmutableArray<Shortfall> shortfalls) =>
        new(this, [.. initials.Select(initial => new Visit(initial))], [.. _history.Shortfalls, .. shortfalls], Shared);

    public Problem With(SharedRows shared) => new(this, All, Shortfalls, shared);

    /// <summary>The same lot with no discharge but that of backup. No promise is rounded up, since that is not yet known to fit.</summary>
    public Problem BackupOnly()
    {
        Visit[] all = Array.ConvertAll(All, visit => new Visit(visit.Initial with { Discharges = visit.IsBackup, RoundsUp = false }));
        return new Problem(this, all, Shortfalls, Shared);
    }

    /// <summary>
    /// Whether changes give what was granted beyond the instance's own rules: ready charges under a limit, limits that backup holds, and
    /// a <see cref="Hold"/>.
    /// </summary>
    public bool KeepsGrants(IReadOnlyList<double[]> changesKwh)
    {
        static bool IsReady(Visit visit, double[] changes)
        {
            double energy = 0;
            return visit.Initial.ReadyKwh?.Select((kwh, t) => visit.Initial.ChargeToHold(t, kwh) - (energy += changes[t]))
                .All(lag => lag <= visit.Count * ScheduleCheck.Tolerance) ?? true;
        }

        double[] loads = Array.Exists(Shared.Rows, row => row.Kw < 0 || row.IsHold) ? RowLoads(changesKwh) : [];
        return Visits.Zip(changesKwh, IsReady).All(isReady => isReady)
            && loads.Zip(Shared.Rows).All(pair => pair.First <= pair.Second.Kw + ScheduleCheck.Tolerance);
    }

    /// <summary>The power of all vehicles in the free periods.</summary>
    public double[] FleetKw(IReadOnlyList<double[]> changesKwh)
    {
        double[] fleetKw = new double[Periods];
        foreach ((Visit visit, double[] changes) in Visits.Zip(changesKwh))
        {
            for (int t = 0; t < changes.Length; t++)
            {
                fleetKw[visit.First + t] += visit.PowerKw(changes[t]);
            }
        }

        return fleetKw;
    }

    /// <summary>What the free periods give at the plug.</summary>
    public double DischargedKwh(IReadOnlyList<double[]> changesKwh) =>
        Visits.Zip(changesKwh, (visit, changes) => visit.DischargeEfficiency * changes.Sum(change => Math.Max(-change, 0))).Sum();

    /// <summary>The left side of each shared row.</summary>
    public double[] RowLoads(IReadOnlyList<double[]> changesKwh)
    {
        double[] loads = new double[Shared.Rows.Length];
        Shared.Measure(Visits, [.. Visits.Zip(changesKwh, (visit, changes) => Array.ConvertAll(changes, visit.PowerKw))], loads);
        return loads;
    }

    public Schedule ToSchedule(IReadOnlyList<double[]> changesKwh)
    {
        PowerProfile[] profiles = [.. _history.Vehicles];
        double[] curtailed = [.. Enumerable.Range(0, Lot.CurtailsSolar ? Periods : 0).Select(_history.CurtailedAt)];
        foreach ((Visit visit, double[] changes) in Visits.Zip(changesKwh))
        {
            double[] kw = Array.ConvertAll(changes, change => visit.PowerKw(change) / visit.Count);
            if (visit.IsCurtailment)
            {
                kw.CopyTo(curtailed, visit.First);
            }
            else
            {
                profiles[visit.Index] = profiles[visit.Index].Then(visit.First, kw);
            }
        }

        return _history with { Vehicles = [.. profiles], Shortfalls = Shortfalls, CurtailedKw = [.. curtailed] };
    }

    /// <summary>The inverse of <see cref="ToSchedule"/>.</summary>
    public double[][] ChangesIn(Schedule schedule) => Array.ConvertAll(Visits, visit =>
    {
        PowerProfile profile = visit.IsCurtailment ? new(0, schedule.CurtailedKw) : schedule.Vehicles[visit.Index];
        return Enumerable.Range(visit.First, visit.Periods).Select(t => visit.ChangeKwh(visit.Count * profile[t])).ToArray();
    });
}
