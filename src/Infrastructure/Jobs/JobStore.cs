using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Query;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>
/// Reads, cancels and deletes jobs. A worker notices either change at its next heartbeat, and can write nothing after it.
/// </summary>
internal sealed class JobStore(Database database)
{
    private static readonly Func<SqliteContext, Guid, CancellationToken, Task<JobRow?>> FindInSqlite = CompileFind<SqliteContext>();
    private static readonly Func<PostgresContext, Guid, CancellationToken, Task<JobRow?>> FindInPostgres = CompileFind<PostgresContext>();

    /// <summary>Updates jobs in a way that readers can see, and returns how many. Publish their topics once it is committed.</summary>
    public static Task<int> ChangeAsync(
        IQueryable<JobRow> jobs, Action<UpdateSettersBuilder<JobRow>> change, CancellationToken token = default) =>
        jobs.ExecuteUpdateAsync(set => change(set.SetProperty(job => job.Revision, job => job.Revision + 1)), token);

    /// <summary>The same for one job outside a transaction, which is published at once. False if it is not among these.</summary>
    public static async Task<bool> ChangeOneAsync(
        Topics topics, IQueryable<JobRow> jobs, Guid id, Action<UpdateSettersBuilder<JobRow>> change, CancellationToken token = default)
    {
        bool changed = await ChangeAsync(jobs.Where(job => job.Id == id), change, token) == 1;
        if (changed)
        {
            topics.Publish(JobRow.Topic(id));
        }

        return changed;
    }

    public static async Task CancelAsync(Topics topics, IQueryable<JobRow> jobs, CancellationToken token)
    {
        IQueryable<JobRow> open = jobs.Open();
        List<Guid> ids = await open.Select(job => job.Id).ToListAsync(token);
        int cancelled = await ChangeAsync(open, set => set.End(JobStatus.Cancelled), token);
        topics.Publish(ids.Select(JobRow.Topic));
        Telemetry.Ended(JobStatus.Cancelled, cancelled);
    }

    public async Task<Job?> FindAsync(Guid id, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        JobRow? row = context is SqliteContext sqlite
            ? await FindInSqlite(sqlite, id, token)
            : await FindInPostgres((PostgresContext)context, id, token);
        return row is null ? null : Job.Of(row);
    }

    public async Task<Job> GetAsync(Guid id, CancellationToken token) =>
        await FindAsync(id, token) ?? throw RefusalException.NotFound("job", id);

    public async Task<Page<Job>> ListAsync(JobStatus? status, Guid? instanceId, PageRequest page, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        IQueryable<JobRow> jobs = status is null ? context.Jobs : context.Jobs.Where(job => job.Status == status);
        jobs = instanceId is null ? jobs : jobs.Where(job => job.InstanceId == instanceId);
        return await page.ReadAsync(jobs, row => row, row => row.Number, Job.Of, token);
    }

    /// <summary>A job that has already ended stays as it is.</summary>
    public async Task<Job> CancelAsync(Guid id, CancellationToken token)
    {
        await using (V2GContext context = database.Open())
        {
            await CancelAsync(database.Topics, context.Jobs.Where(job => job.Id == id), token);
        }

        return await GetAsync(id, token);
    }

    public async Task DeleteAsync(Guid id, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        if (await context.Jobs.Where(job => job.Id == id).ExecuteDeleteAsync(token) == 0)
        {
            throw RefusalException.NotFound("job", id);
        }

        database.Topics.Publish(JobRow.Topic(id));
    }

    public async Task<Dictionary<JobStatus, int>> CountAsync(CancellationToken token)
    {
        await using V2GContext context = database.Open();
        return await context.Jobs.GroupBy(job => job.Status)
            .Select(group => new { group.Key, Count = group.Count() })
            .ToDictionaryAsync(entry => entry.Key, entry => entry.Count, token);
    }

    /// <summary>Polling is the commonest request by far, so its query is compiled once.</summary>
    private static Func<TContext, Guid, CancellationToken, Task<JobRow?>> CompileFind<TContext>()
        where TContext : V2GContext =>
        EF.CompileAsyncQuery(
            (TContext context, Guid id, CancellationToken _) => context.Set<JobRow>().AsNoTracking().FirstOrDefault(job => job.Id == id));
}
