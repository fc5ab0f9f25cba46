using V2GService.Optimization.Live.Learning;

namespace V2GService.Optimization.Live.Planning;

/// <summary>What a plan takes one vehicle to want, from what is known of it and from the drivers' habits.</summary>
/// <param name="Vehicle">As the plan's instance has it.</param>
/// <param name="NeededKwh">What it will probably still want at the plug.</param>
/// <param name="Staying">By period, the chance that it is still there. Empty where that is taken as sure.</param>
/// <param name="CanWait">Whether it would still get all that it may want if it began a period later.</param>
internal sealed record Demand(Vehicle Vehicle, double NeededKwh, double[] Staying, bool CanWait)
{
    /// <summary>A stay is planned until the chance that it lasts has fallen to this.</summary>
    private const double LeastStaying = 0.2;

    /// <summary>Its safe departure and its largest need are those that it passes with this chance.</summary>
    private const double Risk = 0.1;

    /// <summary>A vehicle that has outlasted every sample is taken to stay, and to draw, for this many hours more.</summary>
    private const double UnknownHours = 2;

    /// <summary>Null for a vehicle that needs no plan.</summary>
    public static Demand? Of(Plug plug, DriverHabits habits, PlanFrame frame)
    {
        TrackedVehicle tracked = plug.Tracked;
        double stayed = (frame.Now - tracked.Arrival).TotalHours;
        double[] hoursLeft = Beyond(habits.StayHours(tracked.Arrival, tracked.News.Departure), stayed, UnknownHours);
        return tracked.EnergyKwh is not null ? OfBattery(plug, hoursLeft, frame)
            : plug.IsFull || plug.RatedKw == 0 ? null
            : OfUnknown(plug, hoursLeft, habits, frame);
    }

    /// <summary>By how much the samples pass a figure, ascending. One more sample stands for what they have never seen.</summary>
    private static double[] Beyond(IEnumerable<double> samples, double figure, double unseen) =>
        [.. samples.Where(sample => sample > figure).Select(sample => sample - figure).DefaultIfEmpty(unseen).Order()];

    private static double Quantile(double[] ascending, double share) => ascending[(int)(share * ascending.Length)];

    private static Demand OfUnknown(Plug plug, double[] hoursLeft, DriverHabits habits, PlanFrame frame)
    {
        TrackedVehicle tracked = plug.Tracked;
        IEnumerable<double> inAll = habits.WantedKwh(tracked.Arrival, tracked.News.RequestedKwh);
        double unseenKwh = UnknownHours * plug.ChargeKw / 2;
        double[] wanted = [.. Beyond(inAll, tracked.DeliveredKwh, unseenKwh).Select(kwh => Math.Min(kwh, plug.RoomKwh))];
        double neededKwh = wanted.Average(), mostKwh = Quantile(wanted, 1 - Risk);
        int periods = frame.PeriodsWithin(Quantile(hoursLeft, 1 - LeastStaying));
        double Staying(int t) => t == 0 ? 1 : (double)hoursLeft.Count(hours => hours > frame.HoursUntilMiddleOf(t)) / hoursLeft.Length;

        Vehicle vehicle = UnknownNeed.Of(frame.Start, frame.StartOf(periods), wanted, plug.ChargeKw) with
        {
            WorthPerKwh = frame.UnservedPrice,
            CircuitId = plug.Vehicle.CircuitId,
            Priority = plug.Vehicle.Priority,
            Lines = plug.Vehicle.Lines,
            Phases = plug.Vehicle.Phases,
            Volts = plug.Vehicle.Volts,
        };
        bool canWait = Quantile(hoursLeft, Risk) - (mostKwh / plug.ChargeKw) > frame.PeriodHours;
        return new Demand(vehicle, neededKwh, [.. Enumerable.Range(0, periods).Select(Staying)], canWait);
    }

    /// <summary>A known battery has a known need. It is planned to have that by its safe departure.</summary>
    private static Demand OfBattery(Plug plug, double[] hoursLeft, PlanFrame frame)
    {
        (TrackedVehicle tracked, Vehicle told) = (plug.Tracked, plug.Vehicle);
        Trip[] trips = [.. (told.Trips ?? []).Where(trip => trip.Arrival > frame.Now && trip.Departure < frame.End)];
        bool staysOn = plug.IsStorage || (told.Trips is not null && tracked.News.Departure is null);
        DateTimeOffset safe = told.Trips is null ? frame.Now.AddHours(Quantile(hoursLeft, Risk)) : tracked.News.Departure ?? frame.End;
        DateTimeOffset departure = trips.Select(trip => trip.Arrival).Append(staysOn ? frame.End : safe).Append(frame.StartOf(1)).Max();
        double held = tracked.EnergyKwh!.Value, lacking = plug.NeedKwh!.Value - held;

        // What lies beyond the horizon can be charged then.
        double laterKwh = Math.Max(0, (departure - frame.End).TotalHours) * plug.RatedKw * plug.ChargeEfficiency / 2;
        lacking = lacking > 0 ? Math.Max(0, lacking - laterKwh) : lacking;
        double? worth = told.WorthPerKwh ?? (plug.IsStorage ? frame.CheapPrice / plug.ChargeEfficiency : null);
        Vehicle vehicle = Relaxed.Storage(plug) with
        {
            Arrival = frame.Start,
            Departure = departure > frame.End && trips.Length == 0 ? frame.End : departure,
            MaxChargeKw = plug.IsFull && !plug.IsStorage && trips.Length == 0 && plug.DischargeKw == 0 ? 0 : plug.ChargeKw,
            Taper = told.Taper ?? frame.Site.Station.Taper,
            DepartureKwh = Math.Min(held + lacking, told.MaxKwh ?? told.CapacityKwh),
            WorthPerKwh = worth,
            ReadyKwh = told.ReadyKwh,
            ReadyBy = told.ReadyBy,
            Trips = [.. trips.Select(trip => trip.Departure <= frame.Now ? trip with { Departure = frame.Start, Kwh = 0 } : trip)],
            Carried = new CarriedOver
            {
                Since = frame.Start,
                OpenTurnsKwh = [.. tracked.TurnsKwh[..^1].Select(kwh => kwh - tracked.TurnsKwh[^1])],
                DegradationPpm = Math.Max(0, tracked.DegradationPpm),
            },
        };
        double neededKwh = Math.Max(0, lacking) / plug.ChargeEfficiency;
        bool canWait = neededKwh == 0 || (departure - frame.Now).TotalHours - (neededKwh / plug.ChargeKw) > 2 * frame.PeriodHours;
        return new Demand(vehicle, neededKwh, [], canWait);
    }
}
