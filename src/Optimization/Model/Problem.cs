using System.Collections.Immutable;

namespace V2GService.Optimization.Model;

/// <summary>A lot with its promises settled: what every solving method starts from.</summary>
internal sealed class Problem
{
    private readonly Schedule _history;

    public Problem(Lot lot, Commitments? commitments, CancellationToken token)
    {
        Lot = lot;
        _history = commitments?.History ?? new Schedule([.. lot.Stays.Select(_ => PowerProfile.Idle)]);
        Visit[] all = [.. _history.Vehicles.Select((past, index) => new Visit(lot, index, past, _history.FirstFreePeriod))];
        Shortfalls = PromiseSettlement.Settle(lot, all, commitments, token);
        Visits = [.. all.Where(visit => visit.StepKwh > 0)];
        SpentPpm = all.Sum(visit => visit.SpentPpm);
        LoadKw = ScheduleMetrics.NetLoadKw(lot, _history);
        VehiclePeriods = Visits.Sum(visit => (long)visit.Periods);
        HasLosses = lot.Instance.Station.ChargeEfficiency * lot.Instance.Station.DischargeEfficiency < 1;

        // A limit that the whole fleet cannot reach is left out.
        (double[] drawn, double[] fed) = (new double[Periods], new double[Periods]);
        foreach (Visit visit in Visits)
        {
            for (int t = 0; t < visit.Periods; t++)
            {
                drawn[visit.First + t] += visit.PowerKw(visit.MostGain[t]);
                fed[visit.First + t] -= visit.PowerKw(-visit.MostLoss[t]);
            }
        }

        ReachKw = [.. drawn.Zip(fed, Math.Max)];
        StationLimits = [.. Enumerable.Range(0, Periods).SelectMany(t =>
            new StationLimit[] { new(t, 1, lot.ImportLimitKw[t]), new(t, -1, lot.ExportLimitKw[t]) }
                .Where(limit => limit.Kw < (limit.Sign > 0 ? drawn[t] : fed[t])))];
    }

    public Lot Lot { get; }

    public int Periods => LoadKw.Length;

    /// <summary>The net load with no vehicle in any free period.</summary>
    public double[] LoadKw { get; }

    /// <summary>By period, the most that the fleet can draw or feed.</summary>
    public double[] ReachKw { get; }

    /// <summary>The stays that have anything left to decide.</summary>
    public Visit[] Visits { get; }

    public StationLimit[] StationLimits { get; }

    public ImmutableArray<Shortfall> Shortfalls { get; }

    /// <summary>Degradation before the first free period. Programs count only what they add to it.</summary>
    public double SpentPpm { get; }

    public long VehiclePeriods { get; }

    public bool HasLosses { get; }

    /// <summary>Eqs. 1 and 9, with the exact square.</summary>
    public double Ramp(ReadOnlySpan<double> fleetKw)
    {
        double ramp = 0;
        for (int t = 1; t < Periods; t++)
        {
            double step = Step(fleetKw, t);
            ramp += step * step;
        }

        return ramp;
    }

    /// <summary>The ramp when each visit's battery changes by the given energy in each of its periods.</summary>
    public double RampOf(IReadOnlyList<double[]> changesKwh)
    {
        double[] fleetKw = new double[Periods];
        foreach ((Visit visit, double[] changes) in Visits.Zip(changesKwh))
        {
            for (int t = 0; t < changes.Length; t++)
            {
                fleetKw[visit.First + t] += visit.PowerKw(changes[t]);
            }
        }

        return Ramp(fleetKw);
    }

    /// <summary>Eq. 9: the net load in period t less that in the one before.</summary>
    public double Step(ReadOnlySpan<double> fleetKw, int t) => LoadKw[t] - LoadKw[t - 1] + (fleetKw[t] - fleetKw[t - 1]);

    /// <summary>The schedule in which each visit's battery changes by the given energy in each of its periods.</summary>
    public Schedule ToSchedule(IReadOnlyList<double[]> changesKwh)
    {
        PowerProfile[] profiles = [.. _history.Vehicles];
        foreach ((Visit visit, double[] changes) in Visits.Zip(changesKwh))
        {
            profiles[visit.Index] = profiles[visit.Index].Then(visit.First, Array.ConvertAll(changes, visit.PowerKw));
        }

        return new Schedule([.. profiles]) { Shortfalls = Shortfalls, FirstFreePeriod = _history.FirstFreePeriod };
    }

    /// <summary>The inverse of <see cref="ToSchedule"/>.</summary>
    public double[][] ChangesIn(Schedule schedule) =>
        [.. Visits.Select(visit => Enumerable.Range(visit.First, visit.Periods).Select(t => visit.ChangeKwh(schedule.Vehicles[visit.Index][t])).ToArray())];
}

/// <summary>Sign × the fleet's power in a period is at most Kw: +1 for an import limit, −1 for an export limit.</summary>
internal readonly record struct StationLimit(int Period, int Sign, double Kw);
