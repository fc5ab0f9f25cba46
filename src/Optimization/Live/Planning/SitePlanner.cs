using System.Collections.Immutable;
using V2GService.Optimization.Model;

namespace V2GService.Optimization.Live.Planning;

/// <summary>Makes one plan of a live site, from its state and the day's outlook.</summary>
internal sealed class SitePlanner(SiteCalendar calendar, SiteState state, SiteOutlook outlook, CancellationToken token)
{
    /// <summary>A month's target starts at this share of the peak that hindsight had, since it can rise but never fall.</summary>
    private const double FirstTargetShare = 0.9;

    /// <summary>
    /// The share of the busy days left on which a peak that is raised today is of use again. More serves drivers better, and less saves
    /// money. From a half to all, the bill plus the unserved price hardly moves, over months of day and night sites.
    /// </summary>
    private const double DaysServedShare = 2.0 / 3;

    /// <summary>A period with less than this share of full power is idle: what an interior solution leaves.</summary>
    private const double IdleShare = 0.02;

    /// <summary>Figures are given to the watt.</summary>
    private const int Digits = 3;

    private readonly PlanFrame _frame = new(calendar, state);

    public SitePlan Plan()
    {
        double[] otherKw = outlook.Load.Forecast(state, _frame.Start, _frame.Periods);
        Demand?[] demands =
            [.. state.Vehicles.Select(each => Demand.Of(new Plug(each, calendar.Site, _frame.Now), outlook.Drivers, _frame))];
        Demand[] here = [.. demands.OfType<Demand>()];
        Vehicle[] expected = here.Length > 0 ? [.. Expected(here.Max(demand => demand.Vehicle.Departure))] : [];
        var lot = Lot.From(Relaxed.Of(calendar.Site, _frame.Start, otherKw, state.TimedLimits) with
        {
            Tariff = Tariff(),
            Vehicles = [.. here.Select(demand => demand.Vehicle).Concat(expected).Select((each, i) => each with { Id = $"{i}" })],
        });
        double[][] staying = [.. here.Select(demand => demand.Staying), .. expected.Select(_ => Array.Empty<double>())];
        PlanProgram program = new(_frame, lot, staying, token);
        Schedule schedule = program.Schedule;
        double[] netKw = ScheduleMetrics.NetLoadKw(lot, schedule);
        int next = 0;
        return new SitePlan
        {
            MadeAt = _frame.Now,
            Start = _frame.Start,
            PeriodMinutes = calendar.Site.PeriodMinutes,
            OtherLoadKw = Rounded(otherKw),
            NetLoadKw = Rounded(netKw),
            TargetsKw = Rounded(lot.Meters.Select(meter => meter.PeakKw(netKw))),
            ForecastErrorKw = Math.Round(outlook.Load.ErrorKw, Digits),
            MostOtherLoadKw = Math.Round(Math.Max(outlook.Load.HighestKw, otherKw.Max() + outlook.Load.ErrorKw), Digits),
            MostCostAboveBest = program.MostCostAboveBest,
            Vehicles = [.. state.Vehicles.Zip(demands, (vehicle, demand) => demand is null
                ? new PlannedVehicle(vehicle.Id, [], 0, 0, IsShort: false, calendar.Site.UnservedPricePerKwh)
                : Planned(vehicle, demand, program.Problem.All[next], schedule.Vehicles[next++], program))],
            Knows = state.News,
        };
    }

    private static ImmutableArray<double> Rounded(IEnumerable<double> figures) =>
        [.. figures.Select(figure => Math.Round(figure, Digits) + 0.0)];

    /// <summary>Those that come before the last vehicle that is here has left. Later ones change nothing now.</summary>
    private IEnumerable<Vehicle> Expected(DateTimeOffset until)
    {
        until = until < _frame.End ? until : _frame.End;
        IEnumerable<Vehicle> coming = state.ExpectedVehicles.IsEmpty
            ? outlook.Arrivals.Between(_frame.Now, until)
            : state.ExpectedVehicles.Where(vehicle => vehicle.Arrival < until && !state.Vehicles.Any(here => here.Id == vehicle.Id));
        return coming.Select(vehicle => vehicle with
        {
            RequestedKwh = Math.Max(vehicle.RequestedKwh, vehicle.DepartureKwh - vehicle.ArrivalKwh ?? 0) * ShareInside(vehicle),
            DepartureKwh = null,
            MinChargeKw = null,
            MinDischargeKw = null,
            Priority = null,
            WorthPerKwh = _frame.UnservedPrice,
        });
    }

