using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

public class SettlementTests
{
    [Fact]
    public void Shortfalls_are_least_in_total_and_even_relative_to_each_promise()
    {
        // a and b share the first hour's 12 kW; c has the second to itself; d and e are short whatever the station does.
        Vehicle[] fleet =
            [Car("a", 0, 1, 0, 10), Car("b", 0, 1, 0, 5), Car("c", 1, 2, 0, 9), Car("d", 2, 2.5, 0, 8), Car("e", 2, 3, 39, 4)];

        Assert.Equal(
            [
                AtLimit("a", 2, "station"),
                AtLimit("b", 1, "station"),
                new("d", 3, ShortfallCause.StayTooShort),
                new("e", 3, ShortfallCause.BatteryFull),
            ],
            Shortfalls(Of([0, 0, 0], fleet) with { Station = new Station { MaxChargeKw = 10, ImportLimitKw = 12 } }));
    }

    [Fact]
    public void A_shortfall_names_the_limit_that_causes_it()
    {
        Instance instance = Of([6, 0], Car("a", 0, 1, 0, 9), Car("b", 1, 2, 0, 9) with { CircuitId = "east" }) with
        {
            Site = new GridConnection { ImportLimitKw = 10 },
            Circuits =
                [new Circuit { Id = "feeder", ImportLimitKw = 7 }, new Circuit { Id = "east", ParentId = "feeder", ImportLimitKw = 8 }],
        };

        Assert.Equal([AtLimit("a", 5, "site"), AtLimit("b", 2, "feeder")], Shortfalls(instance));
    }

    [Fact]
    public void Trips_come_before_promises_and_earlier_trips_first()
    {
        Trip Run(double from, double kwh) => new() { Departure = Start.AddHours(from), Arrival = Start.AddHours(from + 1), Kwh = kwh };
        Vehicle van = Car("van", 0, 4, held: 0) with { Trips = [Run(1, 3), Run(3, 9)] };

        Station station = new() { MaxChargeKw = 10, ImportLimitKw = 4 };
        Instance instance = Of([0, 0, 0, 0], van, Car("car", 0, 1, requested: 2)) with { Station = station };

        Assert.Equal([AtLimit("van", 4, "station") with { Trip = 1 }, AtLimit("car", 2, "station")], Shortfalls(instance));
    }

    private static Shortfall AtLimit(string id, double kwh, string limit) => new(id, kwh, ShortfallCause.StationLimit) { Limit = limit };

    private static IEnumerable<Shortfall> Shortfalls(Instance instance) =>
        Audit.Solve(instance, new SolveOptions()).Front.Shortfalls
            .Select(each => each with { MissingKwh = Math.Round(each.MissingKwh, 4) });
}
