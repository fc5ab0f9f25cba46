using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

public class ValidationTests
{
    private static readonly Instance Valid = Of([1, 2, 3, 4], Car());

    private static readonly Dictionary<string, Func<double, Instance>> Setters = new()
    {
        ["periodMinutes"] = x => Valid with { PeriodMinutes = (int)x },
        ["baseLoadKw[1]"] = x => Valid with { BaseLoadKw = [0, x] },
        ["co2GramsPerKwh[0]"] = x => Valid with { Co2GramsPerKwh = [x, 0, 0, 0] },
        ["station.maxChargeKw"] = x => Valid with { Station = Valid.Station with { MaxChargeKw = x } },
        ["station.chargeEfficiency"] = x => Valid with { Station = Valid.Station with { ChargeEfficiency = x } },
        ["station.dischargeEfficiency"] = x => Valid with { Station = Valid.Station with { DischargeEfficiency = x } },
        ["station.importLimitKw"] = x => Valid with { Station = Valid.Station with { ImportLimitKw = x } },
        ["station.exportLimitKw"] = x => Valid with { Station = Valid.Station with { ExportLimitKw = x } },
        ["policy.minDeliveredFraction"] = x => Valid with { Policy = new Policy { MinDeliveredFraction = x } },
        ["policy.maxDeliveredFraction"] = x => Valid with { Policy = new Policy { MaxDeliveredFraction = x } },
        ["policy.minDischargeWindowKwh"] = x => Valid with { Policy = new Policy { MinDischargeWindowKwh = x } },
        ["policy.minResumeKw"] = x => Valid with { Policy = new Policy { MinResumeKw = x } },
        ["stress.exponent"] = x => Valid with { Stress = new StressCurve { Exponent = x } },
        ["vehicles[0].stress.coefficient"] = x => With(Car() with { Stress = new StressCurve { Coefficient = x } }),
        ["vehicles[0].arrivalKwh"] = x => With(Car(held: x)),
        ["vehicles[0].requestedKwh"] = x => With(Car(requested: x)),
        ["vehicles[0].minKwh"] = x => With(Car() with { MinKwh = x }),
        ["vehicles[0].maxKwh"] = x => With(Car() with { MinKwh = 5, MaxKwh = x }),
        ["vehicles[0].maxDegradationPpm"] = x => With(Car() with { MaxDegradationPpm = x }),
        ["vehicles[0].departure"] = x => With(Car(until: x)),
    };

    [Theory]
    [InlineData("periodMinutes", 0, 1, 2)]
    [InlineData("periodMinutes", 1441, 1440, 1439)]
    [InlineData("baseLoadKw[1]", 1e308, 1e10, 0)]
    [InlineData("baseLoadKw[1]", double.NaN, -1e10, 0)]
    [InlineData("co2GramsPerKwh[0]", -1, 0, 1)]
    [InlineData("station.maxChargeKw", -1, 0, 0.001)]
    [InlineData("station.maxChargeKw", 0.0009, 0.001, 1)]
    [InlineData("station.chargeEfficiency", 1.001, 1, 0.9)]
    [InlineData("station.dischargeEfficiency", 0, 0.01, 0.9)]
    [InlineData("station.importLimitKw", -0.1, 0, 0.1)]
    [InlineData("station.exportLimitKw", -0.1, 0, 0.1)]
    [InlineData("policy.minDeliveredFraction", 1.01, 1, 0)]
    [InlineData("policy.maxDeliveredFraction", 0.89, 0.9, 1.2)]
    [InlineData("policy.minDischargeWindowKwh", -0.1, 0, 0.1)]
    [InlineData("policy.minResumeKw", 0.0009, 0.001, 0.002)]
    [InlineData("stress.exponent", 0.99, 1, 1.01)]
    [InlineData("vehicles[0].stress.coefficient", 0, 1e-12, 1)]
    [InlineData("vehicles[0].arrivalKwh", 40.01, 40, 39.99)]
    [InlineData("vehicles[0].arrivalKwh", -0.01, 0, 0.01)]
    [InlineData("vehicles[0].requestedKwh", -0.01, 0, 500)]
    [InlineData("vehicles[0].minKwh", 40.01, 40, 0)]
    [InlineData("vehicles[0].maxKwh", 4.99, 5, 40)]
    [InlineData("vehicles[0].maxDegradationPpm", -1, 0, 1)]
    [InlineData("vehicles[0].departure", 0, 0.001, 100)]
    public void Each_range_is_refused_beyond_its_limit_and_accepted_at_and_within_it(string path, double beyond, double at, double within)
    {
        Assert.Equal([path], Paths(Setters[path](beyond)));
        Assert.Empty(Paths(Setters[path](at)));
        Assert.Empty(Paths(Setters[path](within)));
    }

