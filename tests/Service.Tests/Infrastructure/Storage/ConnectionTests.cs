using Npgsql;

namespace V2GService.Service.Tests;

/// <summary>How a node uses its sessions, and what it does when the server ends or refuses one.</summary>
[Collection(nameof(ConnectionTests))]
public class ConnectionTests
{
    /// <summary>The server lists its own autovacuum workers too, and a session of the test's may linger after it is closed.</summary>
    private const string Sessions = $"""
        SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database()
        AND backend_type = 'client backend' AND application_name <> '{Site.ApplicationName}'
        """;

    [Fact]
    public async Task A_worker_that_is_paused_in_a_transaction_until_the_server_ends_it_still_finishes_its_job()
    {
        await using Site site = await Site.CreateAsync("postgres");
        Node node = await site.StartAsync("LeaseSeconds=3600");
        string job;
        await using (NpgsqlConnection blocker = new(site.Postgres + ";Pooling=false"))
        {
            // With the fronts' table locked, the worker stops in the middle of its save.
            await blocker.OpenAsync();
            await using NpgsqlCommand hold = new("BEGIN; LOCK TABLE \"Fronts\"", blocker);
            await hold.ExecuteNonQueryAsync();
            job = await node.StartJobAsync(Jobs.Quick);
            await UntilSessionsAsync(site, "wait_event = 'relation'", 1);
            await node.SignalAsync("STOP");
        }

        await UntilSessionsAsync(site, "state = 'idle in transaction' AND query LIKE '%Fronts%'", 1);
        await UntilSessionsAsync(site, "query LIKE 'DELETE%Fronts%'", 0);
        await node.SignalAsync("CONT");

        Assert.Equal(1, (await node.WaitAsync(job, "succeeded")).Number("attempts"));
    }

    [Fact]
    public async Task No_error_of_the_servers_own_fails_a_job_but_one_in_the_jobs_data_does()
    {
        string[] states = ["08006", "25006", "25P03", "28P01", "3D000", "40P01", "42501", "53100", "55P03", "57014", "58030", "XX001"];
        await using Site site = await Site.CreateAsync("postgres");
        Node node = await site.StartAsync();
        Task RaiseAsync(string[] inTurn) => site.SqlAsync($"""
            DROP SEQUENCE IF EXISTS saves; CREATE SEQUENCE saves;
            CREATE OR REPLACE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$
            DECLARE turn int := nextval('saves'); state text := (string_to_array('{string.Join(' ', inTurn)}', ' '))[turn];
            BEGIN IF state IS NOT NULL THEN RAISE USING ERRCODE = state; END IF; RETURN NEW; END $$;
            CREATE OR REPLACE TRIGGER refuse BEFORE INSERT ON "Fronts" FOR EACH ROW EXECUTE FUNCTION refuse()
            """);

        await RaiseAsync(states);
        await node.SolveAsync(Jobs.Quick);
        Assert.True((long)(await site.SqlAsync("SELECT last_value FROM saves"))! > states.Length);

        await RaiseAsync(["22003"]);
        Assert.Equal("internalError", (await node.WaitAsync(await node.StartJobAsync(Jobs.Quick), "failed"))["error"].Text("code"));
    }

    [Fact]
    public async Task A_wrong_password_stops_the_start_without_a_wait()
    {
        await using Site site = await Site.CreateAsync("postgres");
        Node node = site.Launch($"ConnectionStrings__Postgres={site.Postgres};Password=mistyped");

        Assert.Equal(1, await node.ExitAsync());
        Assert.Contains("28P01", node.Log);
        Assert.DoesNotContain("Waiting", node.Log);
    }

    [Fact]
    public async Task Nodes_start_together_and_work_behind_PgBouncer_in_transaction_mode()
    {
        await using Server server = await Server.StartAsync();
        await using var site = Site.On(server.Connection);
        await using (var source = NpgsqlDataSource.Create(server.Connection + ";Database=postgres"))
        {
            await source.CreateCommand("CREATE DATABASE v2g").ExecuteNonQueryAsync();
        }

        string pooled = $"ConnectionStrings__Postgres={site.Postgres};Port={await server.RunAsync("pooler")}";

        Node[] nodes = await Task.WhenAll(site.StartAsync(pooled, "Role=api"), site.StartAsync(pooled, "Role=worker", "Workers=3"));
        await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => nodes[0].SolveAsync(Jobs.Quick)));
        Reply events = await nodes[0].SendAsync("GET", await nodes[0].StartJobAsync(Jobs.Quick) + "/events");

        Assert.Contains("\"status\":\"succeeded\"", events.Text);
        Assert.Equal(0L, await site.SqlAsync("SELECT COUNT(*) FROM pg_locks WHERE locktype = 'advisory'"));
        Assert.All(nodes, node => Assert.DoesNotMatch("WRN|ERR", node.Log));
        await using var pooler = NpgsqlDataSource.Create(pooled.Split('=', 2)[1]);
        for (int turn = 0; turn < 6; turn++)
        {
            Assert.Equal(0L, await pooler.CreateCommand("SELECT COUNT(*) FROM pg_listening_channels()").ExecuteScalarAsync());
        }
    }

    [Fact]
    public async Task Twenty_four_workers_share_twenty_connections_of_which_one_listens()
    {
        await using Site site = await Site.CreateAsync("postgres");
        Node node = await site.StartAsync("Workers=24");
        await UntilSessionsAsync(site, "query LIKE 'LISTEN%'", 1);

        Task solving = Task.WhenAll(Enumerable.Range(0, 30).Select(_ => node.SolveAsync(Jobs.Quick)));
        do
        {
            Assert.InRange((long)(await site.SqlAsync(Sessions))!, 1, 20);
        }
        while (await Task.WhenAny(solving, Task.Delay(200)) != solving);

        await solving;
    }

    private static Task UntilSessionsAsync(Site site, string condition, long count) =>
        Shell.UntilAsync(async () => (long)(await site.SqlAsync($"{Sessions} AND {condition}"))! == count);
}
