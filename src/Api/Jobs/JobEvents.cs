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
internal sealed class JobEvents(Guid id, int sent, Predicate<Job> isLast, JobStore jobs, ResultStore results, DatabaseWatch watch)
{
    private HashSet<FrontPoint> _known = [];
    private int _sent = sent;

    public static async Task<IResult> StreamAsync(
        Guid id,
        string? until,
        [FromHeader(Name = "Last-Event-ID")] string? lastEventId,
        JobStore jobs,
        ResultStore results,
        DatabaseWatch watch,
        Topics topics,
        IHostApplicationLifetime lifetime,
        CancellationToken token)
    {
        bool untilReplaced = Query.Choice("until", until, "ended", "replaced") == "replaced";
        bool IsLast(Job job) => untilReplaced ? job.SuccessorId is not null : job.HasEnded;

        Job job = await jobs.GetAsync(id, token);
        int sent = int.TryParse(lastEventId, CultureInfo.InvariantCulture, out int seen) ? seen : -1;
        JobEvents events = new(id, sent, IsLast, jobs, results, watch);

        // A 204 is what tells an EventSource to stop reconnecting.
        return IsLast(job) && sent == job.Revision
            ? TypedResults.NoContent()
            : new EventFeed(topics, JobRow.Topic(id), events.NextAsync, lifetime.ApplicationStopping);
    }

    private async Task<(string Events, bool Last)> NextAsync(CancellationToken token)
    {
        Job? job = await watch.WhileAnsweringAsync(jobs.FindAsync(id, token));
        if (job is null || job.Revision == _sent)
        {
            return ("", job is null || isLast(job));
        }

        Front front = await watch.WhileAnsweringAsync(results.FrontAsync(job, token));
        IEnumerable<FrontPoint> changed = front.Points.Where(point => !_known.Contains(point));
        string points = string.Concat(changed.Select(point => $"event: point\ndata: {Json.Write(point)}\n\n"));
        string replaced = job.SuccessorId is null ? "" : $"event: replaced\ndata: {Json.Write(new { job.SuccessorId })}\n\n";
        (_known, _sent) = ([.. front.Points], job.Revision);
        return ($"{points}{replaced}event: status\nid: {job.Revision}\ndata: {Json.Write(job)}\n\n", isLast(job));
    }
}
