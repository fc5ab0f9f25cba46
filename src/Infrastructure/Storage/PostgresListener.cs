using Npgsql;

namespace V2GService.Infrastructure.Storage;

/// <summary>
/// The one connection on which a node hears PostgreSQL's notifications. Listening only shortens waits, so it is left out where it cannot
/// work: behind a pooler, and with a small pool.
/// </summary>
internal sealed class PostgresListener(string connectionString, CancellationToken closing)
{
    public const string QueueChannel = "new_job", TopicChannel = "topic";

    /// <summary>A smaller pool has no connection to spare.</summary>
    private const int LeastPoolSize = 5;

    private const string ListenSql =
        $"SELECT current_setting('transaction_read_only') = 'off'; LISTEN {QueueChannel}; LISTEN {TopicChannel}";

    /// <summary>How often a silent connection is tested, and a lost one replaced.</summary>
    private static readonly TimeSpan Renewal = TimeSpan.FromSeconds(5);

    private int _started;
    private volatile bool _isListening;

    public event Action<NpgsqlNotificationEventArgs>? Heard;

    /// <summary>Listening has begun or ended. What was sent in between is lost.</summary>
    public event Action? ListeningChanged;

    public bool IsListening => _isListening;

    /// <summary>Only the first call counts.</summary>
    public void Start()
    {
        if (Interlocked.Exchange(ref _started, 1) == 0)
        {
            // It outlives the request that starts it, and must not join that request's trace.
            using AsyncFlowControl apart = ExecutionContext.SuppressFlow();
            _ = Task.Run(KeepListeningAsync, closing);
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
        connection.Notification += (_, notification) => Heard?.Invoke(notification);
        await using NpgsqlCommand listen = new(ListenSql, connection);
        try
        {
            while (await listen.ExecuteScalarAsync(closing) is true)
            {
                SetListening(true);
                while (await connection.WaitAsync(Renewal, closing))
                {
                }
            }

            // Nothing is announced on a former primary. A new connection follows the name to its successor.
            NpgsqlConnection.ClearPool(connection);
            throw new DatabaseAwayException("The database is read-only.");
        }
        finally
        {
            SetListening(false);
        }
    }

    private void SetListening(bool listening)
    {
        if (_isListening != listening)
        {
            _isListening = listening;
            ListeningChanged?.Invoke();
        }
    }
}
