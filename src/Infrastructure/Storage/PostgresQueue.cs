using Hangfire.PostgreSql;
using Hangfire.States;
using Hangfire.Storage;
using Npgsql;

namespace V2GService.Infrastructure.Storage;

/// <summary>Hangfire's storage, on the node's one pool of connections, with a <see cref="NotifiedQueue"/> in place of its own.</summary>
internal sealed class PostgresQueue : PostgreSqlStorage
{
    /// <summary>Between looks at the queue, for when no notification comes.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>How long a dead worker's queue entry stays hidden from the others. A living worker keeps renewing it.</summary>
    private static readonly TimeSpan HiddenFor = TimeSpan.FromSeconds(30);

    private readonly PersistentJobQueueProviderCollection _monitored;

    public PostgresQueue(string connectionString, PostgresListener listener)
        : base(new SharedPool(connectionString), Settings())
    {
        IPersistentJobQueueProvider plain = QueueProviders.GetProvider(EnqueuedState.DefaultQueue);
        _monitored = new PersistentJobQueueProviderCollection(plain);
        foreach (string name in (string[])[EnqueuedState.DefaultQueue, Database.LiveQueue])
        {
            QueueProviders.Add(new Provider(new NotifiedQueue(new PostgreSqlJobQueue(this), listener), plain), [name]);
        }
    }

    /// <summary>With all providers, the dashboard would list each queue several times.</summary>
    public override IMonitoringApi GetMonitoringApi() => new PostgreSqlMonitoringApi(this, _monitored);

    /// <summary>Hangfire's own long polling holds a connection for each idle worker, outside the pool.</summary>
    private static PostgreSqlStorageOptions Settings() => new()
    {
        PrepareSchemaIfNecessary = false,
        EnableLongPolling = false,
        QueuePollInterval = PollInterval,
        UseSlidingInvisibilityTimeout = true,
        InvisibilityTimeout = HiddenFor,
    };

    /// <summary>Npgsql keeps a pool for each distinct string, so this passes it on untouched.</summary>
    private sealed class SharedPool(string connectionString) : IConnectionFactory
    {
        public NpgsqlConnection GetOrCreateConnection() => new(connectionString);
    }

    private sealed class Provider(NotifiedQueue queue, IPersistentJobQueueProvider plain) : IPersistentJobQueueProvider
    {
        public IPersistentJobQueue GetJobQueue() => queue;

        public IPersistentJobQueueMonitoringApi GetJobQueueMonitoringApi() => plain.GetJobQueueMonitoringApi();
    }
}
