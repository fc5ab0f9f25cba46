namespace V2GService.Infrastructure.Exports;

/// <summary>
/// A schedule in whole steps and whole seconds. Powers go to the nearest step, and each vehicle's error is carried to its next period.
/// Where they would then pass a limit at some instant, they are mended until none does, and none is ever left below its least power.
/// </summary>
internal sealed class SetPoints
{
    /// <summary>A vehicle whose energy is off by more than this share of all that it moves was not merely rounded.</summary>
    private const double RoundingShare = 0.01;

    /// <summary>Nor was a set-point that loses more than this beyond two steps: one for the carry, and one for a limit.</summary>
    private const double RoundingWatts = 8;

    private readonly Lot _lot;
    private readonly OcppRequest _request;
    private readonly ProfileLimits _limits;
    private readonly int _free;
    private readonly Dictionary<int, List<SetPoint>> _points;

    /// <param name="lot">The instance.</param>
    /// <param name="schedule">Its schedule.</param>
    /// <param name="request">The unit.</param>
    /// <param name="vehicles">The places of the vehicles that get a profile.</param>
    /// <param name="firstPeriod">Earlier periods are left out.</param>
    public SetPoints(Lot lot, Schedule schedule, OcppRequest request, IEnumerable<int> vehicles, int firstPeriod)
    {
        (_lot, _request, _free) = (lot, request, schedule.FirstFreePeriod);
        _limits = new ProfileLimits(lot, schedule, request);
        _points = vehicles.ToDictionary(vehicle => vehicle, _ => new List<SetPoint>());
        double[] owed = new double[lot.Stays.Length];
        var flowing = _points.Keys
            .SelectMany(
                i => Enumerable.Range(schedule.Vehicles[i].First, schedule.Vehicles[i].Kw.Length), (i, t) => (Vehicle: i, Period: t))
            .Where(each => each.Period >= firstPeriod && Math.Abs(schedule.Vehicles[each.Vehicle][each.Period]) > Degradation.IdleKw)
            .GroupBy(each => each.Period, each => each.Vehicle);
        foreach (IGrouping<int, int> period in flowing.OrderBy(period => period.Key))
        {
            IEnumerable<SetPoint> Rounded(int i) => schedule.Vehicles[i].StepsIn(period.Key, lot.Stays[i])
                .GroupBy(step => step.Kw)
                .Select(parts => new SetPoint(lot.Stays[i], [.. parts], request.StepWatts(lot.Stays[i].Vehicle), owed[i]));

            (int Vehicle, SetPoint Point)[] points = [.. period.SelectMany(Rounded, (i, point) => (i, point))];
            KeepLimits(period.Key, points.Select(each => each.Point));
            foreach ((int i, SetPoint point) in points)
            {
                owed[i] += (point.PlannedWatts - point.Watts) * point.Length;
                _points[i].Add(point);
            }
        }
    }

    public IEnumerable<Notice> Warnings => _points.Select(own => WarningFor(own.Key, own.Value)).OfType<Notice>();

    /// <summary>A vehicle's flows in order, each with its number of steps.</summary>
    public IEnumerable<(long From, long Until, long Steps)> FlowsOf(int vehicle) => _points[vehicle]
        .SelectMany(point => point.Parts, (point, part) => (From: SecondAt(part.From), Until: SecondAt(part.Until), point.Steps))
        .OrderBy(flow => flow.From);

    public long SecondAt(double position) => _lot.SecondAt(position);

    /// <summary>Takes some watts off the flow in one direction, in the mildest way that will do. Returns how many it took.</summary>
    private static double Relieve(Dictionary<SetPoint, double> weights, int sign, double watts)
    {
        SetPoint[] along = [.. weights.Keys.Where(point => sign * point.Watts > 0).OrderBy(point => point.LostWatts)];
        SetPoint[] lowerable = Array.FindAll(along, point => point.CanLower);
        double taken = 0;
        for (int i = 0; i < lowerable.Length && taken < watts; i++)
        {
            taken += weights[lowerable[i]] * lowerable[i].Lower((watts - taken) / (lowerable.Length - i) / weights[lowerable[i]]);
        }

        return taken > 0 ? taken
            : weights.Keys.FirstOrDefault(point => point.Sign != sign && point.CanRaise) is { } against ? weights[against] * against.Raise()
            : along is [var first, ..] ? weights[first] * first.Stop()
            : 0;
    }

