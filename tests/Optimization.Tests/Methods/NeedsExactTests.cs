using V2GService.Optimization.Engines;

namespace V2GService.Optimization.Tests;

/// <summary>Seeded random sites on which drivers' needs, the grid side and all older features meet.</summary>
public class NeedsExactTests
{
    private const Features Real = Features.Limits | Features.Fleets | Features.Wishes | Features.GridSide;

    public static TheoryData<int> Seeds => Audit.Seeds(20);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Both_ends_are_as_good_as_the_exact_models_and_their_bounds_hold(int seed)
    {
        Instance instance = ExactModel.WithoutCaps(Sites.Draw(seed + 7000, seed % 3 == 0 ? Real | Features.LeastPowers : Real));
        Objective objective = seed % 2 == 0 ? Objective.Cost : Sites.ObjectiveFor(seed);
        SolveOptions options = Audit.Rainflow with { Objective = objective, BudgetsPpm = [0, 1e7], TargetGap = 0.001 };

        Front front = Audit.Solve(instance, options, seed / 5 % 2 == 0 ? Engine.InteriorPoint : Engine.BySize).Front;

        double atStake = Math.Max(Audit.Span(front), front.Baselines!.Uncontrolled.ValueOf(objective) - front.Floor!.Value);
        foreach ((FrontPoint point, double price) in front.Points.Zip([double.PositiveInfinity, front.Points[1].DischargePrice]))
        {
            double Score(Metrics metrics) => metrics.ValueOf(objective) + (point.DischargePrice * metrics.DischargedKwh);

            Metrics? exact = ExactModel.MetricsOf(instance, objective, front.Shortfalls, price);
            Assert.True(exact is not null || instance.Policy.MaxDeliveredFraction is not null);
            Audit.BoundHolds(front, point, exact ?? point.Metrics);
            Assert.InRange(Score(point.Metrics) - Score(exact ?? point.Metrics), double.MinValue, 0.01 + (0.01 * atStake));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_total_cost_is_below_that_of_any_schedule_on_the_front_of_the_bill(int seed)
    {
        Features features = Real | Features.Storage | (seed % 3 == 0 ? Features.LeastPowers : Features.None);
        Instance instance = Sites.Draw(seed + 7500, features) with { BatteryCostPerKwh = 100 * Math.Pow(3, seed % 4) };
        DegradationModel model = seed % 5 == 0 ? DegradationModel.RisingEdge : DegradationModel.Rainflow;
        SolveOptions options = new() { DegradationModel = model, Objective = Objective.Cost, Steps = 4, TimeLimitSeconds = 2 };
        Front bills = Audit.Solve(instance, options with { Spacing = Spacing.Quadratic }).Front;

        Front total = Audit.Solve(instance, options with { Objective = Objective.TotalCost }).Front;

        FrontPoint optimum = total.Points[total.CheapestIndex!.Value];
        double Score(Metrics metrics) => metrics.ValueOf(Objective.TotalCost) + (optimum.DischargePrice * metrics.DischargedKwh);
        Assert.Equal((2, 1), (total.Points.Length, optimum.Index));
        Assert.All(bills.Points, rival => Audit.BoundHolds(total, optimum, rival.Metrics));
        double behind = Score(optimum.Metrics) - bills.Points.Min(rival => Score(rival.Metrics));
        Assert.InRange(behind, double.MinValue, 0.002 + (0.02 * total.Span!.Value));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_feature_at_once_gives_valid_fronts_and_re_plans(int seed)
    {
        Features features = Real | Features.Ready | (seed % 2 == 0 ? Features.LeastPowers : Features.None);
        features |= seed % 3 > 0 ? Features.Storage | Features.Backup : Features.None;
        var lot = Lot.From(Sites.Draw(seed + 8000, features, mostVehicles: 4) with { BatteryCostPerKwh = 200 });
        Objective objective = seed % 7 < 2 ? Objective.TotalCost : Sites.ObjectiveFor(seed);
        SolveOptions options = Audit.Rainflow with { Objective = objective, Steps = 2, TimeLimitSeconds = 2 };
        DegradationModel model = seed % 4 == 3 ? DegradationModel.RisingEdge : DegradationModel.Rainflow;

        Solution first = Audit.Solve(lot.Instance, options with { DegradationModel = model });
        Update update = new() { Now = Lots.Start.AddHours(1.2), DropBefore = seed % 5 < 2 ? Lots.Start.AddHours(1) : null };
        (Lot rest, Solution again) = ParetoSweep.Replan(lot, first.Schedules[^1], update, options);

        Audit.Check(rest, again);
        bool isConvex = model == DegradationModel.Rainflow && !features.HasFlag(Features.LeastPowers);
        Assert.DoesNotContain(first.Front.Warnings, warning => isConvex && warning.Code == "backupUnused");
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_day_replayed_with_every_feature_is_valid(int seed)
    {
        Features features = Real | Features.Ready | (seed % 2 == 0 ? Features.Storage | Features.Backup : Features.LeastPowers);
        Instance instance = Sites.Draw(seed + 8500, features) with { BatteryCostPerKwh = 200 };
        Objective objective = seed % 3 == 0 ? Objective.TotalCost : Sites.ObjectiveFor(seed);
        SolveOptions options = Audit.Rainflow with { Objective = objective, Steps = 1, Foresight = Foresight.OnArrival };

        Solution solution = Audit.Solve(instance, options);

        Assert.All(solution.Front.Points, point => Assert.NotNull(point.FullForesight));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Backup_leaves_nobody_short_where_the_exact_model_serves_all(int seed)
    {
        Instance drawn = ExactModel.WithoutCaps(Sites.Draw(seed + 9000, Features.Fleets | Features.Storage, mostVehicles: 4));

        // The least peak is one of mean powers, so stays are whole hours.
        Vehicle[] fleet = [.. drawn.Vehicles.Select(vehicle => vehicle with
        {
            Arrival = Lots.Start.AddHours(Math.Floor((vehicle.Arrival - Lots.Start).TotalHours)),
            Departure = Lots.Start.AddHours(Math.Ceiling((vehicle.Departure - Lots.Start).TotalHours)),
            Trips = null,
            Backup = vehicle.Id == "battery",
            MaxDischargeKw = vehicle.Id == "battery" ? null : 0,
        })];
        Instance open = drawn with { Vehicles = [.. fleet], Station = drawn.Station with { ImportLimitKw = null, TimedLimits = null } };
        SolveOptions options = Audit.Rainflow with { Objective = Objective.Peak, BudgetsPpm = [0] };
        Front unlimited = Audit.Solve(open, options).Front;
        double leastKw = ExactModel.MetricsOf(open, Objective.Peak, unlimited.Shortfalls, 0)!.PeakKw;
        Instance tight = open with { Site = new GridConnection { ImportLimitKw = Math.Max(0, leastKw) + 0.001 } };

        Solution solution = Audit.Solve(tight, options with { Objective = Sites.ObjectiveFor(seed) });

        Assert.Equal(unlimited.Shortfalls.Sum(each => each.MissingKwh), solution.Front.Shortfalls.Sum(each => each.MissingKwh), 1e-3);
        Assert.Empty(LimitUse.Of(Lot.From(tight), solution.Schedules[0])[0].PeriodsOver);
    }
}
