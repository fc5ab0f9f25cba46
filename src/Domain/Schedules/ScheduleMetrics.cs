namespace V2GService.Domain;

/// <summary>Computes a schedule's figures from its powers alone.</summary>
public static class ScheduleMetrics
{
    /// <summary>A net gain that wears less than this is only rounding, and would make a ratio to it meaningless.</summary>
    private const double RoundingPpm = 1e-9;

    /// <summary>Likewise a slope, in kW a period.</summary>
    private const double RoundingSlope = 1e-12;

    private static readonly (TimeSpan From, TimeSpan To) Morning = (new(7, 15, 0), new(11, 30, 0));
    private static readonly (TimeSpan From, TimeSpan To) Evening = (new(15, 30, 0), new(19, 45, 0));

    /// <summary>The figures of a schedule.</summary>
    /// <param name="lot">The instance.</param>
    /// <param name="schedule">One profile for each of its vehicles.</param>
    /// <param name="model">The measure that <see cref="Metrics.DegradationPpm"/> repeats.</param>
    public static Metrics Of(Lot lot, Schedule schedule, DegradationModel model)
    {
        Instance instance = lot.Instance;
        double[] load = NetLoadKw(lot, schedule);
        Battery[] batteries = Battery.AllOf(lot, schedule);
        double Total(Func<Battery, double?> figure) => batteries.Zip(lot.Stays, (battery, stay) => stay.Count * figure(battery) ?? 0).Sum();

        double byWindows = Total(battery => battery.DegradationPpm(DegradationModel.RisingEdge));
        double byCycles = Total(battery => battery.DegradationPpm(DegradationModel.Rainflow));
        double worn = model == DegradationModel.Rainflow ? byCycles : byWindows;
        double chargePpm = Total(battery => battery.ChargePpm);
        double? billEnergy = instance.TariffInForce is { } tariff ? EnergyBill(tariff, load, lot.Horizon.Hours) : null;
        double? billDemand = billEnergy is null ? null : lot.Meters.Sum(meter => meter.Charge(load));
        return new Metrics
        {
            Ramp = SquaredDistance(load.Skip(1), load),
            RampDownReduction = Reduction(lot, load, Morning),
            RampUpReduction = Reduction(lot, load, Evening),
            PeakKw = load.Max(),
            DeliveredKwh = Total(battery => battery.GainKwh),
            DischargedKwh = Total(battery => battery.DischargedKwh),
            DegradationPpm = worn,
            RisingEdgePpm = byWindows,
            RainflowPpm = byCycles,
            ChargeDegradationPpm = chargePpm,
            RelativeDegradation = chargePpm > RoundingPpm ? worn / chargePpm : null,
            EnergyCost = instance.PricePerKwh is { } price ? Total(battery => battery.Weighted(price)) : null,
            EmissionsKg = instance.Co2GramsPerKwh is { } grams ? Total(battery => battery.Weighted(grams)) / 1000 : null,
            DegradationCost = instance.BatteryCostPerKwh is { } cost ? Total(b => b.CostOf(b.DegradationPpm(model), cost)) : null,
            Bill = billEnergy + billDemand,
            BillEnergy = billEnergy,
            BillDemand = billDemand,
            TrackingError = instance.TargetKw is { } target ? SquaredDistance(load, target) : null,
            Reversals = schedule.Vehicles.Select(Habits.Reversals).DefaultIfEmpty().Max(),
            Starts = schedule.Vehicles.Select(Habits.Starts).DefaultIfEmpty().Max(),
            CarToCarKwh = Habits.CarToCarKwh(lot, schedule),
            CalendarPpm = Total(battery => battery.CalendarPpm),
            StoredWorth = instance.Vehicles.Any(vehicle => vehicle.WorthPerKwh is not null) ? Total(b => b.StoredWorth) : null,
            CurtailedKwh = lot.CurtailsSolar ? lot.Horizon.Hours * schedule.CurtailedKw.Sum() : null,
        };
    }

    /// <summary>Base load less the solar that is not curtailed, plus all vehicles, in kW, by period.</summary>
    /// <param name="lot">The instance.</param>
    /// <param name="schedule">One profile for each of its vehicles.</param>
    public static double[] NetLoadKw(Lot lot, Schedule schedule) =>
        [.. schedule.FleetKw(lot).Select((kw, t) => kw + lot.LoadKw[t] + schedule.CurtailedAt(t))];

    /// <summary>The figures of the load curve alone.</summary>
    internal static Metrics WithoutVehicles(Lot lot) =>
        Of(lot, Curtailment.WithinLimits(lot, new Schedule([])), DegradationModel.Rainflow);

    private static double SquaredDistance(IEnumerable<double> one, IEnumerable<double> other) =>
        one.Zip(other, (a, b) => (a - b) * (a - b)).Sum();

    private static double EnergyBill(Tariff tariff, double[] load, double hours) =>
        hours * load.Select((kw, t) => kw * (kw > 0 ? tariff.ImportPricePerKwh[t] : tariff.ExportPricePerKwh?[t] ?? 0)).Sum();

    private static double? Reduction(Lot lot, double[] load, (TimeSpan From, TimeSpan To) window)
    {
        int[][] days = [.. Enumerable.Range(0, load.Length)
            .Select(t => (Period: t, Clock: lot.Horizon.StartOf(t).DateTime))
            .Where(at => at.Clock.TimeOfDay >= window.From && at.Clock.TimeOfDay <= window.To)
            .GroupBy(at => at.Clock.Date, at => at.Period)
            .Select(day => day.ToArray())];
        double without = days.Sum(day => Slope(lot.LoadKw, day));
        return without > RoundingSlope ? 1 - (days.Sum(day => Slope(load, day)) / without) : null;
    }

    /// <summary>In kW a period; the unit cancels in the ratio, and so does the number of days.</summary>
    private static double Slope(IReadOnlyList<double> load, int[] periods)
    {
        int high = periods.MaxBy(t => load[t]);
        int low = periods.MinBy(t => load[t]);
        return high == low ? 0 : (load[high] - load[low]) / Math.Abs(high - low);
    }
}
