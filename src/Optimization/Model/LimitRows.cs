namespace V2GService.Optimization.Model;

/// <summary>
/// Writes the station's, the site's and the circuits' limits as shared rows: one for each set of vehicles that are there together,
/// unless they cannot reach the limit or another row implies it.
/// </summary>
internal sealed class LimitRows
{
    private readonly Lot _lot;
    private readonly LimitTree _tree;
    private readonly bool _holdsPassedLimits;
    private readonly CancellationToken _token;
    private readonly List<VehicleGroup> _groups = [];
    private readonly List<SharedRow> _rows = [];
    private readonly List<(int From, int End)> _bundles = [];
    private readonly int[] _groupOf;
    private readonly List<RowSpan>[] _spans;

    private LimitRows(Problem problem, bool holdsPassedLimits, CancellationToken token)
    {
        (_lot, _tree, _holdsPassedLimits, _token) = (problem.Lot, problem.Lot.Limits, holdsPassedLimits, token);
        _groupOf = new int[problem.All.Length];
        _spans = [.. problem.All.Select(_ => new List<RowSpan>())];
    }

    /// <param name="problem">The visits.</param>
    /// <param name="holdsPassedLimits">Whether the vehicles must make up for what other load draws beyond a limit.</param>
    /// <param name="token">Stops it.</param>
    public static SharedRows For(Problem problem, bool holdsPassedLimits, CancellationToken token)
    {
        LimitRows builder = new(problem, holdsPassedLimits, token);
        builder.AddNodes(-1, [LimitTree.Station, LimitTree.Site], problem.Visits, 0, problem.Periods);
        builder.AddCircuits(problem.Visits);
        RowSpan[][] spans = Array.ConvertAll(builder._spans, own => own.OrderBy(span => span.Period).ToArray());
        return new SharedRows([.. builder._groups], [.. builder._rows], [.. builder._bundles], builder._groupOf, spans);
    }

    /// <summary>Stays that share no period share no row, so each run of overlapping stays on a circuit is a group of its own.</summary>
    private static IEnumerable<List<Visit>> Overlapping(IEnumerable<Visit> visits)
    {
        (List<Visit> run, int end) = ([], 0);
        foreach (Visit visit in visits.OrderBy(visit => visit.First))
        {
            if (run.Count > 0 && visit.First >= end)
            {
                yield return run;
                run = [];
            }

            run.Add(visit);
            end = Math.Max(end, visit.First + visit.Periods);
        }

        yield return run;
    }

    private static double InstantKw(Visit visit, int period, int sign)
    {
        int t = period - visit.First;
        Stay stay = visit.Initial.Stay;
        return sign > 0 ? (visit.MostGain[t] > 0 ? visit.Initial.CurtailableKw?[t] ?? stay.ChargeKw : 0)
            : (visit.MostLoss[t] > 0 ? stay.DischargeKw : 0);
    }

    private static int FirstAtOrAfter(double[] ascending, double value)
    {
        int found = Array.BinarySearch(ascending, value);
        return found >= 0 ? found : ~found;
    }

    private static double[] ChangesOf(Member[] members) => [.. members
        .SelectMany(member => member.Visit.Initial.Stay.Plugged)
        .SelectMany(part => new[] { part.From, part.Until })
        .Where(instant => instant != Math.Floor(instant))
        .Distinct()
        .Order()];

    private void AddCircuits(Visit[] visits)
    {
        var members = visits
            .SelectMany(visit => _lot.Limits.Above(visit.Initial.Stay.Vehicle.CircuitId)
                .Where(limit => limit >= LimitTree.FirstCircuit && _tree.IsSet(limit))
                .Reverse()
                .Select((limit, depth) => (Depth: depth, Limit: limit, Visit: visit)))
            .GroupBy(entry => (entry.Depth, entry.Limit), entry => entry.Visit)
            .OrderBy(circuit => circuit.Key);
        foreach (IGrouping<(int Depth, int Limit), Visit> circuit in members)
        {
            foreach (List<Visit> run in Overlapping(circuit))
            {
                int end = run.Max(visit => visit.First + visit.Periods);
                AddNodes(_groupOf[run[0].Index], [circuit.Key.Limit], run, run[0].First, end);
            }
        }
    }

    /// <summary>
    /// The limits in which every member counts in full share one group of the tree. Each other way of counting them, as on a line, has a
    /// weighted group.
    /// </summary>
    private void AddNodes(int parent, int[] nodes, IReadOnlyList<Visit> members, int first, int end)
    {
        double Weight(int limit, Visit visit) =>
            visit.IsCurtailment ? (_tree.CarriesSolar(limit) ? 1 : 0) : _tree.All[limit].WeightOf(visit.Initial.Stay.Vehicle);

        List<(double[] Weights, List<int> Limits)> ways = [([.. members.Select(_ => 1.0)], [])];
        foreach (int limit in nodes.SelectMany(_tree.WithLines).Where(limit => _tree.All[limit].IsSet))
        {
            double[] weights = [.. members.Select(visit => Weight(limit, visit))];
            if (!ways.Exists(way => way.Weights.SequenceEqual(weights)))
            {
                ways.Add((weights, []));
            }

            ways.Find(way => way.Weights.SequenceEqual(weights)).Limits.Add(limit);
        }

        int group = _groups.Count;
        foreach ((int k, (double[] weights, List<int> limits)) in ways.Index())
        {
            Member[] counted = [.. members.Zip(weights, (visit, weight) => new Member(visit, weight)).Where(member => member.Weight > 0)];
            AddGroup(new VehicleGroup(k == 0 ? parent : group, first, end, ChangesOf(counted)) { IsWeighted = k > 0 }, limits, counted);
        }

        foreach (Visit visit in members)
        {
            _groupOf[visit.Index] = group;
        }
    }

