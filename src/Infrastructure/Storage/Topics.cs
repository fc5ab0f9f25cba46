using System.Threading.Channels;

namespace V2GService.Infrastructure.Storage;

/// <summary>
/// Wakes those who wait for something stored to change. A topic is a short name, and carries no data: whoever is woken reads the
/// database. This class serves one process, and <see cref="PostgresTopics"/> all nodes.
/// </summary>
/// <param name="safetyPoll">How long a wait lasts if nothing is published, in case a writer died before it could publish.</param>
internal class Topics(TimeSpan safetyPoll)
{
    /// <summary>Rare enough to cost nothing with thousands of streams, and well before proxies close a silent connection.</summary>
    public static readonly TimeSpan SafetyPoll = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, HashSet<Subscription>> _subscriptions = [];

    protected virtual TimeSpan LongestWait => safetyPoll;

    /// <summary>Call it once the change is committed. It neither waits nor fails.</summary>
    public virtual void Publish(params IEnumerable<string> topics) => Wake(topics);

    /// <summary>Subscribe first, then read, then wait: no change falls in between.</summary>
    public virtual Subscription Subscribe(string topic)
    {
        Subscription subscription = new(this, topic);
        lock (_subscriptions)
        {
            _subscriptions.TryAdd(topic, []);
            _subscriptions[topic].Add(subscription);
        }

        return subscription;
    }

    protected void Wake(params IEnumerable<string> topics)
    {
        lock (_subscriptions)
        {
            foreach (Subscription subscription in topics.SelectMany(topic => _subscriptions.GetValueOrDefault(topic) ?? []))
            {
                subscription.Wake();
            }
        }
    }

    protected void WakeAll() => Wake(_subscriptions.Keys);

    private void Remove(string topic, Subscription subscription)
    {
        lock (_subscriptions)
        {
            if (_subscriptions.TryGetValue(topic, out HashSet<Subscription>? others) && others.Remove(subscription) && others.Count == 0)
            {
                _subscriptions.Remove(topic);
            }
        }
    }

    /// <summary>One reader's interest in one topic.</summary>
    internal sealed class Subscription(Topics topics, string topic) : IDisposable
    {
        private readonly Channel<bool> _woken = Channel.CreateBounded<bool>(1);

        /// <summary>Returns when it is time to read again. All that was published since the last wait counts as once.</summary>
        /// <returns>False if only the time is up.</returns>
        public async Task<bool> WaitAsync(CancellationToken token)
        {
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(token);
            patience.CancelAfter(topics.LongestWait);
            await ((Task)_woken.Reader.WaitToReadAsync(patience.Token).AsTask()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            token.ThrowIfCancellationRequested();
            return _woken.Reader.TryRead(out _);
        }

        public void Wake() => _woken.Writer.TryWrite(true);

        public void Dispose() => topics.Remove(topic, this);
    }
}