    private double ShareInside(Vehicle vehicle) => Math.Min(1, (_frame.End - vehicle.Arrival) / (vehicle.Departure - vehicle.Arrival));

    /// <summary>
    /// A higher peak is paid for once and serves every busy day that is left, so one day bears its share of the price. Up to the target
    /// it is free. The first hours of the next month count as this one's, since that month's target is not known yet.
    /// </summary>
    private Tariff Tariff()
    {
        int daysLeft = DateTime.DaysInMonth(outlook.Day.Year, outlook.Day.Month) - outlook.Day.Day;
        double busyDays = 1 + (DaysServedShare * outlook.Arrivals.BusyShare * daysLeft);
        return new Tariff
        {
            ImportPricePerKwh = [.. _frame.Prices.Select(price => price.Import)],
            ExportPricePerKwh = [.. _frame.Prices.Select(price => price.Export)],
            DemandCharges = [.. calendar.Charges.Select((charge, c) => charge with
            {
                PricePerKw = charge.PricePerKw / busyDays,
                ReachedKw = Math.Max(state.PeaksKw[c], FirstTargetShare * outlook.LikelyPeaksKw[c]),
                ReachedAt = null,
                Monthly = null,
                OnTheClock = true,
            })],
        };
    }

    private PlannedVehicle Planned(TrackedVehicle vehicle, Demand demand, Visit visit, PowerProfile profile, PlanProgram program)
    {
        double idleKw = IdleShare * visit.StepKwh * visit.ChargeKwPerKwh;
        double WhilePlugged(int t) => Math.Abs(profile[t]) < idleKw * visit.Initial.Stay.Presence(t) || profile[t] == 0
            ? 0
            : profile[t] / visit.Initial.Stay.Presence(t);

        double[] kw = [.. Enumerable.Range(0, profile.End).Select(WhilePlugged)];
        double missing = program.Problem.Shortfalls.Where(each => each.VehicleId == visit.Initial.Stay.Vehicle.Id)
            .Sum(each => each.MissingKwh);
        double plannedKwh = demand.Staying.Length == 0
            ? Math.Max(0, demand.NeededKwh - missing)
            : _frame.PeriodHours * demand.Staying.Select((chance, t) => chance * profile[t]).Sum();
        double leastKwh = calendar.Site.Policy.MinDeliveredFraction * (Math.Max(0, vehicle.DeliveredKwh) + demand.NeededKwh);
        bool missesTrip = missing > idleKw && visit.Initial.TripKwh.Length > 0;
        return new PlannedVehicle(
            vehicle.Id,
            Rounded(kw),
            Math.Round(demand.NeededKwh, Digits),
            Math.Round(plannedKwh, Digits),
            IsShort: plannedKwh < leastKwh - Math.Max(0, vehicle.DeliveredKwh) - (_frame.PeriodHours * idleKw) || missesTrip,
            demand.CanWait ? Worth(visit, kw, program) : _frame.UnservedPrice);
    }

    /// <summary>What the dearest energy costs that it is planned to draw before it next discharges or sets out.</summary>
    private double Worth(Visit visit, double[] kw, PlanProgram program)
    {
        double[] perKw = visit.Periods > 0 && program.Problem.Visits.Length > 0 ? program.Draft.Prices.PerKw(program.Problem, visit) : [];
        double[] own = program.Terms.Own[visit.Index].PerKwh ?? [];
        return Enumerable.Range(0, Math.Min(own.Length, kw.Length))
            .TakeWhile(t => kw[t] >= 0 && visit.MostGain[t] > 0)
            .Where(t => kw[t] > 0)
            .Select(t => (perKw[t] / _frame.PeriodHours) + own[t] - own[0])
            .DefaultIfEmpty(-_frame.UnservedPrice)
            .Max();
    }
}
