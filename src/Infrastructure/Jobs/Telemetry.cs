using System.Diagnostics;
using Prometheus;
using V2GService.Infrastructure.Storage;
using Instruments = Prometheus.Metrics;

namespace V2GService.Infrastructure.Jobs;

/// <summary>This process's metrics and traces of jobs.</summary>
internal static class Telemetry
{
    public const string SourceName = "V2GService";

    /// <summary>The warning of a solve that no engine could finish.</summary>
    public const string PlainFallback = Optimization.Sweep.PlainFront.Code;

    /// <summary>By the warning that a fallback leaves, what was fallen back to.</summary>
    private static readonly Dictionary<string, string> FallbackKinds = new() { ["numericalFallback"] = "lp", [PlainFallback] = "plain" };

    private static readonly ActivitySource Source = new(SourceName);
    private static readonly double[] Seconds = [0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300, 900, 3600];
    private static readonly double[] Shares = [0.001, 0.005, 0.01, 0.03, 0.1, 0.3, 1];
    private static readonly Gauge QueueDepth = Instruments.CreateGauge("v2g_queue_depth", "Jobs waiting for a worker, on all nodes.");
    private static readonly Gauge DatabaseUp = Instruments.CreateGauge(
        "v2g_database_up", "1 if the database answered this scrape and takes writes.");
    private static readonly Gauge Stored = Instruments.CreateGauge("v2g_jobs", "Stored jobs by status, on all nodes.", "status");
    private static readonly Counter Outcomes = Instruments.CreateCounter(
        "v2g_job_outcomes_total", "Jobs that this node ended, by status.", "status");
    private static readonly Counter Fallbacks = Instruments.CreateCounter(
        "v2g_solver_fallbacks_total", "Solves on this node that fell back to the LP, or to a plain schedule.", "to");

    private static readonly Histogram Waiting = Instruments.CreateHistogram(
        "v2g_job_wait_seconds", "From accepting a job to its first start.", new HistogramConfiguration { Buckets = Seconds });
    private static readonly Histogram Solving = Instruments.CreateHistogram(
        "v2g_job_solve_seconds", "From a job's start to its success.", ["model"], new HistogramConfiguration { Buckets = Seconds });
    private static readonly Histogram Gaps = Instruments.CreateHistogram(
        "v2g_job_worst_gap",
        "The widest gap of each finished front, as a share of the span.",
        ["model"],
        new HistogramConfiguration { Buckets = Shares });

    /// <summary>Every series starts at 0, since Prometheus sees no increase in one that first appears at 1.</summary>
    static Telemetry()
    {
        Array.ForEach([JobStatus.Succeeded, JobStatus.Failed, JobStatus.Cancelled], status => Ended(status, 0));
        FallbackKinds.Values.ToList().ForEach(kind => Fallbacks.WithLabels(kind).Publish());
        foreach (DegradationModel model in Enum.GetValues<DegradationModel>())
        {
            Solving.WithLabels(Json.Name(model)).Publish();
            Gaps.WithLabels(Json.Name(model)).Publish();
        }
    }

    /// <summary>Starts a span in the trace of the request that made the job.</summary>
    public static Activity? Started(Job job, string? traceParent)
    {
        if (job is { Attempts: 1, StartedAt: { } started })
        {
            Waiting.Observe(Math.Max(0, (started - job.CreatedAt).TotalSeconds));
        }

        return Source.StartActivity("solve job", ActivityKind.Consumer, traceParent)?.SetTag("v2g.job.id", job.Id)
            .SetTag("v2g.job.attempt", job.Attempts);
    }

    public static void Succeeded(Front front, TimeSpan took)
    {
        Ended(JobStatus.Succeeded, 1);
        CountFallbacks(front);
        Solving.WithLabels(Json.Name(front.DegradationModel)).Observe(took.TotalSeconds);
        Gaps.WithLabels(Json.Name(front.DegradationModel)).Observe(front.Points.Max(point => point.Gap));
    }

    public static void CountFallbacks(Front front)
    {
        foreach ((_, string kind) in FallbackKinds.Where(entry => front.Warnings.Any(warning => warning.Code == entry.Key)))
        {
            Fallbacks.WithLabels(kind).Inc();
        }
    }

    public static void Ended(JobStatus status, int jobs) => Outcomes.WithLabels(Json.Name(status)).Inc(jobs);

    /// <summary>Null while the database is away; the counts then keep their last values.</summary>
    public static void Count(Dictionary<JobStatus, int>? jobs)
    {
        DatabaseUp.Set(jobs is null ? 0 : 1);
        if (jobs is null)
        {
            return;
        }

        QueueDepth.Set(jobs.GetValueOrDefault(JobStatus.Queued));
        foreach (JobStatus status in Enum.GetValues<JobStatus>())
        {
            Stored.WithLabels(Json.Name(status)).Set(jobs.GetValueOrDefault(status));
        }
    }
}
