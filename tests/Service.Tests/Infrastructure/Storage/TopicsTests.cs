using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;

namespace V2GService.Service.Tests;

/// <summary>With no safety poll, a wait ends only if something is pushed.</summary>
public class TopicsTests
{
    [Fact]
    public async Task What_is_published_before_a_wait_counts_once_and_only_for_its_topic()
    {
        Topics topics = new(safetyPoll: TimeSpan.Zero);
        using Topics.Subscription first = topics.Subscribe("a"), second = topics.Subscribe("a"), other = topics.Subscribe("b");
        Topics.Subscription gone = topics.Subscribe("a");
        gone.Dispose();

        topics.Publish("a", "a");

        foreach ((Topics.Subscription subscription, bool woken) in new[]
            { (first, true), (first, false), (second, true), (other, false), (gone, false) })
        {
            Assert.Equal(woken, await subscription.WaitAsync(default));
        }
    }

    [Fact]
    public async Task A_topic_reaches_another_node_which_polls_while_it_cannot_listen()
    {
        await using Site site = await Site.CreateAsync("postgres");
        using CancellationTokenSource closing = new(Shell.Hang);
        PostgresListener listener = new(site.Postgres!, closing.Token);
        PostgresTopics reader = new(site.Postgres!, listener, Timeout.InfiniteTimeSpan);
        PostgresTopics writer = new(site.Postgres!, new PostgresListener(site.Postgres!, closing.Token), Timeout.InfiniteTimeSpan);
        using Topics.Subscription changes = reader.Subscribe("site 1");
        await Shell.UntilAsync(() => changes.WaitAsync(closing.Token));
        Assert.True(listener.IsListening);

        writer.Publish("site 2", "site 1");
        Assert.True(await changes.WaitAsync(closing.Token));

        await site.SqlAsync(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'");
        Assert.True(await changes.WaitAsync(closing.Token));
        await Shell.UntilAsync(async () => !await changes.WaitAsync(closing.Token));
        await closing.CancelAsync();
    }

    [Fact]
    public async Task Every_step_of_a_job_is_published()
    {
        await using Site site = await Site.CreateAsync("sqlite");
        using SqliteDatabase database = new(site.Folder);
        (Lot lot, StoredInstance instance, JobRow row) = await Jobs.StoreSmallAsync(database);

        Optimization.Solution solution = Optimization.ParetoSweep.Solve(lot, new SolveOptions { BudgetsPpm = [0] });
        JobLease lease = null!;
        Func<Task>[] steps =
        [
            async () => lease = (await JobLease.TakeAsync(database, row.Id, 20))!,
            () => lease.SaveAsync(instance, solution with { Front = solution.Front with { Complete = false } }),
            () => lease.ReleaseAsync(),
            () => new JobStore(database).CancelAsync(row.Id, default),
            () => new InstanceStore(database).DeleteAsync(instance.Id, cascade: true, default),
        ];
        using Topics.Subscription changes = database.Topics.Subscribe(JobRow.Topic(row.Id));
        foreach (Func<Task> step in steps)
        {
            await step();
            Assert.True(await changes.WaitAsync(default));
        }
    }
}
