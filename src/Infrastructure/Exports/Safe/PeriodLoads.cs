namespace V2GService.Infrastructure.Exports;

/// <summary>Gives the flows of one period their currents, so that together they pass no limit at any instant.</summary>
internal sealed class PeriodLoads
{
    private readonly ProfileLimits _limits;
    private readonly int _period;
    private readonly bool _isUnderWay;
    private readonly Flow[] _flows;

    /// <summary>The seconds at which some flow begins or ends.</summary>
    private readonly long[] _edges;

    /// <summary>For each limit that is set, its watts from each edge on.</summary>
    private readonly Dictionary<int, double[]> _watts = [];

    /// <summary>The same as planned; only in a period that was under way at a re-plan, or in which backup discharges.</summary>
    private readonly Dictionary<int, double[]> _planned = [];

    /// <summary>The limits behind which backup discharges.</summary>
    private readonly HashSet<int> _supported;

    private PeriodLoads(ProfileLimits limits, int period, Flow[] flows, bool isUnderWay)
    {
        (_limits, _period, _flows, _isUnderWay) = (limits, period, flows, isUnderWay);
        _edges = [.. flows.SelectMany(flow => new[] { flow.From, flow.Until }).Distinct().Order()];
        _supported = [.. flows.Where(IsBackup).SelectMany(LimitsOf, (_, above) => above.Limit)];
        foreach (Flow flow in isUnderWay || _supported.Count > 0 ? flows : [])
        {
            Add(_planned, flow, flow.PlannedWatts);
        }
    }

    /// <summary>
    /// The most urgent come first, so that a limit falls on those who can make up for it later. A period under way was planned for
    /// limits that may have been lower than those now known, so there the plan's own sums are kept too.
    /// </summary>
    public static void Settle(ProfileLimits limits, int period, IEnumerable<Flow> flows, bool isUnderWay)
    {
        Flow[] byUrgency = [.. flows.OrderByDescending(flow => flow.Owner.Urgency(flow))];
        foreach (IGrouping<VehicleCurrents, Flow> own in byUrgency.OrderBy(flow => flow.From).GroupBy(flow => flow.Owner))
        {
            own.Key.Choose(own);
        }

        PeriodLoads loads = new(limits, period, byUrgency, isUnderWay);

        // Discharge makes room for charging, so it is placed first, and held to the export limits once the charging is known.
        foreach (Flow flow in byUrgency.Where(flow => flow.Sign < 0))
        {
            loads.Add(loads._watts, flow, flow.Watts);
        }

        foreach (Flow flow in byUrgency.Where(IsBackup))
        {
            loads.Support(flow);
        }

        foreach (Flow flow in byUrgency.Where(flow => flow.Sign > 0))
        {
            loads.Add(loads._watts, flow, flow.Watts);
            loads.Fit(flow);
        }

        loads.Mend();
        Array.ForEach(byUrgency, flow => flow.Owner.Book(flow));
    }

    private static bool IsBackup(Flow flow) => flow.Sign < 0 && flow.Owner.IsBackup;

    /// <summary>Raises a discharge that was rounded down, where the plan holds a limit with it.</summary>
    private void Support(Flow flow)
    {
        if (Excess(flow, 1) is > SetPoint.NoiseWatts and var lacking)
        {
            Change(flow, flow.Owner.RangeOf(flow).AtLeast(flow.Amps + (lacking / flow.Owner.WattsPerAmpere)));
        }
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
    private bool Fit(Flow flow) =>
        flow.Amps > 0 && Change(flow, flow.Owner.RangeOf(flow).AtMost(flow.Amps - (Excess(flow, flow.Sign) / flow.Owner.WattsPerAmpere)));

    /// <summary>By how many of a flow's own watts its limits are passed in a direction while it lasts.</summary>
    private double Excess(Flow flow, int sign)
    {
        double excess = 0;
        foreach ((int limit, double weight) in LimitsOf(flow))
        {
            (double room, bool isSupported) = (_limits.RoomWatts(limit, _period, sign), sign > 0 && _supported.Contains(limit));
            Span<double> watts = During(_watts, flow, limit), planned = _isUnderWay || isSupported ? During(_planned, flow, limit) : [];
            for (int i = 0; i < watts.Length; i++)
            {
                double allowed = _isUnderWay ? Math.Clamp(sign * planned[i], 0, room) : room;
                double support = isSupported ? _limits.SupportWatts(limit, _period, planned[i]) : 0;
                excess = Math.Max(excess, ((sign * watts[i]) - allowed + support) / weight);
            }
        }

        return excess;
    }

    private bool Change(Flow flow, int amps)
    {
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
        foreach ((int limit, double weight) in LimitsOf(flow))
        {
            foreach (ref double watts in During(sums, flow, limit))
            {
                watts += weight * more;
            }
        }
    }

    private IEnumerable<(int Limit, double Weight)> LimitsOf(Flow flow) => _limits.Carrying(flow.Owner.Stay);

    private Span<double> During(Dictionary<int, double[]> sums, Flow flow, int limit)
    {
        double[] watts = sums.TryGetValue(limit, out double[]? known) ? known : sums[limit] = new double[_edges.Length];
        return watts.AsSpan(Array.BinarySearch(_edges, flow.From)..Array.BinarySearch(_edges, flow.Until));
    }
}
