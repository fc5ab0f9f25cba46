using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>Work that every node repeats for as long as it runs. A round that fails is logged, and the next one comes as usual.</summary>
internal abstract class RecurringTask(TimeSpan interval, ILogger log) : BackgroundService
{
    protected abstract Task RoundAsync(CancellationToken token);

    protected virtual void OnFailure()
    {
    }

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using PeriodicTimer timer = new(interval);
        using CancellationTokenRegistration stopping = stoppingToken.Register(timer.Dispose);
        bool failing = false;
        do
        {
            try
            {
                await RoundAsync(stoppingToken);
                failing = false;
            }
            catch (Exception error)
            {
                OnFailure();
                if (!failing && !stoppingToken.IsCancellationRequested)
                {
                    log.RoundFailed(GetType().Name, error.Message, DatabaseErrors.IsOutage(error) ? null : error);
                }

                failing = true;
            }
        }
        while (await timer.WaitForNextTickAsync(CancellationToken.None));
    }
}
