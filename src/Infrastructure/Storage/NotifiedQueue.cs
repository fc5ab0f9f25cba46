using System.Data;
using Hangfire.PostgreSql;
using Hangfire.Storage;

namespace V2GService.Infrastructure.Storage;

/// <summary>However many of a node's workers are idle, one polls the queue. A notification of a new entry cuts its wait short.</summary>
internal sealed class NotifiedQueue : IPersistentJobQueue
{
    private readonly Lock _polling = new();
    private readonly PostgreSqlJobQueue _queue;
    private readonly PostgresListener _listener;

    public NotifiedQueue(PostgreSqlJobQueue queue, PostgresListener listener)
    {
        (_queue, _listener) = (queue, listener);
        listener.Heard += notification =>
        {
            if (notification.Channel == PostgresListener.QueueChannel)
            {
                queue.FetchNextJob();
            }
        };
    }

    public void Enqueue(IDbConnection connection, string name, string jobId)
    {
        _queue.Enqueue(connection, name, jobId);
        using IDbCommand notify = connection.CreateCommand();
        notify.CommandText = $"NOTIFY {PostgresListener.QueueChannel}";
        notify.ExecuteNonQuery();
    }

    public IFetchedJob Dequeue(string[] queues, CancellationToken cancellationToken)
    {
        _listener.Start();
        lock (_polling)
        {
            return _queue.Dequeue(queues, cancellationToken);
        }
    }
}
