namespace V2GService.Api.Http;

/// <summary>The opening of a stream of server-sent events.</summary>
internal static class EventStream
{
    private const string MediaType = "text/event-stream";

    /// <summary>Whether the request is as a browser's EventSource sends it.</summary>
    public static bool IsAskedFor(HttpRequest request) =>
        request.Headers.Accept == MediaType && request.Path.Value?.EndsWith("/events", StringComparison.OrdinalIgnoreCase) == true;

    /// <param name="response">Has not started.</param>
    /// <param name="reconnect">How long the client is to wait, once the stream has ended, before it asks again.</param>
    public static Task BeginAsync(HttpResponse response, TimeSpan reconnect)
    {
        response.StatusCode = StatusCodes.Status200OK;
        response.ContentType = MediaType;
        response.Headers.CacheControl = "no-cache";
        response.Headers["X-Accel-Buffering"] = "no";
        return response.WriteAsync($"retry: {(int)reconnect.TotalMilliseconds}\n\n");
    }
}
