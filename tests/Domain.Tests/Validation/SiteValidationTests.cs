using static V2GService.Domain.Tests.Sites;
using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

public class SiteValidationTests
{
    private static readonly Instance Valid = Of(Idle, Car());
    private static readonly Tariff Flat = new() { ImportPricePerKwh = [1, 1, 1, 1] };
    private static readonly DemandCharge Charge = new() { PricePerKw = 1 };

    private static readonly Dictionary<string, Func<double, Instance>> Setters = new()
    {
        ["station.minChargeKw"] = x => Valid with { Station = Valid.Station with { MinChargeKw = x } },
        ["station.minDischargeKw"] = x => Valid with { Station = Valid.Station with { MinDischargeKw = x } },
        ["station.taper.fullKw"] = x => Valid with { Station = Valid.Station with { MinChargeKw = 2, Taper = Falling(0.8, x) } },
        ["vehicles[0].minChargeKw"] = x => Of(Idle, Car() with { MinChargeKw = x }),
        ["vehicles[0].maxDischargeKw"] = x => Of(Idle, Car() with { MinDischargeKw = 3, MaxDischargeKw = x }),
        ["vehicles[0].chargeEfficiency"] = x => Of(Idle, Car() with { ChargeEfficiency = x }),
        ["vehicles[0].dischargeEfficiency"] = x => Of(Idle, Car() with { DischargeEfficiency = x }),
        ["vehicles[0].taper.fromShare"] = x => Of(Idle, Car() with { Taper = Falling(x, 1) }),
        ["vehicles[0].taper.fullKw"] = x => Of(Idle, Car() with { MinChargeKw = 2, Taper = Falling(0.8, x) }),
        ["vehicles[0].trips[0].kwh"] = x => Of(Idle, Bus(Away(1, 2, x))),
        ["vehicles[0].trips[0].departure"] = x => Of(Idle, Bus(Away(x, 2))),
        ["vehicles[0].trips[0].arrival"] = x => Of(Idle, Bus(Away(1, x))),
        ["vehicles[0].trips[1].departure"] = x => Of(Idle, Bus(Away(1, 2), Away(x, 3))),
        ["site.importLimitKw"] = x => Valid with { Site = new() { ImportLimitKw = x } },
        ["circuits[0].exportLimitKw"] = x => Valid.Wired(Cable("c") with { ExportLimitKw = x }),
        ["circuits[0].otherLoadKw"] = x => Valid.Wired(Cable("c") with { OtherLoadKw = [.. new double[(int)x]] }),
        ["circuits[8].parentId"] = x => Valid.Wired([.. Enumerable.Range(0, (int)x).Select(i => Cable($"{i}", i > 0 ? $"{i - 1}" : null))]),
        ["circuits"] = x => Valid.Wired([.. Enumerable.Range(0, (int)x).Select(i => Cable($"{i}"))]),
        ["targetKw"] = x => Valid with { TargetKw = [.. new double[(int)x]] },
        ["tariff.importPricePerKwh[0]"] = x => Valid with { Tariff = Flat with { ImportPricePerKwh = [x, 0, 0, 0] } },
        ["tariff.exportPricePerKwh"] = x => Valid with { Tariff = Flat with { ExportPricePerKwh = [.. new double[(int)x]] } },
        ["tariff.billingDays"] = x => Valid with { Tariff = Flat with { BillingDays = x } },
        ["tariff.demandCharges[0].pricePerKw"] = x => Charged(Charge with { PricePerKw = x }),
        ["tariff.demandCharges[0].reachedKw"] = x => Charged(Charge with { ReachedKw = x }),
        ["tariff.demandCharges[0].windowMinutes"] = x => Charged(Charge with { WindowMinutes = (int)x }),
        ["tariff.demandCharges[0].during[0].end"] = x => Charged(Charge with { During = [Hours(1, x)] }),
    };

