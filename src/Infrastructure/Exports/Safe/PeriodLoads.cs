namespace V2GService.Infrastructure.Exports;

/// <summary>Gives the flows of one period their currents, so that together they pass no limit at any instant.</summary>
internal sealed class PeriodLoads
{
    private readonly LimitTree _tree;
    private readonly int _period;
    private readonly Flow[] _flows;

    /// <summary>The seconds at which some flow begins or ends.</summary>
    private readonly long[] _edges;

    /// <summary>For each limit that is set, its watts from each edge on.</summary>
    private readonly Dictionary<int, double[]> _watts = [];

    /// <summary>The same as planned; only in a period that was under way at a re-plan.</summary>
    private readonly Dictionary<int, double[]>? _planned;

    private PeriodLoads(LimitTree tree, int period, Flow[] flows, bool isUnderWay)
    {
        (_tree, _period, _flows) = (tree, period, flows);
        _edges = [.. flows.SelectMany(flow => new[] { flow.From, flow.Until }).Distinct().Order()];
        _planned = isUnderWay ? [] : null;
        foreach (Flow flow in isUnderWay ? flows : [])
        {
            Add(_planned!, flow, flow.PlannedWatts);
        }
    }

    /// <summary>
    /// The most urgent come first, so that a limit falls on those who can make up for it later. A period under way was planned for
    /// limits that may have been lower than those now known, so there the plan's own sums are kept too.
    /// </summary>
    public static void Settle(LimitTree tree, int period, IEnumerable<Flow> flows, bool isUnderWay)
    {
        Flow[] byUrgency = [.. flows.OrderByDescending(flow => flow.Owner.Urgency(flow))];
        foreach (IGrouping<VehicleCurrents, Flow> own in byUrgency.OrderBy(flow => flow.From).GroupBy(flow => flow.Owner))
        {
            own.Key.Choose(own);
        }

        PeriodLoads loads = new(tree, period, byUrgency, isUnderWay);

        // Discharge makes room for charging, so it is placed first, and held to the export limits once the charging is known.
        foreach (Flow flow in byUrgency.OrderBy(flow => flow.Sign))
        {
            loads.Add(loads._watts, flow, flow.Watts);
            if (flow.Sign > 0)
            {
                loads.Fit(flow);
            }
        }

        loads.Mend();
        Array.ForEach(byUrgency, flow => flow.Owner.Book(flow));
    }

    /// <summary>Less discharge may leave too much charging, and the reverse, so passes go on until one changes nothing.</summary>
    private void Mend()
    {
        for (bool changed = true; changed;)
        {
            changed = false;
            foreach (Flow flow in _flows.Reverse())
            {
                changed |= Fit(flow);
            }
        }
    }

    /// <summary>Lowers a flow by as much as its limits are passed in its direction. Returns whether it did.</summary>
    private bool Fit(Flow flow)
    {
        double excess = 0;
        foreach (int limit in flow.Amps == 0 ? [] : LimitsOf(flow))
        {
            double room = _tree.All[limit].RoomKw(_period, flow.Sign) * SetPoint.WattsPerKw;
            Span<double> watts = During(_watts, flow, limit), planned = _planned is null ? [] : During(_planned, flow, limit);
            for (int i = 0; i < watts.Length; i++)
            {
                excess = Math.Max(excess, (flow.Sign * watts[i]) - (planned.IsEmpty ? room : Math.Clamp(flow.Sign * planned[i], 0, room)));
            }
        }

        int amps = flow.Owner.RangeOf(flow).AtMost(flow.Amps - (excess / flow.Owner.WattsPerAmpere));
        if (amps == flow.Amps)
        {
            return false;
        }

        Add(_watts, flow, -flow.Watts);
        flow.Amps = amps;
        Add(_watts, flow, flow.Watts);
        return true;
    }

    private void Add(Dictionary<int, double[]> sums, Flow flow, double more)
    {
        foreach (int limit in LimitsOf(flow))
        {
            foreach (ref double watts in During(sums, flow, limit))
            {
                watts += more;
            }
        }
    }

    private IEnumerable<int> LimitsOf(Flow flow) => _tree.Above(flow.Owner.Stay.Vehicle.CircuitId).Where(limit => _tree.All[limit].IsSet);

    private Span<double> During(Dictionary<int, double[]> sums, Flow flow, int limit)
    {
        double[] watts = sums.TryGetValue(limit, out double[]? known) ? known : sums[limit] = new double[_edges.Length];
        return watts.AsSpan(Array.BinarySearch(_edges, flow.From)..Array.BinarySearch(_edges, flow.Until));
    }
}
