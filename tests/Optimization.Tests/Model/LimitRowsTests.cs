using V2GService.Optimization.Model;
using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

public class LimitRowsTests
{
    [Fact]
    public void One_that_leaves_as_another_comes_is_never_counted_with_it() =>
        Assert.Empty(RowsOf(11, 0, Car("a", 0, 0.5), Car("b", 0.5, 1)).Rows);

    [Fact]
    public void With_one_way_charging_only_the_largest_sets_get_a_row()
    {
        SharedRows shared = RowsOf(5, 0, Car("a", 0, 0.5), Car("b", 0.25, 1), Car("c", 0.75, 1));

        Assert.Equal([0.25, 0.75], shared.Rows.Select(row => row.At));
        Assert.Equal(new RowSpan(0, 0, 2, 1 / 0.75), Assert.Single(shared.Spans[1]));
    }

    [Fact]
    public void A_vehicle_that_can_discharge_makes_every_set_count() => Assert.Equal(
        [0, 0.25, 0.5, 0.75], RowsOf(5, 10, Car("a", 0, 0.5), Car("b", 0.25, 1), Car("c", 0.75, 1)).Rows.Select(row => row.At));

    [Fact]
    public void Stays_on_a_circuit_that_share_no_period_are_eliminated_apart()
    {
        Vehicle[] fleet = [Car("a", 0, 2), Car("b", 1, 3), Car("c", 4, 6)];
        Instance instance = Of(new double[6], [.. fleet.Select(car => car with { CircuitId = "east" })]) with
        {
            Circuits = [new Circuit { Id = "east", ImportLimitKw = 3 }],
        };

        SharedRows shared = Parts.ProblemOf(instance).Shared;

        Assert.Equal([1, 1, 2], shared.GroupOf);
        Assert.Equal([(0, 6), (0, 3), (4, 6)], shared.Groups.Select(group => (group.First, group.End)));
    }

    private static SharedRows RowsOf(double limitKw, double dischargeKw, params Vehicle[] fleet) => Parts
        .ProblemOf(Of([0], fleet) with { Station = new() { MaxChargeKw = 10, MaxDischargeKw = dischargeKw, ImportLimitKw = limitKw } })
        .Shared;
}
