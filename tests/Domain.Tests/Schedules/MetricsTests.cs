using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

public class MetricsTests
{
    [Theory]
    [InlineData(new double[] { -2, 1, -3, 5, -1, 3, -4, 4, -2 }, new double[] { 4, 4, 6, 9 })]
    [InlineData(new double[] { 0, 1, 1, 5 }, new double[0])]
    [InlineData(new double[] { 5, 3, 3, 1 }, new double[] { 4 })]
    [InlineData(new double[] { 20, 16, 17, 13, 20 }, new double[] { 1, 7 })]
    public void Rainflow_counts_full_cycles_and_falling_half_cycles(double[] series, double[] depths) =>
        Assert.Equal(depths, Degradation.RainflowDepths(series).Order());

    [Fact]
    public void A_brief_charge_fools_rising_edge_but_not_rainflow()
    {
        static double Ppm(double depth) => 524 * Math.Pow(depth / 40, 2.03);

        Metrics metrics = Measure(Of([24, 19, 24, 13], Car()), Plan([-4, 1, -4, 9]));

        Assert.Equal((4, 22, 2, 8), (metrics.Ramp, metrics.PeakKw, metrics.DeliveredKwh, metrics.DischargedKwh));
        Assert.Equal(2 * Ppm(4), metrics.RisingEdgePpm, 1e-9);
        Assert.Equal(Ppm(7) + Ppm(1), metrics.RainflowPpm, 1e-9);
        Assert.Equal(2 * Ppm(4) / Ppm(2), metrics.RelativeDegradation!.Value, 1e-9);
    }

    [Fact]
    public void Rainflow_is_never_below_rising_edge_and_both_are_zero_without_discharge()
    {
        Random random = new(1);
        for (int i = 0; i < 300; i++)
        {
            double[] power = [.. Enumerable.Range(0, 12).Select(_ => (double)random.Next(-3, 4))];
            Instance instance = Of(new double[12], Car(until: 12));
            Metrics mixed = Measure(instance, Plan(power)), charging = Measure(instance, Plan([.. power.Select(Math.Abs)]));
            Assert.True(mixed.RainflowPpm >= mixed.RisingEdgePpm - 1e-9);
            Assert.Equal((0, 0), (charging.RainflowPpm, charging.RisingEdgePpm));
        }
    }

    [Fact]
    public void The_ramp_down_cut_is_read_on_the_instances_clock()
    {
        Instance instance = Of([90, 40, 30, 20, 10, 0], Car(until: 6, held: 0));
        Schedule schedule = Plan([0, 0, 5, 10, 15, 0]);

        // In UTC the window has 08:00 to 11:00, periods 0 to 3; at the Azores, in June, the same; in Cape Verde, periods 1 to 4.
        Assert.Equal(1 - (60.0 / 70), Measure(instance, schedule).RampDownReduction!.Value, 1e-9);
        Assert.Equal(1 - (60.0 / 70), Measure(instance with { TimeZone = "Atlantic/Azores" }, schedule).RampDownReduction!.Value, 1e-9);
        Assert.Equal(0.5, Measure(instance with { TimeZone = "Atlantic/Cape_Verde" }, schedule).RampDownReduction!.Value, 1e-9);
        Assert.Null(Measure(instance, schedule).RampUpReduction);
    }

    [Fact]
    public void Over_several_days_the_slopes_are_averaged()
    {
        double[] load = new double[28];
        (load[0], load[24]) = (10, 30);

        Assert.Equal(1 - (36.0 / 40), Measure(Of(load, Car()), Plan([-4])).RampDownReduction!.Value, 1e-9);
    }

    [Fact]
    public void Money_and_emissions_appear_only_with_their_series()
    {
        Instance instance = Of([0, 0], Car());
        Schedule schedule = Plan([-4, 6]);

        Metrics plain = Measure(instance, schedule);
        Metrics priced = Measure(
            instance with { PricePerKwh = [0.5, 0.1], Co2GramsPerKwh = [100, 400], BatteryCostPerKwh = 150 }, schedule);

        Assert.Equal([null, null, null], new[] { plain.EnergyCost, plain.EmissionsKg, plain.DegradationCost });
        Assert.Equal(-1.4, priced.EnergyCost!.Value, 1e-9);
        Assert.Equal(2, priced.EmissionsKg!.Value, 1e-9);
        Assert.Equal(priced.DegradationPpm / 1e6 * 40 * 150, priced.DegradationCost!.Value, 1e-9);
    }

    [Fact]
    public void Uncontrolled_is_first_come_first_served_and_may_miss_promises()
    {
        Station station = new() { MaxChargeKw = 10, ImportLimitKw = 12 };
        Instance instance = Of([0, 0, 0], Car("late", 0.5, 2, requested: 15), Car("early", 0, 3, requested: 14)) with { Station = station };

        Schedule schedule = Uncontrolled.For(Lot.From(instance));

        Assert.Equal([1, 8], schedule.Vehicles[0].Kw.ToArray());
        Assert.Equal([10, 4, 0], schedule.Vehicles[1].Kw.ToArray());
        Assert.Equal(new Shortfall("late", 6, ShortfallCause.StationLimit) { Limit = "station" }, Assert.Single(schedule.Shortfalls));
    }

    private static Metrics Measure(Instance instance, Schedule schedule) =>
        ScheduleMetrics.Of(Lot.From(instance), schedule, DegradationModel.RisingEdge);
}
