namespace V2GService.Service.Tests;

/// <summary>No accepted job is lost or finished twice: real processes, real signals and a real PostgreSQL.</summary>
[Collection(nameof(WorkerFaultTests))]
public class WorkerFaultTests
{
    private const string ShortLease = "LeaseSeconds=2";

    [Fact]
    public async Task A_killed_workers_job_is_taken_over_with_its_points()
    {
        await using Site site = await Site.CreateAsync("postgres");
        (Node api, Node first) = (await site.StartAsync("Role=api", ShortLease), await site.StartAsync("Role=worker", "LeaseSeconds=4"));
        string job = await api.StartJobAsync(Jobs.Endless());
        await api.ProvenPointsAsync(job);

        await first.SignalAsync("KILL");
        await first.ExitAsync();
        JsonNode[] before = (await api.GetAsync(job + "/front")).List("points");
        long revision = (int)(await site.SqlAsync("SELECT \"Revision\" FROM \"Jobs\""))!;
        await site.Launch("Role=worker").LoggedAsync("Started, attempt 2");

        // Requeueing and starting are two changes; the third is the new worker's first save.
        await Shell.UntilAsync(async () => (int)(await site.SqlAsync("SELECT \"Revision\" FROM \"Jobs\""))! >= revision + 3);
        Assert.All(before.Zip((await api.GetAsync(job + "/front")).List("points")), pair =>
        {
            Assert.InRange(pair.Second["metrics"].Number("ramp"), 0, pair.First["metrics"].Number("ramp"));
            Assert.InRange(pair.Second.Number("rampLowerBound"), pair.First.Number("rampLowerBound"), double.MaxValue);
        });
    }

    [Fact]
    public async Task A_paused_worker_cannot_overwrite_its_successor()
    {
        await using Site site = await Site.CreateAsync("postgres");
        (Node api, Node paused) = (await site.StartAsync("Role=api", ShortLease), await site.StartAsync("Role=worker", ShortLease));
        string job = await api.StartJobAsync(Jobs.Lengthy);
        await api.WaitAsync(job, "running");

        await paused.SignalAsync("STOP");
        await site.StartAsync("Role=worker", ShortLease);
        string ended = (await api.WaitAsync(job, "succeeded", attempts: 2)).ToJsonString();
        string front = (await api.GetAsync(job + "/front")).ToJsonString();
        await paused.SignalAsync("CONT");
        await paused.LoggedAsync("Stopped");

        Assert.Equal((ended, front), ((await api.GetAsync(job)).ToJsonString(), (await api.GetAsync(job + "/front")).ToJsonString()));
        Assert.DoesNotContain("Succeeded", paused.Log);
    }

    [Fact]
    public async Task A_worker_that_is_told_to_stop_hands_its_job_back_and_exits()
    {
        await using Site site = await Site.CreateAsync("postgres");
        (Node api, Node worker) = (await site.StartAsync("Role=api"), await site.StartAsync("Role=worker", "LeaseSeconds=3600"));
        string job = await api.StartJobAsync(Jobs.Endless());
        await api.ProvenPointsAsync(job);

        await worker.SignalAsync("TERM");

        Assert.Equal(0, await worker.ExitAsync());
        Assert.Equal("queued", (await api.GetAsync(job)).Text("status"));
        Assert.Equal(0, await site.SqlAsync("SELECT \"Crashes\" FROM \"Jobs\""));
        await site.StartAsync("Role=worker");
        await api.WaitAsync(job, "running", attempts: 2);
    }

    [Fact]
    public async Task A_job_runs_although_the_API_died_between_storing_and_queueing_it()
    {
        await using Site site = await Site.CreateAsync("postgres");
        Node api = await site.StartAsync("Role=api");
        await using (Npgsql.NpgsqlConnection blocker = new(site.Postgres + ";Pooling=false"))
        {
            // With the queue's table locked, the request stops exactly between the two steps.
            await blocker.OpenAsync();
            await using Npgsql.NpgsqlCommand hold = new("BEGIN; LOCK TABLE hangfire.jobqueue", blocker);
            await hold.ExecuteNonQueryAsync();
            Task<Reply> posting = api.SendAsync("POST", "jobs", Jobs.Quick);
            await Shell.UntilAsync(async () => await site.CountAsync("Jobs") == 1);
            await api.SignalAsync("KILL");
            await Assert.ThrowsAsync<HttpRequestException>(() => posting);
        }

        Assert.Equal(0L, await site.SqlAsync("SELECT COUNT(*) FROM hangfire.jobqueue"));
        await (await site.StartAsync("Role=worker")).LoggedAsync("Succeeded");
    }

