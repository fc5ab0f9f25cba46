using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

public class FlexibilityTests
{
    private const Features Real = Features.All | Features.Storage | Features.Ready | Features.GridSide;

    public static TheoryData<int> Seeds => Audit.Seeds(3);

    /// <summary>Wear is free here, so the independent MILP finds the true least cost of each level.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void Each_level_is_held_with_the_same_needs_met_and_no_exact_schedule_beats_its_bound(int seed)
    {
        Instance instance = ExactModel.WithoutCaps(Sites.Draw(seed, seed % 3 == 0 ? Features.Limits | Features.Fleets : Features.All));
        int sign = seed % 2 == 0 ? 1 : -1;

        (FlexibilityAnswer answer, Answered answered) = AskAndAudit(instance, sign);

        Solution reference = answered.Jobs[0].Solution;
        Schedule? Exact(double levelKw) => ExactModel.Solve(instance, Objective.Cost, reference.Front.Shortfalls, 0, (1..3, sign, levelKw));

        Assert.Null(Exact(answer.UtmostBoundKw - (sign * 0.01)));
        foreach (FlexibilityPoint point in answer.Points.Skip(1).Where(point => point.JobId != answered.Jobs[0].Id))
        {
            Front front = answered.Jobs.Single(job => job.Id == point.JobId).Solution.Front;
            if (Exact(point.LevelKw) is { } rival)
            {
                Audit.BoundHolds(front, front.Points[0], ScheduleMetrics.Of(Lot.From(instance), rival, DegradationModel.Rainflow));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Levels_are_held_with_priced_wear_backup_and_everything_else(int seed)
    {
        Instance instance = Sites.Draw(seed, seed % 3 == 0 ? Real | Features.Backup : Real) with { BatteryCostPerKwh = 150 };

        Assert.Equal(3, AskAndAudit(instance, seed % 2 == 0 ? 1 : -1).Answer.Points.Length);
    }

    [Fact]
    public void A_site_can_offer_to_feed_back_and_each_step_has_its_price()
    {
        Instance instance = Of([2, 2, 2, 2], Car()) with { Tariff = new Tariff { ImportPricePerKwh = [0.2, 0.2, 0.2, 0.2] } };
        instance = instance with { Station = instance.Station with { ChargeEfficiency = 0.8 } };

        FlexibilityAnswer answer = AskAndAudit(instance, 1).Answer;

        // Refilling 1 kWh costs 0.25. The first 2 kW spare 0.20 each, and the rest earn nothing. The charger refills 16 kWh in all.
        Assert.Equal([2, -2, -6], answer.Points.Select(point => point.LevelKw));
        Assert.Equal(1.2, answer.Points[1].ExtraCost, 2);
        Assert.Equal((0.5, 0.25), (Math.Round(answer.Points[2].PricePerKw!.Value, 2), Math.Round(answer.Points[2].PricePerKwh!.Value, 2)));
        Assert.Contains(answer.Warnings, warning => warning.Code == "wearIsFree");
    }

    [Fact]
    public void A_level_that_raises_the_peak_of_a_typical_day_warns_of_the_whole_charge()
    {
        Tariff tariff = new() { ImportPricePerKwh = [0, 0, 0, 0], DemandCharges = [new() { PricePerKw = 6 }], BillingDays = 1 };

        FlexibilityAnswer answer = AskAndAudit(Of([5, 5, 5, 5], Car() with { MaxDischargeKw = 0 }) with { Tariff = tariff }, -1).Answer;

        // Four hours bear a sixth of the 60 that 10 kW more cost.
        Assert.Equal(10, answer.Points[^1].ExtraCost, 2);
        Assert.EndsWith("up to 50.00 more.", answer.Warnings.Single().Message);
    }

    [Fact]
    public void With_no_vehicle_there_at_that_time_every_point_is_the_reference()
    {
        Instance instance = Of([5, 7, 6, 5], Car(from: 3, requested: 4)) with { PricePerKwh = [0.2, 0.2, 0.2, 0.2] };

        (FlexibilityAnswer answer, Answered answered) = AskAndAudit(instance, 1);

        Assert.Equal((7, 7, 1), (answer.ReferenceKw, answer.UtmostKw, answered.Jobs.Length));
        Assert.All(answer.Points, point => Assert.Equal((0, null), (point.ExtraCost, point.PricePerKw)));
    }

    /// <summary>For the second and third hour, in two steps.</summary>
    private static (FlexibilityAnswer Answer, Answered Answered) AskAndAudit(Instance instance, int sign)
    {
        var lot = Lot.From(instance);
        FlexibilityDirection direction = sign > 0 ? FlexibilityDirection.Less : FlexibilityDirection.More;
        FlexibilityQuestion offer = new() { Start = Start.AddHours(1.5), End = Start.AddHours(3), Direction = direction, Steps = 2 };
        Answered answered = Planner.Ask(lot, new PlanningQuestion { Flexibility = offer, Options = new() { TargetGap = 0.05 } });
        var answer = (FlexibilityAnswer)answered.Answer;
        Front reference = answered.Jobs[0].Solution.Front;
        foreach (FlexibilityPoint point in answer.Points)
        {
            Solution solution = answered.Jobs.Single(job => job.Id == point.JobId).Solution;
            (Schedule schedule, FrontPoint last) = (solution.Schedules[^1], solution.Front.Points[^1]);
            Assert.DoesNotContain(solution.Front.Warnings, warning => warning.Code == "boundDropped");
            Assert.Empty(ScheduleCheck.Violations(instance, schedule, DegradationModel.Rainflow, last.BudgetPpm));
            Assert.Equal(reference.Shortfalls.ToArray(), schedule.Shortfalls.ToArray());
            Assert.All(ScheduleMetrics.NetLoadKw(lot, schedule)[1..3], kw => Assert.True(sign * (kw - point.LevelKw) <= 1e-3));
            Assert.Equal(last.Metrics.Value!.Value - reference.Points[^1].Metrics.Value!.Value, point.ExtraCost, 9);
            Assert.True(point.ExtraCostAtLeast <= point.ExtraCost);
        }

        Assert.True(sign * answer.UtmostBoundKw <= sign * answer.UtmostKw && sign * answer.UtmostKw <= sign * answer.ReferenceKw);
        return (answer, answered);
    }
}