    [Fact]
    public void Every_fault_is_listed_with_the_value_seen()
    {
        Instance fleet = Of([1, 2], Car(held: 50), Car(from: 3, until: 1), Car("x\0"));
        Instance instance = fleet with { SolarKw = [0], TimeZone = "Mars/Olympus", Start = DateTimeOffset.MaxValue };

        InvalidInputException error = Assert.Throws<InvalidInputException>(() => Lot.From(instance));

        Assert.Equal(
            ["start", "timeZone", "solarKw", "vehicles[0].arrivalKwh", "vehicles[1].departure", "vehicles[1].id", "vehicles[2].id"],
            error.Faults.Select(fault => fault.Path));
        Assert.StartsWith("50 is not allowed: it must be from 0 to 40", error.Faults[3].Message);
    }

    [Theory]
    [InlineData(0, 4, 20, null)]
    [InlineData(-1, 4, 20, "arrivedBeforeStart")]
    [InlineData(0, 4.01, 20, "leavesAfterEnd")]
    [InlineData(4, 5, 20, "outsideHorizon")]
    [InlineData(-2, 0, 20, "outsideHorizon")]
    [InlineData(0, 4, 4.9, "arrivalOutsideBand")]
    [InlineData(0, 4, 30.1, "arrivalOutsideBand")]
    public void Surprises_are_warnings(double from, double until, double held, string? code) => Assert.Equal(
        code, Lot.From(With(Car("a", from, until, held) with { MinKwh = 5, MaxKwh = 30 })).Warnings.SingleOrDefault()?.Code);

    [Fact]
    public void Options_are_checked_together()
    {
        Faults faults = new();

        OptionRules.Check(
            new SolveOptions { Steps = 0, BudgetsPpm = [2, 1, -1], TimeLimitSeconds = 0, Foresight = Foresight.OnArrival }, faults);

        Assert.Equal(
            ["steps", "timeLimitSeconds", "foresight", "budgetsPpm[1]", "budgetsPpm[2]"],
            Assert.Throws<InvalidInputException>(faults.ThrowIfAny).Faults.Select(fault => fault.Path));
    }

    [Fact]
    public void A_timed_limit_or_a_forecast_that_misses_the_horizon_is_a_warning()
    {
        TimedLimit late = new() { Start = Start.AddHours(4), End = Start.AddHours(5), ImportLimitKw = 1 };
        Instance instance = Valid with { Station = Valid.Station with { TimedLimits = [late] }, ExpectedVehicles = [Car("b", 5, 9)] };

        Assert.Equal(
            [("outsideHorizon", "station.timedLimits[0]"), ("outsideHorizon", "expectedVehicles")],
            Lot.From(instance).Warnings.Select(warning => (warning.Code, warning.Path!)));
    }

    private static Instance With(Vehicle vehicle) => Valid with { Vehicles = [vehicle] };

    private static IEnumerable<string> Paths(Instance instance) =>
        (Record.Exception(() => Lot.From(instance)) is { } error ? Assert.IsType<InvalidInputException>(error).Faults : [])
            .Select(fault => fault.Path);
}