    private Notice? WarningFor(int vehicle, List<SetPoint> points)
    {
        Vehicle own = _lot.Stays[vehicle].Vehicle;
        double moved = points.Sum(point => Math.Abs(point.PlannedWatts) * point.Length);
        double error = points.Sum(point => (point.Watts - point.PlannedWatts) * point.Length);
        double roundingWatts = RoundingWatts + (2 * _request.StepWatts(own));
        if (points.Find(point => point.LostWatts > roundingWatts) is { } cut)
        {
            string when = Faults.Show(_lot.Horizon.StartOf(cut.Parts[0].Period));
            string message = $"{own.Id} is given less than the schedule says, first at {when}, since a limit would be passed.";
            return new Notice("powerReduced", $"{message} Re-plan to make up for it.", $"vehicles[{vehicle}]");
        }

        string off = FormattableString.Invariant($"{100 * error / moved:+0.#;-0.#}%");
        return _request.InAmperes && Math.Abs(error) > RoundingShare * moved
            ? new Notice("energyRounded", $"In tenths of an ampere, the energy of {own.Id} is off by {off}.", $"vehicles[{vehicle}]")
            : null;
    }

    /// <summary>Less charging may leave too much discharge elsewhere, and the reverse, so passes go on until one changes nothing.</summary>
    private void KeepLimits(int period, IEnumerable<SetPoint> points)
    {
        ILookup<int, Load> behind = points
            .SelectMany(point => _limits.Carrying(point.Stay), (point, above) => (above.Limit, Load: new Load(point, above.Weight)))
            .ToLookup(entry => entry.Limit, entry => entry.Load);
        for (bool changed = true; changed;)
        {
            changed = false;
            foreach (IGrouping<int, Load> limit in behind)
            {
                changed |= KeepLimit(limit.Key, period, limit);
            }
        }
    }

    /// <summary>One pass through a period's arrivals and departures. Returns whether it changed anything.</summary>
    private bool KeepLimit(int limit, int period, IEnumerable<Load> loads)
    {
        IEnumerable<(long Second, Load Load)> SwitchesOf(Load load) => load.Point.Parts
            .SelectMany(part => new[] { (SecondAt(part.From), load), (SecondAt(part.Until), load) });

        (Dictionary<SetPoint, double> together, double watts, double planned, bool changed) = ([], 0, 0, false);
        void Keep(int sign, double room)
        {
            double Excess() => (sign * watts) - room - SetPoint.NoiseWatts;
            while (Excess() > 0 && Relieve(together, sign, Excess()) is > 0 and var taken)
            {
                (watts, changed) = (watts - (sign * taken), true);
            }
        }

        bool hasBackup = loads.Any(load => load.Point.Stay.Vehicle.Backup == true);
        foreach (IGrouping<long, Load> moment in loads.SelectMany(SwitchesOf).GroupBy(at => at.Second, at => at.Load)
            .OrderBy(moment => moment.Key))
        {
            foreach ((SetPoint point, double weight) in moment)
            {
                double signed = !together.Remove(point) && together.TryAdd(point, weight) ? weight : -weight;
                (watts, planned) = (watts + (signed * point.Watts), planned + (signed * point.PlannedWatts));
            }

            // The period under way was planned for the limit of that time, which may have been higher or lower than the one now known.
            int sign = watts < 0 ? -1 : 1;
            double room = _limits.RoomWatts(limit, period, sign);
            if (period < _free && double.IsFinite(room))
            {
                bool canKeepToPlan = together.Keys.Any(point => point.Sign == sign && point.CanLower);
                room = Math.Max(canKeepToPlan ? 0 : room, sign * planned);
            }

            Keep(sign, room);
            if (hasBackup && _limits.SupportWatts(limit, period, planned) is > 0 and var support)
            {
                Keep(1, -support);
            }
        }

        return changed;
    }

    /// <summary>A set-point, with what one of its watts counts for on a limit.</summary>
    private readonly record struct Load(SetPoint Point, double Weight);
}
