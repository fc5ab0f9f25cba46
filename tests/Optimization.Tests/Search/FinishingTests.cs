using System.Text.Json;
using System.Text.Json.Nodes;
using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

/// <summary>What an operator would look for in a schedule, on realistic lossy days with odd times.</summary>
public class FinishingTests
{
    public static TheoryData<string> Lots => [.. Directory
        .GetFiles(Path.Combine(Root, "benchmarks", "sites"), "*.json", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(Path.Combine(Root, "benchmarks", "sites"), path))];

    [Theory]
    [MemberData(nameof(Lots))]
    public void A_real_site_gets_the_known_optima_with_few_turns_and_no_discharge_of_a_few_watts(string file)
    {
        JsonNode site = JsonNode.Parse(File.ReadAllText(Path.Combine(Root, "benchmarks", "sites", file)))!;
        SolveOptions options =
            site["options"].Deserialize<SolveOptions>(JsonOptions)! with { DegradationModel = DegradationModel.Rainflow };
        Instance instance = site["instance"].Deserialize<Instance>(JsonOptions)!;

        // The last per cent of a gap that least powers leave takes most of the time.
        options = file.StartsWith("chargers", StringComparison.Ordinal) ? options with { TargetGap = 0.025 } : options;

        Solution solution = Audit.Solve(instance, options);

        var points = solution.Front.Points;
        Dictionary<string, double> found = new()
        {
            ["missingKwh"] = solution.Front.Shortfalls.Sum(shortfall => shortfall.MissingKwh),
            ["first"] = points[0].Metrics.ValueOf(options.Objective),
            ["last"] = points[^1].Metrics.ValueOf(options.Objective),
            ["worstGap"] = points.Max(point => point.Gap),
            ["reversals"] = points.Max(point => point.Metrics.Reversals!.Value),
            ["starts"] = points.Max(point => point.Metrics.Starts!.Value),
        };
        Assert.All(
            site["expect"].Deserialize<Dictionary<string,
            double[]>>()!,
            range => Assert.InRange(found[range.Key], range.Value[0], range.Value[1]));
        Assert.All(solution.Schedules.SelectMany(schedule => Lot.From(instance).Stays.Zip(schedule.Vehicles)), own =>
            Assert.DoesNotContain(
                own.Second.Kw.Select((kw, i) => kw / own.First.Presence(own.Second.First + i)), kw => kw is < 0 and > -0.01));
    }

    [Fact]
    public void A_price_of_zero_gives_the_pure_optimum_shuttling_and_all()
    {
        Instance instance = Of([10, 0, 0, 0, 0, 10], Car("a", 0, 6, held: 39), Car("b", 0, 6, held: 39)) with
        {
            Station = new() { MaxChargeKw = 10, MaxDischargeKw = 10, ChargeEfficiency = 0.8, DischargeEfficiency = 0.8, ExportLimitKw = 0 },
        };
        SolveOptions options = Audit.Rainflow with { BudgetsPpm = [1e5] };

        FrontPoint pure = Audit.Solve(instance, options with { DischargePrice = 0 }).Front.Points[0];
        FrontPoint gentle = Audit.Solve(instance, options).Front.Points[0];

        Assert.Equal((true, true), (pure.DischargePrice == 0, gentle.DischargePrice > 0));
        Assert.InRange(gentle.Metrics.CarToCarKwh!.Value, 0, 0.01);
        Assert.InRange(pure.Metrics.CarToCarKwh!.Value, 1, 100);
        Assert.InRange(pure.Metrics.Ramp, 0, gentle.Metrics.Ramp - 1);
        Assert.Equal(pure.LowerBound, pure.RampLowerBound);
        Assert.True(gentle.RampLowerBound <= pure.Metrics.Ramp && gentle.LowerBound > pure.Metrics.Ramp);
    }

    [Theory]
    [InlineData(DegradationModel.Rainflow, Formulation.Windows)]
    [InlineData(DegradationModel.RisingEdge, Formulation.Windows)]
    [InlineData(DegradationModel.RisingEdge, Formulation.BigM)]
    public void A_price_that_is_given_stops_discharge_where_it_wins_less(DegradationModel model, Formulation formulation)
    {
        // (10 − 2d)² + 16·d is least at d = 3.
        Instance instance = Of([10, 0], Car(until: 2)) with { Policy = new Policy { MaxDeliveredFraction = 1 } };
        SolveOptions options = new() { DegradationModel = model, Formulation = formulation, BudgetsPpm = [1e5], DischargePrice = 16 };

        Front front = Audit.Solve(instance, options).Front;

        Assert.Equal(3, front.Points[0].Metrics.DischargedKwh, 0.01);
        Assert.Equal(16, front.Floor!.Value, 0.1);
        Assert.Equal((16, 0), (front.Points[0].DischargePrice, Math.Round(front.RampFloor!.Value, 3)));
    }