    [Fact]
    public async Task A_job_whose_queue_entry_is_lost_is_queued_again()
    {
        await using Site site = await Site.CreateAsync("postgres");
        Node api = await site.StartAsync("Role=api");
        string job = await api.StartJobAsync(Jobs.Quick);

        await site.SqlAsync("DELETE FROM hangfire.jobqueue; DELETE FROM hangfire.job");
        await site.StartAsync("Role=worker");

        await api.WaitAsync(job, "succeeded");
    }

    [Theory]
    [InlineData("postgres")]
    [InlineData("sqlite")]
    public async Task A_job_that_kills_its_worker_every_time_fails_after_three_attempts(string kind)
    {
        await using Site site = await Site.CreateAsync(kind);
        Node node = await site.StartAsync(ShortLease);
        string killer = await node.StartJobAsync(Jobs.Endless());
        await node.WaitAsync(killer, "running");
        string bystander = await node.StartJobAsync(Jobs.Quick);

        for (int attempt = 1; attempt <= 3; attempt++)
        {
            await node.WaitAsync(killer, "running", attempt);
            await node.SignalAsync("KILL");
            await node.ExitAsync();
            node = await site.StartAsync(ShortLease);
        }

        JsonNode failed = await node.WaitAsync(killer, "failed");
        Assert.Equal((3, "workerCrashed"), (failed.Number("attempts"), failed["error"].Text("code")));
        await node.WaitAsync(bystander, "succeeded");
    }

    [Fact]
    public async Task Nodes_that_start_together_on_an_empty_database_finish_each_job_once()
    {
        await using Site site = await Site.CreateAsync("postgres");

        Node[] nodes = await Task.WhenAll(site.StartAsync(), site.StartAsync(), site.StartAsync());

        string[] jobs = await Task.WhenAll(Enumerable.Range(0, 12).Select(i => nodes[i % 3].SolveAsync(Jobs.Quick)));
        await Shell.UntilAsync(() => Task.FromResult(nodes.Sum(node => node.Log.Split("Succeeded").Length - 1) >= 12));
        Assert.All(
            jobs, job => Assert.Single(nodes.SelectMany(node => node.Log.Split('\n')), line => line.Contains($"{job[5..]} Started")));
    }

    [Fact]
    public async Task A_second_process_on_one_SQLite_folder_refuses_clearly()
    {
        await using Site site = await Site.CreateAsync("sqlite");
        Node first = await site.StartAsync(), second = site.Launch();

        Assert.Equal(1, await second.ExitAsync());
        Assert.Contains("Another V2GService process", second.Log);
        await first.SolveAsync(Jobs.Quick);
    }

    [Fact]
    public async Task A_restart_on_SQLite_loses_nothing_even_after_a_kill_during_a_migration()
    {
        await using Site site = await Site.CreateAsync("sqlite");
        Node node = await site.StartAsync();
        string done = await node.SolveAsync(Jobs.Quick), front = (await node.GetAsync(done + "/front")).ToJsonString();
        string running = await node.StartJobAsync(Jobs.Lengthy), waiting = await node.StartJobAsync(Jobs.Quick);
        await node.WaitAsync(running, "running");

        await node.SignalAsync("TERM");
        Assert.Equal(0, await node.ExitAsync());
        await site.SqlAsync("INSERT INTO __EFMigrationsLock VALUES (1, '2026-01-01')");
        node = await site.StartAsync();

        await node.WaitAsync(running, "succeeded", attempts: 2);
        await node.WaitAsync(waiting, "succeeded");
        Assert.Equal(front, (await node.GetAsync(done + "/front")).ToJsonString());
    }
}
