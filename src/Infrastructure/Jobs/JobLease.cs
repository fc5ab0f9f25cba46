using System.Collections.Immutable;
using Microsoft.EntityFrameworkCore;
using IDbContextTransaction = Microsoft.EntityFrameworkCore.Storage.IDbContextTransaction;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Infrastructure.Jobs;

/// <summary>
/// One worker's right to write one job. Every write is fenced by the attempt's number and the running status, so it
/// does nothing once the job is cancelled, deleted or with another worker. <see cref="JobLife"/> has the steps.
/// </summary>
internal sealed class JobLease(Database database, JobRow row, double seconds)
{
    private readonly Dictionary<string, Schedule> _written = [];

    public JobRow Row => row;

    /// <summary>Null if the job is not waiting for a worker.</summary>
    public static async Task<JobLease?> TakeAsync(Database database, Guid id, double seconds)
    {
        await using V2GContext context = database.Open();
        if (await context.Jobs.Waiting().SingleOrDefaultAsync(job => job.Id == id) is not { } waiting)
        {
            return null;
        }

        (int before, waiting.StartedAt) = (waiting.Attempt++, DateTime.UtcNow);
        IQueryable<JobRow> untaken = context.Jobs.Waiting().Where(job => job.Attempt == before);
        bool taken = await JobStore.ChangeOneAsync(
            database.Topics, untaken, id, set => set.Claim(waiting.Attempt, waiting.StartedAt, seconds));
        return taken ? new JobLease(database, waiting, seconds) : null;
    }

    /// <summary>No schedule reaches a user unchecked.</summary>
    public static void RequireValid(Instance instance, string key, Schedule schedule, DegradationModel model, double budgetPpm)
    {
        if (ScheduleCheck.Violations(instance, schedule, model, budgetPpm) is [var violation, ..])
        {
            throw new InvalidOperationException($"Schedule {key} breaks the rule {violation.Rule} by {violation.Excess}.");
        }
    }

    public static ImmutableArray<(string Key, Schedule Schedule, double Budget)> SchedulesOf(Solution solution) =>
    [
        .. solution.Front.Points.Zip(solution.Schedules, (point, schedule) => (ResultStore.Key(point.Index), schedule, point.BudgetPpm)),
        (ResultStore.G2vKey, solution.G2v, 0), (ResultStore.UncontrolledKey, solution.Uncontrolled, 0),
    ];

    public static List<ScheduleRow> CheckedRows(
        Guid jobId, Instance instance, Front front, IEnumerable<(string Key, Schedule Schedule, double Budget)> schedules)
    {
        Dictionary<Schedule, byte[]> packed = new(ReferenceEqualityComparer.Instance);
        List<ScheduleRow> rows = [];
        foreach ((string key, Schedule schedule, double budget) in schedules)
        {
            // Budgets ascend, so a schedule that serves several is checked against the tightest.
            if (!packed.TryGetValue(schedule, out byte[]? body))
            {
                RequireValid(instance, key, schedule, front.DegradationModel, budget);
                body = packed[schedule] = Packing.PackSchedule(schedule);
            }

            rows.Add(new ScheduleRow { JobId = jobId, Key = key, Body = body });
        }

        return rows;
    }

    /// <summary>The heartbeat. False once the job is no longer this worker's.</summary>
    public async Task<bool> RenewAsync()
    {
        await using V2GContext context = database.Open();
        return await Own(context).ExecuteUpdateAsync(set => set.Renew(seconds)) == 1;
    }

    public async Task<bool> FailAsync(Notice reason)
    {
        await using V2GContext context = database.Open();
        return await JobStore.ChangeOneAsync(database.Topics, Own(context), row.Id, set => set.End(JobStatus.Failed, reason));
    }

    /// <summary>Hands the job back, with no crash counted.</summary>
    public async Task<bool> ReleaseAsync()
    {
        await using V2GContext context = database.Open();
        return await JobStore.ChangeOneAsync(database.Topics, Own(context), row.Id, set => set.Requeue());
    }

    /// <summary>Stores the front and the schedules that have changed, all or none. A complete front ends the job.</summary>
    /// <param name="instance">The job's instance. Every schedule is checked against it here, whatever the solver did.</param>
    /// <param name="solution">What the solver has.</param>
    /// <param name="alongside">Further changes, which are saved with these.</param>
    public async Task<bool> SaveAsync(StoredInstance instance, Solution solution, Func<V2GContext, Task>? alongside = null)
    {
        Front front = solution.Front with { Warnings = [.. instance.Warnings.Union(solution.Front.Warnings)] };
        ImmutableArray<(string Key, Schedule Schedule, double Budget)> all = SchedulesOf(solution);
        List<ScheduleRow> changed = CheckedRows(
            row.Id, instance, front, all.Where(entry => !ReferenceEquals(_written.GetValueOrDefault(entry.Key), entry.Schedule)));
        FrontRow frontRow = new() { JobId = row.Id, Body = Packing.Pack(front), BudgetsFixed = solution.BudgetsFixed };
        string[] kept = [.. all.Select(entry => entry.Key).Except(changed.Select(schedule => schedule.Key))];
        int total = solution.BudgetsFixed || front.Complete ? front.Points.Length : row.Total;

        await using V2GContext context = database.Open();
        await using IDbContextTransaction transaction = await context.Database.BeginTransactionAsync();
        await database.LimitTransactionAsync(context);
        if (await JobStore.ChangeAsync(Own(context), set => set.Save(solution.PointsDone, total, front.Complete)) == 0)
        {
            return false;
        }

        await context.Fronts.Where(old => old.JobId == row.Id).ExecuteDeleteAsync();
        await context.Schedules.Where(old => old.JobId == row.Id && !kept.Contains(old.Key)).ExecuteDeleteAsync();
        context.AddRange([frontRow, .. changed]);
        await (alongside?.Invoke(context) ?? Task.CompletedTask);
        await context.SaveChangesAsync();
        Guid[] revised = front.Complete && row.ParentId is { } parent && await ReplaceAsync(context, parent) ? [row.Id, parent] : [row.Id];

        // If the commit's answer is lost, nothing is known about what is stored, and the next save writes everything.
        _written.Clear();
        await transaction.CommitAsync();
        database.Topics.Publish(revised.Select(JobRow.Topic));
        foreach ((string key, Schedule schedule, _) in all)
        {
            _written[key] = schedule;
        }

        return true;
    }

    /// <summary>Makes this job its parent's successor, unless a re-plan that was accepted later already is.</summary>
    private async Task<bool> ReplaceAsync(V2GContext context, Guid parentId)
    {
        (Guid id, long number) = (row.Id, row.Number);
        IQueryable<JobRow> parent = context.Jobs
            .Where(job => job.Id == parentId && !context.Jobs.Any(other => other.Id == job.SuccessorId && other.Number > number));
        return await JobStore.ChangeAsync(parent, set => set.SetProperty(job => job.SuccessorId, id)) == 1;
    }

    private IQueryable<JobRow> Own(V2GContext context)
    {
        Guid id = row.Id;
        return context.Jobs.Held(row.Attempt).Where(job => job.Id == id);
    }
}
