using V2GService.Infrastructure;

namespace V2GService.Service.Tests;

public class InstanceSizeTests
{
    [Fact]
    public void Circuits_times_periods_are_limited() => Probe("circuits", 1000, periods => Lots.Of(new double[periods]) with
    {
        Circuits = [.. Enumerable.Repeat(new Circuit { Id = "c" }, 2000)],
    });

    [Fact]
    public void The_timed_limits_of_all_circuits_are_limited_together()
    {
        TimedLimit timed = new() { Start = Lots.Start, End = Lots.Start.AddHours(1) };
        Circuit With(int count) => new() { Id = "c", TimedLimits = [.. Enumerable.Repeat(timed, count)] };

        Probe("circuits", 2000, count => Jobs.Small with { Circuits = [With(9000), With(9000), With(count)] });
    }

    [Fact]
    public void The_trips_of_all_vehicles_are_limited_together()
    {
        Trip trip = new() { Departure = Lots.Start, Arrival = Lots.Start.AddHours(1), Kwh = 1 };
        Vehicle bus = Lots.Car() with { Trips = [.. Enumerable.Repeat(trip, 1000)] };

        Probe("vehicles", 100, count => Jobs.Small with { Vehicles = [.. Enumerable.Repeat(bus, count)] });
    }

    private static void Probe(string path, int most, Func<int, Instance> make)
    {
        Faults faults = new();
        InstanceSize.Check(make(most), new Limits(), faults);
        Assert.Equal(0, faults.Count);
        InstanceSize.Check(make(most + 1), new Limits(), faults);
        Assert.Equal(path, Assert.Single(Assert.Throws<InvalidInputException>(faults.ThrowIfAny).Faults).Path);
    }
}
