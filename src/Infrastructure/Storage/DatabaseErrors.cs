using System.Net.Sockets;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace V2GService.Infrastructure.Storage;

/// <summary>What an error says about the database.</summary>
internal enum DatabaseError
{
    /// <summary>Nothing: the fault is in the service, or in the data of this one statement.</summary>
    None,

    /// <summary>It is away, overloaded or read-only, or has ended the transaction. This passes by itself.</summary>
    Passing,

    /// <summary>It refuses the service or is damaged, until the operator mends it.</summary>
    Lasting,

    /// <summary>It already has what was to be added.</summary>
    Duplicate,

    /// <summary>A row would be left without the one that it refers to.</summary>
    BrokenReference,
}

/// <summary>The one place that sorts the errors of both databases.</summary>
internal static class DatabaseErrors
{
    /// <summary>Npgsql gives this error no code, type or cause of its own.</summary>
    private const string NoSuitableHost = "No suitable host";

    /// <summary>SQLite's result codes.</summary>
    private const int Denied = 3, Busy = 5, Locked = 6, NoMemory = 7, ReadOnly = 8, IoError = 10, Corrupt = 11, Full = 13, CannotOpen = 14;

    /// <summary>Its extended codes for constraints. It reports a restricted delete as a trigger.</summary>
    private const int Unique = 2067, ForeignKey = 787, Trigger = 1811;

    /// <summary>Whether the database is to blame. A request then gets a 503, and a job waits.</summary>
    public static bool IsOutage(Exception error) => Sort(error) is DatabaseError.Passing or DatabaseError.Lasting;

    public static bool IsDuplicate(Exception error) => Sort(error) == DatabaseError.Duplicate;

    public static bool IsBrokenReference(Exception error) => Sort(error) == DatabaseError.BrokenReference;

    public static DatabaseError Sort(Exception? error) => error switch
    {
        null => DatabaseError.None,
        PostgresException postgres => Sort(postgres.SqlState),
        NpgsqlException driver => Sort(driver),
        SqliteException sqlite => Sort(sqlite),
        DatabaseAwayException or SocketException => DatabaseError.Passing,
        _ => Sort(error.InnerException),
    };

    private static DatabaseError Sort(string sqlState) => sqlState switch
    {
        PostgresErrorCodes.UniqueViolation or PostgresErrorCodes.DuplicateDatabase => DatabaseError.Duplicate,
        PostgresErrorCodes.ForeignKeyViolation or PostgresErrorCodes.RestrictViolation => DatabaseError.BrokenReference,

        // A right has been revoked, or a restore is under way.
        PostgresErrorCodes.InsufficientPrivilege or PostgresErrorCodes.UndefinedTable => DatabaseError.Lasting,
        _ => SortClass(sqlState[..2]),
    };

    private static DatabaseError SortClass(string sqlClass) => sqlClass switch
    {
        // Unsupported, cardinality, data, integrity, syntax and size: the same statement would fail again on a sound server.
        "0A" or "21" or "22" or "23" or "42" or "54" => DatabaseError.None,

        // Connection, transaction state, rollback, resources, locks, operator intervention and system.
        "08" or "25" or "40" or "53" or "55" or "57" or "58" => DatabaseError.Passing,

        // Among others: authorization, a missing database, and damaged data.
        _ => DatabaseError.Lasting,
    };

    private static DatabaseError Sort(NpgsqlException error)
    {
        bool unreachable = error.IsTransient || error.InnerException is AggregateException;
        bool noPrimary = error.Message.StartsWith(NoSuitableHost, StringComparison.Ordinal);
        return unreachable || noPrimary ? DatabaseError.Passing : DatabaseError.Lasting;
    }

    private static DatabaseError Sort(SqliteException error) => error switch
    {
        { SqliteExtendedErrorCode: Unique } => DatabaseError.Duplicate,
        { SqliteExtendedErrorCode: ForeignKey or Trigger } => DatabaseError.BrokenReference,
        { SqliteErrorCode: Busy or Locked or NoMemory } => DatabaseError.Passing,
        { SqliteErrorCode: Denied or ReadOnly or IoError or Corrupt or Full or CannotOpen } => DatabaseError.Lasting,
        _ => DatabaseError.None,
    };
}

/// <summary>The database does not answer, or takes no writes.</summary>
internal sealed class DatabaseAwayException(string reason) : Exception(reason);
