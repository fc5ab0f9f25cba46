namespace V2GService.Optimization.Questions;

/// <summary>Doubles the number of copies until they no longer fit, and then bisects. Each trial only settles the needs.</summary>
internal sealed class Capacity(Inquiry inquiry, Lot lot, SolveOptions options, CapacityQuestion question)
{
    /// <summary>Today's fleet, uncontrolled charging, planned charging, and the least connection.</summary>
    public const int Stages = 4;

    /// <summary>The search stops at so many copies for each of today's vehicles, but not below the second number.</summary>
    private const int CopiesEach = 4, LeastCopiesTried = 100;

    /// <summary>A search takes about so many trials that do not fit, and they share the time.</summary>
    private const int UsualMisses = 5;

    private readonly GrowingFleet _fleet = new(lot, question.Like);
    private readonly Dictionary<int, Trial> _trials = [];
    private readonly Dictionary<int, Guid> _jobs = [];
    private bool _timedOut;

    public CapacityAnswer Answer()
    {
        Guid todayId = JobWith(0);
        inquiry.EndStage();

        int stop = Math.Min(Math.Max(LeastCopiesTried, CopiesEach * lot.VehicleCount), InstanceRules.MostInAll - lot.VehicleCount);
        while (stop > 1 && !inquiry.FitsInMemory(_fleet.With(stop), options))
        {
            stop /= 2;
        }

        bool fitsUncontrolled = _fleet.FitsUncontrolled(0);
        int uncontrolled = fitsUncontrolled ? Most(0, stop, _fleet.FitsUncontrolled) : 0;
        Guid uncontrolledId = JobWith(uncontrolled);
        inquiry.EndStage();

        // First, since the search for more copies can give an answer whenever the time ends.
        (double connectionKw, Trial connected, bool isLeast) = LeastConnection.Of(inquiry, lot, options);
        Guid connectionId = Keep(connected);
        inquiry.EndStage();

        int more = Most(uncontrolled, stop, Fits);
        Trial? tooMany = _trials.GetValueOrDefault(more + 1);
        CapacityAnswer answer = new()
        {
            Vehicles = lot.VehicleCount,
            JobId = todayId,
            MoreVehicles = more,
            MoreVehiclesJobId = JobWith(more),
            MoreUncontrolled = uncontrolled,
            MoreUncontrolledJobId = uncontrolledId,
            FitsUncontrolled = fitsUncontrolled,
            Limit = tooMany?.LimitBeyond(_trials[more]),
            LimitJobId = tooMany is null ? null : JobWith(more + 1),
            StoppedAt = tooMany is null ? more : null,
            LeastConnectionKw = connectionKw,
            LeastConnectionJobId = connectionId,
            Warnings = [.. Warnings(isComplete: isLeast && !_timedOut)],
            Assumptions = [.. Assumptions()],
        };
        inquiry.EndStage();
        return answer;
    }

    /// <summary>The largest number up to a stop that fits, from one that is known to.</summary>
    private static int Most(int known, int stop, Func<int, bool> fits)
    {
        int tooMany = stop + 1;
        while (tooMany - known > 1)
        {
            int next = tooMany > stop ? Math.Min(stop, (2 * known) + 1) : (known + tooMany) / 2;
            (known, tooMany) = fits(next) ? (next, tooMany) : (known, next);
        }

        return known;
    }

    private bool Fits(int copies)
    {
        Trial? trial = inquiry.IsTimeUp ? null : TrialWith(copies);
        _timedOut |= trial is null;
        return trial?.ServesAsWellAs(_trials[0], _fleet.LackingAnywayKwh(copies)) == true;
    }

    private Trial? TrialWith(int copies)
    {
        if (!_trials.ContainsKey(copies) && _fleet.With(copies) is var grown
            && inquiry.Settle(grown, options, inquiry.StageTime / UsualMisses) is { } baseline)
        {
            _trials[copies] = new Trial(grown, baseline);
        }

        return _trials.GetValueOrDefault(copies);
    }

    private Guid JobWith(int copies) =>
        _jobs.TryGetValue(copies, out Guid id) ? id : _jobs[copies] = Keep(TrialWith(copies) ?? throw inquiry.TooLate());

    /// <summary>A job of the trial's own schedule, since another search for modes might not find it again.</summary>
    private Guid Keep(Trial trial) =>
        inquiry.Keep(trial.Lot, options, inquiry.Solve(trial.Lot, options, _ => trial.Baseline, improvesModes: false).Solution);

    private IEnumerable<Notice> Warnings(bool isComplete)
    {
        if (!isComplete)
        {
            yield return new Notice("searchCutShort", "The time ran out first, so more vehicles may fit, or a smaller connection do.");
        }

        if (lot.Stays.FirstOrDefault(stay => stay is { WantedKwh: <= 0, Trips: [] } && _fleet.Originals.Contains(stay.Vehicle)) is { } idle)
        {
            yield return new Notice(
                "idleCopied",
                $"{Faults.Show(idle.Vehicle.Id)} asks for no energy, yet its copies are counted. Name the vehicles to copy.",
                "capacity.like");
        }
    }

    private IEnumerable<Notice> Assumptions()
    {
        yield return new Notice(
            "copies",
            "Each copy comes and goes with its original, asks for the same, and has a charger of its own on the same circuit. "
            + "It fits if every promise and trip is served as well as today. Only a backup discharges for that.");
        yield return new Notice(
            "noReserve",
            "Every arrival and load is known, and nothing is kept in reserve for a worse day. The least connection takes the place of "
            + "the site's import limit and fuse; all other limits stay.");
        if (lot.Stays.Any(stay => stay.ShareInside == 1 && stay.PromisedKwh < stay.WantedKwh && stay.WantedKwh > 0))
        {
            yield return new Notice(
                "promiseOnly",
                "Planned charging need only give what is promised, which here is less than is asked for. At full power all of it is given.",
                "policy.minDeliveredFraction");
        }

        if (lot.Stays.Any(stay => stay.LeastChargeKw > 0))
        {
            yield return new Notice(
                "notProven", "With least powers, the schedules show what fits, but it is not proven that no better one exists.");
        }
    }
}
