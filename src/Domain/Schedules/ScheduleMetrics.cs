namespace V2GService.Domain;

/// <summary>Computes a schedule's figures from its powers alone.</summary>
public static class ScheduleMetrics
{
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
        double delivered = 0, discharged = 0, risingEdge = 0, rainflow = 0, charge = 0, bill = 0, emissions = 0, wearCost = 0;
        foreach ((Vehicle vehicle, PowerProfile profile) in instance.Vehicles.Zip(schedule.Vehicles))
        {
            Battery battery = new(instance, vehicle, profile);
            double byWindows = battery.DegradationPpm(DegradationModel.RisingEdge);
            double byCycles = battery.DegradationPpm(DegradationModel.Rainflow);
            delivered += battery.GainKwh;
            discharged += battery.DischargedKwh;
            risingEdge += byWindows;
            rainflow += byCycles;
            charge += battery.ChargePpm;
            bill += battery.EnergyCost ?? 0;
            emissions += battery.EmissionsKg ?? 0;
            wearCost += battery.CostOf(model == DegradationModel.Rainflow ? byCycles : byWindows) ?? 0;
        }

        double degradation = model == DegradationModel.Rainflow ? rainflow : risingEdge;
        return new Metrics
        {
            Ramp = Ramp(load),
            RampDownReduction = Reduction(lot, load, Morning),
            RampUpReduction = Reduction(lot, load, Evening),
            PeakKw = load.Max(),
            DeliveredKwh = delivered,
            DischargedKwh = discharged,
            DegradationPpm = degradation,
            RisingEdgePpm = risingEdge,
            RainflowPpm = rainflow,
            ChargeDegradationPpm = charge,

            // A net gain that is only rounding would make the ratio meaningless.
            RelativeDegradation = charge > 1e-9 ? degradation / charge : null,
            EnergyCost = instance.PricePerKwh is null ? null : bill,
            EmissionsKg = instance.Co2GramsPerKwh is null ? null : emissions,
            DegradationCost = instance.BatteryCostPerKwh is null ? null : wearCost,
        };
    }

    /// <summary>Base load less solar plus all vehicles, in kW, by period.</summary>
    /// <param name="lot">The instance.</param>
    /// <param name="schedule">One profile for each of its vehicles.</param>
    public static double[] NetLoadKw(Lot lot, Schedule schedule) =>
        [.. schedule.TotalKw(lot.Horizon.Periods).Select((kw, t) => kw + lot.LoadKw[t])];

    /// <summary>The figures of the load curve alone.</summary>
    internal static Metrics WithoutVehicles(Lot lot) => Of(lot, new Schedule([]), DegradationModel.Rainflow);

    private static double Ramp(double[] load) => load.Skip(1).Zip(load, (now, before) => (now - before) * (now - before)).Sum();

    private static double? Reduction(Lot lot, double[] load, (TimeSpan From, TimeSpan To) window)
    {
        int[][] days = [.. Enumerable.Range(0, load.Length)
            .Select(t => (Period: t, Clock: lot.Horizon.StartOf(t).DateTime))
            .Where(at => at.Clock.TimeOfDay >= window.From && at.Clock.TimeOfDay <= window.To)
            .GroupBy(at => at.Clock.Date, at => at.Period)
            .Select(day => day.ToArray())];
        double without = days.Sum(day => Slope(lot.LoadKw, day));
        return without > 1e-12 ? 1 - (days.Sum(day => Slope(load, day)) / without) : null;
    }

    /// <summary>In kW a period; the unit cancels in the ratio, and so does the number of days.</summary>
    private static double Slope(IReadOnlyList<double> load, int[] periods)
    {
        int high = periods.MaxBy(t => load[t]);
        int low = periods.MinBy(t => load[t]);
        return high == low ? 0 : (load[high] - load[low]) / Math.Abs(high - low);
    }
}
