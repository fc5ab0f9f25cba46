using System.Net.Sockets;
using Hangfire;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace V2GService.Infrastructure.Storage;

/// <summary>Where the data and the queue live: PostgreSQL for both, or SQLite and an in-process queue.</summary>
internal abstract class Database : IDisposable
{
    /// <summary>SQLite's result codes, and its extended ones for constraints. It reports a restricted delete as a trigger.</summary>
    private const int SqliteBusy = 5, SqliteLocked = 6, SqliteUnique = 2067, SqliteForeignKey = 787, SqliteTrigger = 1811;

    /// <summary>Whether other processes may be working on it too.</summary>
    public abstract bool IsShared { get; }

    /// <summary>For the operator; never holds a password.</summary>
    public abstract string Description { get; }

    public abstract JobStorage Queue { get; }

    /// <summary>Whether an error means that the database is out of reach for now, rather than that something is wrong.</summary>
    public static bool IsOutage(Exception? error) => error switch
    {
        null => false,
        NpgsqlException { IsTransient: true } or NpgsqlException { InnerException: IOException or SocketException } => true,
        SqliteException { SqliteErrorCode: SqliteBusy or SqliteLocked } => true,
        _ => IsOutage(error.InnerException),
    };

    public static bool IsDuplicate(Exception? error) => error switch
    {
        null => false,
        PostgresException { SqlState: PostgresErrorCodes.UniqueViolation } => true,
        SqliteException { SqliteExtendedErrorCode: SqliteUnique } => true,
        _ => IsDuplicate(error.InnerException),
    };

    public static bool IsBrokenReference(Exception? error) => error switch
    {
        null => false,
        PostgresException { SqlState: PostgresErrorCodes.ForeignKeyViolation or PostgresErrorCodes.RestrictViolation } => true,
        SqliteException { SqliteExtendedErrorCode: SqliteForeignKey or SqliteTrigger } => true,
        _ => IsBrokenReference(error.InnerException),
    };

    public abstract V2GContext Open();

    /// <summary>Creates or upgrades the schemas. Safe when several nodes start at once.</summary>
    public abstract Task PrepareAsync(CancellationToken token);

    /// <summary>Makes sure that the open transaction cannot hold its locks for long if this process is paused.</summary>
    public virtual Task LimitTransactionAsync(V2GContext context) => Task.CompletedTask;

    public abstract void Dispose();
}
