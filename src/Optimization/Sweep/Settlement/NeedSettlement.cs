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
    private readonly Problem _problem;
    private readonly ShortfallProgram? _program;
    private readonly InitialState[] _states;

    /// <summary>By vehicle, the limit that took some of its trips' energy, and of its promise.</summary>
    private readonly string?[] _tripLimits;
    private readonly string?[] _promiseLimits;

    private NeedSettlement(Problem problem, ShortfallProgram? program)
    {
        (_problem, _program) = (problem, program);
        _states = Array.ConvertAll(problem.All, visit => Serves(visit.Initial)
            ? visit.Initial
            : visit.Initial with { TripKwh = visit.Initial.Past.TripKwh, ReadyKwh = null, GrantedKwh = double.NegativeInfinity });
        ILookup<string, Shortfall> before = problem.Shortfalls.ToLookup(shortfall => shortfall.VehicleId);
        string? LimitBefore(InitialState initial, bool ofTrip) =>
            Serves(initial) ? before[initial.Stay.Vehicle.Id].FirstOrDefault(each => each.Trip is not null == ofTrip)?.Limit : null;

        _tripLimits = Array.ConvertAll(_states, initial => LimitBefore(initial, ofTrip: true));
        _promiseLimits = Array.ConvertAll(_states, initial => LimitBefore(initial, ofTrip: false));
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

    private static (bool IsReal, int Priority) RankOf(InitialState initial, Commitments? commitments) =>
        (initial.Index < (commitments?.RealVehicles ?? int.MaxValue), initial.Stay.Vehicle.Priority ?? 0);

    /// <summary>What each rank but the last asks for, in order.</summary>
    private static IEnumerable<Func<InitialState, double>> Ranks(InitialState[] initials, Commitments? commitments)
    {
        InitialState[] vehicles = Array.FindAll(initials, initial => initial.CurtailableKw is null);
        (bool IsReal, int Priority)[] ranks = [.. vehicles.Select(initial => RankOf(initial, commitments)).Distinct().OrderDescending()];
        foreach ((bool IsReal, int Priority) rank in ranks)
        {
            double Asked(InitialState initial) => RankOf(initial, commitments) == rank ? initial.Stay.PromisedKwh : double.NegativeInfinity;

            if (commitments is not null && rank.IsReal)
            {
                yield return initial => Math.Min(Asked(initial), initial.Count * commitments.PromisedKwh.ElementAtOrDefault(initial.Index));
            }

            if (rank != ranks[^1])
            {
                yield return Asked;
            }
        }
    }

    /// <summary>What the trips take, and the net gain at the end, if a vehicle charges so much in each period or else all it can.</summary>
    private static (double[] TripKwh, double GainKwh, double RoomKwh) Drive(InitialState initial, double[]? gains = null)
    {
        Envelope rules = new(initial);
        double[] taken = [.. initial.TripKwh];
        double energy = 0;
        for (int t = 0; t < initial.Periods; t++)
        {
            energy = Math.Max(energy, Math.Min(gains is null ? rules.MostAfter(t, energy) : energy + gains[t], rules.Ceiling[t + 1]));
            double floor = Math.Min(initial.Stay.FloorKwh - initial.HeldKwh, 0) + initial.DrivenKwh(t);
            foreach (int k in initial.TripsIn(t))
            {
                floor += initial.TripKwh[k];
                taken[k] -= Math.Max(0, floor - energy);
                energy = Math.Max(energy, floor);
            }
        }

        double room = initial.Stay.CeilingKwh - initial.HeldKwh + initial.DrivenKwh(initial.Periods - 1) - energy;
        return (taken, energy - initial.ChargeFor(0), room);
    }

    private Problem Run(Commitments? commitments)
    {
        SettleTrips();
        InitialState[] unready = Array.FindAll(_states, initial => initial.Stay.ReadyKwh > 0 && !Serves(initial));
        foreach (var rank in unready.GroupBy(initial => RankOf(initial, commitments)).OrderByDescending(each => each.Key))
        {
            SettleReadyCharges([.. rank.Select(initial => initial.Index)]);
        }

        foreach (Func<InitialState, double> promise in _program is null ? [] : Ranks(_states, commitments))
        {
            SettlePromises(promise);
        }

        SettlePromises(initial => initial.Stay.PromisedKwh);
        return _problem.Granting(_states, [.. _states.SelectMany(ShortfallsOf)]);
    }

    private bool Serves(InitialState initial) => _program?.Serves(initial) == true;

    private string? NameOf(Share? share) => share?.Limit is { } limit ? _problem.Lot.Limits.All[limit].Name : null;

    private void SettleTrips()
    {
        double[][] alone = Array.ConvertAll(_states, initial => initial.TripKwh.Length > 0 ? Drive(initial).TripKwh : []);
        bool hasTrips = Array.Exists(_states, initial => initial.DrivenKwh(initial.Periods) > 0);
        Share?[] shares = hasTrips && _program is not null ? _program.ForTrips(_states) : new Share?[_states.Length];
        foreach ((int i, InitialState initial) in _states.Index().Where(entry => !Serves(entry.Item)))
        {
            double[] taken = shares[i] is { } share ? Drive(initial, share.Gains).TripKwh : alone[i];
            _tripLimits[i] = alone[i].Sum() - taken.Sum() > initial.NegligibleKwh ? NameOf(shares[i]) : null;
            _states[i] = initial with { TripKwh = taken };
        }
    }

    private void SettleReadyCharges(int[] rank)
    {
        var due = new double[]?[_states.Length];
        Array.ForEach(rank, i => due[i] = ReadyCharge.DueKwh(_states[i].Stay, _states[i].First, _states[i].HeldKwh));
        bool asks = Array.Exists(rank, i => due[i]!.Where((kwh, t) => _states[i].ChargeToHold(t, kwh) > 0).Any());
        Share?[] shares = asks && _program is not null ? _program.ForReadyCharges(_states, due) : new Share?[_states.Length];
        foreach (int i in rank)
        {
            InitialState initial = _states[i];
            double[]? charged = shares[i] is { } share ? Sorted.RunningSums(share.Gains) : null;
            double Lag(int t, double kwh) => Math.Max(0, initial.ChargeToHold(t, kwh) - charged?[t + 1] ?? 0);

            _states[i] = initial with { ReadyKwh = [.. due[i]!.Select((kwh, t) => kwh - Lag(t, kwh))] };
        }
    }

    private void SettlePromises(Func<InitialState, double> promise)
    {
        double[] wanted =
            Array.ConvertAll(_states, initial => Math.Max(initial.GrantedKwh, Math.Min(promise(initial), Drive(initial).GainKwh)));
        bool asksMore = _states.Any(initial => wanted[initial.Index] > initial.GrantedKwh + initial.NegligibleKwh);
        Share?[] shares = asksMore && _program is not null ? _program.ForPromises(_states, wanted) : new Share?[_states.Length];
        foreach ((int i, InitialState initial) in _states.Index())
        {
            double unshared = asksMore || _program is null ? wanted[i] : initial.GrantedKwh;
            double reached = shares[i] is { } share ? share.Gains.Sum() - initial.ChargeFor(0) : unshared;
            _promiseLimits[i] = (wanted[i] - reached > initial.NegligibleKwh ? NameOf(shares[i]) : null) ?? _promiseLimits[i];
            double mostKwh = Serves(initial) ? Math.Max(initial.GrantedKwh, reached) : reached;
            _states[i] = initial with { GrantedKwh = Math.Min(wanted[i], mostKwh) };
        }
    }

    private IEnumerable<Shortfall> ShortfallsOf(InitialState initial)
    {
        Shortfall Short(double kwh, string? limit, ShortfallCause own) =>
            new(initial.Stay.Vehicle.Id, kwh / initial.Count, limit is null ? own : ShortfallCause.StationLimit)
            {
                Limit = limit,
                Count = _problem.Lot.Stays[initial.Index].Vehicle.Count,
            };

        for (int k = 0; k < initial.TripKwh.Length; k++)
        {
            if (initial.Past.TripKwh[k] - initial.TripKwh[k] is var lacking && lacking > initial.NegligibleKwh / 10)
            {
                yield return Short(lacking, _tripLimits[initial.Index], ShortfallCause.TripTooLong) with { Trip = k };
            }
        }

        if (initial.Stay.PromisedKwh - initial.GrantedKwh is var missing && missing > initial.NegligibleKwh)
        {
            bool isFull = Drive(initial with { GrantedKwh = double.NegativeInfinity }).RoomKwh <= initial.NegligibleKwh;
            yield return Short(missing, _promiseLimits[initial.Index], isFull ? ShortfallCause.BatteryFull : ShortfallCause.StayTooShort);
        }
    }
}
