namespace V2GService.Service.Tests;

public class ObjectiveTests(OnSqlite service) : IClassFixture<OnSqlite>
{
    /// <summary>Each kWh moved from the first hour to the second earns 0.4.</summary>
    private static readonly Instance Priced = Lots.Of([20, 20], Lots.Car(until: 2)) with
    {
        Tariff = new Tariff { ImportPricePerKwh = [0.1, 0.5] },
        BatteryCostPerKwh = 100,
    };

    private Node Api => service.Api;

    [Theory]
    [InlineData("cost", "instance.tariff")]
    [InlineData("emissions", "instance.co2GramsPerKwh")]
    [InlineData("tracking", "instance.targetKw")]
    public async Task An_objective_without_its_data_is_refused_by_name(string objective, string path)
    {
        string instanceId = (await Api.PostAsync("instances", Jobs.Small)).Text("id");
        var options = new { objective, steps = 0 };

        Assert.Equal([path, "options.steps"], (await Api.SendAsync("POST", "jobs", new { instance = Jobs.Small, options })).FaultPaths());
        Assert.Equal([path, "options.steps"], (await Api.SendAsync("POST", "jobs", new { instanceId, options })).FaultPaths());
        Assert.Equal(["options.objective"], (await Api.SendAsync("POST", "studies", new { options = new { objective } })).FaultPaths());
    }

    [Fact]
    public async Task Export_prices_of_another_length_are_refused()
    {
        Instance instance = Priced with { Tariff = Priced.Tariff! with { ExportPricePerKwh = [0.1] } };

        Reply reply = await Api.SendAsync("POST", "jobs", new { instance, options = new { objective = "cost" } });

        Assert.Equal(["instance.tariff.exportPricePerKwh"], reply.FaultPaths());
    }

    [Fact]
    public async Task The_cheapest_schedule_can_be_read_and_followed_with_the_same_objective()
    {
        SolveOptions options = new() { Objective = Objective.Cost, DischargePrice = 0.01, BudgetsPpm = [0, 1000] };
        string job = await Api.SolveAsync(new { instance = Priced, options });

        JsonNode replan = await Api.PostAsync(job + "/replan", new { now = Lots.Start, schedule = "cheapest" });

        Assert.Equal(8, (await Api.GetAsync(job + "/schedules/cheapest"))["metrics"].Number("bill"), 0.03);
        Assert.Equal(("cost", 0.01), (replan["options"].Text("objective"), replan["options"].Number("dischargePrice")));
        await Api.WaitAsync("jobs/" + replan["id"], "succeeded");
        Assert.Equal(8, (await Api.GetAsync($"jobs/{replan["id"]}/schedules/0"))["metrics"].Number("bill"), 0.03);
    }

    [Fact]
    public async Task Without_a_bill_there_is_no_cheapest_schedule() => Assert.Contains(
        "batteryCostPerKwh", (await Api.SendAsync("GET", await Api.SolveAsync(Jobs.Quick) + "/schedules/cheapest")).Problem(404));

    [Fact]
    public async Task A_front_names_its_objective_before_it_has_points()
    {
        string blocker = await Api.StartJobAsync(Jobs.Endless());
        await Api.WaitAsync(blocker, "running");

        string job = await Api.StartJobAsync(new { instance = Priced, options = new { objective = "peak" } });
        JsonNode front = await Api.GetAsync(job + "/front");

        await Api.PostAsync(blocker + "/cancel");
        Assert.Equal(("peak", 0), (front.Text("objective"), front.List("points").Length));
    }
}
