using Hangfire;
using Hangfire.PostgreSql;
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

    /// <summary>A probe that is lost on a dead connection holds up the next one for this long.</summary>
    private const int ProbeTimeoutSeconds = 5;

    private const string ProbeSql = """SELECT current_setting('transaction_read_only') = 'off', EXISTS (SELECT FROM "Jobs")""";

    /// <summary>How long a starting node waits for a server that is starting too.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private static readonly TimeSpan BetweenTries = TimeSpan.FromMilliseconds(250);

    /// <summary>
    /// These suit several nodes on one server and a quick 503; the operator's own values win. Sessions hold no state to reset, and
    /// behind a pooler the reset would reach another's.
    /// </summary>
    private static readonly (string Name, object Value)[] Defaults =
        [("Maximum Pool Size", 20), ("Timeout", 5), ("GSS Encryption Mode", "Disable"), ("No Reset On Close", true)];

    private readonly CancellationTokenSource _closing = new();
    private readonly string _connectionString;
    private readonly NpgsqlConnectionStringBuilder _connection;
    private readonly PooledDbContextFactory<PostgresContext> _contexts;
    private readonly PostgresListener _listener;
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

        if (_connection.Host?.Contains(',') == true)
        {
            _connection.TargetSessionAttributes ??= "read-write";
        }

        _connectionString = _connection.ConnectionString;
        _listener = new PostgresListener(_connectionString, _closing.Token);
        Topics = new PostgresTopics(_connectionString, _listener, Topics.SafetyPoll);
        ReserveThreads(_connection.MaxPoolSize);
        _contexts = new PooledDbContextFactory<PostgresContext>(new DbContextOptionsBuilder<PostgresContext>()
            .UseNpgsql(_connectionString).UseQueryTrackingBehavior(QueryTrackingBehavior.NoTracking).Options);
    }

    public override bool IsShared => true;

    public override string Description => $"PostgreSQL database {_connection.Database} on {_connection.Host}:{_connection.Port}";

    public override JobStorage Queue => field ??= new PostgresQueue(_connectionString, _listener);

    public override Topics Topics { get; }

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

                await Task.Delay(BetweenTries, token);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                throw new StartupException($"The {Description} cannot be used: {error.Message}", error);
            }
        }
    }

    public override Task LimitTransactionAsync(V2GContext context) =>
        context.Database.ExecuteSqlRawAsync("SET LOCAL idle_in_transaction_session_timeout = '10s'");

    public override async Task<bool> ProbeAsync()
    {
        await using NpgsqlConnection connection = new(_connectionString);
        await connection.OpenAsync();
        bool writable = false;
        try
        {
            await using NpgsqlCommand probe = new(ProbeSql, connection) { CommandTimeout = ProbeTimeoutSeconds };
            writable = await probe.ExecuteScalarAsync() is true;
            return writable;
        }
        finally
        {
            // After a failover the pool's connections lead to the former primary. New ones follow the name to its successor.
            if (!writable)
            {
                NpgsqlConnection.ClearPool(connection);
            }
        }
    }

    public override void Dispose()
    {
        _closing.Cancel();
        _closing.Dispose();
    }

    /// <summary>The server is not up yet, or another node is creating the same database.</summary>
    private static bool MayPass(Exception error) => DatabaseErrors.Sort(error) is DatabaseError.Passing or DatabaseError.Duplicate;

    /// <summary>On a frozen server each connection can block a thread, since Npgsql cancels synchronously. The 503s need others.</summary>
    private static void ReserveThreads(int connections)
    {
        ThreadPool.GetMinThreads(out int workers, out int completions);
        ThreadPool.SetMinThreads(Math.Max(workers, Environment.ProcessorCount + connections), completions);
    }

    /// <summary>
    /// The lock belongs to a transaction, which a pooler keeps on one session. A node that waits for it holds no transaction, or the
    /// waiting could take all of a pooler's sessions from the node that installs.
    /// </summary>
    private static async Task<NpgsqlTransaction> LockSchemasAsync(NpgsqlConnection connection, CancellationToken token)
    {
        await connection.OpenAsync(token);
        await using NpgsqlCommand take = new(
            $"SET LOCAL idle_in_transaction_session_timeout = 0; SELECT pg_try_advisory_xact_lock({SchemaLock})", connection);
        while (true)
        {
            NpgsqlTransaction transaction = await connection.BeginTransactionAsync(token);
            if (await take.ExecuteScalarAsync(token) is true)
            {
                return transaction;
            }

            await transaction.DisposeAsync();
            await Task.Delay(BetweenTries, token);
        }
    }

    private async Task InstallAsync(CancellationToken token)
    {
        await using V2GContext context = Open();
        IRelationalDatabaseCreator creator = context.GetService<IRelationalDatabaseCreator>();
        if (!await creator.ExistsAsync(token))
        {
            await creator.CreateAsync(token);
        }

        // Not pooled, so that the pool may be as small as one. Hangfire's installer takes no lock of its own.
        NpgsqlConnectionStringBuilder unpooled = new(_connectionString) { Pooling = false, CommandTimeout = 0 };
        await using NpgsqlConnection holder = new(unpooled.ConnectionString);
        await using NpgsqlTransaction locked = await LockSchemasAsync(holder, token);
        await context.Database.MigrateAsync(token);
        await using NpgsqlConnection installer = new(_connectionString);
        await installer.OpenAsync(token);
        PostgreSqlObjectsInstaller.Install(installer);
    }
}
