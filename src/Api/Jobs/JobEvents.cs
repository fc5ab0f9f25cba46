using System.Diagnostics;
using System.Globalization;
using Microsoft.AspNetCore.Mvc;
using V2GService.Api.Http;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Jobs;

/// <summary>
/// Server-sent events for one job. They are read from the database, so the worker may be on any node. Each change sends
/// the points that differ and then the status, which alone carries an id; a client that reconnects mid-way loses nothing.
/// </summary>
internal sealed class JobEvents(Guid id, int sent, JobStore jobs, ResultStore results, DatabaseWatch watch, CancellationToken stopping)
    : IResult
{
    /// <summary>As often as a worker can save.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    /// <summary>Well before proxies close a silent connection.</summary>
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan Reconnect = TimeSpan.FromSeconds(1);

    private HashSet<FrontPoint> _known = [];
    private int _sent = sent;

    public static async Task<IResult> StreamAsync(
        Guid id,
        [FromHeader(Name = "Last-Event-ID")] string? lastEventId,
        JobStore jobs,
        ResultStore results,
        DatabaseWatch watch,
        IHostApplicationLifetime lifetime,
        CancellationToken token)
    {
        Job job = await jobs.GetAsync(id, token);
        int sent = int.TryParse(lastEventId, CultureInfo.InvariantCulture, out int seen) ? seen : -1;

        // A 204 is what tells an EventSource to stop reconnecting.
        return job.HasEnded && sent == job.Revision
            ? TypedResults.NoContent()
            : new JobEvents(id, sent, jobs, results, watch, lifetime.ApplicationStopping);
    }

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(httpContext.RequestAborted, stopping);
        try
        {
            await EventStream.BeginAsync(httpContext.Response, Reconnect);
            await FollowAsync(httpContext.Response, stop.Token);
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            // The stream just ends, and the client reconnects.
        }
    }

    private async Task FollowAsync(HttpResponse response, CancellationToken token)
    {
        long written = Stopwatch.GetTimestamp();
        while (true)
        {
            (string events, bool last) = await NextAsync(token);
            if (events.Length > 0 || Stopwatch.GetElapsedTime(written) > KeepAlive)
            {
                await response.WriteAsync(events.Length > 0 ? events : ": waiting\n\n", token);
                written = Stopwatch.GetTimestamp();
            }

            if (last)
            {
                return;
            }

            await Task.Delay(Interval, token);
        }
    }

    /// <summary>An outage is a time without news: the stream stays open.</summary>
    private async Task<(string Events, bool Last)> NextAsync(CancellationToken token)
    {
        try
        {
            Job? job = await watch.WhileAnsweringAsync(jobs.FindAsync(id, token));
            if (job is null || job.Revision == _sent)
            {
                return ("", job is null || job.HasEnded);
            }

            Front front = await watch.WhileAnsweringAsync(results.FrontAsync(job, token));
            IEnumerable<FrontPoint> changed = front.Points.Where(point => !_known.Contains(point));
            string points = string.Concat(changed.Select(point => $"event: point\ndata: {Json.Write(point)}\n\n"));
            (_known, _sent) = ([.. front.Points], job.Revision);
            return ($"{points}event: status\nid: {job.Revision}\ndata: {Json.Write(job)}\n\n", job.HasEnded);
        }
        catch (Exception error) when (DatabaseErrors.IsOutage(error))
        {
            return ("", false);
        }
    }
}
