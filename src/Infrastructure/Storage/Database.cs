using Hangfire;

namespace V2GService.Infrastructure.Storage;

/// <summary>Where the data and the queue live: PostgreSQL for both, or SQLite and an in-process queue.</summary>
internal abstract class Database : IDisposable
{
    /// <summary>The queue of live sites' plans. It has workers of its own, so that no study holds it up.</summary>
    public const string LiveQueue = "live";

    /// <summary>Whether other processes may be working on it too.</summary>
    public abstract bool IsShared { get; }

    /// <summary>For the operator; never holds a password.</summary>
    public abstract string Description { get; }

    public abstract JobStorage Queue { get; }

    /// <summary>Tells readers, on any node, that something has changed.</summary>
    public abstract Topics Topics { get; }

    public abstract V2GContext Open();

    /// <summary>Creates or upgrades the schemas. Safe when several nodes start at once.</summary>
    public abstract Task PrepareAsync(CancellationToken token);

    /// <summary>Reads from the jobs' table, and returns whether the database takes writes too.</summary>
    public abstract Task<bool> ProbeAsync();

    /// <summary>Makes sure that the open transaction cannot hold its locks for long if this process is paused.</summary>
    public virtual Task LimitTransactionAsync(V2GContext context) => Task.CompletedTask;

    public abstract void Dispose();
}
