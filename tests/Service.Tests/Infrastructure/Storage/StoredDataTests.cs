using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Service.Tests;

/// <remarks>Nothing runs beside these, since each fixture holds a job that has three seconds on a node that has just started.</remarks>
[Collection(nameof(Alone))]
public class StoredDataTests
{
    private static readonly string Fixtures = Path.Combine(Lots.Root, "tests", "Service.Tests", "Fixtures");

    public static TheoryData<string> Dumps =>
        [.. Directory.GetFiles(Fixtures, "*.sql").Select(path => Path.GetFileNameWithoutExtension(path))];

    [Fact]
    public void Neither_provider_has_model_changes_without_a_migration()
    {
        using V2GContext sqlite = ((IDesignTimeDbContextFactory<SqliteContext>)new DesignTimeContexts()).CreateDbContext([]);
        using V2GContext postgres = ((IDesignTimeDbContextFactory<PostgresContext>)new DesignTimeContexts()).CreateDbContext([]);

        Assert.False(sqlite.Database.HasPendingModelChanges());
        Assert.False(postgres.Database.HasPendingModelChanges());
    }

    /// <summary>Each dump has beside it every answer that its version gave. Later versions may add fields, and nothing else.</summary>
    [Theory]
    [MemberData(nameof(Dumps))]
    public async Task A_released_database_opens_and_reads_whole(string name)
    {
        await using Site site = await Site.CreateAsync(name.Split('-')[^1]);
        await site.SqlAsync(await File.ReadAllTextAsync(Path.Combine(Fixtures, name + ".sql")));
        JsonNode expected = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(Fixtures, name + ".json")))!;

        Node node = await site.StartAsync("LeaseSeconds=2");

        Assert.True(expected["answers"]!.AsObject().Count > 20);
        foreach ((string path, JsonNode? answer) in expected["answers"]!.AsObject())
        {
            JsonNode now = await node.GetAsync(path);
            AssertHolds(answer, now, path);
            if (answer is JsonObject replan && replan["parentId"] is { } parent && replan.Text("status") == "succeeded")
            {
                Assert.Equal(replan.Text("id"), (await node.GetAsync("jobs/" + parent)).Text("successorId"));
            }

            if (path.EndsWith("/front", StringComparison.Ordinal) && answer!["objective"] is null)
            {
                Assert.Equal(("ramp", (double?)now["rampFloor"]), (now.Text("objective"), (double?)now["floor"]));
                Assert.All(now.List("points"), point => Assert.Equal(point.Number("rampLowerBound"), point.Number("lowerBound")));
            }
        }

        foreach (JsonNode unfinished in expected.List("unfinished"))
        {
            await node.WaitAsync((string)unfinished!, "succeeded");
        }

        await node.SolveAsync(Jobs.Quick);
    }

    [Fact]
    public void The_worths_of_limits_are_stored()
    {
        LimitWorth[] worths = [new("site", 1.5, 0), new("=a", null, 2)];

        Schedule read = Packing.UnpackSchedule(Packing.PackSchedule(Lots.Plan([1, 2]) with { LimitWorths = [.. worths] }));

        Assert.Equal(worths, read.LimitWorths.ToArray());
        Assert.Empty(Packing.UnpackSchedule(Packing.PackSchedule(Lots.Plan([1, 2]))).LimitWorths);
    }

    [Theory]
    [InlineData("08:00", 5)]
    [InlineData("08:10", 10)]
    public async Task A_stored_schedule_that_keeps_a_limit_only_on_average_can_be_read_and_replanned(string now, double deliveredKwh)
    {
        // As 0.1.0 stored it: both cars draw 10 kW at once.
        const string Packed = "010B108000000000025B5D020000000001000000000000144000000100000000000014400003";
        await using Site site = await Site.CreateAsync("sqlite");
        Node node = await site.StartAsync();
        string job = await node.SolveAsync(IdempotencyTests.Request);
        await site.SqlAsync($"UPDATE Schedules SET Body = X'{Packed}'");

        JsonNode station = (await node.GetAsync(job + "/schedules/0")).List("limits").Single();
        JsonNode planned = await node.PostAsync(job + "/replan", new { now = $"2024-06-03T{now}:00+02:00", schedule = "0" });

        Assert.Equal([10, 0], station.Numbers("loadKw"));
        Assert.Equal([0], station.Numbers("periodsAtImportLimit"));
        string replan = "jobs/" + planned["id"];
        await node.WaitAsync(replan, "succeeded");
        Assert.Equal(deliveredKwh, (await node.CheckedScheduleAsync(replan, "0"))["metrics"].Number("deliveredKwh"), 1e-3);
    }

    [Fact]
    public async Task A_schedule_that_fails_the_check_is_not_stored()
    {
        await using Site site = await Site.CreateAsync("sqlite");
        using SqliteDatabase database = new(site.Folder);
        (Lot lot, StoredInstance instance, JobRow row) = await Jobs.StoreSmallAsync(database);

        JobLease lease = (await JobLease.TakeAsync(database, row.Id, 20))!;
        Solution solution = ParetoSweep.Solve(lot, new SolveOptions { BudgetsPpm = [1] });

        await Assert.ThrowsAsync<InvalidOperationException>(
            () => lease.SaveAsync(instance, solution with { Schedules = [Lots.Plan([11])] }));
        Assert.Equal(0, await site.CountAsync("Schedules"));
        Assert.True(await lease.SaveAsync(instance, solution));
        Assert.False(await lease.SaveAsync(instance, solution));
    }

    private static void AssertHolds(JsonNode? expected, JsonNode? actual, string path)
    {
        if (expected is JsonObject fields)
        {
            fields.ToList().ForEach(field => AssertHolds(field.Value, actual?[field.Key], $"{path}.{field.Key}"));
        }
        else if (expected is JsonArray items)
        {
            // New warnings may appear, and the stored plans do go below 6 A.
            static bool IsLow(JsonNode? item) => item is JsonObject notice && (string?)notice["code"] == "belowLeastCurrent";
            (actual as JsonArray)?.RemoveAll(item => IsLow(item) && !items.Any(IsLow));
            Assert.True(items.Count == actual?.AsArray().Count, path);
            items.Index().ToList().ForEach(item => AssertHolds(item.Item, actual![item.Index], $"{path}[{item.Index}]"));
        }
        else
        {
            bool number = expected?.GetValueKind() == System.Text.Json.JsonValueKind.Number;
            bool same = number
                ? Math.Abs((double)expected! - (double)actual!) <= 1e-9 * Math.Abs((double)expected!)
                : JsonNode.DeepEquals(expected, actual);
            Assert.True(same, $"{path}: {expected} became {actual}");
        }
    }
}
