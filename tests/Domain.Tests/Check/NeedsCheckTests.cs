using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

/// <summary>The check on lines, curtailment, ready charges and charges at departure: just within each rule, and just past it.</summary>
public class NeedsCheckTests
{
    private static readonly Station Fused = new() { MaxChargeKw = 11, MaxDischargeKw = 11, MaxAmps = 16 };

    [Theory]
    [InlineData(1, 1.84, null)]
    [InlineData(1, 1.85, 1)]
    [InlineData(2, 3.68, null)]
    [InlineData(2, -3.69, 2)]
    [InlineData(null, 1.85, 1)]
    public void Each_line_holds_its_amperes(int? line, double kw, int? passed)
    {
        Vehicle other = Car("b", until: 1) with { Phases = 1, Lines = line is { } known ? [known] : null, DepartureKwh = 0 };
        Instance instance = Of([0], Car(until: 1) with { Lines = [1] }, other) with { Station = Fused };

        Assert.Equal(passed, Broken(instance, Plan([1.84], [kw])).SingleOrDefault()?.Line);
    }

    [Theory]
    [InlineData(0, 3, 4, null)]
    [InlineData(0, 3, 3.9, "site")]
    [InlineData(0.5, 3, 4, "site")]
    [InlineData(0.5, 3, 7, null)]
    [InlineData(0, 3, 10.1, "curtailment")]
    public void Solar_is_curtailed_to_the_export_limit_at_every_instant(double arrival, double kw, double curtailedKw, string? rule)
    {
        Instance instance = Of([1], Car(from: arrival, until: 1)) with
        {
            SolarKw = [10],
            Site = new GridConnection { ExportLimitKw = 2, CurtailsSolar = true },
        };

        Assert.Equal(rule, Broken(instance, Plan([kw]) with { CurtailedKw = [curtailedKw] }).SingleOrDefault()?.Rule);
        Assert.Equal(arrival == 0 ? 0 : 7, Uncontrolled.For(Lot.From(WithRequest(instance))).CurtailedKw[0]);
    }

    [Theory]
    [InlineData(null, new[] { 10, 2.0, 0 }, null)]
    [InlineData(null, new[] { 9, 3.0, 0 }, "ready")]
    [InlineData(null, new[] { 10, 5, -3.1 }, "ready")]
    [InlineData(2.0, new[] { 2, 10.0, 0 }, null)]
    [InlineData(2.0, new[] { 2, 9.0, 1 }, "ready")]
    public void A_ready_charge_is_held_once_it_is_due(double? byHour, double[] kw, string? rule)
    {
        Vehicle car = Car(until: 3) with { ReadyKwh = 32, ReadyBy = byHour is { } hour ? Start.AddHours(hour) : null };

        Assert.Equal(rule, Broken(Of([0, 0, 0], car), Plan(kw)).SingleOrDefault()?.Rule);
    }

    [Theory]
    [InlineData(-8, null)]
    [InlineData(-8.1, "promise")]
    public void A_charge_at_departure_replaces_the_promise(double kw, string? rule)
    {
        Instance instance = Of([0], Car(until: 1, requested: 5) with { DepartureKwh = 12 });

        Assert.Equal(rule, Broken(instance, Plan([kw])).SingleOrDefault()?.Rule);
    }

    [Fact]
    public void One_phase_behind_a_limit_in_kW_is_a_warning()
    {
        Instance instance = Of([0, 0, 0, 0], Car() with { Phases = 1 }) with { Site = new GridConnection { ImportLimitKw = 11 } };

        Assert.Equal("site.maxAmps", Assert.Single(Lot.From(instance).Warnings, each => each.Code == "phasesNotLimited").Path);
        Assert.Empty(Lot.From(instance with { Site = instance.Site with { MaxAmps = 16 } }).Warnings);
    }

    [Fact]
    public void Faults_of_needs_are_named()
    {
        Vehicle unasked = new() { Id = "a", Arrival = Start, Departure = Start.AddHours(1), CapacityKwh = 40, ArrivalKwh = 0 };
        Vehicle odd = Car("b") with { ReadyBy = Start, DepartureKwh = 41, Lines = [1, 2], Phases = 1 };

        InvalidInputException refusal = Assert.Throws<InvalidInputException>(() => Lot.From(Of([0], unasked, odd)));

        Assert.Equal(
            ["vehicles[0].requestedKwh", "vehicles[1].departureKwh", "vehicles[1].readyBy", "vehicles[1].lines"],
            refusal.Faults.Select(fault => fault.Path));
    }

    private static Instance WithRequest(Instance instance) => instance with { Vehicles = [instance.Vehicles[0] with { RequestedKwh = 9 }] };

    private static Violation[] Broken(Instance instance, Schedule schedule) =>
        [.. ScheduleCheck.Violations(instance, schedule, DegradationModel.Rainflow)];
}
