using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>Deletes jobs that ended longer ago than the retention period, with the studies and instances that were made only for them.</summary>
internal sealed class Retention(Database database, double days, ILogger<Retention> log) : RecurringTask(TimeSpan.FromSeconds(Math.Clamp(days * 8640, 1, 600)), log)
{
    protected override async Task RoundAsync(CancellationToken token)
    {
        DateTime cutoff = DateTime.UtcNow.AddDays(-days);
        await using V2GContext context = database.Open();

        // A study goes as a whole, so that its summary never rests on part of its fleets. Batches keep locks short.
        IQueryable<JobRow> expired = context.Jobs.Where(job => job.FinishedAt < cutoff
            && (job.StudyId == null || !context.Jobs.Any(other => other.StudyId == job.StudyId && (other.FinishedAt == null || other.FinishedAt >= cutoff))));
        while (await expired.OrderBy(job => job.FinishedAt).Take(200).ExecuteDeleteAsync(token) > 0)
        {
        }

        await context.Studies.Where(study => study.CreatedAt < cutoff && !context.Jobs.Any(job => job.StudyId == study.Id)).ExecuteDeleteAsync(token);
        await context.Instances.Where(instance => instance.Implicit && instance.CreatedAt < cutoff && !context.Jobs.Any(job => job.InstanceId == instance.Id)).ExecuteDeleteAsync(token);
    }
}
