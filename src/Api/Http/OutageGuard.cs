using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Http;

/// <summary>Answers for a handler that waits on a frozen database, and cancels it.</summary>
internal sealed class OutageGuard(DatabaseWatch watch) : IEndpointFilter
{
    public async ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        HttpContext http = context.HttpContext;
        var cancel = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted);
        http.Response.RegisterForDispose(cancel);
        for (int index = 0; index < context.Arguments.Count; index++)
        {
            if (context.Arguments[index] is CancellationToken)
            {
                context.Arguments[index] = cancel.Token;
            }
        }

        Task<object?> handling = next(context).AsTask();
        try
        {
            return await watch.WhileAnsweringAsync(handling);
        }
        catch (DatabaseAwayException) when (!handling.IsCompleted)
        {
            // The handler keeps its context until it ends, so the caller's next request needs another connection.
            var ending = Task.WhenAll(cancel.CancelAsync(), handling);
            http.Response.OnCompleted(async () => await ending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing));
            if (HttpProtocol.IsHttp11(http.Request.Protocol))
            {
                http.Response.Headers.Connection = "close";
            }

            throw;
        }
    }
}
