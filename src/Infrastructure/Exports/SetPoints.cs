namespace V2GService.Infrastructure.Exports;

/// <summary>
/// A schedule in whole watts and whole seconds. Powers go to the nearest watt. Where they would then pass a limit at some instant,
/// they are mended until none does, and none is ever left below its least power.
/// </summary>
internal sealed class SetPoints
{
    /// <summary>A set-point that loses more than this was not merely rounded.</summary>
    private const double RoundingWatts = 10;

    private readonly Lot _lot;
    private readonly Dictionary<(int Vehicle, int Period), SetPoint> _points = [];

    public SetPoints(Lot lot, Schedule schedule)
    {
        _lot = lot;
        foreach ((int vehicle, Stay stay) in lot.Stays.Index())
        {
            PowerProfile profile = schedule.Vehicles[vehicle];
            for (int t = Math.Max(stay.First, schedule.FirstFreePeriod); t < stay.End; t++)
            {
                if (Math.Abs(profile[t]) > Degradation.IdleKw && stay.Presence(t) > 0)
                {
                    _points[(vehicle, t)] = new SetPoint(stay, t, profile[t]);
                }
            }
        }

        foreach (IGrouping<int, SetPoint> period in _points.GroupBy(entry => entry.Key.Period, entry => entry.Value))
        {
            KeepLimits(period.Key, period);
        }
    }

    public IEnumerable<Notice> Warnings => _points.Where(entry => entry.Value.LostWatts > RoundingWatts)
        .GroupBy(entry => entry.Key.Vehicle, entry => entry.Key.Period)
        .Select(cut => new Notice(
            "powerReduced",
            $"{_lot.Stays[cut.Key].Vehicle.Id} is given less than the schedule says in {cut.Count()} of the periods, first at "
                + $"{Faults.Show(_lot.Horizon.StartOf(cut.Min()))}, since a limit would be passed. Re-plan to make up for it.",
            $"vehicles[{cut.Key}]"));

    public long Watts(int vehicle, int period) => _points.GetValueOrDefault((vehicle, period))?.Watts ?? 0;

    /// <summary>
    /// The Unix second at or after a position on the horizon. All moments move the same way, so the vehicles that share a second are
    /// those that the schedule has together at its start.
    /// </summary>
    public long SecondAt(double position)
    {
        long ticks = (long)Math.Round(position * _lot.Instance.PeriodMinutes * TimeSpan.TicksPerMinute);
        return _lot.Instance.Start.AddTicks(ticks + TimeSpan.TicksPerSecond - 1).ToUnixTimeSeconds();
    }

    /// <summary>Takes some watts off the flow in one direction, in the mildest way that will do. Returns how many it took.</summary>
    private static long Relieve(IEnumerable<SetPoint> together, int sign, long watts)
    {
        SetPoint[] along = [.. together.Where(point => sign * point.Watts > 0).OrderBy(point => point.LostWatts)];
        SetPoint[] lowerable = Array.FindAll(along, point => point.CanLower);
        long taken = 0;
        for (int i = 0; i < lowerable.Length && taken < watts; i++)
        {
            taken += lowerable[i].Lower((long)Math.Ceiling((double)(watts - taken) / (lowerable.Length - i)));
        }

        return taken > 0 ? taken : together.FirstOrDefault(point => point.Sign != sign && point.CanRaise)?.Raise() ?? along[0].Stop();
    }

    /// <summary>Less charging may leave too much discharge elsewhere, and the reverse, so passes go on until one changes nothing.</summary>
    private void KeepLimits(int period, IEnumerable<SetPoint> points)
    {
        LimitTree tree = _lot.Limits;
        ILookup<int, SetPoint> behind = points
            .SelectMany(point => tree.Above(point.Stay.Vehicle.CircuitId).Where(i => tree.All[i].IsSet), (point, limit) => (point, limit))
            .ToLookup(entry => entry.limit, entry => entry.point);
        for (bool changed = true; changed;)
        {
            changed = false;
            foreach (IGrouping<int, SetPoint> limit in behind)
            {
                changed |= KeepLimit(tree.All[limit.Key], period, limit);
            }
        }
    }

    /// <summary>One pass through a period's arrivals and departures. Returns whether it changed anything.</summary>
    private bool KeepLimit(Limit limit, int period, IEnumerable<SetPoint> points)
    {
        IEnumerable<(long Second, SetPoint Point)> SwitchesOf(SetPoint point) => point.Stay.PluggedDuring(period)
            .SelectMany(part => new[] { (SecondAt(part.From), point), (SecondAt(part.Until), point) });

        (HashSet<SetPoint> together, long watts, bool changed) = ([], 0, false);
        foreach (IGrouping<long, SetPoint> moment in points.SelectMany(SwitchesOf).GroupBy(at => at.Second, at => at.Point)
            .OrderBy(moment => moment.Key))
        {
            foreach (SetPoint point in moment)
            {
                bool comes = !together.Remove(point) && together.Add(point);
                watts += comes ? point.Watts : -point.Watts;
            }

            int sign = watts < 0 ? -1 : 1;
            for (double room = SetPoint.WholeWattsIn(limit.RoomKw(period, sign)); sign * watts > room; changed = true)
            {
                watts -= sign * Relieve(together, sign, (sign * watts) - (long)room);
            }
        }

        return changed;
    }
}