    [Theory]
    [InlineData("station.minChargeKw", 10.01, 10)]
    [InlineData("vehicles[0].maxDischargeKw", 1, 0)]
    [InlineData("station.minDischargeKw", -1, 0)]
    [InlineData("station.taper.fullKw", 1.99, 2)]
    [InlineData("vehicles[0].minChargeKw", 10.01, 10)]
    [InlineData("vehicles[0].maxDischargeKw", 2.99, 3)]
    [InlineData("vehicles[0].chargeEfficiency", 1.01, 1)]
    [InlineData("vehicles[0].dischargeEfficiency", 0, 0.01)]
    [InlineData("vehicles[0].taper.fromShare", 1, 0.999)]
    [InlineData("vehicles[0].taper.fullKw", 1.99, 2)]
    [InlineData("vehicles[0].trips[0].kwh", -0.01, 0)]
    [InlineData("vehicles[0].trips[0].departure", -0.01, 0)]
    [InlineData("vehicles[0].trips[0].arrival", 4.01, 4)]
    [InlineData("vehicles[0].trips[0].arrival", 1, 1.01)]
    [InlineData("vehicles[0].trips[1].departure", 1.99, 2)]
    [InlineData("site.importLimitKw", -0.01, 0)]
    [InlineData("circuits[0].exportLimitKw", -0.01, 0)]
    [InlineData("circuits[0].otherLoadKw", 3, 4)]
    [InlineData("circuits[8].parentId", 9, 8)]
    [InlineData("circuits", 2001, 2000)]
    [InlineData("targetKw", 5, 4)]
    [InlineData("tariff.importPricePerKwh[0]", double.NaN, -5)]
    [InlineData("tariff.exportPricePerKwh", 3, 4)]
    [InlineData("tariff.billingDays", 0.99, 1)]
    [InlineData("tariff.demandCharges[0].pricePerKw", -0.01, 0)]
    [InlineData("tariff.demandCharges[0].reachedKw", -0.01, 0)]
    [InlineData("tariff.demandCharges[0].windowMinutes", 90, 120)]
    [InlineData("tariff.demandCharges[0].during[0].end", 1, 1.01)]
    public void Each_rule_is_refused_at_its_path_and_accepted_at_its_limit(string path, double refused, double accepted)
    {
        Assert.Equal([path], Paths(faults => InstanceRules.Check(Setters[path](refused), faults)));
        Assert.Empty(Paths(faults => InstanceRules.Check(Setters[path](accepted), faults)));
    }

    [Fact]
    public void Trips_must_be_in_order() =>
        Assert.Equal(
            ["vehicles[0].trips[1].departure"], Paths(faults => InstanceRules.Check(Of(Idle, Bus(Away(2, 3), Away(0, 1))), faults)));

    [Fact]
    public void Circuits_must_be_a_forest_with_known_and_distinct_ids()
    {
        Instance instance = Of(Idle, Car() with { CircuitId = "lost" })
            .Wired(Cable("a", "b"), Cable("b", "a"), Cable("below", "a"), Cable("c", "none"), Cable("c"), Cable("site"), Cable("d", "d"));

        Assert.Equal(
            [
                "circuits[4].id", "circuits[5].id", "circuits[0].parentId", "circuits[1].parentId", "circuits[3].parentId",
                "circuits[6].parentId", "vehicles[0].circuitId",
            ],
            Paths(faults => InstanceRules.Check(instance, faults)));
    }

    [Theory]
    [InlineData(Objective.Cost, "tariff")]
    [InlineData(Objective.Emissions, "co2GramsPerKwh")]
    [InlineData(Objective.Tracking, "targetKw")]
    [InlineData(Objective.Peak, null)]
    public void An_objective_needs_its_data(Objective objective, string? path)
    {
        Instance rich = Valid with { PricePerKwh = [-1, 1, 1, 1], Co2GramsPerKwh = [.. Idle], TargetKw = [.. Idle] };

        Assert.Equal(path, Paths(faults => OptionRules.CheckDataFor(objective, Valid, faults)).SingleOrDefault());
        Assert.Empty(Paths(faults => OptionRules.CheckDataFor(objective, rich, faults)));
    }

    [Fact]
    public void The_discharge_price_is_not_negative() =>
        Assert.Equal(["dischargePrice"], Paths(faults => OptionRules.Check(new SolveOptions { DischargePrice = -0.01 }, faults)));

    [Fact]
    public void A_limit_that_other_load_passes_is_a_warning()
    {
        Instance instance = Of([5, -3, 0, 0], Car()).Wired(Cable("c", importKw: 2), Cable("d", "c") with { OtherLoadKw = [2.1, 0, 0, 0] });

        Assert.Equal(
            ["limitPassedWithoutVehicles site.exportLimitKw", "limitPassedWithoutVehicles circuits[0].importLimitKw"],
            Warnings(instance with { Site = new() { ImportLimitKw = 5, ExportLimitKw = 2 } }));
    }

    [Fact]
    public void What_misses_the_horizon_is_a_warning()
    {
        TimedLimit late = new() { Start = Start.AddHours(4), End = Start.AddHours(5), ImportLimitKw = 1 };
        Vehicle bus = Car(from: -2, until: 6) with { Trips = [Away(-1, 1), Away(4, 5)] };
        Instance instance = Charged(Charge with { During = [Hours(1.1, 2)] }).Wired(Cable("c") with { TimedLimits = [late] });

        Assert.Equal(
            ["vehicles[0].trips[0]", "vehicles[0].trips[1]", "circuits[0].timedLimits[0]", "tariff.demandCharges[0].during"],
            Lot.From(instance with { Vehicles = [bus] }).Warnings.Where(each => each.Code == "outsideHorizon").Select(each => each.Path));
    }

    private static Instance Charged(DemandCharge charge) => Valid with { Tariff = Flat with { DemandCharges = [charge] } };

    private static IEnumerable<string> Warnings(Instance instance) =>
        Lot.From(instance).Warnings.Select(each => $"{each.Code} {each.Path}");

    private static IEnumerable<string> Paths(Action<Faults> check)
    {
        Faults faults = new();
        check(faults);
        return (Record.Exception(faults.ThrowIfAny) as InvalidInputException)?.Faults.Select(fault => fault.Path) ?? [];
    }
}
