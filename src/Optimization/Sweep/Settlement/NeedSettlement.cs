using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Sweep.Settlement;

/// <summary>
/// Reduces the needs that cannot be met. Limits come first, then trips, ready charges and promises, each by priority. A priority's
/// promises already made come ahead of its new ones, and expected vehicles last. Within each rank the least total energy is missing,
/// spread evenly relative to each need.
/// </summary>
internal sealed class NeedSettlement
{
    private const double NegligibleKwh = PastTrips.NegligibleKwh;

    private readonly Problem _problem;
    private readonly ShortfallProgram? _program;
    private readonly Outset[] _outsets;

    /// <summary>By vehicle, the limit that took some of its trips' energy, and of its promise.</summary>
    private readonly string?[] _tripLimits;
    private readonly string?[] _promiseLimits;

    private NeedSettlement(Problem problem, ShortfallProgram? program)
    {
        (_problem, _program) = (problem, program);
        _outsets = Array.ConvertAll(problem.All, visit => Serves(visit.Outset)
            ? visit.Outset
            : visit.Outset with { TripKwh = visit.Outset.Past.TripKwh, ReadyKwh = null, GrantedKwh = double.NegativeInfinity });
        ILookup<string, Shortfall> before = problem.Shortfalls.ToLookup(shortfall => shortfall.VehicleId);
        string? LimitBefore(Outset outset, bool ofTrip) =>
            Serves(outset) ? before[outset.Stay.Vehicle.Id].FirstOrDefault(each => each.Trip is not null == ofTrip)?.Limit : null;

        _tripLimits = Array.ConvertAll(_outsets, outset => LimitBefore(outset, ofTrip: true));
        _promiseLimits = Array.ConvertAll(_outsets, outset => LimitBefore(outset, ofTrip: false));
    }

    /// <summary>With no discharge.</summary>
    /// <param name="problem">The lot.</param>
    /// <param name="commitments">In a re-plan, what was promised before.</param>
    /// <param name="solver">For the programs that share out a limit.</param>
    /// <param name="allFits">Whether some schedule is known to serve every vehicle in full.</param>
    /// <param name="plans">If given, each visit can charge only as its plan says.</param>
    public static Problem Settle(Problem problem, Commitments? commitments, ProgramSolver solver, bool allFits, FixedModes[]? plans = null)
    {
        bool isShared = plans is not null || (!allFits && Array.Exists(problem.Shared.Rows, row => row.Sign > 0));
        ShortfallProgram? program = isShared ? new(problem, plans, usesBackup: false, solver) : null;
        return new NeedSettlement(problem, program).Run(commitments);
    }

    /// <summary>Again, with backups that discharge. What they were granted with no discharge comes first.</summary>
    public static Problem SettleWithBackup(Problem settled, Commitments? commitments, ProgramSolver solver, FixedModes[]? plans)
    {
        Problem relieved = Relief.Settle(settled, plans, solver.Token);
        return new NeedSettlement(relieved, new ShortfallProgram(relieved, plans, usesBackup: true, solver)).Run(commitments);
    }

    private static (bool IsReal, int Priority) RankOf(Outset outset, Commitments? commitments) =>
        (outset.Index < (commitments?.RealVehicles ?? int.MaxValue), outset.Stay.Vehicle.Priority ?? 0);

    /// <summary>What each rank but the last asks for, in order.</summary>
    private static IEnumerable<Func<Outset, double>> Ranks(Outset[] outsets, Commitments? commitments)
    {
        Outset[] vehicles = Array.FindAll(outsets, outset => outset.CurtailableKw is null);
        (bool IsReal, int Priority)[] ranks = [.. vehicles.Select(outset => RankOf(outset, commitments)).Distinct().OrderDescending()];
        foreach ((bool IsReal, int Priority) rank in ranks)
        {
            double Asked(Outset outset) => RankOf(outset, commitments) == rank ? outset.Stay.PromisedKwh : double.NegativeInfinity;

            if (commitments is not null && rank.IsReal)
            {
                yield return outset => Math.Min(Asked(outset), commitments.PromisedKwh.ElementAtOrDefault(outset.Index));
            }

            if (rank != ranks[^1])
            {
                yield return Asked;
            }
        }
    }

    /// <summary>What the trips take, and the net gain at the end, if a vehicle charges so much in each period or else all it can.</summary>
    private static (double[] TripKwh, double GainKwh, double RoomKwh) Drive(Outset outset, double[]? gains = null)
    {
        Envelope rules = new(outset);
        double[] taken = [.. outset.TripKwh];
        double energy = 0;
        for (int t = 0; t < outset.Periods; t++)
        {
            energy = Math.Max(energy, Math.Min(gains is null ? rules.MostAfter(t, energy) : energy + gains[t], rules.Ceiling[t + 1]));
            double floor = Math.Min(outset.Stay.FloorKwh - outset.HeldKwh, 0) + outset.DrivenKwh(t);
            foreach (int k in outset.TripsIn(t))
            {
                floor += outset.TripKwh[k];
                taken[k] -= Math.Max(0, floor - energy);
                energy = Math.Max(energy, floor);
            }
        }

        double room = outset.Stay.CeilingKwh - outset.HeldKwh + outset.DrivenKwh(outset.Periods - 1) - energy;
        return (taken, energy - outset.ChargeFor(0), room);
    }

