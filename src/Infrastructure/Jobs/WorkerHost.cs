using Hangfire;
using Hangfire.Server;
using Hangfire.States;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>
/// This node's Hangfire workers. Nothing is taken from Hangfire's static configuration, and no scheduler runs, since none is used.
/// </summary>
internal sealed class WorkerHost(Database database, IServiceProvider services, ServiceSettings settings, IHostApplicationLifetime lifetime)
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
            string[] queues = [EnqueuedState.DefaultQueue, Database.LiveQueue];
            BackgroundJobPerformer performer = new(JobQueue.Filters, new RunnerActivator(services));
            BackgroundJobStateChanger changer = new(JobQueue.Filters);
            _server = new BackgroundProcessingServer(
                database.Queue,
                queues.Zip(
                    [settings.Workers, settings.SiteWorkers],
                    (queue, count) => new Worker([queue], performer, changer).UseBackgroundPool(count)),
                new Dictionary<string, object> { ["Queues"] = queues, ["WorkerCount"] = settings.Workers + settings.SiteWorkers },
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

    private sealed class RunnerActivator(IServiceProvider services) : JobActivator
    {
        public override JobActivatorScope BeginScope(JobActivatorContext context) => new Scope(services);

        /// <summary>Unlike the default scope, this one does not dispose of the shared runners.</summary>
        private sealed class Scope(IServiceProvider services) : JobActivatorScope
        {
            public override object Resolve(Type type) => services.GetRequiredService(type);
        }
    }
}
