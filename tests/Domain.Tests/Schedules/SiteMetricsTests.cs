using static V2GService.Domain.Tests.Sites;
using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

public class SiteMetricsTests
{
    /// <summary>With the car, the net load is 14, −4, 20 and 10 kW.</summary>
    private static readonly Instance Loaded = Of([10, 0, 20, 10], Car());
    private static readonly Schedule Moved = Plan([4, -4]);
    private static readonly Tariff Prices = new() { ImportPricePerKwh = [1, 2, -0.5, 3], ExportPricePerKwh = [0, 0.25, -1, 0] };

    [Fact]
    public void Energy_is_billed_on_the_net_load_at_the_price_of_its_direction()
    {
        Assert.Equal(14 - 1 - 10 + 30, Figures(Loaded with { Tariff = Prices, PricePerKwh = [9, 9, 9, 9] }, Moved).Bill);
        Assert.Equal(14 - 8 - 10 + 30, Figures(Loaded with { PricePerKwh = Prices.ImportPricePerKwh }, Moved).Bill);
        Assert.Null(Figures(Loaded, Moved).Bill);
    }

    [Theory]
    [InlineData(null, 0, 4, 0, null, 2 * 20)]
    [InlineData(120, 0, 4, 0, null, 2 * 15)]
    [InlineData(180, 3, 4, 0, null, 2 * 10)]
    [InlineData(null, 0, 2, 0, null, 2 * 14)]
    [InlineData(120, 0, 1, 0, null, 2 * 5)]
    [InlineData(null, 2.5, 4, 0, null, 2 * 10)]
    [InlineData(null, 1, 2, 0, null, 0)]
    [InlineData(null, 0, 4, 17, null, 2 * 3)]
    [InlineData(null, 0, 4, 25, null, 0)]
    [InlineData(null, 0, 4, 0, 30.0, 2 * 20 / 6.0 / 30)]
    public void Demand_is_the_highest_window_above_what_was_reached(
        int? minutes, double from, double until, double reachedKw, double? days, double expected)
    {
        DemandCharge charge = new() { PricePerKw = 2, WindowMinutes = minutes, During = [Hours(from, until)], ReachedKw = reachedKw };

        Metrics metrics = Figures(Loaded with { Tariff = Prices with { DemandCharges = [charge], BillingDays = days } }, Moved);

        Assert.Equal(expected, metrics.BillDemand!.Value, 1e-12);
        Assert.Equal((33, 33 + metrics.BillDemand), (metrics.BillEnergy, metrics.Bill));
    }

    [Fact]
    public void The_tracking_error_is_the_sum_of_squares() =>
        Assert.Equal(16 + 16 + 0 + 1, Figures(Loaded with { TargetKw = [10, 0, 20, 11] }, Moved).TrackingError);

    [Fact]
    public void Habits_are_the_worst_vehicles_and_a_trickle_is_no_turn()
    {
        Instance instance = Of(new double[6], Car(until: 6), Car("b", until: 6));

        Metrics metrics = Figures(instance, Plan([3, -0.05, 2, -4, 1, 1], [-1, 0, -5, 0, 0, 2]));

        Assert.Equal((2, 3, 1 + 2), (metrics.Reversals, metrics.Starts, metrics.CarToCarKwh));
    }

    [Fact]
    public void Calendar_ageing_counts_the_time_plugged_in_at_its_mean_charge()
    {
        // 20 to 28 kWh in the first hour, 28 for half of the second, away in the third, 10 in the fourth.
        Metrics metrics = Figures(Of(Idle, Bus(Away(1.5, 3, 18))), Plan([8]));

        double hours = Math.Exp(1.04 * 0.1) + (0.5 * Math.Exp(1.04 * 0.2)) + Math.Exp(1.04 * -0.25);
        Assert.Equal(4.14e-4 * 3600 * hours, metrics.CalendarPpm!.Value, 1e-12);
        Assert.Equal((8, 0), (metrics.DeliveredKwh, metrics.RainflowPpm));
    }

    private static Metrics Figures(Instance instance, Schedule schedule) =>
        ScheduleMetrics.Of(Lot.From(instance), schedule, DegradationModel.Rainflow);
}
