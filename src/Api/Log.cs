namespace V2GService.Api;

/// <summary>Every line that the API logs. None holds users' text or a key.</summary>
internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "V2GService is ready at {Url} (the web page). Try the API under /swagger. Data: {Database}")]
    public static partial void Ready(this ILogger log, string url, string database);

    [LoggerMessage(LogLevel.Information, "V2GService is ready at {Url} (health and metrics) with {Workers} workers. Data: {Database}")]
    public static partial void WorkerReady(this ILogger log, string url, int workers, string database);

    [LoggerMessage(LogLevel.Information, "Warmed up in {Seconds:0.0} s")]
    public static partial void WarmedUp(this ILogger log, double seconds);

    [LoggerMessage(LogLevel.Warning, "The warm-up was given up, so the first job may be slower. {Cause}")]
    public static partial void NotWarmedUp(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Error, "{Endpoint} threw")]
    public static partial void RequestFailed(this ILogger log, string? endpoint, Exception error);
}
