using System.Data;
using Hangfire.PostgreSql;
using Hangfire.Storage;
using Npgsql;

namespace V2GService.Infrastructure.Storage;

/// <summary>
/// However many of a node's workers are idle, one polls the queue and one connection listens for new entries. Listening only
/// shortens the wait, so it is left out where it cannot work.
/// </summary>
internal sealed class NotifiedQueue(PostgreSqlJobQueue queue, string connectionString, CancellationToken closing) : IPersistentJobQueue
{
    private const string Channel = "new_job";

    /// <summary>A smaller pool has no connection to spare.</summary>
    private const int LeastPoolSize = 5;

    /// <summary>How often a silent connection is tested, and a lost one replaced.</summary>
    private static readonly TimeSpan Renewal = TimeSpan.FromSeconds(5);

    private readonly Lock _polling = new();
    private Task? _listening;

    public void Enqueue(IDbConnection connection, string name, string jobId)
    {
        queue.Enqueue(connection, name, jobId);
        using IDbCommand notify = connection.CreateCommand();
        notify.CommandText = $"NOTIFY {Channel}";
        notify.ExecuteNonQuery();
    }

    public IFetchedJob Dequeue(string[] queues, CancellationToken cancellationToken)
    {
        lock (_polling)
        {
            _listening ??= Task.Run(KeepListeningAsync, closing);
            return queue.Dequeue(queues, cancellationToken);
        }
    }

    /// <summary>A pooler greets its clients with a process id of its own making. It may give each statement another session.</summary>
    private static async Task<bool> IsPooledAsync(NpgsqlConnection connection)
    {
        await using NpgsqlCommand process = new("SELECT pg_backend_pid()", connection);
        return (int?)await process.ExecuteScalarAsync() != connection.ProcessID;
    }

    private async Task KeepListeningAsync()
    {
        bool possible = new NpgsqlConnectionStringBuilder(connectionString).MaxPoolSize >= LeastPoolSize;
        while (possible)
        {
            try
            {
                await using NpgsqlConnection connection = new(connectionString);
                await connection.OpenAsync(closing);
                possible = !await IsPooledAsync(connection);
                if (possible)
                {
                    await ListenAsync(connection);
                }
            }
            catch (Exception error) when (DatabaseErrors.IsOutage(error))
            {
                await Task.Delay(Renewal, closing);
            }
        }
    }

    private async Task ListenAsync(NpgsqlConnection connection)
    {
        connection.Notification += (_, _) => queue.FetchNextJob();
        await using NpgsqlCommand listen = new($"LISTEN {Channel}", connection);
        while (true)
        {
            await listen.ExecuteNonQueryAsync(closing);
            while (await connection.WaitAsync(Renewal, closing))
            {
            }
        }
    }
}
