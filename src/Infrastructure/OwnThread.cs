namespace V2GService.Infrastructure;

/// <summary>
/// Runs work that blocks outside the thread pool: a solve, or a synchronous call to the database. On the pool, enough calls that wait
/// for a connection would take every thread from the requests that are about to give one back.
/// </summary>
internal static class OwnThread
{
    public static Task<T> RunAsync<T>(Func<T> work, CancellationToken token = default) =>
        Task.Factory.StartNew(work, token, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static Task RunAsync(Action work, CancellationToken token = default) =>
        Task.Factory.StartNew(work, token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
