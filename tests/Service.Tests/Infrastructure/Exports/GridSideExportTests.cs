using System.Collections.Immutable;
using System.Globalization;
using System.Text;
using V2GService.Infrastructure.Exports;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Service.Tests;

/// <summary>Lines, backup and curtailed solar in the exports.</summary>
public class GridSideExportTests
{
    private static readonly OcppRequest InWatts = new("2.1"), InAmperes = InWatts with { InAmperes = true };
    private static readonly OcppRequest Safe = InAmperes with { IsSafe = true };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 4)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_line_of_a_solved_lot_carries_too_much_at_any_instant(int seed)
    {
        Random random = new(seed);
        Instance drawn = OcppLimitTests.Draw(random);
        double mostAmps = 6 + (20 * random.NextDouble());
        Vehicle Wired(Vehicle vehicle)
        {
            ImmutableArray<int>? lines = random.GetItems<ImmutableArray<int>?>([[1], [2], [1, 2], [1, 2, 3], null], 1)[0];
            return vehicle with { Lines = lines, Phases = lines?.Length ?? 1, Volts = random.Next(220, 241), Backup = random.Next(2) == 0 };
        }

        Vehicle[] vehicles = [.. drawn.Vehicles.Select(Wired)];
        var lot = Lot.From(drawn with { Station = drawn.Station with { MaxAmps = mostAmps }, Vehicles = [.. vehicles] });
        SolveOptions options = new() { DegradationModel = DegradationModel.Rainflow, BudgetsPpm = [200] };
        Schedule schedule = ParetoSweep.Solve(lot, options, new SweepSettings { Threads = 1 }).Schedules[0];

        foreach (OcppRequest request in new[] { InWatts, InAmperes, Safe })
        {
            var steps = OcppExport.Of(new ScheduleResult(lot, schedule, DegradationModel.Rainflow, null), request).Profiles
                .Where(call => call.VehicleId is not null).ToDictionary(call => call.VehicleId!, Steps);
            double Amps(Vehicle vehicle, DateTimeOffset time) => steps[vehicle.Id].LastOrDefault(step => step.Time <= time).Value
                / (request.InAmperes ? 1 : vehicle.Volts!.Value * vehicle.Phases!.Value);

            IEnumerable<double> currents = steps.Values.SelectMany(own => own).SelectMany(step => Enumerable.Range(1, 3).Select(line =>
                vehicles.Where(vehicle => vehicle.Lines?.Contains(line) != false).Sum(vehicle => Amps(vehicle, step.Time))));
            Assert.InRange(currents.Max(Math.Abs), 0, mostAmps + 1e-6);
        }
    }

    /// <summary>Three cars share line 2 and would each be rounded up; a fourth has line 1 to itself.</summary>
    [Fact]
    public void Rounding_and_fallbacks_keep_the_amperes_of_each_line()
    {
        Instance instance = Lots.Of([0], Car("a", 2), Car("b", 2), Car("c", 2), Car("d", 1));
        instance = instance with { Station = instance.Station with { MaxAmps = 20, Volts = 230 } };
        ScheduleResult result = Result(instance, Lots.Plan([4.6 / 3 + 2e-4], [4.6 / 3 + 2e-4], [4.6 / 3 - 4e-4], [4.6]));

        Assert.All(
            [(InWatts, 4600), (InAmperes, 20), (Safe, 20)],
            ((OcppRequest Request, double Most) each) =>
            {
                double[] values = FirstValues(result, each.Request);
                Assert.InRange(values[..3].Sum(), 0.98 * each.Most, each.Most + 1e-9);
                Assert.Equal(each.Most, values[3]);
            });
        Assert.Equal([7, 7, 6, 20], FirstValues(result, Safe, ofFallbacks: true));
    }

    [Fact]
    public void A_supply_from_the_query_counts_on_the_lines_too()
    {
        Instance instance = Lots.Of([0], Lots.Car(until: 1)) with { Site = new GridConnection { MaxAmps = 16 } };

        ScheduleResult result = Result(instance, Lots.Plan([9]));

        Assert.Equal([16], FirstValues(result, InAmperes with { Volts = 230, Phases = 1 }));
        Assert.Equal([16], FirstValues(result, Safe with { Phases = 1 }));
    }

    [Theory]
    [InlineData(100.0, 200.0, 20)]
    [InlineData(null, 200.0, 10)]
    [InlineData(null, null, 8)]
    public void Volts_are_the_vehicles_then_the_querys_then_the_stations(double? own, double? asked, double amps)
    {
        Instance instance = Lots.Of([0], Car("a", 3) with { Volts = own });
        ScheduleResult result = Result(instance with { Station = instance.Station with { Volts = 250 } }, Lots.Plan([2]));

        Assert.Equal([amps], FirstValues(result, InAmperes with { Volts = asked, Phases = 3 }));
        Assert.Equal([amps], FirstValues(result, Safe with { Volts = asked }));
    }

    /// <summary>The building draws 3,222.2 W more than its connection may, and the battery gives just that.</summary>
    [Fact]
    public void Backup_is_not_rounded_down_past_the_limit_that_it_holds()
    {
        Vehicle battery = Car("a", 1) with { Backup = true, Volts = 230 };
        Instance instance = Lots.Of([13.2222], battery) with { Site = new GridConnection { ImportLimitKw = 10 } };

        ScheduleResult result = Result(instance, Lots.Plan([-3.2222]));

        Assert.Equal([-3223, -14.1, -15], new[] { InWatts, InAmperes, Safe }.Select(request => FirstValues(result, request)[0]));
        Assert.Contains(OcppExport.Of(result, Safe with { Version = "1.6" }).Warnings, warning => warning.Message.Contains("are backup"));
    }

    /// <summary>Solar of 10 kW is all curtailed, since drawing is paid for. The car then has 5 kW, and not 15.</summary>
    [Fact]
    public async Task Curtailed_solar_leaves_less_room_and_is_in_the_series_that_gives_the_bill()
    {
        Instance instance = Lots.Of([0], Car("a", 1) with { Volts = 230 }) with
        {
            SolarKw = [10],
            Site = new GridConnection { ImportLimitKw = 5, CurtailsSolar = true },
            Tariff = new Tariff { Rates = [new Rate { ImportPricePerKwh = -0.1 }] },
        };
        ScheduleResult result = Result(instance, Lots.Plan([5]) with { CurtailedKw = [10] });
        var document = ScheduleDocument.Of(result);

        TimeseriesRow row = TimeseriesRow.Of(result.Lot, result.Schedule).Single();

        Assert.Equal((21, 21), (FirstValues(result, Safe)[0], FirstValues(result, Safe, ofFallbacks: true)[0]));
        Assert.Equal((10, 5, document.Metrics.Bill), (row.CurtailedKw, row.NetLoadKw, row.NetLoadKw * row.ImportPricePerKwh));
        Assert.Matches(",curtailedKw\r\n.*,10\r\n$", await CsvOf(stream => CsvExport.WriteAsync(stream, [row])));
        Assert.Matches(",curtailedKw\r\n.*,10\r\n$", await CsvOf(stream => CsvExport.WriteAsync(stream, result, document)));
    }

    /// <summary>The plan is 7.6 A for each of 30, and the limits allow 7.7 A. Whole amperes must round down.</summary>
    [Fact]
    public async Task Vehicles_with_a_count_are_written_once_and_load_a_limit_together()
    {
        Instance instance = Lots.Of([0], Lots.Car(until: 1) with { Count = 30, Volts = 230, Phases = 1, Lines = [1] });
        instance = instance with { Station = instance.Station with { MaxAmps = 30 * 7.7, ImportLimitKw = 30 * 7.7 * 0.23 } };
        ScheduleResult result = Result(instance, Lots.Plan([7.6 * 0.23]));

        Assert.Equal([7.6], FirstValues(result, InAmperes));
        Assert.Equal([7], FirstValues(result, Safe));
        Assert.Equal([7], FirstValues(result, Safe, ofFallbacks: true));
        Assert.All([InAmperes, Safe], request => Assert.Contains(OcppExport.Of(result, request).Warnings, w => w.Code == "sendToEach"));
        Assert.Equal(30 * 7.6 * 0.23, TimeseriesRow.Of(result.Lot, result.Schedule).Single().VehiclesKw, 1e-9);
        Assert.Matches(",count\r\n.*,30\r\n$", await CsvOf(stream => CsvExport.WriteAsync(stream, result, ScheduleDocument.Of(result))));
    }

    [Fact]
    public async Task No_two_columns_of_a_front_have_one_name()
    {
        Front front = new() { DegradationModel = DegradationModel.Rainflow, Complete = true };

        string[] headings = (await CsvOf(stream => CsvExport.WriteAsync(stream, front))).Trim().Split(',');

        Assert.Distinct(headings);
        Assert.Subset(headings.ToHashSet(), new HashSet<string> { "value", "storedWorth", "curtailedKwh" });
    }

    private static Vehicle Car(string id, int line) => Lots.Car(id, until: 1) with { Lines = [line], ChargerId = id, EvseId = 1 };

    private static ScheduleResult Result(Instance instance, Schedule schedule) =>
        new(Lot.From(instance), schedule, DegradationModel.Rainflow, null);

    private static double[] FirstValues(ScheduleResult result, OcppRequest request, bool ofFallbacks = false) =>
        [.. OcppExport.Of(result, request).Profiles.Where(call => call.VehicleId is null == ofFallbacks).Select(c => Steps(c)[0].Value)];

    /// <summary>A profile that ends has a last step of 0.</summary>
    private static (DateTimeOffset Time, double Value)[] Steps(OcppProfile call)
    {
        JsonNode schedule = JsonNode.Parse(call.Request.ToJsonString())!["chargingProfile"]!["chargingSchedule"]![0]!;
        var start = DateTimeOffset.Parse(schedule.Text("startSchedule"), CultureInfo.InvariantCulture);
        IEnumerable<(DateTimeOffset, double)> steps = schedule.List("chargingSchedulePeriod")
            .Select(period => (start.AddSeconds(period.Number("startPeriod")), (double)(period["setpoint"] ?? period["limit"])!));
        return schedule["duration"] is { } seconds ? [.. steps, (start.AddSeconds((double)seconds), 0)] : [.. steps];
    }

    private static async Task<string> CsvOf(Func<Stream, Task> write)
    {
        using MemoryStream stream = new();
        await write(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
