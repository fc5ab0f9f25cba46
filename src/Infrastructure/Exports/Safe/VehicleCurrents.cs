namespace V2GService.Infrastructure.Exports;

/// <summary>A stretch of one period in which a vehicle is plugged in, and its current there. Times are Unix seconds.</summary>
internal sealed class Flow(VehicleCurrents owner, int period, long from, long until, double plannedWatts)
{
    public VehicleCurrents Owner => owner;

    public int Period => period;

    public long From => from;

    /// <summary>Earlier than <see cref="End"/> where the least current would give too much in the whole stretch.</summary>
    public long Until { get; set; } = until;

    public long End { get; } = until;

    public double PlannedWatts => plannedWatts;

    /// <summary>+1 for charging, −1 for discharging.</summary>
    public int Sign => plannedWatts < 0 ? -1 : 1;

    /// <summary>Never negative.</summary>
    public int Amps { get; set; }

    public double Watts => Sign * Amps * owner.WattsPerAmpere;

    /// <summary>How many joules the vehicle could still make up before it is unplugged, beyond its plan.</summary>
    public double SlackAfter { get; set; }

    /// <summary>How many joules of charging are still planned before the vehicle is unplugged.</summary>
    public double ChargeAfter { get; set; }
}

/// <summary>One vehicle's flows, and by how much its battery is behind its plan.</summary>
internal sealed class VehicleCurrents
{
    /// <summary>A shorter charge is not worth closing the contactor for.</summary>
    private const int ShortestSeconds = 60;

    private readonly CurrentRange _charging, _discharging;
    private readonly bool _canDischarge;

    public VehicleCurrents(Lot lot, int place, PowerProfile plan, long start, OcppRequest request)
    {
        (Place, Stay, _canDischarge) = (place, lot.Stays[place], request.CanDischarge);
        WattsPerAmpere = request.WattsPerAmpere(Stay.Vehicle);
        (_charging, _discharging) = (CurrentRange.Of(Stay, 1, request), CurrentRange.Of(Stay, -1, request));
        IEnumerable<PowerStep> StepsIn(int period) => Math.Abs(plan[period]) > Degradation.IdleKw
            ? plan.StepsIn(period, Stay)
            : Stay.PluggedDuring(period).Select(part => new PowerStep(period, part.From, part.Until, 0));
        Flow FlowOf(PowerStep step) =>
            new(this, step.Period, Math.Max(start, lot.SecondAt(step.From)), lot.SecondAt(step.Until), step.Kw * SetPoint.WattsPerKw);

        IEnumerable<int> periods = Enumerable.Range(Stay.First, Math.Max(0, Stay.End - Stay.First));
        Flows = [.. periods.SelectMany(StepsIn).Select(FlowOf).Where(flow => flow.End > flow.From).OrderBy(flow => flow.From)];
        LookAhead();
    }

    public int Place { get; }

    public Stay Stay { get; }

    public double WattsPerAmpere { get; }

    public Flow[] Flows { get; }

    /// <summary>In joules of its battery; negative if it is ahead.</summary>
    public double Owed { get; private set; }

    public bool LosesDischarge => !_canDischarge && Array.Exists(Flows, flow => flow.Sign < 0);

    public bool IsPlannedBelowLeast => Array.Exists(
        Flows, flow => flow.PlannedWatts != 0 && Math.Abs(flow.PlannedWatts) + 1 < RangeOf(flow).Least * WattsPerAmpere);

    /// <summary>All that its plan moves, in joules.</summary>
    public double Moved => Flows.Sum(flow => Math.Abs(flow.PlannedWatts) * (flow.End - flow.From));

    /// <summary>Whether it may be told to discharge more than planned, to hold a limit.</summary>
    public bool IsBackup => _canDischarge && Stay.Vehicle.Backup == true;

    public CurrentRange RangeOf(Flow flow) => flow.Sign > 0 ? _charging : _discharging;

    /// <summary>Higher for a vehicle that needs more now and can make up less later.</summary>
    public double Urgency(Flow flow) => Needed(flow) / (flow.SlackAfter + 1);

    public void Book(Flow flow) => Owed = Needed(flow) - (Gain(Drawn(flow, flow.Amps)) * (flow.Until - flow.From));

    /// <summary>Its flows of one period, in order. Each is chosen for what those before it would give; none is booked yet.</summary>
    public void Choose(IEnumerable<Flow> flows)
    {
        double owed = Owed;
        foreach (Flow flow in flows)
        {
            Choose(flow);
            Book(flow);
        }

        Owed = owed;
    }

    /// <summary>Sets the current, and the length, that bring the battery nearest to its plan.</summary>
    private void Choose(Flow flow)
    {
        (long seconds, CurrentRange range) = (flow.End - flow.From, RangeOf(flow));
        double perAmpere = flow.Sign * Gain(flow.Sign * WattsPerAmpere);
        double amps = flow.Sign * Needed(flow) / perAmpere / seconds;

        // Where nothing is planned, only a lag beyond rounding is made up.
        bool isIdle = (flow.Sign < 0 && !_canDischarge) || (flow.PlannedWatts == 0 && amps < 1);
        double allAmps = amps + (Gain(flow.ChargeAfter) / perAmpere / seconds);
        bool isLast = flow.Sign > 0 && allAmps < range.Least && (flow.ChargeAfter == 0 || range.Nearest(amps) > 0);
        if (!isIdle && isLast)
        {
            double drawn = Drawn(flow, range.Least) / WattsPerAmpere;
            long minutes = (long)Math.Round(Math.Max(0, allAmps) / drawn * seconds / ShortestSeconds);
            (flow.Amps, flow.Until) = (minutes > 0 ? range.Least : 0, Math.Min(flow.End, flow.From + (minutes * ShortestSeconds)));
        }
        else if (!isIdle)
        {
            flow.Amps = range.Nearest(amps);
        }
    }

    private double Gain(double watts) => watts > 0 ? watts * Stay.ChargeEfficiency : watts / Stay.DischargeEfficiency;

    private double Needed(Flow flow) => Owed + (Gain(flow.PlannedWatts) * (flow.End - flow.From));

    private double Drawn(Flow flow, int amps)
    {
        double ratedWatts = (flow.Sign > 0 ? Stay.ChargeKw : Stay.DischargeKw) * SetPoint.WattsPerKw;
        return flow.Sign * Math.Min(amps * WattsPerAmpere, CurrentRange.RatingSlack * ratedWatts);
    }

    private void LookAhead()
    {
        (double slack, double charge) = (0, 0);
        for (int i = Flows.Length - 1; i >= 0; i--)
        {
            Flow flow = Flows[i];
            (slack, charge) = i + 1 < Flows.Length && Flows[i + 1].From == flow.End ? (slack, charge) : (0, 0);
            (flow.SlackAfter, flow.ChargeAfter) = (slack, charge);
            slack += Math.Max(0, (_charging.Most * WattsPerAmpere) - Math.Abs(flow.PlannedWatts)) * (flow.End - flow.From);
            charge += Math.Max(0, flow.PlannedWatts) * (flow.End - flow.From);
        }
    }
}
