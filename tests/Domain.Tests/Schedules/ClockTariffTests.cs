using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

/// <summary>Rates, and demand charges by the clock and by the month.</summary>
public class ClockTariffTests
{
    private static readonly Rate Flat = new() { ImportPricePerKwh = 1 };

    /// <summary>From 22:00 on Friday, 31 May, in Berlin.</summary>
    private static readonly Instance MonthsEnd =
        Of([10, 2, 4, 3]) with { Start = new(2024, 5, 31, 20, 0, 0, TimeSpan.Zero), TimeZone = "Europe/Berlin" };

    [Fact]
    public void A_later_rate_wins_and_may_run_past_midnight()
    {
        Rate night = new() { From = "23:00", To = "01:00", ImportPricePerKwh = 2, ExportPricePerKwh = 0.5 };
        Rate saturday = new() { Weekdays = [6], Months = [6], From = "01:00", ImportPricePerKwh = 3 };

        Tariff filled = Lot.From(MonthsEnd with { Tariff = new Tariff { Rates = [Flat, night, saturday] } }).Instance.Tariff!;

        Assert.Equal([1, 2, 2, 3], filled.ImportPricePerKwh.ToArray());
        Assert.Equal([0, 0.5, 0.5, 0], filled.ExportPricePerKwh!.Value.ToArray());
        Assert.Empty(Lot.From(MonthsEnd with { Tariff = filled }).Warnings);
    }

    public static TheoryData<string, Tariff> Faulty => new()
    {
        { "tariff.importPricePerKwh", new Tariff() },
        { "tariff.rates", new Tariff { Rates = [Flat with { Months = [5] }] } },
        { "tariff.rates", new Tariff { Rates = [Flat], ImportPricePerKwh = [1, 1, 2, 1] } },
        { "tariff.rates[0].from", new Tariff { Rates = [Flat with { From = "4 pm" }] } },
        { "tariff.rates[0].weekdays[0]", new Tariff { Rates = [Flat with { Weekdays = [0] }] } },
        { "tariff.rates[0].months", new Tariff { Rates = [Flat with { Months = [] }] } },
    };

    [Theory]
    [MemberData(nameof(Faulty), DisableDiscoveryEnumeration = true)]
    public void A_fault_is_named(string path, Tariff tariff) => Assert.Equal(
        path, Assert.Single(Assert.Throws<InvalidInputException>(() => Lot.From(MonthsEnd with { Tariff = tariff })).Faults).Path);

    [Fact]
    public void What_was_reached_belongs_to_the_first_month()
    {
        DemandCharge charge = new() { PricePerKw = 1, ReachedKw = 7, Monthly = true };

        Assert.Equal(3 + 4, DemandOf(Charged(charge)));
        Assert.Equal(3, DemandOf(Charged(charge with { Monthly = false })));
        Assert.Equal(3, DemandOf(Charged(charge with { From = "01:00", To = "02:00" })));
    }

    [Theory]
    [InlineData(null, 6, true)]
    [InlineData(true, 10, false)]
    public void Windows_on_the_clock_are_cut_from_midnight(bool? onTheClock, double peakKw, bool warns)
    {
        Instance instance = Charged(new DemandCharge { PricePerKw = 1, WindowMinutes = 120, OnTheClock = onTheClock });
        instance = instance with { Start = instance.Start.AddHours(1) };

        Assert.Equal(peakKw, DemandOf(instance));
        Assert.Equal(warns, Lot.From(instance).Warnings.Any(warning => warning.Code == "windowsOffTheClock"));
    }

    [Theory]
    [InlineData(1, 10)]
    [InlineData(2, 0)]
    [InlineData(3, 4)]
    public void A_plan_that_rolls_on_remembers_only_this_months_peak(int hours, double reachedKw)
    {
        Instance instance = Charged(new DemandCharge { PricePerKw = 1, Monthly = true });
        Update update = new() { Now = instance.Start.AddHours(hours), DropBefore = instance.Start.AddHours(hours) };

        Assert.Equal(reachedKw, Replanned(instance, update).Tariff!.DemandCharges!.Value[0].ReachedKw);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_reached_peak_that_is_sent_replaces_the_one_inferred(bool dropsThePast)
    {
        DemandCharge charge = new() { PricePerKw = 1 };
        DateTimeOffset now = MonthsEnd.Start.AddHours(1);
        Update update = new()
        {
            Now = now,
            DropBefore = dropsThePast ? now : null,
            Tariff = new TariffChange { DemandCharges = [charge with { ReachedKw = 1 }] },
        };

        Assert.Equal(4 - 1, DemandOf(Replanned(Charged(charge), update)));
    }

    [Fact]
    public void Rates_price_a_horizon_that_grows_until_a_series_replaces_them()
    {
        Instance instance = MonthsEnd with { Tariff = new Tariff { Rates = [Flat] } };
        Update longer = new() { Now = instance.Start.AddHours(1), BaseLoadKw = [0, 0, 0, 0, 0] };

        Tariff grown = Replanned(instance, longer).Tariff!;
        Tariff replaced = Replanned(instance, longer with { Tariff = new TariffChange { ImportPricePerKwh = [9, 2, 2, 2, 2] } }).Tariff!;

        Assert.Equal([1, 1, 1, 1, 1], grown.ImportPricePerKwh.ToArray());
        Assert.NotNull(grown.Rates);
        Assert.Equal([1, 2, 2, 2, 2], replaced.ImportPricePerKwh.ToArray());
        Assert.Null(replaced.Rates);
    }

    private static Instance Charged(DemandCharge charge) =>
        MonthsEnd with { Tariff = new Tariff { Rates = [Flat], DemandCharges = [charge] } };

    private static double? DemandOf(Instance instance) => ScheduleMetrics.WithoutVehicles(Lot.From(instance)).BillDemand;

    private static Instance Replanned(Instance instance, Update update) =>
        new Replan(Lot.From(instance), Plan(), null, update, new Faults()).Lot.Instance;
}
