using Microsoft.Extensions.Logging;

namespace V2GService.Infrastructure;

/// <summary>Every line that this layer logs. None holds users' text or a key.</summary>
internal static partial class Log
{
    /// <summary>Puts a job's id on every line until it is disposed of.</summary>
    public static IDisposable? ForJob(this ILogger log, Guid id) => log.BeginScope(new Dictionary<string, object> { ["JobId"] = id });

    [LoggerMessage(LogLevel.Information, "Started, attempt {Attempt}")]
    public static partial void Started(this ILogger log, int attempt);

    [LoggerMessage(LogLevel.Information, "Succeeded: {Points} points in {Seconds:0.0} s, widest gap {Gap:0.00%}")]
    public static partial void Succeeded(this ILogger log, int points, double seconds, double gap);

    [LoggerMessage(LogLevel.Information, "Stopped: it was cancelled, deleted or given to another worker")]
    public static partial void Stopped(this ILogger log);

    [LoggerMessage(LogLevel.Information, "Handed back to the queue, since this worker is stopping")]
    public static partial void HandedBack(this ILogger log);

    [LoggerMessage(LogLevel.Information, "Helping, since this worker is idle")]
    public static partial void Joined(this ILogger log);

    [LoggerMessage(LogLevel.Information, "Helped with {Points} points")]
    public static partial void Left(this ILogger log, int points);

    [LoggerMessage(LogLevel.Warning, "Could not help: {Code}. The job's own worker carries on")]
    public static partial void CouldNotHelp(this ILogger log, string code);

    [LoggerMessage(LogLevel.Warning, "Failed: {Code}")]
    public static partial void Failed(this ILogger log, string code);

    [LoggerMessage(LogLevel.Error, "The solve threw")]
    public static partial void Crashed(this ILogger log, Exception error);

    [LoggerMessage(LogLevel.Warning, "Its worker has died, {Crashes} times now; the job {Outcome}")]
    public static partial void WorkerLost(this ILogger log, int crashes, string outcome);

    [LoggerMessage(LogLevel.Warning, "Its lease ran out around an outage of the database; the job is queued again")]
    public static partial void LeaseLostInOutage(this ILogger log);

    [LoggerMessage(LogLevel.Warning, "Stored but not queued yet; the sweeper will: {JobId} ({Reason})")]
    public static partial void NotQueued(this ILogger log, Guid jobId, string reason);

    [LoggerMessage(LogLevel.Warning, "Waiting for the {Database}: {Reason}")]
    public static partial void WaitingForDatabase(this ILogger log, string database, string reason);

    [LoggerMessage(LogLevel.Warning, "The database is out of reach: {Reason}")]
    public static partial void DatabaseAway(this ILogger log, string reason);

    /// <summary>JSON logs carry the event's and the field's names, so operators' queries rest on them.</summary>
    [LoggerMessage(LogLevel.Warning, "{Chore} failed and will keep trying: {Reason}", EventName = "ChoreFailed")]
    public static partial void RoundFailed(this ILogger log, string chore, string reason, Exception? error);

    [LoggerMessage(LogLevel.Warning, "The plan of site {SiteId} failed: {Code}")]
    public static partial void PlanFailed(this ILogger log, Guid siteId, string code, Exception? error);

    [LoggerMessage(LogLevel.Warning, "Webhook attempt {Attempt} failed: {Reason}")]
    public static partial void WebhookFailed(this ILogger log, int attempt, string reason);
}
