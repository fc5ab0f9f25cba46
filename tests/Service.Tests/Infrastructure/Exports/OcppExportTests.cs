using System.Globalization;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Exports;
using V2GService.Infrastructure.Storage;

namespace V2GService.Service.Tests;

public class OcppExportTests
{
    [Theory]
    [InlineData(null, "valueAssumed")]
    [InlineData(7, null)]
    public void A_vehicle_without_an_EVSE_is_numbered_with_a_warning(int? evseId, string? code)
    {
        OcppProfiles profiles = OcppExport.Of(Result(Lots.Car() with { EvseId = evseId }, [2]), new OcppRequest("2.1"));

        Assert.Equal(code, profiles.Warnings.SingleOrDefault()?.Code);
        Assert.Equal(evseId ?? 1, (int)profiles.Profiles[0].Request["evseId"]!);
    }

    [Fact]
    public void Discharge_is_refused_before_version_2_1() => Assert.Equal(
        RefusalKind.Unprocessable,
        Assert.Throws<RefusalException>(() => OcppExport.Of(Result(Lots.Car(), [-2, 2]), new OcppRequest("2.0.1"))).Kind);

    [Fact]
    public void A_trip_gets_nothing_and_the_rest_of_its_periods_more()
    {
        Trip trip = new() { Departure = Lots.Start.AddMinutes(30), Arrival = Lots.Start.AddMinutes(105), Kwh = 1 };

        OcppProfiles profiles = OcppExport.Of(Result(Lots.Car() with { Trips = [trip] }, [2, 2]), new OcppRequest("1.6"));

        Assert.Equal([(0, 4000), (1800, 0), (6300, 8000), (7200, 0), (14400, 0)], Steps(profiles.Profiles[0], Lots.Start));
    }

    /// <summary>Each car is there for the whole hour.</summary>
    [Theory]
    [InlineData(new[] { 3.6666, 3.6667, 3.6667 }, 11, 0, new long[] { 3666, 3667, 3667 }, false)]
    [InlineData(new[] { 1.3804, 2.6196 }, 4, 1.3804, new long[] { 1381, 2619 }, false)]
    [InlineData(new[] { 1.38, -0.4604, -0.4604, -0.4592 }, 0, 1.38, new long[] { 1380, -461, -460, -459 }, false)]
    [InlineData(new[] { 1.3804 }, 1.3804, 1.3804, new long[] { 0 }, true)]
    [InlineData(new[] { 10.0, 10 }, 10, 0, new long[] { 5000, 5000 }, true)]
    public void Whole_watts_keep_the_limit_and_the_least_power(double[] kw, double limitKw, double leastKw, long[] watts, bool warns)
    {
        Instance instance = Lots.Of([0], [.. kw.Select((_, i) => Lots.Car($"v{i}", until: 1))]);
        var lot = Lot.From(instance with { Station = instance.Station with { ImportLimitKw = limitKw, MinChargeKw = leastKw } });
        Schedule schedule = Lots.Plan([.. kw.Select(each => new[] { each })]);

        OcppProfiles profiles = OcppExport.Of(new ScheduleResult(lot, schedule, DegradationModel.Rainflow, null), new OcppRequest("2.1"));

        Assert.Equal(watts, profiles.Profiles.Select(profile => Steps(profile, Lots.Start)[0].Watts));
        Assert.Equal(warns, profiles.Warnings.Any(warning => warning.Code == "powerReduced"));
    }

    [Fact]
    public void What_chargers_may_refuse_or_not_follow_is_warned_of()
    {
        Vehicle Stay(int i) => Lots.Car($"v{i}", from: i, until: i == 0 ? 40 : i + 1) with { ChargerId = "c", EvseId = i == 0 ? 2 : 1 };
        var lot = Lot.From(Lots.Of(new double[40], [.. Enumerable.Range(0, 12).Select(Stay)]));
        Schedule schedule = Lots.Plan([[.. Enumerable.Range(0, 40).Select(t => 1.0 + (t % 2))], .. Enumerable.Repeat(new double[40], 11)]);
        IEnumerable<string> Codes(OcppRequest request) =>
            OcppExport.Of(new ScheduleResult(lot, schedule, DegradationModel.Rainflow, null), request).Warnings.Select(each => each.Code);

        Assert.Equal(["belowLeastCurrent", "manyPeriods", "manyProfiles"], Codes(new OcppRequest("1.6")));
        Assert.Equal(["profileCut", "manyProfiles"], Codes(new OcppRequest("1.6") { MaxPeriods = 24, MinAmps = 0 }));
    }

    [Fact]
    public void A_set_point_has_its_limits_and_a_picky_stack_can_be_served_with_no_preset()
    {
        Vehicle running = Lots.Car() with { TransactionId = "7", MaxChargeKw = 100, CapacityKwh = 500 };
        Charger of21 = new("2.1", Stack.ByTheBook);
        OcppRequest amperes = new("1.6") { InAmperes = true, Volts = 230, Phases = 3, NumberPhases = false, ClearFirst = true };

        Assert.Null(of21.Set(OcppExport.Of(Result(running, [90, -2]), new OcppRequest("2.1")).Profiles[0].Request));
        Assert.Equal((90, -2), (of21.Kw(1, Lots.Start, 0), of21.Kw(1, Lots.Start.AddHours(1), 0)));
        foreach (string version in OcppRequest.Versions)
        {
            Charger picky = new(version, Stack.Strictest);
            OcppProfiles calls = OcppExport.Of(Result(running, [9, 9]), amperes with { Version = version });
            Assert.Null(picky.Set(calls.Profiles[0].Request));
            picky.Clear(Assert.Single(calls.Clear).Request);
            Assert.Null(picky.Set(calls.Profiles[0].Request));
        }
    }

    /// <summary>A profile's changes of power, in seconds after a moment. The last is its end.</summary>
    internal static (long Second, long Watts)[] Steps(OcppProfile profile, DateTimeOffset origin)
    {
        JsonNode schedule = profile.Request["csChargingProfiles"]?["chargingSchedule"]
            ?? profile.Request["chargingProfile"]!["chargingSchedule"]![0]!;
        long start = (long)(DateTimeOffset.Parse(schedule.Text("startSchedule"), CultureInfo.InvariantCulture) - origin).TotalSeconds;
        (long, long) Read(JsonNode step) => (start + (int)step["startPeriod"]!, (long)(step["setpoint"] ?? step["limit"])!);
        return [.. schedule.List("chargingSchedulePeriod").Select(Read), (start + (int)schedule["duration"]!, 0)];
    }

    private static ScheduleResult Result(Vehicle vehicle, double[] kw) =>
        new(Lot.From(Lots.Of([0, 0], vehicle)), Lots.Plan(kw), DegradationModel.Rainflow, null);
}
