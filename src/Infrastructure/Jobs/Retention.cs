using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>
/// Deletes jobs that ended longer ago than the retention period, with the studies, questions and instances that only they need.
/// </summary>
internal sealed class Retention(Database database, double days, ILogger<Retention> log) : RecurringTask(IntervalFor(days), log)
{
    /// <summary>Batches keep locks short.</summary>
    private const int JobsPerBatch = 200;

    /// <summary>A job outstays its period by at most a tenth of it, or ten minutes.</summary>
    private const int RoundsPerPeriod = 10, LongestIntervalSeconds = 600;

    private static TimeSpan IntervalFor(double days) =>
        TimeSpan.FromSeconds(Math.Clamp(days * TimeSpan.SecondsPerDay / RoundsPerPeriod, 1, LongestIntervalSeconds));

    protected override async Task RoundAsync(CancellationToken token)
    {
        DateTime cutoff = DateTime.UtcNow.AddDays(-days);
        await using V2GContext context = database.Open();

        // A study goes as a whole, so that its summary never rests on part of its fleets.
        IQueryable<JobRow> kept = context.Jobs.Where(job => job.FinishedAt == null || job.FinishedAt >= cutoff);
        IQueryable<JobRow> expired = context.Jobs
            .Where(job => job.FinishedAt < cutoff)
            .Where(job => job.StudyId == null || !kept.Any(other => other.StudyId == job.StudyId));
        while (await expired.OrderBy(job => job.FinishedAt).Take(JobsPerBatch).ExecuteDeleteAsync(token) > 0)
        {
        }

        await context.Studies.Where(study => study.CreatedAt < cutoff && !context.Jobs.Any(job => job.StudyId == study.Id))
            .ExecuteDeleteAsync(token);
        await context.Questions.Where(asked => asked.CreatedAt < cutoff && !context.Jobs.Any(job => job.QuestionId == asked.Id))
            .ExecuteDeleteAsync(token);
        await context.Instances.Where(instance => instance.Implicit && instance.CreatedAt < cutoff)
            .Where(instance => !context.Questions.Any(asked => asked.InstanceId == instance.Id))
            .Where(instance => !context.Jobs.Any(job => job.InstanceId == instance.Id))
            .ExecuteDeleteAsync(token);
    }
}
