using Microsoft.EntityFrameworkCore;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Reports;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;
using IDbContextTransaction = Microsoft.EntityFrameworkCore.Storage.IDbContextTransaction;

namespace V2GService.Infrastructure.Questions;

/// <summary>A question waits, runs, fails and is cancelled as its first job does, so it needs no queue or lease of its own.</summary>
internal sealed class QuestionStore(Database database, InstanceStore instances, JobStore jobs, ResultStore results, JobIntake intake)
{
    public static string? WhyTooLarge(Lot lot, PlanningQuestion question, ServiceSettings settings) =>
        JobIntake.WhyTooLarge(lot, Planner.FirstJob(lot, question).Options, settings);

    /// <param name="lot">The site.</param>
    /// <param name="instanceId">Its id, if it is stored already.</param>
    /// <param name="question">A valid question about it.</param>
    /// <param name="token">Cancels the request.</param>
    public async Task<StoredQuestion> StartAsync(Lot lot, Guid? instanceId, PlanningQuestion question, CancellationToken token)
    {
        (Lot first, SolveOptions options) = Planner.FirstJob(lot, question);
        intake.CheckFits(first, options, instanceId is null ? "instance" : "instanceId");
        List<object> rows = [];
        Guid Store(Lot site)
        {
            InstanceRow stored = InstanceStore.NewRow(site, [], isImplicit: true);
            rows.Add(stored);
            return stored.Id;
        }

        Guid askedId = instanceId ?? Store(lot);
        JobRow job = JobIntake.NewRow(first == lot ? askedId : Store(first), first, options);
        QuestionRow row = new()
        {
            InstanceId = askedId,
            InstanceName = lot.Instance.Name,
            JobId = job.Id,
            Request = Json.Write(question),
            Total = Planner.StagesOf(question),
        };
        job.QuestionId = row.Id;
        await intake.SubmitAsync([job], [.. rows, row], token);
        return await GetAsync(row.Id, token);
    }

    public async Task<StoredQuestion> GetAsync(Guid id, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        var found = await context.Questions.Where(row => row.Id == id)
            .Select(row => new { Row = row, Job = context.Jobs.FirstOrDefault(job => job.Id == row.JobId) })
            .SingleOrDefaultAsync(token) ?? throw RefusalException.NotFound("question", id);
        (QuestionRow row, PlanningQuestion question) = (found.Row, Json.Read<PlanningQuestion>(found.Row.Request));
        Answer? answer = row.Answer is null ? null : Json.Read<Answer>(row.Answer);
        return new StoredQuestion(
            id,
            row.InstanceId,
            row.InstanceName,
            StatusOf(answer is not null, found.Job?.Status),
            new Progress(row.Done, row.Total),
            found.Job?.Error is { } error ? Json.Read<Notice>(error) : null,
            InstanceStore.Utc(row.CreatedAt),
            row.JobId,
            question,
            answer is null ? null : AnswerWords.Summary(Lot.From(await instances.GetAsync(row.InstanceId, token)), question, answer),
            answer);
    }

    public async Task<Page<QuestionSummary>> ListAsync(PageRequest page, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        return await page.ReadAsync(
            context.Questions,
            row => new { Row = row, Job = context.Jobs.FirstOrDefault(job => job.Id == row.JobId) },
            each => each.Row.Number,
            each => new QuestionSummary(
                each.Row.Id,
                each.Row.InstanceId,
                each.Row.InstanceName,
                StatusOf(each.Row.Answer is not null, each.Job?.Status),
                InstanceStore.Utc(each.Row.CreatedAt),
                Json.Read<PlanningQuestion>(each.Row.Request)),
            token);
    }

    public async Task<string> ReportAsync(Guid id, CancellationToken token)
    {
        StoredQuestion asked = await GetAsync(id, token);
        Answer answer = asked.Answer
            ?? throw new RefusalException(RefusalKind.Conflict, $"Question {id} is {Json.Name(asked.Status)} and has no answer to report.");
        async Task<Plan> PlanOfAsync(Guid jobId)
        {
            Job job = await jobs.FindAsync(jobId, token)
                ?? throw new RefusalException(RefusalKind.Conflict, $"The report needs job {jobId}, which has been deleted. Ask again.");
            Front front = await results.FrontAsync(job, token);
            ScheduleResult shown = await results.ScheduleAsync(job, ResultStore.Key(front.Points.Length - 1), token);
            return new Plan(front, shown, (await results.ScheduleAsync(job, ResultStore.UncontrolledKey, token)).Schedule);
        }

        var lot = Lot.From(await instances.GetAsync(asked.InstanceId, token));
        Plan first = await PlanOfAsync(asked.JobId), pictured = await PlanOfAsync(QuestionReport.PicturedJob(answer));
        return QuestionReport.Write(lot, asked.Request, answer, first, pictured, id);
    }

    /// <summary>A question that has ended stays as it is.</summary>
    public async Task<StoredQuestion> CancelAsync(Guid id, CancellationToken token)
    {
        await using (V2GContext context = database.Open())
        {
            await JobStore.CancelAsync(database.Topics, context.Jobs.Where(job => job.QuestionId == id), token);
        }

        return await GetAsync(id, token);
    }

    /// <summary>With its jobs, and the instances that were stored only for it.</summary>
    public async Task DeleteAsync(Guid id, CancellationToken token)
    {
        // Once the first job has ended, no further job can be added.
        StoredQuestion asked = await CancelAsync(id, token);
        await using V2GContext context = database.Open();
        IQueryable<JobRow> own = context.Jobs.Where(job => job.QuestionId == id);
        var gone = await own.Select(job => new { job.Id, job.InstanceId }).ToListAsync(token);
        List<Guid> used = [asked.InstanceId, .. gone.Select(job => job.InstanceId)];
        await using IDbContextTransaction transaction = await context.Database.BeginTransactionAsync(token);
        await own.ExecuteDeleteAsync(token);
        await context.Questions.Where(row => row.Id == id).ExecuteDeleteAsync(token);
        await context.Instances.Where(row => row.Implicit && used.Contains(row.Id))
            .Where(row => !context.Jobs.Any(job => job.InstanceId == row.Id) && !context.Questions.Any(other => other.InstanceId == row.Id))
            .ExecuteDeleteAsync(token);
        await transaction.CommitAsync(token);
        database.Topics.Publish(gone.Select(job => JobRow.Topic(job.Id)));
    }

    /// <summary>Deleting the first job before its end cancels the question.</summary>
    private static JobStatus StatusOf(bool isAnswered, JobStatus? ofJob) => isAnswered ? JobStatus.Succeeded : ofJob ?? JobStatus.Cancelled;
}
