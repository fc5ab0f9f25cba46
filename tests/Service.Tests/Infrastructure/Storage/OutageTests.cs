namespace V2GService.Service.Tests;

/// <summary>Nothing runs beside this, since it restarts the PostgreSQL that all tests share.</summary>
[Collection(nameof(Alone))]
public class OutageTests
{
    [Fact]
    public async Task A_database_restart_is_a_503_and_all_recovers_unaided()
    {
        await using Site site = await Site.CreateAsync("postgres");
        Node api = await site.StartAsync("Role=api", "LeaseSeconds=4");
        Node worker = await site.StartAsync("Role=worker", "LeaseSeconds=4");
        string job = await api.StartJobAsync(Jobs.Lengthy);
        await api.WaitAsync(job, "running");

        await Site.PostgresAsync("stop");
        try
        {
            Reply refused = await api.SendAsync("GET", job);
            refused.Problem(503);
            Assert.NotNull(refused.Response.Headers.RetryAfter);
            Assert.Equal(503, (await api.SendAsync("POST", "jobs", Jobs.Quick)).Status);
            Assert.Equal(503, (await worker.SendAsync("GET", "/health/ready")).Status);
            Assert.Equal(200, (await api.SendAsync("GET", "/health/live")).Status);

            // The solve ends, and the lease runs out, while the database is away.
            await Task.Delay(TimeSpan.FromSeconds(5));
        }
        finally
        {
            await Site.PostgresAsync("start");
        }

        await api.UntilReadyAsync();
        Assert.Equal(1, (await api.WaitAsync(job, "succeeded")).Number("attempts"));
        await api.SolveAsync(Jobs.Quick);
    }
}
