namespace V2GService.Service.Tests;

public sealed class SteadyReplanTestsOnSqlite(OnSqlite service) : SteadyReplanTests(service), IClassFixture<OnSqlite>;

public sealed class SteadyReplanTestsOnPostgres(OnPostgres service) : SteadyReplanTests(service), IClassFixture<OnPostgres>;

public abstract class SteadyReplanTests(Deployment service)
{
    private static readonly Instance Flat = Lots.Of([0, 0, 0, 0], Lots.Car(requested: 15) with { Priority = 2 }) with
    {
        Tariff = new Tariff { ImportPricePerKwh = [0.2, 0.2, 0.2, 0.2] },
    };

    private Node Api => service.Api;

    /// <summary>At one price, the solver itself would spread the rest evenly.</summary>
    [Fact]
    public async Task A_followed_plan_that_costs_no_more_than_the_best_stands()
    {
        string parent = await Api.SolveAsync(new { instance = Flat, options = new { objective = "cost", degradationModel = "rainflow" } });

        JsonNode posted = await Api.PostAsync($"{parent}/replan", new { now = Lots.Start.AddHours(1), schedule = "uncontrolled" });
        JsonNode job = await Api.WaitAsync($"jobs/{posted["id"]}", "succeeded");

        JsonNode schedule = await Api.GetAsync($"jobs/{job["id"]}/schedules/0");
        Assert.Equal([10, 5, 0, 0], schedule.List("vehicles")[0].Numbers("powerKw").Select(kw => Math.Round(kw, 4)));
        Assert.Equal(2, (await Api.GetAsync($"instances/{job["instanceId"]}")).List("vehicles")[0].Number("priority"));
    }

    [Fact]
    public async Task A_count_must_be_in_range_and_names_no_plug()
    {
        Instance instance = Flat with { Vehicles = [Lots.Car("a") with { Count = 0 }, Lots.Car("b") with { Count = 2, EvseId = 1 }] };

        Assert.Equal(["vehicles[0].count", "vehicles[1].evseId"], (await Api.SendAsync("POST", "instances", instance)).FaultPaths());
    }

    [Fact]
    public async Task A_priority_out_of_range_is_refused()
    {
        Instance instance = Flat with { Vehicles = [Flat.Vehicles[0] with { Priority = 1001 }] };

        Assert.Equal(["vehicles[0].priority"], (await Api.SendAsync("POST", "instances", instance)).FaultPaths());
    }
}
