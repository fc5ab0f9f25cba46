using V2GService.Optimization.Engines;

namespace V2GService.Optimization.Tests;

/// <summary>Seeded random sites, with every objective, against a MILP that shares no code with the optimiser.</summary>
public class ExactTests
{
    /// <summary>A budget is this many times a rival's wear, since solves leave a little of theirs unused.</summary>
    private const double BudgetLeeway = 1.001;

    public static TheoryData<int> Seeds => Audit.Seeds(24);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Without_least_powers_both_ends_are_the_exact_optimum(int seed)
    {
        Instance instance = ExactModel.WithoutCaps(Sites.Draw(seed, Features.Limits | Features.Fleets, mostVehicles: 4));
        SolveOptions options = Audit.Rainflow with { Objective = Sites.ObjectiveFor(seed), BudgetsPpm = [0, 1e7], TargetGap = 0.001 };

        Front front = Audit.Solve(instance, options, seed / 5 % 2 == 0 ? Engine.InteriorPoint : Engine.BySize).Front;

        Assert.DoesNotContain(front.Warnings, warning => warning.Code == "numericalFallback");
        foreach ((FrontPoint point, double price) in front.Points.Zip([double.PositiveInfinity, front.Points[1].DischargePrice]))
        {
            double Score(Metrics metrics) => metrics.ValueOf(options.Objective) + (point.DischargePrice * metrics.DischargedKwh);

            Metrics exact = ExactModel.MetricsOf(instance, options.Objective, front.Shortfalls, price)!;
            Audit.BoundHolds(front, point, exact);
            Assert.InRange(Score(point.Metrics) - Score(exact), -0.02, 0.01 + (0.003 * Audit.Span(front)));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void With_least_powers_each_point_is_as_good_as_the_exact_models_and_its_bound_holds(int seed)
    {
        Features features = (seed % 2 == 0 ? Features.All : Features.LeastPowers) | (seed % 7 < 3 ? Features.Storage : Features.None);
        Instance instance = ExactModel.WithoutCaps(Sites.Draw(seed + 500, features));
        SolveOptions options = Audit.Rainflow with { Objective = Sites.ObjectiveFor(seed), DischargePrice = seed % 3 == 0 ? 0 : null };
        Front settled = Audit.Solve(instance, options with { BudgetsPpm = [0] }).Front;
        double[] prices = [double.PositiveInfinity, options.Objective is Objective.Ramp or Objective.Tracking ? 8 : 0.1, 0];
        Metrics[] rivals = [.. prices
            .Select(price => ExactModel.MetricsOf(instance, options.Objective, settled.Shortfalls, price))
            .OfType<Metrics>()
            .OrderBy(rival => rival.RainflowPpm)];

        double[] budgets = [.. rivals.Select(rival => BudgetLeeway * rival.RainflowPpm).DefaultIfEmpty()];
        Front front = Audit.Solve(instance, options with { BudgetsPpm = [.. budgets] }).Front;

        // The MILP does not let a cap give way to a promise, so it has no schedule where one must.
        Assert.True(rivals.Length == prices.Length || instance.Policy.MaxDeliveredFraction is not null);
        Assert.All(front.Points.Zip(rivals), pair => Audit.BoundHolds(front, pair.First, pair.Second));
        double atStake = Math.Max(Audit.Span(front), front.Baselines!.Uncontrolled.ValueOf(options.Objective) - front.Floor!.Value);
        foreach ((FrontPoint point, Metrics rival) in front.Points.Zip(rivals))
        {
            double Score(Metrics metrics) => metrics.ValueOf(options.Objective) + (point.DischargePrice * metrics.DischargedKwh);
            double behind = Score(point.Metrics) - Score(rival);
            Assert.True(behind <= 0.002 + (0.01 * atStake), $"Point {point.Index} is {behind} behind, of {atStake} at stake");
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Least_powers_add_no_shortfall_where_the_exact_model_needs_none(int seed)
    {
        Instance instance = Sites.Draw(seed + 900, Features.All, mostVehicles: 4);
        Instance ideal = instance with { Vehicles = [.. instance.Vehicles.Select(v => v with { MinChargeKw = 0, MinDischargeKw = 0 })] };
        SolveOptions options = Audit.Rainflow with { BudgetsPpm = [0] };

        (Front real, Front without) = (Audit.Solve(instance, options).Front, Audit.Solve(ideal, options).Front);

        bool canBeKept = ExactModel.Solve(instance, Objective.Emissions, without.Shortfalls, double.PositiveInfinity) is not null;
        double added = real.Shortfalls.Sum(each => each.MissingKwh) - without.Shortfalls.Sum(each => each.MissingKwh);
        Assert.True(!canBeKept || added < 1e-3, $"{added} kWh more are missing");
    }
}
