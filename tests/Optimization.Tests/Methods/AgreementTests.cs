using V2GService.Optimization.Engines;

namespace V2GService.Optimization.Tests;

/// <summary>Independent methods must agree on seeded random instances: odd seeds are the paper's kind, even ones real sites.</summary>
public class AgreementTests
{
    public static TheoryData<int> Seeds => Audit.Seeds(24);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Neither_formulations_bound_exceeds_the_others_schedule(int seed)
    {
        (Instance instance, SolveOptions options) = Draw(seed, 3, 7);
        options = options with { BudgetsPpm = [0, 0.7, 4, 30], TargetGap = 0.002, TimeLimitSeconds = 120 };

        Front windows = Audit.Solve(instance, options, seed / 2 % 2 == 0 ? Engine.InteriorPoint : Engine.BySize).Front;
        Front bigM = Audit.Solve(instance, options with { Formulation = Formulation.BigM }).Front;

        Audit.BoundsHold(windows, bigM);
        Assert.All(windows.Points, point => Assert.InRange(point.Gap, 0, 0.01));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_interior_point_method_and_the_LP_agree_on_rainflow(int seed)
    {
        (Instance instance, SolveOptions options) = Draw(seed, 5, 10);
        options = options with { DegradationModel = DegradationModel.Rainflow, BudgetsPpm = [0, 0.3, 4, 30] };

        Front interior = Audit.Solve(instance, options, Engine.InteriorPoint).Front;
        Front simplex = Audit.Solve(instance, options, Engine.Simplex).Front;

        Audit.BoundsHold(interior, simplex);
        Assert.DoesNotContain(interior.Warnings, warning => warning.Code == "numericalFallback");
        Assert.Equal(simplex.RampFloor ?? 0, interior.RampFloor ?? 0, 1e-3 + (1e-5 * simplex.Baselines!.G2v.Ramp));
        Assert.All(interior.Points.Concat(simplex.Points), point => Assert.InRange(point.Gap, 0, 0.005));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_rainflow_bound_exceeds_a_rising_edge_schedule_that_fits_its_budget(int seed)
    {
        (Instance drawn, SolveOptions options) = Draw(seed + 1000, 4, 9, Features.All);
        Instance instance = drawn with { Vehicles = [.. drawn.Vehicles.Select(vehicle => vehicle with { MaxDegradationPpm = null })] };
        Front risingEdge = Audit.Solve(instance, options with { Steps = 3, TargetGap = 0.02, TimeLimitSeconds = 20 }).Front;
        Metrics[] known = [.. risingEdge.Points.Select(point => point.Metrics).OrderBy(metrics => metrics.RainflowPpm)];
        options = options with { DegradationModel = DegradationModel.Rainflow, BudgetsPpm = [.. known.Select(each => each.RainflowPpm)] };

        Front front = Audit.Solve(instance, options).Front;

        Assert.All(front.Points, point => Audit.BoundHolds(front, point, known[point.Index]));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_whole_rainflow_sweep_ends_near_the_floor(int seed)
    {
        (Instance instance, SolveOptions options) = Draw(seed + 2000, 12, 24);
        options = options with { DegradationModel = DegradationModel.Rainflow, Steps = 4 };

        Front front = Audit.Solve(instance, options).Front;
        FrontPoint unlimited = Audit.Solve(instance, options with { BudgetsPpm = [1e7] }).Front.Points[0];

        double Score(Metrics metrics) => metrics.ValueOf(options.Objective) + (unlimited.DischargePrice * metrics.DischargedKwh);

        Assert.DoesNotContain(front.Warnings, each => each.Code is "gapRemains" or "numericalFallback");
        Assert.True(Score(front.Points[^1].Metrics) <= Score(unlimited.Metrics) + (0.011 * Audit.Span(front)) + 0.01);
    }

    [Fact]
    public void A_large_lots_bounds_hold_whichever_budget_lent_them()
    {
        Instance instance = Lots.Benchmark("lot-100");

        Front together = Audit.Solve(instance, new SolveOptions { BudgetsPpm = [60, 120], TargetGap = 0.01 }).Front;
        Front alone = Audit.Solve(instance, new SolveOptions { BudgetsPpm = [60], TargetGap = 0.01 }).Front;

        Audit.BoundsHold(together, alone);
        Assert.All(together.Points, point => Assert.InRange(point.Gap, 0, 0.01));
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e4)]
    public void Scaling_every_power_and_energy_scales_the_ramp(double factor)
    {
        Instance plain = Lots.Benchmark("paper-solar30-ev50");
        Instance scaled = plain with
        {
            BaseLoadKw = [.. plain.BaseLoadKw.Select(kw => kw * factor)],
            SolarKw = [.. plain.SolarKw!.Value.Select(kw => kw * factor)],
            Station = new Station { MaxChargeKw = 4 * factor, MaxDischargeKw = 4 * factor },
            Vehicles = [.. plain.Vehicles.Select(v => v with
            {
                CapacityKwh = v.CapacityKwh * factor,
                ArrivalKwh = v.ArrivalKwh * factor,
                MinKwh = v.MinKwh * factor,
                RequestedKwh = v.RequestedKwh * factor,
            })],
        };

        Front front = Audit.Solve(scaled, Audit.Rainflow with { BudgetsPpm = [20] }).Front;

        // An independent LP brackets the unscaled optimum between 931.13 and 931.54; the span is 249.
        Assert.InRange(front.Points[0].Metrics.Ramp / factor / factor, 931.13, 931.54 + (0.005 * 249));
        Assert.InRange(front.Points[0].RampLowerBound / factor / factor, 931.13 - (0.005 * 249), 931.54);
        Assert.Empty(front.Warnings);
    }

    private static (Instance, SolveOptions) Draw(
        int seed, int vehicles, int periods, Features features = Features.Limits | Features.Fleets) =>
        seed % 2 == 1
            ? (Lots.Random(seed, vehicles, periods), new SolveOptions())
            : (Sites.Draw(seed, features, vehicles, periods), new SolveOptions { Objective = Sites.ObjectiveFor(seed) });
}
