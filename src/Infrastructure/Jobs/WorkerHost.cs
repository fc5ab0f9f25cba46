using Hangfire;
using Hangfire.Server;
using Hangfire.States;
using Microsoft.Extensions.Hosting;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>
/// This node's Hangfire workers. Nothing is taken from Hangfire's static configuration, and no scheduler runs, since none is used.
/// </summary>
internal sealed class WorkerHost(Database database, JobRunner runner, ServiceSettings settings, IHostApplicationLifetime lifetime)
    : IHostedService, IDisposable
{
    /// <summary>Hangfire's own delays grow to minutes, which would leave workers idle long after an outage.</summary>
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    /// <summary>For handing jobs back; within the time that the host allows for stopping.</summary>
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(6);

    private BackgroundProcessingServer? _server;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        // Not before the service listens: a process that cannot start must not take a job.
        lifetime.ApplicationStarted.Register(() =>
        {
            string[] queues = [EnqueuedState.DefaultQueue];
            BackgroundJobPerformer performer = new(JobQueue.Filters, new RunnerActivator(runner));
            Worker worker = new(queues, performer, new BackgroundJobStateChanger(JobQueue.Filters));
            _server = new BackgroundProcessingServer(
                database.Queue,
                [worker.UseBackgroundPool(settings.Workers)],
                new Dictionary<string, object> { ["Queues"] = queues, ["WorkerCount"] = settings.Workers },
                new BackgroundProcessingServerOptions
                {
                    RetryDelay = _ => RetryDelay,
                    RestartDelay = RetryDelay,
                    ShutdownTimeout = ShutdownTimeout,
                });
            lifetime.ApplicationStopping.Register(_server.SendStop);
        });
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => _server?.WaitForShutdownAsync(cancellationToken) ?? Task.CompletedTask;

    public void Dispose() => _server?.Dispose();

    private sealed class RunnerActivator(JobRunner runner) : JobActivator
    {
        public override JobActivatorScope BeginScope(JobActivatorContext context) => new Scope(runner);

        /// <summary>Unlike the default scope, this one does not dispose of the shared runner.</summary>
        private sealed class Scope(JobRunner runner) : JobActivatorScope
        {
            public override object Resolve(Type type) => runner;
        }
    }
}
