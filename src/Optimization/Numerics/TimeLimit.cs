namespace V2GService.Optimization.Numerics;

/// <summary>
/// A token that is cancelled after a time, or with another. It has a thread of its own, since a timer is late when the host's
/// thread pool is busy.
/// </summary>
internal sealed class TimeLimit : IDisposable
{
    private readonly CancellationTokenSource _source;
    private readonly ManualResetEventSlim _disposed = new();
    private readonly Thread _watcher;

    public TimeLimit(double seconds, CancellationToken token)
    {
        _source = CancellationTokenSource.CreateLinkedTokenSource(token);
        _watcher = new Thread(() =>
        {
            if (!_disposed.Wait(TimeSpan.FromSeconds(Math.Max(0, seconds)), CancellationToken.None))
            {
                _source.Cancel();
            }
        })
        { IsBackground = true };
        _watcher.Start();
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        _disposed.Set();
        _watcher.Join();
        _disposed.Dispose();
        _source.Dispose();
    }
}
