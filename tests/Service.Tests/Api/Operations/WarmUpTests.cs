namespace V2GService.Service.Tests;

public class WarmUpTests
{
    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task The_warm_up_runs_to_its_end_and_leaves_no_trace(string kind)
    {
        await using Site site = await Site.CreateAsync(kind);
        Node node = await site.StartAsync("WarmUp=true");
        await Shell.UntilAsync(() => Task.FromResult(node.Log.Contains("Warmed up") || node.Log.Contains("given up")));

        Assert.True(node.Log.Contains("Warmed up") && !node.Log.Contains("WRN"), node.Log);
        foreach (string table in new[] { "Instances", "Jobs", "Fronts", "Schedules" })
        {
            Assert.Equal(0, await site.CountAsync(table));
        }

        Assert.DoesNotMatch(@"(?m)^v2g_\w+(_total|_count)\S* [1-9]", (await node.SendAsync("GET", "/metrics")).Text);
        await node.SolveAsync(Jobs.Quick);
    }

    [Fact]
    public async Task A_stop_right_after_the_start_is_clean()
    {
        await using Site site = await Site.CreateAsync("sqlite");
        Node node = await site.StartAsync("WarmUp=true");
        await node.SignalAsync("TERM");

        Assert.Equal(0, await node.ExitAsync());
        Assert.DoesNotMatch("WRN|ERR|FTL", node.Log);
    }
}