    private Problem Run(Commitments? commitments)
    {
        SettleTrips();
        Outset[] unready = Array.FindAll(_outsets, outset => outset.Stay.ReadyKwh > 0 && !Serves(outset));
        foreach (var rank in unready.GroupBy(outset => RankOf(outset, commitments)).OrderByDescending(each => each.Key))
        {
            SettleReadyCharges([.. rank.Select(outset => outset.Index)]);
        }

        foreach (Func<Outset, double> promise in _program is null ? [] : Ranks(_outsets, commitments))
        {
            SettlePromises(promise);
        }

        SettlePromises(outset => outset.Stay.PromisedKwh);
        return _problem.Granting(_outsets, [.. _outsets.SelectMany(ShortfallsOf)]);
    }

    private bool Serves(Outset outset) => _program?.Serves(outset) == true;

    private string? NameOf(Share? share) => share?.Limit is { } limit ? _problem.Lot.Limits.All[limit].Name : null;

    private void SettleTrips()
    {
        double[][] alone = Array.ConvertAll(_outsets, outset => outset.TripKwh.Length > 0 ? Drive(outset).TripKwh : []);
        bool hasTrips = Array.Exists(_outsets, outset => outset.DrivenKwh(outset.Periods) > 0);
        Share?[] shares = hasTrips && _program is not null ? _program.ForTrips(_outsets) : new Share?[_outsets.Length];
        foreach ((int i, Outset outset) in _outsets.Index().Where(entry => !Serves(entry.Item)))
        {
            double[] taken = shares[i] is { } share ? Drive(outset, share.Gains).TripKwh : alone[i];
            _tripLimits[i] = alone[i].Sum() - taken.Sum() > NegligibleKwh ? NameOf(shares[i]) : null;
            _outsets[i] = outset with { TripKwh = taken };
        }
    }

    private void SettleReadyCharges(int[] rank)
    {
        var due = new double[]?[_outsets.Length];
        Array.ForEach(rank, i => due[i] = ReadyCharge.DueKwh(_outsets[i].Stay, _outsets[i].First, _outsets[i].HeldKwh));
        bool asks = Array.Exists(rank, i => due[i]!.Where((kwh, t) => _outsets[i].ChargeToHold(t, kwh) > 0).Any());
        Share?[] shares = asks && _program is not null ? _program.ForReadyCharges(_outsets, due) : new Share?[_outsets.Length];
        foreach (int i in rank)
        {
            Outset outset = _outsets[i];
            double[]? charged = shares[i] is { } share ? Sorted.RunningSums(share.Gains) : null;
            double Lag(int t, double kwh) => Math.Max(0, outset.ChargeToHold(t, kwh) - charged?[t + 1] ?? 0);

            _outsets[i] = outset with { ReadyKwh = [.. due[i]!.Select((kwh, t) => kwh - Lag(t, kwh))] };
        }
    }

    private void SettlePromises(Func<Outset, double> promise)
    {
        double[] wanted =
            Array.ConvertAll(_outsets, outset => Math.Max(outset.GrantedKwh, Math.Min(promise(outset), Drive(outset).GainKwh)));
        bool asksMore = _outsets.Any(outset => wanted[outset.Index] > outset.GrantedKwh + NegligibleKwh);
        Share?[] shares = asksMore && _program is not null ? _program.ForPromises(_outsets, wanted) : new Share?[_outsets.Length];
        foreach ((int i, Outset outset) in _outsets.Index())
        {
            double unshared = asksMore || _program is null ? wanted[i] : outset.GrantedKwh;
            double reached = shares[i] is { } share ? share.Gains.Sum() - outset.ChargeFor(0) : unshared;
            _promiseLimits[i] = wanted[i] - reached > NegligibleKwh ? NameOf(shares[i]) ?? _promiseLimits[i] : _promiseLimits[i];
            _outsets[i] = outset with { GrantedKwh = Math.Min(wanted[i], Serves(outset) ? Math.Max(outset.GrantedKwh, reached) : reached) };
        }
    }

    private IEnumerable<Shortfall> ShortfallsOf(Outset outset)
    {
        Shortfall Short(double kwh, string? limit, ShortfallCause own) =>
            new(outset.Stay.Vehicle.Id, kwh, limit is null ? own : ShortfallCause.StationLimit) { Limit = limit };

        for (int k = 0; k < outset.TripKwh.Length; k++)
        {
            if (outset.Past.TripKwh[k] - outset.TripKwh[k] is > NegligibleKwh / 10 and double lacking)
            {
                yield return Short(lacking, _tripLimits[outset.Index], ShortfallCause.TripTooLong) with { Trip = k };
            }
        }

        if (outset.Stay.PromisedKwh - outset.GrantedKwh is > NegligibleKwh and double missing)
        {
            bool isFull = Drive(outset with { GrantedKwh = double.NegativeInfinity }).RoomKwh <= NegligibleKwh;
            yield return Short(missing, _promiseLimits[outset.Index], isFull ? ShortfallCause.BatteryFull : ShortfallCause.StayTooShort);
        }
    }
}
