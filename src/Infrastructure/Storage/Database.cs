using System.Net.Sockets;
using Hangfire;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace V2GService.Infrastructure.Storage;

/// <summary>Where the data and the queue live: PostgreSQL for both, or SQLite and an in-process queue.</summary>
internal abstract class Database : IDisposable
{
    /// <summary>Whether other processes may be working on it too.</summary>
    public abstract bool IsShared { get; }

    /// <summary>For the operator; never holds a password.</summary>
    public abstract string Description { get; }

    public abstract JobStorage Queue { get; }

    /// <summary>Whether an error means that the database is out of reach for now, rather than that something is wrong.</summary>
    public static bool IsOutage(Exception? error) => error is not null
        && (error is NpgsqlException { IsTransient: true } or NpgsqlException { InnerException: IOException or SocketException } or SqliteException { SqliteErrorCode: 5 or 6 }
            || IsOutage(error.InnerException));

    public static bool IsDuplicate(Exception? error) => error is not null
        && (error is PostgresException { SqlState: PostgresErrorCodes.UniqueViolation } or SqliteException { SqliteExtendedErrorCode: 2067 } || IsDuplicate(error.InnerException));

    public static bool IsBrokenReference(Exception? error) => error is not null
        && (error is PostgresException { SqlState: PostgresErrorCodes.ForeignKeyViolation or PostgresErrorCodes.RestrictViolation } or SqliteException { SqliteExtendedErrorCode: 787 or 1811 }
            || IsBrokenReference(error.InnerException));

    public abstract V2GContext Open();

    /// <summary>Creates or upgrades the schemas. Safe when several nodes start at once.</summary>
    public abstract Task PrepareAsync(CancellationToken token);

    /// <summary>Makes sure that the open transaction cannot hold its locks for long if this process is paused.</summary>
    public virtual Task LimitTransactionAsync(V2GContext context) => Task.CompletedTask;

    public abstract void Dispose();
}
