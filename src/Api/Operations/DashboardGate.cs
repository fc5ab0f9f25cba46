using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Operations;

/// <summary>
/// Lets requests into Hangfire's dashboard one at a time. A page holds one connection while it asks for a second, so many at once would
/// share out the pool and wait for each other. It also reads synchronously, and cannot be given up once it has begun.
/// </summary>
internal sealed class DashboardGate(DatabaseWatch watch) : IMiddleware, IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        if (!await watch.AnswersAsync())
        {
            throw new DatabaseAwayException("The dashboard cannot be read.");
        }

        await _turn.WaitAsync(context.RequestAborted);
        try
        {
            await next(context);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();
}
