using Hangfire;
using Hangfire.PostgreSql;
using Hangfire.PostgreSql.Factories;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace V2GService.Infrastructure.Storage;

/// <summary>PostgreSQL, shared by any number of nodes, for both the data and Hangfire's queue.</summary>
internal sealed class PostgresDatabase : Database
{
    /// <summary>"V2GS": the advisory lock under which both schemas are installed.</summary>
    private const int SchemaLock = 0x56324753;

    /// <summary>How long a starting node waits for a server that is starting too.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>Between tries at the start, and between looks at the queue in case a notification is missed.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>How long a dead worker's queue entry stays hidden from the others. A living worker keeps renewing it.</summary>
    private static readonly TimeSpan HiddenFor = TimeSpan.FromSeconds(30);

    /// <summary>These suit several nodes on one server and a quick 503; the operator's own values win.</summary>
    private static readonly (string Name, object Value)[] Defaults =
        [("Maximum Pool Size", 20), ("Timeout", 5), ("GSS Encryption Mode", "Disable")];

    private readonly NpgsqlConnectionStringBuilder _connection;
    private readonly PooledDbContextFactory<PostgresContext> _contexts;
    private readonly ILogger _log;

    public PostgresDatabase(string connectionString, ILogger log)
    {
        _log = log;
        try
        {
            _connection = new NpgsqlConnectionStringBuilder(connectionString);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The error's own text may quote the password.
            throw new StartupException("ConnectionStrings__Postgres cannot be read. Its form is Host=…;Database=…;Username=…;Password=…");
        }

        foreach ((string name, object value) in Defaults)
        {
            _connection[name] = _connection.ShouldSerialize(name) ? _connection[name] : value;
        }

        _contexts = new PooledDbContextFactory<PostgresContext>(new DbContextOptionsBuilder<PostgresContext>()
            .UseNpgsql(_connection.ConnectionString).UseQueryTrackingBehavior(QueryTrackingBehavior.NoTracking).Options);
    }

    public override bool IsShared => true;

    public override string Description => $"PostgreSQL database {_connection.Database} on {_connection.Host}:{_connection.Port}";

    public override JobStorage Queue => field ??= CreateQueue();

    public override V2GContext Open() => _contexts.CreateDbContext();

    public override async Task PrepareAsync(CancellationToken token)
    {
        DateTime giveUp = DateTime.UtcNow + Patience;
        for (bool first = true; ; first = false)
        {
            try
            {
                await InstallAsync(token);
                return;
            }
            catch (Exception error) when (MayPass(error) && DateTime.UtcNow < giveUp)
            {
                if (first)
                {
                    _log.WaitingForDatabase(Description, error.Message);
                }

                await Task.Delay(PollInterval, token);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                throw new StartupException($"The {Description} cannot be used: {error.Message}", error);
            }
        }
    }

    public override Task LimitTransactionAsync(V2GContext context) =>
        context.Database.ExecuteSqlRawAsync("SET LOCAL idle_in_transaction_session_timeout = '10s'");

    public override void Dispose()
    {
    }

    /// <summary>The server is not up yet, or another node is creating the same database.</summary>
    private static bool MayPass(Exception error) =>
        IsOutage(error) || IsDuplicate(error) || error is PostgresException { SqlState: PostgresErrorCodes.DuplicateDatabase };

    private async Task InstallAsync(CancellationToken token)
    {
        await using V2GContext context = Open();
        IRelationalDatabaseCreator creator = context.GetService<IRelationalDatabaseCreator>();
        if (!await creator.ExistsAsync(token))
        {
            await creator.CreateAsync(token);
        }

        // Not pooled, so that closing it releases the lock. Hangfire's installer takes none of its own.
        NpgsqlConnectionStringBuilder unpooled = new(_connection.ConnectionString) { Pooling = false, CommandTimeout = 0 };
        await using NpgsqlConnection connection = new(unpooled.ConnectionString);
        await connection.OpenAsync(token);
        await using (NpgsqlCommand command = new($"SELECT pg_advisory_lock({SchemaLock})", connection))
        {
            await command.ExecuteNonQueryAsync(token);
        }

        await context.Database.MigrateAsync(token);
        PostgreSqlObjectsInstaller.Install(connection);
    }

    private PostgreSqlStorage CreateQueue()
    {
        PostgreSqlStorageOptions options = new()
        {
            PrepareSchemaIfNecessary = false,
            EnableLongPolling = true,
            QueuePollInterval = PollInterval,
            UseSlidingInvisibilityTimeout = true,
            InvisibilityTimeout = HiddenFor,
        };
        return new PostgreSqlStorage(new NpgsqlConnectionFactory(_connection.ConnectionString, options), options);
    }
}
