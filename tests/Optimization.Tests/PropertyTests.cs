using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Tests;

/// <summary>Independent methods must agree on seeded random instances.</summary>
public class PropertyTests
{
    public static TheoryData<int> Seeds => Audit.Seeds(40);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Neither_formulations_bound_exceeds_the_others_schedule(int seed)
    {
        Instance instance = Lots.Random(seed);
        SolveOptions options = new() { BudgetsPpm = [0, 0.7, 4, 30], TargetGap = 0.002, TimeLimitSeconds = 20 };

        Front windows = Audit.Solve(instance, options, seed % 2 == 0 ? Engine.InteriorPoint : Engine.BySize).Front;
        Front bigM = Audit.Solve(instance, options with { Formulation = Formulation.BigM }).Front;

        Audit.BoundsHold(windows, bigM);
        Assert.All(windows.Points, point => Assert.InRange(point.Gap, 0, 0.01));
        Assert.All(windows.Points.Zip(bigM.Points), pair => Assert.True(pair.First.Metrics.Ramp <= pair.Second.Metrics.Ramp + (0.005 * Audit.Span(windows)) + 0.01, $"{pair}"));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_interior_point_method_and_the_LP_agree_on_rainflow(int seed)
    {
        Instance instance = Lots.Random(seed, mostVehicles: 5, mostPeriods: 10);
        SolveOptions options = Audit.Rainflow with { BudgetsPpm = [0, 0.3, 4, 30] };

        Front interior = Audit.Solve(instance, options, Engine.InteriorPoint).Front, simplex = Audit.Solve(instance, options, Engine.Simplex).Front;

        Audit.BoundsHold(interior, simplex);
        Assert.DoesNotContain(interior.Warnings, warning => warning.Code == "numericalFallback");
        Assert.Equal(simplex.RampFloor!.Value, interior.RampFloor!.Value, 1e-3 + (1e-5 * simplex.Baselines!.G2v.Ramp));
        if (instance.Station is { ChargeEfficiency: 1, DischargeEfficiency: 1 })
        {
            Assert.All(interior.Points.Concat(simplex.Points), point => Assert.InRange(point.Gap, 0, 0.005));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_rainflow_bound_exceeds_a_rising_edge_schedule_that_fits_its_budget(int seed)
    {
        Instance drawn = Lots.Random(seed + 1000, mostVehicles: 4, mostPeriods: 9);
        Instance instance = drawn with { Vehicles = [.. drawn.Vehicles.Select(vehicle => vehicle with { MaxDegradationPpm = null })] };
        Metrics[] known = [.. Audit.Solve(instance, new SolveOptions { Steps = 3, TargetGap = 0.02, TimeLimitSeconds = 20 }).Front.Points.Select(point => point.Metrics).OrderBy(metrics => metrics.RainflowPpm)];

        Front front = Audit.Solve(instance, Audit.Rainflow with { BudgetsPpm = [.. known.Select(metrics => metrics.RainflowPpm)] }).Front;

        Assert.All(front.Points, point => Assert.True(point.RampLowerBound <= known[point.Index].Ramp + 1e-4 + (1e-6 * point.Metrics.Ramp), $"{point}"));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_whole_rainflow_sweep_ends_near_the_least_ramp(int seed)
    {
        Instance instance = Lots.Random(seed + 2000, mostVehicles: 12, mostPeriods: 24, losses: false);

        Front front = Audit.Solve(instance, Audit.Rainflow with { Steps = 4 }).Front;
        Front unlimited = Audit.Solve(instance, Audit.Rainflow with { BudgetsPpm = [1e7] }).Front;

        Assert.DoesNotContain(front.Warnings.Concat(unlimited.Warnings), warning => warning.Code is "numericalFallback" or "gapRemains");
        Assert.True(front.Points[^1].Metrics.Ramp <= unlimited.Points[0].Metrics.Ramp + (0.007 * Audit.Span(front)) + (2e-5 * front.Baselines!.NoVehicles.Ramp));
    }

    [Fact]
    public void Markers_and_both_cycle_counts_agree()
    {
        Random random = new(5);
        for (int round = 0; round < 500; round++)
        {
            double[] series = [.. Enumerable.Range(0, random.Next(1, 20)).Select(_ => (double)random.Next(10))];
            double knee = random.Next(5), marker = series[0], fallen = 0;
            CycleCounter counter = new();
            foreach (double energy in series)
            {
                counter.Add(energy);
                fallen += Math.Max(0, marker - energy - knee);
                marker = Math.Clamp(marker, energy, energy + knee);
            }

            List<double> depths = Degradation.RainflowDepths(series);
            Assert.Equal(depths.Order(), counter.Finish().Order());
            Assert.Equal(depths.Sum(depth => Math.Max(0, depth - knee)), fallen);
        }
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
            Vehicles = [.. plain.Vehicles.Select(v => v with { CapacityKwh = v.CapacityKwh * factor, ArrivalKwh = v.ArrivalKwh * factor, MinKwh = v.MinKwh * factor, RequestedKwh = v.RequestedKwh * factor })],
        };

        Front front = Audit.Solve(scaled, Audit.Rainflow with { BudgetsPpm = [20] }).Front;

        // An independent LP brackets the unscaled optimum between 931.13 and 931.54; the span is 249.
        Assert.InRange(front.Points[0].Metrics.Ramp / factor / factor, 931.13, 931.54 + (0.005 * 249));
        Assert.InRange(front.Points[0].RampLowerBound / factor / factor, 931.13 - (0.005 * 249), 931.54);
        Assert.Empty(front.Warnings);
    }

    [Fact]
    public void Ten_vehicles_beside_gigawatts_are_no_span()
    {
        Instance plain = Lots.Benchmark("paper-solar30-ev50");

        Front front = Audit.Solve(plain with { BaseLoadKw = [.. plain.BaseLoadKw.Select(kw => kw * 1e6)] }, Audit.Rainflow).Front;

        Assert.Equal(0, Assert.Single(front.Points).Gap);
        Assert.Equal("noTradeOff", Assert.Single(front.Warnings).Code);
    }
}
