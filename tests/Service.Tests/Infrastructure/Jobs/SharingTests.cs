namespace V2GService.Service.Tests;

/// <summary>One job on several workers: real processes on a real PostgreSQL.</summary>
public class SharingTests
{
    private const string GuestsPoints = "SELECT COUNT(*) FROM \"Points\" WHERE \"LeaseUntil\" IS NOT NULL";
    private const string DonePoints = GuestsPoints + " AND \"Done\"";

    /// <summary>The paper's ten vehicles are above this size, and the small lot below it.</summary>
    private static readonly string[] Settings = ["Workers=1", "LeaseSeconds=4", "ShareFromVehiclePeriods=100"];

    [Fact]
    public async Task Idle_workers_take_points_and_a_dead_one_loses_only_its_own()
    {
        await using Site site = await Site.CreateAsync("postgres");
        Node owner = await site.StartAsync(Settings);
        SolveOptions many = new() { DegradationModel = DegradationModel.Rainflow, Steps = 24, TimeLimitSeconds = 600 };

        // The owner is paused while it holds a point, so the guest has time to take another.
        string job = await owner.StartJobAsync(new { instance = Lots.Benchmark("lot-100"), options = many });
        await Shell.UntilAsync(async () => await site.CountAsync("Points") > 0);
        await site.SqlAsync("UPDATE \"Jobs\" SET \"LeaseUntil\" = now() + interval '1 hour'");
        await owner.SignalAsync("STOP");
        await site.SqlAsync("UPDATE \"Jobs\" SET \"LeaseUntil\" = now() + interval '1 hour'");
        Node guest = site.Launch([.. Settings, "Role=worker"]);
        await Shell.UntilAsync(async () => (long)(await site.SqlAsync(DonePoints))! >= 2);
        await guest.SignalAsync("KILL");
        long delivered = (long)(await site.SqlAsync(DonePoints))!;
        int index = (int)(await site.SqlAsync("SELECT MAX(\"Index\") FROM \"Points\" WHERE \"Done\""))!;
        FrontPoint theirs = Infrastructure.Storage.Packing.Unpack<FrontPoint>(
            (byte[])(await site.SqlAsync($"SELECT \"Point\" FROM \"Points\" WHERE \"Index\" = {index}"))!);
        await owner.SignalAsync("CONT");

        await owner.WaitAsync(job, "succeeded", attempts: 1);
        JsonNode front = await owner.GetAsync(job + "/front");
        Assert.InRange(delivered, 2, 23);
        Assert.Empty(front.List("warnings"));
        Assert.All(front.List("points"), point => Assert.InRange(point.Number("gap"), 0, many.TargetGap));

        // The guest's schedule is kept, unless a neighbour's fits its budget and is better.
        Assert.InRange((await owner.CheckedScheduleAsync(job, $"{index}"))["metrics"].Number("ramp"), 0, theirs.Metrics.Ramp + 1e-6);
        await Shell.UntilAsync(async () => await site.CountAsync("Points") == 0);
    }

    [Fact]
    public async Task A_guest_gives_way_to_a_whole_job_and_stops_at_a_cancel()
    {
        await using Site site = await Site.CreateAsync("postgres");
        Node node = await site.StartAsync([.. Settings[1..], "Workers=2"]);
        int Count(string text) => node.Log.Split(text).Length - 1;

        await node.SolveAsync(new { instance = Jobs.Small, options = new { degradationModel = "rainflow" } });
        Assert.Equal(0, Count("Helping"));

        string first = await node.StartJobAsync(Jobs.Endless());
        await Shell.UntilAsync(async () => (long)(await site.SqlAsync(GuestsPoints))! > 0);
        await node.SolveAsync(Jobs.Quick);
        Assert.Equal((1, "running"), (Count("Helped with"), (await node.GetAsync(first)).Text("status")));
        await node.PostAsync(first + "/cancel");
        await Shell.UntilAsync(async () => await site.CountAsync("Points") == 0);

        int joined = Count("Helping");
        string second = await node.StartJobAsync(Jobs.Endless());
        await Shell.UntilAsync(async () => (long)(await site.SqlAsync(GuestsPoints))! > 0);
        await node.PostAsync(second + "/cancel");
        await Shell.UntilAsync(() => Task.FromResult(Count("Helping") > joined && Count("Helped with") == Count("Helping")));

        await node.SolveAsync(Jobs.Endless(seconds: 4));
        await Shell.UntilAsync(() => Task.FromResult(Count("Helped with") == Count("Helping")));
        Assert.DoesNotContain("ERR", node.Log);
    }
}
