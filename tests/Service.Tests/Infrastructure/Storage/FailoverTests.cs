namespace V2GService.Service.Tests;

/// <summary>Each test has servers of its own, and spends most of its time waiting.</summary>
[Collection(nameof(FailoverTests))]
public class FailoverTests
{
    private const string ShortLease = "LeaseSeconds=4";

    [Fact]
    public async Task A_frozen_server_is_a_503_on_every_route_and_costs_no_attempt()
    {
        await using Server server = await Server.StartAsync();

        // With no timeouts in the driver, only the service's own guard can end a wait.
        await using var site = Site.On(server.Connection + ";Timeout=0;Command Timeout=0");
        Node node = await site.StartAsync(ShortLease);
        string job = await node.StartJobAsync(Jobs.Lengthy);
        await node.WaitAsync(job, "running");
        using HttpResponseMessage stream = await node.Http.GetAsync(job + "/events", HttpCompletionOption.ResponseHeadersRead);

        await server.RunAsync("freeze");
        string[] paths = ["/health/ready", "/hangfire", "jobs", "instances", "studies", job, job + "/front", job + "/events"];
        Task<Reply> metrics = node.SendAsync("GET", "/metrics");
        Reply[] replies = await Task.WhenAll(
            [node.SendAsync("POST", "jobs", Jobs.Quick), .. paths.Select(path => node.SendAsync("GET", path))]);

        Assert.All(replies, reply => reply.Problem(503));
        Assert.Contains("\nv2g_database_up 0\n", (await metrics).Text);
        Assert.Equal(200, (await node.SendAsync("GET", "/health/live")).Status);
        await server.RunAsync("thaw");
        Assert.Contains("\"status\":\"succeeded\"", await stream.Content.ReadAsStringAsync());
        Assert.Equal(1, (await node.GetAsync(job)).Number("attempts"));
        Assert.Equal(1, await site.CountAsync("Jobs"));
    }

    [Fact]
    public async Task With_no_primary_requests_get_a_503_and_the_solve_is_stored_on_the_promoted_standby()
    {
        await using Server primary = await Server.StartAsync();
        await using Server standby = await primary.StandbyAsync();
        string hosts = $"Host=127.0.0.1:{primary.Port},127.0.0.1:{standby.Port};Host Recheck Seconds=1";
        await using Site site = Site.On($"{primary.Connection};{hosts}"), replica = Site.On(standby.Connection);
        Node node = await site.StartAsync(ShortLease);
        string job = await node.StartJobAsync(Jobs.Lengthy);
        await node.WaitAsync(job, "running");

        await primary.RunAsync("stop");
        await node.LoggedAsync("The database is out of reach");
        for (int request = 0; request < 5; request++)
        {
            (await node.SendAsync("POST", "jobs", Jobs.Quick)).Problem(503);
        }

        Assert.Equal("Running", await replica.SqlAsync("SELECT \"Status\" FROM \"Jobs\""));
        await standby.RunAsync("promote");
        await node.UntilReadyAsync();
        Assert.Equal(1, (await node.WaitAsync(job, "succeeded")).Number("attempts"));
        await node.SolveAsync(Jobs.Quick);
    }

    [Fact]
    public async Task A_read_only_server_serves_reads_and_refuses_writes_with_a_503_until_it_is_left()
    {
        await using Site site = await Site.CreateAsync("postgres");
        Node node = await site.StartAsync(ShortLease);
        string job = await node.StartJobAsync(Jobs.Lengthy);
        await node.WaitAsync(job, "running");
        string alter = $"ALTER DATABASE {await site.SqlAsync("SELECT current_database()::text")} SET default_transaction_read_only";

        await site.SqlAsync($"""
            {alter} = on; COMMIT;
            SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()
            """);
        await Shell.UntilAsync(async () => await site.SqlAsync("SELECT \"LeaseUntil\" < now() FROM \"Jobs\"") is true);

        (await node.SendAsync("GET", "/health/ready")).Problem(503);
        (await node.SendAsync("POST", "jobs", Jobs.Quick)).Problem(503);
        (await node.SendAsync("POST", job + "/cancel")).Problem(503);
        Assert.Equal("running", (await node.GetAsync(job)).Text("status"));

        // Sessions that are open stay read-only, as those to a former primary do.
        await site.SqlAsync($"SET TRANSACTION READ WRITE; {alter} = off");
        Assert.Equal(1, (await node.WaitAsync(job, "succeeded")).Number("attempts"));
        await node.UntilReadyAsync();
    }

    [Fact]
    public async Task A_lease_that_is_lost_in_an_outage_counts_as_no_crash()
    {
        await using Server server = await Server.StartAsync();
        await using var site = Site.On(server.Connection);
        Node api = await site.StartAsync("Role=api", "LeaseSeconds=600");
        string job = await api.StartJobAsync(Jobs.Quick);

        // A worker took the job, and the answer never reached it.
        await site.SqlAsync("""UPDATE "Jobs" SET "Status" = 'Running', "Crashes" = 2, "LeaseUntil" = now() + interval '1 h'""");
        await server.RunAsync("stop");
        await api.LoggedAsync("JobSweeper failed");
        await server.RunAsync("start");
        await site.SqlAsync("""UPDATE "Jobs" SET "LeaseUntil" = now()""");

        await api.LoggedAsync("the job ");
        Assert.Equal("queued", (await api.GetAsync(job)).Text("status"));
        Assert.Equal(2, await site.SqlAsync("SELECT \"Crashes\" FROM \"Jobs\""));
    }
}