    private void AddGroup(VehicleGroup group, List<int> limits, Member[] members)
    {
        _groups.Add(group);
        if (limits.Count == 0)
        {
            return;
        }

        var present = members
            .SelectMany(member => Enumerable.Range(member.Visit.First, member.Visit.Periods), (member, t) => (t, member))
            .ToLookup(entry => entry.t, entry => entry.member);
        double[] changes = group.Changes;
        for (int t = group.First; t < group.End; t++)
        {
            _token.ThrowIfCancellationRequested();
            double[] instants = [t, .. changes[FirstAtOrAfter(changes, t)..FirstAtOrAfter(changes, t + 1)]];
            foreach (int sign in Limit.Signs)
            {
                AddBundle(limits.MinBy(limit => RoomKw(limit, t, sign)), [.. present[t]], t, sign, instants);
            }
        }
    }

    /// <summary>Negative where backup is to hold an import limit, or solar is to be curtailed to an export limit.</summary>
    private double RoomKw(int limit, int period, int sign)
    {
        double least = sign > 0 ? (_holdsPassedLimits ? double.NegativeInfinity : 0)
            : _tree.CarriesSolar(limit) ? -_lot.CurtailableKw(period)
            : 0;
        return Math.Max(least, _tree.All[limit].LeftKw(period, sign));
    }

    /// <summary>The rows of one period and sign. The set of vehicles stays the same from each of the instants to the next.</summary>
    private void AddBundle(int limit, Member[] present, int period, int sign, double[] instants)
    {
        double Reach(Member member, int direction) => member.Weight * InstantKw(member.Visit, period, direction);

        double wanted = RoomKw(limit, period, sign);
        if (present.Sum(member => Reach(member, sign)) <= wanted)
        {
            return;
        }

        var parts = present
            .Where(member => Reach(member, 1) + Reach(member, -1) > 0)
            .SelectMany(member => member.Visit.Initial.Stay.PluggedDuring(period), (member, part) => (
                Member: member, From: FirstAtOrAfter(instants, part.From), End: FirstAtOrAfter(instants, part.Until)))
            .ToArray();
        (double[] reachStep, double[] reliefStep) = (new double[instants.Length + 1], new double[instants.Length + 1]);
        (bool[] joined, bool[] left) = (new bool[instants.Length + 1], new bool[instants.Length + 1]);
        foreach ((Member member, int from, int end) in parts)
        {
            (reachStep[from], reachStep[end]) = (reachStep[from] + Reach(member, sign), reachStep[end] - Reach(member, sign));
            (reliefStep[from], reliefStep[end]) = (reliefStep[from] + Reach(member, -sign), reliefStep[end] - Reach(member, -sign));
            (joined[from], left[end]) = (true, true);
        }

        // If no vehicle can go the other way, only the largest sets count: those that one has just joined and one is about to leave.
        bool oneWay = Array.TrueForAll(present, member => Reach(member, -sign) == 0);
        int[] rowAt = new int[instants.Length + 1];
        (double reach, double relief, bool grew) = (0, 0, false);
        for (int k = 0; k < instants.Length; k++)
        {
            rowAt[k] = _rows.Count;
            (reach, relief, grew) = (reach + reachStep[k], relief + reliefStep[k], grew | joined[k]);
            double room = Math.Max(wanted, -Math.Max(0, relief));
            if (reach > room + SharedRows.LoosenedKw && (!oneWay || (grew && left[k + 1])))
            {
                _rows.Add(new SharedRow(limit, _groups.Count - 1, period, instants[k], sign, room, Math.Max(reach, room < 0 ? relief : 0)));
            }

            grew &= !left[k + 1];
        }

        rowAt[^1] = _rows.Count;
        if (rowAt[^1] > rowAt[0])
        {
            _bundles.Add((rowAt[0], rowAt[^1]));
        }

        foreach (((Visit visit, double weight), int from, int end) in parts.Where(part => rowAt[part.From] < rowAt[part.End]))
        {
            double perKw = sign * weight / visit.Initial.Stay.Presence(period);
            _spans[visit.Index].Add(new RowSpan(period - visit.First, rowAt[from], rowAt[end], perKw));
        }
    }

    /// <summary>A visit, and what one of its kW counts for in a group.</summary>
    private readonly record struct Member(Visit Visit, double Weight);
}
