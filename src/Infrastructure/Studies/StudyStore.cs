using Microsoft.EntityFrameworkCore;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Studies;

/// <summary>
/// A study is a set of ordinary jobs. Its status and summary are worked out from them when it is read, so nothing can hang.
/// </summary>
internal sealed class StudyStore(Database database, JobIntake intake)
{
    public async Task<Study> StartAsync(StudyRequest request, CancellationToken token)
    {
        StudyRow study = new() { Request = Json.Write(request) };
        (List<object> rows, List<JobRow> jobs) = ([study], []);
        foreach ((int setting, Lot lot) in request.Lots())
        {
            intake.CheckFits(lot, request.Options, "vehicles");
            InstanceRow instance = InstanceStore.NewRow(lot, [], isImplicit: true);
            JobRow job = JobIntake.NewRow(instance.Id, lot, request.Options);
            (job.StudyId, job.StudySetting) = (study.Id, setting);
            rows.Add(instance);
            jobs.Add(job);
        }

        await intake.SubmitAsync(jobs, rows, token);
        return await GetAsync(study.Id, token);
    }

    public async Task<Study> GetAsync(Guid id, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        StudyRow study = await context.Studies.SingleOrDefaultAsync(row => row.Id == id, token)
            ?? throw RefusalException.NotFound("study", id);
        var jobs = await context.Jobs.Where(job => job.StudyId == id).OrderBy(job => job.Number).Select(job => new
        {
            job.Id,
            job.Status,
            job.StudySetting,
            Front = context.Fronts.Where(front => front.JobId == job.Id && job.Status == JobStatus.Succeeded)
                .Select(front => front.Body)
                .FirstOrDefault(),
        }).ToListAsync(token);

        int Count(JobStatus status) => jobs.Count(job => job.Status == status);

        int open = Count(JobStatus.Queued) + Count(JobStatus.Running);
        JobStatus status = open > 0 ? (Count(JobStatus.Queued) == jobs.Count ? JobStatus.Queued : JobStatus.Running)
            : study.Cancelled ? JobStatus.Cancelled
            : Count(JobStatus.Succeeded) > 0 ? JobStatus.Succeeded
            : Count(JobStatus.Failed) > 0 ? JobStatus.Failed
            : JobStatus.Cancelled;
        StudyRequest request = Json.Read<StudyRequest>(study.Request);
        var bySetting = jobs.ToLookup(job => job.StudySetting);
        StudySetting[] settings = [.. request.Settings.Select((setting, index) => StudySetting.Of(
            setting.SolarShare,
            setting.EvShare,
            [.. bySetting[index].Select(job => job.Id)],
            [.. bySetting[index].Select(job => job.Front).OfType<byte[]>().Select(Packing.Unpack<Front>)]))];
        Progress progress = new(jobs.Count - open, jobs.Count);
        return new Study(id, status, progress, Count(JobStatus.Failed), InstanceStore.Utc(study.CreatedAt), request, settings);
    }

    public async Task<Page<StudySummary>> ListAsync(PageRequest page, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        return await page.ReadAsync(
            context.Studies,
            row => row,
            row => row.Number,
            row => new StudySummary(row.Id, InstanceStore.Utc(row.CreatedAt), Json.Read<StudyRequest>(row.Request)),
            token);
    }

    /// <summary>Jobs that have ended keep their results. A study that has ended stays as it is.</summary>
    public async Task<Study> CancelAsync(Guid id, CancellationToken token)
    {
        await using (V2GContext context = database.Open())
        {
            await context.Studies.Where(row => row.Id == id && context.Jobs.Any(job => job.StudyId == id && job.FinishedAt == null))
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.Cancelled, true), token);
            await JobStore.CancelAsync(database.Topics, context.Jobs.Where(job => job.StudyId == id), token);
        }

        return await GetAsync(id, token);
    }

    /// <summary>With its jobs, and those of its instances that no other job uses.</summary>
    public async Task DeleteAsync(Guid id, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        var jobs = await context.Jobs.Where(job => job.StudyId == id).Select(job => new { job.Id, job.InstanceId }).ToListAsync(token);
        if (await context.Studies.Where(row => row.Id == id).ExecuteDeleteAsync(token) == 0)
        {
            throw RefusalException.NotFound("study", id);
        }

        database.Topics.Publish(jobs.Select(job => JobRow.Topic(job.Id)));
        List<Guid> instances = jobs.ConvertAll(job => job.InstanceId);
        await context.Instances.Where(row => instances.Contains(row.Id) && !context.Jobs.Any(job => job.InstanceId == row.Id))
            .ExecuteDeleteAsync(token);
    }
}
