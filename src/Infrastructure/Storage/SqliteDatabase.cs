using Hangfire;
using Hangfire.InMemory;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace V2GService.Infrastructure.Storage;

/// <summary>One file, owned by one process. The queue is in memory and is rebuilt from the job rows at each start.</summary>
internal sealed class SqliteDatabase : Database
{
    /// <summary>Delivered queue entries serve only the dashboard, and take memory until they expire.</summary>
    private static readonly TimeSpan EntryLifetime = TimeSpan.FromMinutes(10);

    private readonly FileStream _ownership;
    private readonly string _path;
    private readonly PooledDbContextFactory<SqliteContext> _contexts;
    private readonly InMemoryStorage _queue;

    public SqliteDatabase(string directory)
    {
        directory = Path.GetFullPath(directory);
        _path = Path.Combine(directory, "v2g.db");
        _ownership = TakeOwnership(directory);
        _queue = new InMemoryStorage(new InMemoryStorageOptions { MaxExpirationTime = EntryLifetime });
        _contexts = new PooledDbContextFactory<SqliteContext>(new DbContextOptionsBuilder<SqliteContext>()
            .UseSqlite(new SqliteConnectionStringBuilder { DataSource = _path }.ToString())
            .UseQueryTrackingBehavior(QueryTrackingBehavior.NoTracking).Options);
    }

    public override bool IsShared => false;

    public override string Description => $"SQLite in {_path}";

    public override JobStorage Queue => _queue;

    public override Topics Topics { get; } = new(Topics.SafetyPoll);

    public override V2GContext Open() => _contexts.CreateDbContext();

    public override async Task PrepareAsync(CancellationToken token)
    {
        await using V2GContext context = Open();
        try
        {
            // No other process can be migrating, so a lock is the leftover of a kill, and would be waited for for ever.
            await context.Database.ExecuteSqlRawAsync("PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS __EFMigrationsLock;", token);
            await context.Database.MigrateAsync(token);
        }
        catch (SqliteException error)
        {
            throw new StartupException($"{_path} cannot be opened: {error.Message}", error);
        }
    }

    public override async Task<bool> ProbeAsync()
    {
        await using V2GContext context = Open();
        await context.Jobs.AnyAsync();
        return true;
    }

    public override void Dispose()
    {
        _queue.Dispose();
        using (V2GContext context = Open())
        {
            SqliteConnection.ClearPool((SqliteConnection)context.Database.GetDbConnection());
        }

        _ownership.Dispose();
    }

    private static FileStream TakeOwnership(string directory)
    {
        string path = Path.Combine(directory, "v2g.lock");
        try
        {
            Directory.CreateDirectory(directory);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StartupException(
                error is IOException && File.Exists(path)
                    ? $"Another V2GService process is using {directory}. "
                    + "Stop it, set V2G__DataDirectory to another folder, or use PostgreSQL to run several."
                    : $"The data folder {directory} cannot be written: {error.Message} Set V2G__DataDirectory to another.",
                error);
        }
    }
}
