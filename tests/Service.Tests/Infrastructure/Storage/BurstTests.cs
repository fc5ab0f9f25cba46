namespace V2GService.Service.Tests;

/// <summary>More requests at once than a node has threads or connections.</summary>
[Collection(nameof(Alone))]
public class BurstTests
{
    private const int Burst = 60;

    [Fact]
    public async Task A_burst_of_jobs_or_of_dashboard_pages_is_no_outage()
    {
        await using Site site = await Site.CreateAsync("postgres");
        Node node = await site.StartAsync("Role=api", $"ConnectionStrings__Postgres={site.Postgres};Maximum Pool Size=3");
        await node.StartJobAsync(Jobs.Quick);

        Reply[] jobs = await Task.WhenAll(Enumerable.Range(0, Burst).Select(_ => node.SendAsync("POST", "jobs", Jobs.Quick)));
        Assert.All(jobs, reply => Assert.Equal(202, reply.Status));
        Assert.Equal(Burst + 1L, await site.SqlAsync("""SELECT COUNT("QueueEntry") FROM "Jobs" """));

        Reply[] pages = await Task.WhenAll(Enumerable.Range(0, Burst).Select(_ => node.SendAsync("GET", "/hangfire")));
        Assert.All(pages, reply => Assert.Equal(200, reply.Status));
    }
}
