using System.Diagnostics;
using V2GService.Api.Http;
using V2GService.Api.Jobs;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Jobs;
using V2GService.Optimization;

namespace V2GService.Api.Operations;

/// <summary>Spares the first job the runtime's compiling. It runs beside the service, which does not wait for it.</summary>
internal sealed class WarmUp(IServiceProvider services, ServiceSettings settings, ILogger<WarmUp> log) : BackgroundService, IStartupFilter
{
    private readonly TaskCompletionSource<RequestDelegate> _pipeline = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app => next(app.Use(pipeline =>
    {
        _pipeline.TrySetResult(pipeline);
        return pipeline;
    }));

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        long began = Stopwatch.GetTimestamp();
        try
        {
            await Task.WhenAll(RouteAsync(stoppingToken), Task.Run(() => RehearseAsync(stoppingToken), stoppingToken));
            double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
            log.WarmedUp(seconds);
        }
        catch (Exception error) when (!stoppingToken.IsCancellationRequested)
        {
            log.NotWarmedUp(error.GetBaseException().Message);
        }
    }

    private async Task RehearseAsync(CancellationToken token)
    {
        Lot lot = Rehearsal.Shrunk(RequestReader.Parse(ExampleJob.Bytes, new JsonBinder(new Faults()).Bind<JobRequest>).Instance!);
        Rehearsal rehearsal = ActivatorUtilities.CreateInstance<Rehearsal>(services);
        Task<Solution[]> solving = OwnThread.RunAsync(() => settings.Role == Role.Api ? [] : Rehearsal.Solve(lot, token), token);
        await Task.WhenAll(rehearsal.AcceptAsync(lot, token), solving);
        foreach (Solution solution in await solving)
        {
            await rehearsal.SaveAsync(lot, solution);
        }
    }

    /// <summary>The first request compiles the handlers of all routes. This one never leaves the process.</summary>
    private async Task RouteAsync(CancellationToken token)
    {
        RequestDelegate pipeline = await _pipeline.Task.WaitAsync(token);
        await using AsyncServiceScope scope = services.CreateAsyncScope();
        await pipeline(new DefaultHttpContext
        {
            RequestServices = scope.ServiceProvider,
            Request = { Method = HttpMethods.Get, Scheme = "http", Host = new HostString("localhost"), Path = "/health/live" },
        });
    }
}
