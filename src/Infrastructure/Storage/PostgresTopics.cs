using Npgsql;

namespace V2GService.Infrastructure.Storage;

/// <summary>
/// Topics across nodes, by NOTIFY. They are sent apart from the writer's transaction, since PostgreSQL commits transactions that notify
/// one at a time. A node that cannot listen polls instead.
/// </summary>
internal sealed class PostgresTopics : Topics
{
    private const string NotifySql = $"SELECT pg_notify('{PostgresListener.TopicChannel}', payload) FROM unnest($1) AS payload";

    /// <summary>While nothing can be heard: as often as a worker can save.</summary>
    private static readonly TimeSpan QuickPoll = TimeSpan.FromMilliseconds(250);

    /// <summary>Begins each payload, so that a node can pass over its own.</summary>
    private readonly string _sender = $"{Guid.NewGuid():N} ";

    private readonly HashSet<string> _unsent = [];
    private readonly string _connectionString;
    private readonly PostgresListener _listener;
    private bool _sending;

    public PostgresTopics(string connectionString, PostgresListener listener, TimeSpan safetyPoll)
        : base(safetyPoll)
    {
        (_connectionString, _listener) = (connectionString, listener);
        listener.ListeningChanged += WakeAll;
        listener.Heard += notification =>
        {
            bool isOwn = notification.Payload.StartsWith(_sender, StringComparison.Ordinal);
            if (notification.Channel == PostgresListener.TopicChannel && !isOwn)
            {
                Wake(notification.Payload.Split(' ', 2)[^1]);
            }
        };
    }

    protected override TimeSpan LongestWait => _listener.IsListening ? base.LongestWait : QuickPoll;

    public override void Publish(params IEnumerable<string> topics)
    {
        string[] changed = [.. topics];
        Wake(changed);
        lock (_unsent)
        {
            _unsent.UnionWith(changed);
            if (!_sending)
            {
                _sending = true;
                _ = Task.Run(SendAsync);
            }
        }
    }

    public override Subscription Subscribe(string topic)
    {
        _listener.Start();
        return base.Subscribe(topic);
    }

    /// <summary>One statement at a time, with all that has gathered meanwhile, so a burst takes one connection.</summary>
    private async Task SendAsync()
    {
        while (TakeUnsent() is { Length: > 0 } payloads)
        {
            // What cannot be sent is dropped: the other nodes' safety poll makes up for it.
            await NotifyAsync(payloads).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private string[] TakeUnsent()
    {
        lock (_unsent)
        {
            string[] payloads = [.. _unsent.Select(topic => _sender + topic)];
            _unsent.Clear();
            _sending = payloads.Length > 0;
            return payloads;
        }
    }

    private async Task NotifyAsync(string[] payloads)
    {
        await using NpgsqlConnection connection = new(_connectionString);
        await connection.OpenAsync();
        await using NpgsqlCommand notify = new(NotifySql, connection) { Parameters = { new() { Value = payloads } } };
        await notify.ExecuteNonQueryAsync();
    }
}