    [Fact]
    public void Under_a_flat_price_the_least_energy_is_drawn_and_fills_the_valley()
    {
        Instance instance = Of([9, 3, 3, 9], Car(requested: 12)) with { Station = new Station { MaxChargeKw = 10 } };
        instance = instance with { Tariff = new Tariff { ImportPricePerKwh = [0.2, 0.2, 0.2, 0.2] } };

        Schedule schedule = Audit.Solve(instance, Audit.Rainflow with { Objective = Objective.Cost }, Engines.Engine.InteriorPoint).G2v;

        Assert.Equal([0, 6, 6, 0], schedule.Vehicles[0].Kw, (a, b) => Math.Abs(a - b) < 0.3);
    }

    [Fact]
    public void A_limits_worth_is_what_one_more_kW_wins()
    {
        Vehicle[] fleet = [Car("a", 0, 2, requested: 12) with { CircuitId = "east" }, Car("b", 0, 2) with { CircuitId = "west" }];
        Instance Fused(double eastKw) => Of([0, 0], fleet) with
        {
            PricePerKwh = [0.1, 0.4],
            Circuits = [new Circuit { Id = "east", ImportLimitKw = eastKw }, new Circuit { Id = "west", ImportLimitKw = 5 }],
        };
        SolveOptions options = Audit.Rainflow with { Objective = Objective.Cost, BudgetsPpm = [0] };

        (Solution tight, Solution wider) = (Audit.Solve(Fused(7), options), Audit.Solve(Fused(8), options));

        Assert.Equal(0.3, tight.Front.Points[0].Metrics.Bill!.Value - wider.Front.Points[0].Metrics.Bill!.Value, 1e-4);
        Assert.Equal(
            [("east", 0.3), ("west", 0)],
            tight.Schedules[0].LimitWorths.Select(each => (each.Limit, Math.Round(each.ImportPerKw!.Value, 3))));
        Assert.Null(Audit.Solve(Fused(5), options).Schedules[0].LimitWorths[0].ImportPerKw);
    }

    [Fact]
    public void A_limit_keeps_its_worth_when_least_powers_leave_a_vehicle_off()
    {
        Instance instance = Of([0, 0], Car("a", 0, 2, requested: 10), Car("b", 0, 2, requested: 10)) with
        {
            PricePerKwh = [0.1, 0.4],
            Station = new Station { MaxChargeKw = 10, MinChargeKw = 10, ImportLimitKw = 11 },
        };

        Solution solution = Audit.Solve(instance, Audit.Rainflow with { Objective = Objective.Cost, BudgetsPpm = [0] });

        Assert.Equal(0.3, solution.Schedules[0].LimitWorths[0].ImportPerKw!.Value, 3);
    }

    [Fact]
    public void A_cap_gives_way_only_as_far_as_the_promise_needs()
    {
        Instance instance = Of([9, 0, 0, 9], Car("small", requested: 0.2), Car("fits", requested: 5)) with
        {
            Station = new Station { MaxChargeKw = 10, MinChargeKw = 1.38 },
            Policy = new Policy { MinDeliveredFraction = 1, MaxDeliveredFraction = 1 },
        };

        Schedule schedule = Audit.Solve(instance, Audit.Rainflow).G2v;

        Assert.Equal([1.38, 5], schedule.Vehicles.Select(profile => Math.Round(profile.Kw.Sum(), 4)));
    }

    [Fact]
    public void A_limit_below_the_least_power_is_a_shortfall_that_names_it()
    {
        Instance instance =
            Of([0, 0], Car(until: 2, requested: 2)) with { Station = new Station { MaxChargeKw = 10, MinChargeKw = 4, ImportLimitKw = 3 } };

        Shortfall shortfall = Assert.Single(Audit.Solve(instance, Audit.Rainflow).Front.Shortfalls);

        Assert.Equal((2, ShortfallCause.StationLimit, "station"), (Math.Round(shortfall.MissingKwh, 4), shortfall.Cause, shortfall.Limit));
    }
}
