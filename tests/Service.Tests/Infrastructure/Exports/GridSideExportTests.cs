using System.Text;
using V2GService.Infrastructure.Exports;
using V2GService.Infrastructure.Storage;

namespace V2GService.Service.Tests;

/// <summary>Lines, backup and curtailed solar in the exports of schedules of one hour.</summary>
public class GridSideExportTests
{
    private static readonly OcppRequest InWatts = new("2.1"), InAmperes = InWatts with { InAmperes = true };
    private static readonly OcppRequest Safe = InAmperes with { IsSafe = true };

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
    [
        .. OcppExport.Of(result, request).Profiles.Where(call => call.VehicleId is null == ofFallbacks)
            .Select(call => call.Request["chargingProfile"]!["chargingSchedule"]![0]!["chargingSchedulePeriod"]![0]!)
            .Select(period => (double)JsonNode.Parse((period["setpoint"] ?? period["limit"])!.ToJsonString())!),
    ];

    private static async Task<string> CsvOf(Func<Stream, Task> write)
    {
        using MemoryStream stream = new();
        await write(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
