using System.Text.Json;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;

namespace V2GService.Service.Tests.Support;

internal static class Jobs
{
    public static readonly Instance Small = Lots.Of([24, 19, 24, 13], Lots.Car(requested: 2));
    public static readonly Instance Ten = Lots.Benchmark("paper-solar15-ev50");

    public static object Quick => new { instance = Small, options = new { degradationModel = "rainflow", steps = 2 } };

    /// <summary>Seconds of work. No clock ends it, so a busy machine slows it as much as the test that interrupts it.</summary>
    public static object Lengthy => new { instance = Ten, options = new { degradationModel = "rainflow", targetGap = 0, steps = 20 } };

    /// <summary>Runs until its time limit, since it asks for no gap at all.</summary>
    public static object Endless(double seconds = 600) =>
        new
        {
            instance = Ten,
            options = new { targetGap = 0, timeLimitSeconds = seconds, budgetsPpm = Enumerable.Range(1, 8).Select(i => 11 * i) },
        };

    /// <summary>Puts a waiting job into a new database that no node works on.</summary>
    public static async Task<(Lot Lot, StoredInstance Instance, JobRow Row)> StoreSmallAsync(Database database)
    {
        await database.PrepareAsync(default);
        var lot = Lot.From(Small);
        StoredInstance instance = await new InstanceStore(database).AddAsync(lot, [], default);
        JobRow row = JobIntake.NewRow(instance.Id, lot, new SolveOptions());
        await using V2GContext context = database.Open();
        context.Add(row);
        await context.SaveChangesAsync();
        return (lot, instance, row);
    }

    /// <summary>Fetches a schedule and its instance over HTTP, and holds the one against the other.</summary>
    public static async Task<JsonNode> CheckedScheduleAsync(
        this Node node, string job, string key, double budgetPpm = double.PositiveInfinity)
    {
        JsonNode about = await node.GetAsync(job), document = await node.GetAsync($"{job}/schedules/{key}");
        Instance instance = (await node.GetAsync("instances/" + about["instanceId"])).Deserialize<Instance>(Lots.JsonOptions)!;
        Schedule schedule = new([.. document.List("vehicles").Select(vehicle =>
            new PowerProfile(0, [.. vehicle.Numbers("powerKw")])
            {
                Corrections = [.. vehicle["corrections"].Deserialize<Correction[]>(Lots.JsonOptions)!],
            })])
        {
            FirstFreePeriod = (int)document.Number("firstFreePeriod"),
            Shortfalls = [.. document["shortfalls"].Deserialize<Shortfall[]>(Lots.JsonOptions)!],
        };
        DegradationModel model = about["options"]!["degradationModel"].Deserialize<DegradationModel>(Lots.JsonOptions);
        Assert.Empty(ScheduleCheck.Violations(instance, schedule, model, budgetPpm));
        return document;
    }

    /// <summary>Waits until a running job has a point that discharges and a bound above the floor.</summary>
    public static async Task<JsonNode> ProvenPointsAsync(this Node node, string job)
    {
        JsonNode front = null!;
        bool IsProven(JsonNode point) => point.Number("gap") < 0.03 && point.Number("rampLowerBound") > (double?)front["rampFloor"];
        await Shell.UntilAsync(async () => (front = await node.GetAsync(job + "/front")).List("points").Any(IsProven));
        return front;
    }
}
