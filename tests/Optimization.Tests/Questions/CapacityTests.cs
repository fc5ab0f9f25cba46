using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

public class CapacityTests
{
    private static readonly Instance OneCar = Of([5, 5, 5, 5], Car(requested: 10)) with { Site = new() { ImportLimitKw = 15 } };

    public static TheoryData<int> Seeds => Audit.Seeds(2);

    [Fact]
    public void Only_the_named_vehicles_are_copied_and_their_circuit_ends_it()
    {
        Instance instance = Of([5, 5, 5, 5], Car("a", requested: 10), Car("b", requested: 10) with { CircuitId = "yard" }) with
        {
            Site = new() { ImportLimitKw = 100 },
            Circuits = [new Circuit { Id = "yard", ImportLimitKw = 20 }],
        };

        (CapacityAnswer answer, Answered answered) = Ask(instance, "b");

        Assert.Equal((7, 1, "yard", null), (answer.MoreVehicles, answer.MoreUncontrolled, answer.Limit, answer.StoppedAt));
        Assert.Equal(10, JobOf(answered, answer.LimitJobId).Solution.Front.Shortfalls.Sum(each => each.MissingKwh), 2);
    }

    [Fact]
    public void With_no_limit_it_stops_at_a_stated_number()
    {
        CapacityAnswer answer = Ask(OneCar with { Site = null }).Answer;

        Assert.Equal((100, 100, 100, null), (answer.MoreVehicles, answer.MoreUncontrolled, answer.StoppedAt, answer.Limit));
    }

    [Fact]
    public void A_stay_that_is_too_short_anyway_is_told_and_does_not_count_against_its_copies()
    {
        CapacityAnswer answer = Ask(OneCar with { Vehicles = [Car(until: 1, requested: 15)], Site = new() { ImportLimitKw = 35 } }).Answer;

        Assert.Equal((2, "needsUnmet"), (answer.MoreVehicles, answer.Warnings.Single().Code));
    }

    [Fact]
    public void A_fleet_that_is_short_today_has_no_room_and_needs_a_larger_connection()
    {
        CapacityAnswer answer = Ask(OneCar with { Site = new() { ImportLimitKw = 6 } }).Answer;

        Assert.Equal((0, false, "site", 7.5), (answer.MoreVehicles, answer.FitsUncontrolled, answer.Limit, answer.LeastConnectionKw));
    }

    [Theory]
    [InlineData(0, 0.5, 13)]
    [InlineData(9, 4, 14)]
    public void The_least_connection_holds_at_every_instant_and_leaves_room_for_a_least_power(double leastKw, double until, double kw)
    {
        Vehicle car = Car(until: until, requested: 4) with { MinChargeKw = leastKw };

        Assert.InRange(Ask(OneCar with { Vehicles = [car] }).Answer.LeastConnectionKw, kw - 0.01, kw + 0.03);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_figure_has_a_schedule_that_bears_it_out(int seed)
    {
        Instance drawn = Sites.Draw(seed, seed % 2 == 1 ? Features.All : Features.Limits | Features.Fleets | Features.Ready);
        Instance instance = drawn with { Station = drawn.Station with { ImportLimitKw = drawn.Station.ImportLimitKw ?? 15 } };

        (CapacityAnswer answer, Answered answered) = Ask(instance);

        SolvedJob connected = JobOf(answered, answer.LeastConnectionJobId);
        Instance ample = connected.Lot.Instance;
        Instance tight = ample with { Site = ample.Site! with { ImportLimitKw = answer.LeastConnectionKw } };
        Assert.Empty(ScheduleCheck.Violations(tight, connected.Solution.Schedules[0], DegradationModel.Rainflow, 0));
        Assert.Equal(instance.Vehicles.Length + answer.MoreVehicles, JobOf(answered, answer.MoreVehiclesJobId).Lot.Stays.Length);
        Assert.True(answer.MoreUncontrolled <= answer.MoreVehicles);
        Assert.All(answered.Jobs, job => Audit.Check(job.Lot, job.Solution));
    }

    private static SolvedJob JobOf(Answered answered, Guid? id) => answered.Jobs.Single(job => job.Id == id);

    private static (CapacityAnswer Answer, Answered Answered) Ask(Instance instance, string? like = null)
    {
        PlanningQuestion question = new() { Capacity = new() { Like = like is null ? null : [like] } };
        Answered answered = Planner.Ask(Lot.From(instance), question);
        return ((CapacityAnswer)answered.Answer, answered);
    }
}
