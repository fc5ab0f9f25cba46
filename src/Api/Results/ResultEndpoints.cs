using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Net.Http.Headers;
using V2GService.Api.Http;
using V2GService.Infrastructure.Exports;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Reports;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Results;

/// <summary>A job's trade-off between its objective and battery degradation, finished or so far.</summary>
internal sealed record JobFront : Front
{
    [SetsRequiredMembers]
    public JobFront(Guid jobId, Front front)
        : base(front) => JobId = jobId;

    /// <summary>The job's id.</summary>
    [JsonPropertyOrder(-1)]
    public Guid JobId { get; }
}

internal static class ResultEndpoints
{
    /// <summary>Of the address's hash, in an ETag: enough to tell one job's few views apart.</summary>
    private const int AddressBytes = 6;

    /// <summary>Part of every ETag, since another version may show the same stored result with more fields.</summary>
    private static readonly string Version = typeof(ResultEndpoints).Assembly.GetName().Version!.ToString(3);

    public static void MapResults(this RouteGroupBuilder api)
    {
        RouteGroupBuilder group = api.MapGroup("/jobs/{id:guid}").WithTags("Results");
        group.MapGet("/front", FrontAsync).Produces<JobFront>(200, "application/json", "text/csv")
            .WithName("getFront").WithSummary("The front so far");
        group.MapGet("/schedules/{key}", ScheduleAsync).Produces<ScheduleDocument>(200, "application/json", "text/csv")
            .WithName("getSchedule").WithSummary("One schedule");
        group.MapGet("/schedules/{key}/timeseries", TimeseriesAsync).Produces<TimeseriesRow[]>(200, "application/json", "text/csv")
            .WithName("getTimeseries").WithSummary("One schedule's loads, one object a period");
        group.MapGet("/schedules/{key}/ocpp", OcppAsync).Produces<OcppProfiles>().ProducesProblem(422)
            .WithName("getChargingProfiles").WithSummary("One schedule as OCPP ClearChargingProfile and SetChargingProfile payloads");
        group.MapGet("/report", ReportAsync).Produces<string>(200, "text/html")
            .WithName("getReport").WithSummary("One plan as a printable, self-contained HTML file");
    }

    private static Task<IResult> FrontAsync(Guid id, string? format, HttpContext http, JobStore jobs, ResultStore results) =>
        UnlessUnchangedAsync(id, http, jobs, async job =>
        {
            bool csv = Query.WantsCsv(format);
            Front front = await results.FrontAsync(job, http.RequestAborted);
            return csv ? Csv(stream => CsvExport.WriteAsync(stream, front), "front.csv") : TypedResults.Ok(new JobFront(id, front));
        });

    private static Task<IResult> ScheduleAsync(
        Guid id, string key, string? format, string? vehicleId, bool? compact, HttpContext http, JobStore jobs, ResultStore results) =>
        UnlessUnchangedAsync(id, http, jobs, async job =>
        {
            bool csv = Query.WantsCsv(format);
            ScheduleResult result = await results.ScheduleAsync(job, key, http.RequestAborted);
            var schedule = ScheduleDocument.Of(result, vehicleId, compact ?? false);
            string fileName = $"schedule-{key.ToLowerInvariant()}.csv";
            return csv ? Csv(stream => CsvExport.WriteAsync(stream, result, schedule), fileName) : TypedResults.Ok(schedule);
        });

    private static Task<IResult> TimeseriesAsync(
        Guid id, string key, string? format, HttpContext http, JobStore jobs, ResultStore results) =>
        UnlessUnchangedAsync(id, http, jobs, async job =>
        {
            bool csv = Query.WantsCsv(format);
            ScheduleResult result = await results.ScheduleAsync(job, key, http.RequestAborted);
            IEnumerable<TimeseriesRow> rows = TimeseriesRow.Of(result.Lot, result.Schedule);
            string fileName = $"timeseries-{key.ToLowerInvariant()}.csv";
            return csv ? Csv(stream => CsvExport.WriteAsync(stream, rows), fileName) : TypedResults.Ok(rows);
        });

    private static Task<IResult> OcppAsync(
        Guid id, string key, [AsParameters] OcppQuery query, HttpContext http, JobStore jobs, ResultStore results) =>
        UnlessUnchangedAsync(id, http, jobs, async job =>
        {
            ScheduleResult result = await results.ScheduleAsync(job, key, http.RequestAborted);
            return TypedResults.Ok(OcppExport.Of(result, query.ToRequest()));
        });

    private static Task<IResult> ReportAsync(Guid id, string? schedule, HttpContext http, JobStore jobs, ResultStore results)
    {
        // On a 304 too, since a browser puts that answer's headers on its stored copy.
        http.Response.Headers.ContentSecurityPolicy = ReportPage.ContentPolicy + "; frame-ancestors 'none'";
        return UnlessUnchangedAsync(id, http, jobs, async job =>
        {
            Front front = await results.FrontAsync(job, http.RequestAborted);
            ScheduleResult shown = await results.ScheduleAsync(job, schedule ?? JobReport.UsualKey(front), http.RequestAborted);
            ScheduleResult uncontrolled = await results.ScheduleAsync(job, ResultStore.UncontrolledKey, http.RequestAborted);

            // A running job may have stored its first front only since it was read.
            front = front.Points.IsEmpty ? await results.FrontAsync(job, http.RequestAborted) : front;
            Plan plan = new(front, shown, uncontrolled.Schedule);
            return TypedResults.Text(JobReport.Write(plan, job.Options, job), "text/html", Encoding.UTF8);
        });
    }

    private static PushStreamHttpResult Csv(Func<Stream, Task> write, string name) =>
        TypedResults.Stream(write, "text/csv; charset=utf-8", name);

    /// <summary>
    /// The job's revision is read first, so a tag is never newer than what it is sent with. It is weak, since the body may be compressed.
    /// </summary>
    private static async Task<IResult> UnlessUnchangedAsync(Guid id, HttpContext http, JobStore jobs, Func<Job, Task<IResult>> answer)
    {
        Job job = await jobs.GetAsync(id, http.RequestAborted);
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(http.Request.Path + http.Request.QueryString));
        string address = Convert.ToHexStringLower(hash, 0, AddressBytes);
        EntityTagHeaderValue tag = new($"\"{Version}-{job.Revision}-{address}\"", isWeak: true);
        (http.Response.Headers.ETag, http.Response.Headers.CacheControl) = (tag.ToString(), "private, no-cache");
        bool unchanged = http.Request.GetTypedHeaders().IfNoneMatch.Any(known => known.Compare(tag, useStrongComparison: false));
        return unchanged ? TypedResults.StatusCode(StatusCodes.Status304NotModified) : await answer(job);
    }
}
