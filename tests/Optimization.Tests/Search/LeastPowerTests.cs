using System.Text.Json;
using System.Text.Json.Nodes;
using V2GService.Optimization.Model;
using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

/// <summary>The value of schedules with least powers, and what is proven of it.</summary>
public class LeastPowerTests
{
    private static readonly Station ThreePhase = new() { MaxChargeKw = 11, MinChargeKw = 4.14 };

    private static readonly SolveOptions Cost = Audit.Rainflow with { Objective = Objective.Cost };

    public static TheoryData<int> Seeds => Audit.Seeds(20);

    [Theory]
    [InlineData("battery-idle")]
    [InlineData("battery-idle-small")]
    [InlineData("cost-1002")]
    [InlineData("cost-1003")]
    [InlineData("cost-1037")]
    [InlineData("emissions-1034")]
    [InlineData("peak-1020")]
    [InlineData("ramp-1035")]
    [InlineData("tracking-1041")]
    public void A_lot_whose_features_meet_is_as_good_as_an_independent_MILPs(string name)
    {
        JsonNode site = JsonNode.Parse(File.ReadAllText(Path.Combine(Root, "benchmarks", "known", name + ".json")))!;
        SolveOptions options = site["options"].Deserialize<SolveOptions>(JsonOptions)!;
        JsonNode expect = site["expect"]!;

        Front front = Audit.Solve(
            site["instance"].Deserialize<Instance>(JsonOptions)!, options with { DegradationModel = DegradationModel.Rainflow }).Front;

        Assert.InRange(front.Shortfalls.Sum(each => each.MissingKwh), 0, (1.01 * (double)expect["missingKwh"]!) + 0.05);
        Assert.All(front.Points.Zip(expect["knownScores"].Deserialize<double[]>()!), pair =>
        {
            double paid = pair.First.DischargePrice * pair.First.Metrics.DischargedKwh;
            Assert.True(pair.First.Metrics.ValueOf(options.Objective) + paid <= pair.Second + (double)expect["tolerance"]!);
            Assert.InRange(pair.First.Metrics.Starts!.Value, 0, (int)expect["mostStarts"]!);
        });
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_point_is_worse_than_uncontrolled_charging_that_serves_everyone(int seed)
    {
        Instance drawn = Sites.Draw(seed + 3000, Features.All | Features.Storage, mostVehicles: 5, mostPeriods: 10);
        Instance instance = drawn with
        {
            Policy = drawn.Policy with { MaxDeliveredFraction = null },
            Vehicles = [.. drawn.Vehicles.Select(v => v with { RequestedKwh = Math.Min(v.RequestedKwh, 2), Trips = null })],
        };
        SolveOptions options = new() { Objective = Sites.ObjectiveFor(seed), BudgetsPpm = [0, 5], TargetGap = 0.5 };

        Solution solution = Audit.Solve(instance, options with { DegradationModel = (DegradationModel)(seed % 2) });

        double plain = solution.Front.Baselines!.Uncontrolled.ValueOf(options.Objective);
        Assert.All(
            solution.Front.Points.Where(_ => solution.Uncontrolled.Shortfalls.IsEmpty),
            point => Assert.InRange(point.Metrics.ValueOf(options.Objective), point.LowerBound, plain + 1e-3));
    }

    [Fact]
    public void The_gap_of_saving_is_a_share_of_what_uncontrolled_charging_leaves_to_save()
    {
        Instance instance = Of([0, 0, 0], Car(until: 3, requested: 12)) with { Station = ThreePhase, PricePerKwh = [0.1, 0.4, 0.12] };
        instance = instance with { Policy = new Policy { MinDeliveredFraction = 1 } };

        FrontPoint rough = Audit.Solve(instance, Cost with { TargetGap = 0.5 }).Front.Points[0];
        FrontPoint proven = Audit.Solve(instance, Cost).Front.Points[0];

        // Uncontrolled pays 1.1 + 4.14 · 0.4. With no least power 1.1 + 0.12 would do, and with it 7.86 · 0.1 + 4.14 · 0.12.
        Assert.Equal(1.2828, rough.Metrics.Bill!.Value, 1e-3);
        Assert.Equal((1.2828 - 1.22) / (2.756 - 1.22), rough.GapOfSaving!.Value, 1e-3);
        Assert.InRange(proven.GapOfSaving!.Value, 0, 0.005);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(11)]
    public void A_need_below_one_period_at_the_least_power_is_bounded_by_that_period(double dischargeKw)
    {
        Instance instance = Of([0, 0], Car(until: 2, requested: 1)) with
        {
            Station = ThreePhase with { MaxDischargeKw = dischargeKw },
            PricePerKwh = [0.1, 0.3],
        };

        // With so wide a target, no MILP is asked for a bound.
        FrontPoint point = Audit.Solve(instance, Cost with { BudgetsPpm = [0], TargetGap = 1 }).Front.Points[0];

        Assert.Equal(0.414, point.LowerBound, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_path_that_keeps_the_least_powers_wears_less_than_the_relaxation_says(int seed)
    {
        Random random = new(seed);
        Instance drawn = Sites.Draw(seed + 4000, Features.LeastPowers | Features.Fleets, mostVehicles: 6, mostPeriods: 12);
        foreach (Visit visit in Parts.ProblemOf(drawn).Visits.Where(visit => visit.CanDischarge))
        {
            Programs.Hinges hinges = new(visit, visit.MostDepth / 3, visit.MostDepth, 4);
            for (int path = 0; path < 50; path++)
            {
                double Move(double least, double most) => least + (random.Next(2) * random.NextDouble() * (most - least));
                double[] changes = [.. Enumerable.Range(0, visit.Periods).Select(t => random.Next(3) switch
                {
                    0 => Move(visit.Rules.LeastGain[t], visit.MostGain[t]),
                    1 => -Move(visit.Rules.LeastLoss[t], visit.MostLoss[t]),
                    _ => 0,
                })];
                double line = changes.Select((change, t) => Math.Max(0, -change) * visit.LeastCycle.PpmPerKwhIn(t)).Sum();
                double hinged = visit.Depths(changes, DegradationModel.Rainflow)
                    .Sum(depth => hinges.Weights.Zip(hinges.Knees, (weight, knee) => weight * Math.Max(0, depth - knee)).Sum());
                Assert.InRange(line + hinged, 0, visit.PpmOf(changes, DegradationModel.Rainflow) + 1e-9);
            }
        }
    }
}
