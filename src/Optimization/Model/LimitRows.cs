namespace V2GService.Optimization.Model;

/// <summary>
/// Writes the station's, the site's and the circuits' limits as shared rows: one for each set of vehicles that are there together,
/// unless they cannot reach the limit or another row implies it.
/// </summary>
internal sealed class LimitRows
{
    private readonly Lot _lot;
    private readonly CancellationToken _token;
    private readonly List<VehicleGroup> _groups = [];
    private readonly List<SharedRow> _rows = [];
    private readonly List<(int From, int End)> _bundles = [];
    private readonly int[] _groupOf;
    private readonly List<RowSpan>[] _spans;

    private LimitRows(Lot lot, CancellationToken token)
    {
        (_lot, _token) = (lot, token);
        _groupOf = new int[lot.Stays.Length];
        _spans = [.. lot.Stays.Select(_ => new List<RowSpan>())];
    }

    public static SharedRows For(Lot lot, Visit[] visits, CancellationToken token)
    {
        LimitRows builder = new(lot, token);
        builder.AddGroup(-1, [LimitTree.Station, LimitTree.Site], visits, 0, lot.Horizon.Periods);
        builder.AddCircuits(visits);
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
        Stay stay = visit.Outset.Stay;
        return sign > 0 ? (visit.MostGain[t] > 0 ? stay.ChargeKw : 0) : (visit.MostLoss[t] > 0 ? stay.DischargeKw : 0);
    }

    private static int FirstAtOrAfter(double[] ascending, double value)
    {
        int found = Array.BinarySearch(ascending, value);
        return found >= 0 ? found : ~found;
    }

    private void AddCircuits(Visit[] visits)
    {
        var members = visits
            .SelectMany(visit => _lot.Limits.Above(visit.Outset.Stay.Vehicle.CircuitId)
                .Where(limit => limit >= LimitTree.FirstCircuit && _lot.Limits.All[limit].IsSet)
                .Reverse()
                .Select((limit, depth) => (Depth: depth, Limit: limit, Visit: visit)))
            .GroupBy(entry => (entry.Depth, entry.Limit), entry => entry.Visit)
            .OrderBy(circuit => circuit.Key);
        foreach (IGrouping<(int Depth, int Limit), Visit> circuit in members)
        {
            foreach (List<Visit> run in Overlapping(circuit))
            {
                int end = run.Max(visit => visit.First + visit.Periods);
                AddGroup(_groupOf[run[0].Index], [circuit.Key.Limit], run, run[0].First, end);
            }
        }
    }

    private void AddGroup(int parent, int[] limits, IReadOnlyList<Visit> members, int first, int end)
    {
        double[] changes = [.. members
            .SelectMany(visit => visit.Outset.Stay.Plugged)
            .SelectMany(part => new[] { part.From, part.Until })
            .Where(instant => instant != Math.Floor(instant))
            .Distinct()
            .Order()];
        _groups.Add(new VehicleGroup(parent, first, end, changes));
        foreach (Visit visit in members)
        {
            _groupOf[visit.Index] = _groups.Count - 1;
        }

        if (!Array.Exists(limits, limit => _lot.Limits.All[limit].IsSet))
        {
            return;
        }

        var present = members
            .SelectMany(visit => Enumerable.Range(visit.First, visit.Periods), (visit, t) => (t, visit))
            .ToLookup(entry => entry.t, entry => entry.visit);
        for (int t = first; t < end; t++)
        {
            _token.ThrowIfCancellationRequested();
            double[] instants = [t, .. changes[FirstAtOrAfter(changes, t)..FirstAtOrAfter(changes, t + 1)]];
            foreach (int sign in Limit.Signs)
            {
                int tightest = limits.MinBy(limit => _lot.Limits.All[limit].RoomKw(t, sign));
                AddBundle(tightest, [.. present[t]], t, sign, instants);
            }
        }
    }

    /// <summary>The rows of one period and sign. The set of vehicles stays the same from each of the instants to the next.</summary>
    private void AddBundle(int limit, Visit[] present, int period, int sign, double[] instants)
    {
        double room = _lot.Limits.All[limit].RoomKw(period, sign);
        if (present.Sum(visit => InstantKw(visit, period, sign)) <= room)
        {
            return;
        }

        var parts = present
            .Where(visit => InstantKw(visit, period, 1) + InstantKw(visit, period, -1) > 0)
            .SelectMany(visit => visit.Outset.Stay.PluggedDuring(period), (visit, part) => (
                Visit: visit, From: FirstAtOrAfter(instants, part.From), End: FirstAtOrAfter(instants, part.Until)))
            .ToArray();
        double[] reachStep = new double[instants.Length + 1];
        (bool[] joined, bool[] left) = (new bool[instants.Length + 1], new bool[instants.Length + 1]);
        foreach ((Visit visit, int from, int end) in parts)
        {
            reachStep[from] += InstantKw(visit, period, sign);
            reachStep[end] -= InstantKw(visit, period, sign);
            (joined[from], left[end]) = (true, true);
        }

        // If no vehicle can go the other way, only the largest sets count: those that one has just joined and one is about to leave.
        bool oneWay = Array.TrueForAll(present, visit => InstantKw(visit, period, -sign) == 0);
        int[] rowAt = new int[instants.Length + 1];
        (double reach, bool grew) = (0, false);
        for (int k = 0; k < instants.Length; k++)
        {
            rowAt[k] = _rows.Count;
            reach += reachStep[k];
            grew |= joined[k];
            if (reach > room + SharedRows.LoosenedKw && (!oneWay || (grew && left[k + 1])))
            {
                _rows.Add(new SharedRow(limit, _groups.Count - 1, period, instants[k], sign, room, reach));
            }

            grew &= !left[k + 1];
        }

        rowAt[^1] = _rows.Count;
        if (rowAt[^1] > rowAt[0])
        {
            _bundles.Add((rowAt[0], rowAt[^1]));
        }

        foreach ((Visit visit, int from, int end) in parts.Where(part => rowAt[part.From] < rowAt[part.End]))
        {
            _spans[visit.Index].Add(new RowSpan(period - visit.First, rowAt[from], rowAt[end], sign / visit.Outset.Stay.Presence(period)));
        }
    }
}
