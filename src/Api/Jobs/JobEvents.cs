using System.Globalization;
using Microsoft.AspNetCore.Mvc;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Jobs;

/// <summary>
/// Server-sent events for one job. They are read from the database, so the worker may be on any node. Each change sends
/// the points that differ and then the status, which alone carries an id; a client that reconnects mid-way loses nothing.
/// </summary>
internal static class JobEvents
{
    /// <summary>As often as a worker can save.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    /// <summary>Every 15 s, well before proxies close a silent connection.</summary>
    private const int IntervalsPerKeepAlive = 60;

    public static async Task StreamAsync(
        Guid id,
        [FromHeader(Name = "Last-Event-ID")] string? lastEventId,
        HttpResponse response,
        JobStore jobs,
        ResultStore results,
        IHostApplicationLifetime lifetime,
        CancellationToken aborted)
    {
        Job? job = await jobs.GetAsync(id, aborted);
        int sent = int.TryParse(lastEventId, CultureInfo.InvariantCulture, out int seen) ? seen : -1;
        if (job.HasEnded && sent == job.Revision)
        {
            // This is what tells an EventSource to stop reconnecting.
            response.StatusCode = StatusCodes.Status204NoContent;
            return;
        }

        response.ContentType = "text/event-stream";
        response.Headers.CacheControl = "no-cache";
        response.Headers["X-Accel-Buffering"] = "no";
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(aborted, lifetime.ApplicationStopping);
        HashSet<FrontPoint> known = [];
        try
        {
            await response.WriteAsync("retry: 1000\n\n", stop.Token);
            for (int round = 1; job is not null; round++, job = await jobs.FindAsync(id, stop.Token))
            {
                if (job.Revision != sent)
                {
                    Front front = await results.FrontAsync(job, stop.Token);
                    IEnumerable<FrontPoint> changed = front.Points.Where(point => !known.Contains(point));
                    string points = string.Concat(changed.Select(point => $"event: point\ndata: {Json.Write(point)}\n\n"));
                    await response.WriteAsync($"{points}event: status\nid: {job.Revision}\ndata: {Json.Write(job)}\n\n", stop.Token);
                    (known, sent) = ([.. front.Points], job.Revision);
                }
                else if (round % IntervalsPerKeepAlive == 0)
                {
                    await response.WriteAsync(": waiting\n\n", stop.Token);
                }

                if (job.HasEnded)
                {
                    return;
                }

                await Task.Delay(Interval, stop.Token);
            }
        }
        catch (Exception error) when (stop.IsCancellationRequested || Database.IsOutage(error))
        {
            // The stream just ends, and the client reconnects.
        }
    }
}
