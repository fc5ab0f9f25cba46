using System.Collections.Immutable;

namespace V2GService.Optimization.Model;

/// <summary>A lot in the solvers' terms. A solution to it is, by visit and period, the change of the battery's energy.</summary>
internal sealed class Problem
{
    private readonly Schedule _history;

    /// <summary>The lot before anything is granted: no trip is short, and nothing is promised.</summary>
    public Problem(Lot lot, Commitments? commitments, CancellationToken token)
    {
        Lot = lot;
        _history = commitments?.History ?? PastTrips.BeforeStart(lot);
        Battery[] past = Battery.AllOf(lot, _history);
        Urgency[] urgencies = Urgency.Of(lot);
        All = [.. lot.Stays.Select((stay, i) =>
        {
            Outset outset = new(i, stay, lot.Instance.Policy, past[i], Math.Max(stay.First, _history.FirstFreePeriod));
            return new Visit(outset with { NeverOverfills = commitments?.NeverOverfills ?? false, Urgency = urgencies[i] });
        })];
        Visits = [.. All.Where(visit => visit.StepKwh > 0)];
        Shortfalls = _history.Shortfalls;
        LoadKw = ScheduleMetrics.NetLoadKw(lot, _history);
        Shared = LimitRows.For(lot, Visits, token);
        DrawKw = FleetKw([.. Visits.Select(visit => visit.MostGain)]);
        FeedKw = Array.ConvertAll(FleetKw([.. Visits.Select(visit => Array.ConvertAll(visit.MostLoss, loss => -loss))]), Math.Abs);
    }

    private Problem(Problem before, Visit[] all, ImmutableArray<Shortfall> shortfalls)
    {
        (Lot, _history, LoadKw) = (before.Lot, before._history, before.LoadKw);
        (Shared, DrawKw, FeedKw) = (before.Shared, before.DrawKw, before.FeedKw);
        (All, Visits, Shortfalls) = (all, [.. all.Where(visit => visit.StepKwh > 0)], [.. _history.Shortfalls, .. shortfalls]);
    }

    public Lot Lot { get; }

    public int Periods => LoadKw.Length;

    /// <summary>The net load with no vehicle in any free period.</summary>
    public double[] LoadKw { get; }

    /// <summary>By period, the most that the fleet can draw.</summary>
    public double[] DrawKw { get; }

    /// <summary>By period, the most that the fleet can feed.</summary>
    public double[] FeedKw { get; }

    /// <summary>One for each of the instance's vehicles.</summary>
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

    /// <summary>The same lot with other trips and promises granted.</summary>
    public Problem Granting(IEnumerable<Outset> outsets, ImmutableArray<Shortfall> shortfalls) =>
        new(this, [.. outsets.Select(outset => new Visit(outset))], shortfalls);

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
        foreach ((Visit visit, double[] changes) in Visits.Zip(changesKwh))
        {
            profiles[visit.Index] = profiles[visit.Index].Then(visit.First, Array.ConvertAll(changes, visit.PowerKw));
        }

        return _history with { Vehicles = [.. profiles], Shortfalls = Shortfalls };
    }

    /// <summary>The inverse of <see cref="ToSchedule"/>.</summary>
    public double[][] ChangesIn(Schedule schedule) => Array.ConvertAll(Visits, visit =>
    {
        PowerProfile profile = schedule.Vehicles[visit.Index];
        return Enumerable.Range(visit.First, visit.Periods).Select(t => visit.ChangeKwh(profile[t])).ToArray();
    });
}
