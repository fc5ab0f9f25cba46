using Microsoft.EntityFrameworkCore;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Infrastructure.Jobs;

/// <summary>One attempt at a question, made under the lease of its first job.</summary>
internal sealed class QuestionWork(Database database, QuestionRow row, StoredInstance instance)
{
    private readonly DateTime _startedAt = DateTime.UtcNow;
    private volatile int _done;
    private int _saved = row.Done;

    /// <summary>Null if it has been deleted.</summary>
    public static async Task<QuestionWork?> FindAsync(Database database, InstanceStore instances, Guid id)
    {
        await using V2GContext context = database.Open();
        return await context.Questions.SingleOrDefaultAsync(question => question.Id == id) is { } found
            && await instances.FindAsync(found.InstanceId, default) is { } instance
            ? new QuestionWork(database, found, instance)
            : null;
    }

    public Answered Answer(ServiceSettings settings, CancellationToken token)
    {
        QuestionSettings running = new()
        {
            Threads = settings.ThreadsPerJob,
            MemoryBytes = settings.JobMemoryBytes,
            OnProgress = (done, _) => _done = done,
            IdOf = place => place == 0 ? row.JobId : Guid.CreateVersion7(),
        };
        return Planner.Ask(Lot.From(instance), Json.Read<PlanningQuestion>(row.Request), running, token);
    }

    /// <summary>False if there was nothing to write.</summary>
    public async Task<bool> SaveProgressAsync()
    {
        int done = _done;
        if (done == _saved)
        {
            return false;
        }

        await using V2GContext context = database.Open();
        await Unanswered(context).ExecuteUpdateAsync(set => set.SetProperty(question => question.Done, done));
        _saved = done;
        return true;
    }

    /// <summary>Adds the answer and the further jobs to the transaction that ends the first. Their schedules are checked here.</summary>
    public Func<V2GContext, Task> Storing(Answered answered)
    {
        object[] rows = [.. answered.Jobs.Skip(1).SelectMany(job => RowsOf(job, answered.Jobs[0].Lot))];
        string answer = Json.Write(answered.Answer);
        return context =>
        {
            context.AddRange(rows);
            return Unanswered(context).ExecuteUpdateAsync(set => set
                .SetProperty(question => question.Answer, answer)
                .SetProperty(question => question.Done, question => question.Total));
        };
    }

    private IQueryable<QuestionRow> Unanswered(V2GContext context)
    {
        Guid id = row.Id;
        return context.Questions.Where(question => question.Id == id && question.Answer == null);
    }

    private IEnumerable<object> RowsOf(SolvedJob solved, Lot asked)
    {
        InstanceRow[] changed = solved.Lot == asked ? [] : [InstanceStore.NewRow(solved.Lot, [], isImplicit: true)];
        Front front = solved.Solution.Front;
        JobRow job = JobIntake.NewRow(changed is [var own] ? own.Id : row.InstanceId, solved.Lot, solved.Options);
        (job.Id, job.QuestionId, job.Status, job.Attempt) = (solved.Id, row.Id, JobStatus.Succeeded, 1);
        (job.Done, job.Total, job.StartedAt, job.FinishedAt) = (front.Points.Length, front.Points.Length, _startedAt, DateTime.UtcNow);
        return
        [
            .. changed,
            job,
            new FrontRow { JobId = job.Id, Body = Packing.Pack(front), BudgetsFixed = true },
            .. JobLease.CheckedRows(job.Id, solved.Lot.Instance, front, JobLease.SchedulesOf(solved.Solution)),
        ];
    }
}
