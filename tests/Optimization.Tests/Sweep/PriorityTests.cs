using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

/// <summary>A station of 10 kW, for four hours, that cannot serve everybody.</summary>
public class PriorityTests
{
    [Theory]
    [InlineData(DegradationModel.Rainflow, 0)]
    [InlineData(DegradationModel.Rainflow, 6)]
    [InlineData(DegradationModel.RisingEdge, 0)]
    public void The_lowest_priority_goes_short_first(DegradationModel model, double leastKw)
    {
        Instance lot = Crowded(leastKw, Wanting("low", 20, -3), Wanting("high", 30, 7), Wanting("usual", 20, null));

        Front front = Audit.Solve(lot, Audit.Rainflow with { DegradationModel = model, BudgetsPpm = [0] }).Front;

        Assert.Equal([("low", 20.0), ("usual", 10.0)], Missing(front));
    }

    /// <summary>Only one of them can charge at a time, and an hour's turn is more than the last of a need.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Least_powers_cost_the_higher_priority_nothing(int urgent)
    {
        Vehicle[] cars = [.. Enumerable.Range(0, 2).Select(i => Wanting($"{i}", i == urgent ? 24 : 16, i == urgent ? 1 : 0))];

        Front front = Audit.Solve(Crowded(7, cars), Audit.Rainflow with { BudgetsPpm = [0] }).Front;

        Assert.Equal([($"{1 - urgent}", 6.0)], Missing(front));
    }

    [Fact]
    public void Trips_go_by_priority_and_come_before_any_promise()
    {
        Vehicle Bus(string id, int priority) =>
            Wanting(id, 0, priority) with { Trips = [new Trip { Departure = Start.AddHours(2), Arrival = Start.AddHours(3), Kwh = 15 }] };
        Vehicle car = Wanting("car", 5, 9) with { Departure = Start.AddHours(2) };

        Front front = Audit.Solve(Crowded(0, Bus("late", 0), Bus("first", 1), car), Audit.Rainflow with { BudgetsPpm = [0] }).Front;

        Assert.Equal([("car", 5.0), ("late", 10.0)], Missing(front));
    }

    [Theory]
    [InlineData(1, "pool")]
    [InlineData(0, "new")]
    public void Only_a_higher_priority_comes_before_a_promise_already_made(int priority, string shortOne)
    {
        VehicleChange newcomer = new()
        {
            Id = "new",
            Arrival = Start.AddHours(1),
            Departure = Start.AddHours(3),
            CapacityKwh = 40,
            ArrivalKwh = 0,
            RequestedKwh = 20,
            Priority = priority,
        };
        Update update = new() { Now = Start.AddHours(1), Vehicles = [newcomer] };
        var lot = Lot.From(Crowded(0, Wanting("pool", 40, null)));

        (_, Solution solution) = ParetoSweep.Replan(lot, Plan([10, 10, 10, 10]), update, Audit.Rainflow with { BudgetsPpm = [0] });

        Assert.Equal([(shortOne, 20.0)], Missing(solution.Front));
    }

    private static Vehicle Wanting(string id, double kwh, int? priority) => Car(id, held: 0, requested: kwh) with { Priority = priority };

    private static Instance Crowded(double leastKw, params Vehicle[] cars) =>
        Of([0, 0, 0, 0], cars) with { Station = new Station { MaxChargeKw = 10, MinChargeKw = leastKw, ImportLimitKw = 10 } };

    private static IEnumerable<(string, double)> Missing(Front front) => front.Shortfalls
        .Select(shortfall => (shortfall.VehicleId, Kwh: Math.Round(shortfall.MissingKwh, 2)))
        .Where(entry => entry.Kwh > 0)
        .Order();
}
