using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Sweep;

/// <summary>
/// Reduces the trips and promises that cannot be served, without discharge. Trips come first, then real vehicles by priority, each
/// priority's promises already made ahead of its new ones, and then the rest. Within each rank the least total energy is missing,
/// spread evenly relative to each need.
/// </summary>
internal sealed class PromiseSettlement
{
    private const double NegligibleKwh = PastTrips.NegligibleKwh;

    private readonly Problem _problem;
    private readonly ShortfallProgram? _program;
    private readonly Outset[] _outsets;

    /// <summary>By vehicle, the limit that took some of its trips' energy, and of its promise.</summary>
    private readonly int?[] _tripLimits;
    private readonly int?[] _promiseLimits;

    private PromiseSettlement(Problem problem, ShortfallProgram? program)
    {
        (_problem, _program) = (problem, program);
        _outsets = Array.ConvertAll(
            problem.All, visit => visit.Outset with { TripKwh = visit.Outset.Past.TripKwh, GrantedKwh = double.NegativeInfinity });
        (_tripLimits, _promiseLimits) = (new int?[_outsets.Length], new int?[_outsets.Length]);
    }

    /// <param name="problem">The lot.</param>
    /// <param name="commitments">In a re-plan, what was promised before.</param>
    /// <param name="solver">For the programs that share out a limit.</param>
    /// <param name="allFits">Whether some schedule is known to serve every vehicle in full.</param>
    /// <param name="plans">If given, each visit can charge only as its plan says.</param>
    public static Problem Settle(Problem problem, Commitments? commitments, ProgramSolver solver, bool allFits, FixedModes[]? plans = null)
    {
        bool isShared = plans is not null || (!allFits && Array.Exists(problem.Shared.Rows, row => row.Sign > 0));
        PromiseSettlement settlement = new(problem, isShared ? new ShortfallProgram(problem, plans, solver) : null);
        settlement.SettleTrips();
        foreach (Func<Outset, double> promise in isShared ? Ranks(problem.Lot, commitments) : [])
        {
            settlement.SettlePromises(promise);
        }

        settlement.SettlePromises(outset => outset.Stay.PromisedKwh);
        return problem.Granting(settlement._outsets, [.. settlement._outsets.SelectMany(settlement.ShortfallsOf)]);
    }

    /// <summary>What each rank but the last asks for, in order.</summary>
    private static IEnumerable<Func<Outset, double>> Ranks(Lot lot, Commitments? commitments)
    {
        int real = commitments?.RealVehicles ?? int.MaxValue;
        (bool IsReal, int Priority) RankOf(int vehicle) => (vehicle < real, lot.Stays[vehicle].Vehicle.Priority ?? 0);

        (bool IsReal, int Priority)[] ranks = [.. Enumerable.Range(0, lot.Stays.Length).Select(RankOf).Distinct().OrderDescending()];
        foreach ((bool IsReal, int Priority) rank in ranks)
        {
            double Asked(Outset outset) => RankOf(outset.Index) == rank ? outset.Stay.PromisedKwh : double.NegativeInfinity;

            if (commitments is not null && rank.IsReal)
            {
                yield return outset => Math.Min(Asked(outset), commitments.PromisedKwh[outset.Index]);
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

    private void SettleTrips()
    {
        double[][] alone = Array.ConvertAll(_outsets, outset => outset.TripKwh.Length > 0 ? Drive(outset).TripKwh : []);
        bool hasTrips = Array.Exists(_outsets, outset => outset.DrivenKwh(outset.Periods) > 0);
        Share?[] shares = hasTrips && _program is not null ? _program.ForTrips(_outsets) : new Share?[_outsets.Length];
        foreach ((int i, Outset outset) in _outsets.Index())
        {
            double[] taken = shares[i] is { } share ? Drive(outset, share.Gains).TripKwh : alone[i];
            _tripLimits[i] = alone[i].Sum() - taken.Sum() > NegligibleKwh ? shares[i]?.Limit : null;
            _outsets[i] = outset with { TripKwh = taken };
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
            _promiseLimits[i] = wanted[i] - reached > NegligibleKwh ? shares[i]?.Limit ?? _promiseLimits[i] : _promiseLimits[i];
            _outsets[i] = outset with { GrantedKwh = Math.Min(wanted[i], reached) };
        }
    }

    private IEnumerable<Shortfall> ShortfallsOf(Outset outset)
    {
        Shortfall Short(double kwh, int? limit, ShortfallCause own) => limit is { } index
            ? new Shortfall(outset.Stay.Vehicle.Id, kwh, ShortfallCause.StationLimit) { Limit = _problem.Lot.Limits.All[index].Name }
            : new Shortfall(outset.Stay.Vehicle.Id, kwh, own);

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
