using Hangfire;
using Hangfire.InMemory;
using IDbContextTransaction = Microsoft.EntityFrameworkCore.Storage.IDbContextTransaction;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Infrastructure.Jobs;

/// <summary>
/// Goes through the steps of a job, so that the runtime and EF Core have compiled them before a real one comes. It leaves no trace:
/// its rows are never committed, and its other statements name a job that does not exist.
/// </summary>
internal sealed class Rehearsal(Database database, InstanceStore instances, JobStore jobs, JobIntake intake, JobQueue queue)
{
    /// <summary>Enough to pass through each method's steps, and little enough to be over in moments.</summary>
    private const int Vehicles = 3, Steps = 2;
    private const double RoughGap = 0.02, MostSeconds = 60;

    public static Lot Shrunk(Instance instance) => Lot.From(instance with { Vehicles = instance.Vehicles[..Vehicles] });

    /// <summary>Both models, on one thread, so that a real job that comes meanwhile has the other cores.</summary>
    public static Solution[] Solve(Lot lot, CancellationToken token) =>
    [
        .. new[] { DegradationModel.Rainflow, DegradationModel.RisingEdge }.Select(model => ParetoSweep.Solve(
            lot,
            new SolveOptions { DegradationModel = model, Steps = Steps, TargetGap = RoughGap, TimeLimitSeconds = MostSeconds },
            new SweepSettings { Threads = 1 },
            token)),
    ];

    public async Task AcceptAsync(Lot lot, CancellationToken token)
    {
        InstanceRow instance = InstanceStore.NewRow(lot, [], isImplicit: true);
        JobRow job = JobIntake.NewRow(instance.Id, lot, new SolveOptions());
        _ = Json.Write(Job.Of(job));
        _ = Packing.Unpack<Instance>(instance.Body);
        _ = intake.WhyTooLarge(lot, new SolveOptions());
        using (InMemoryStorage unread = new())
        {
            string entry = new BackgroundJobClient(unread, JobQueue.Filters).Enqueue<JobRunner>(runner => runner.Run(job.Id));
            _ = unread.GetMonitoringApi().JobDetails(entry);
        }

        await intake.SubmitAsync([], [], token);
        await using (V2GContext context = database.Open())
        {
            // Tracking is most of the work, so it is done before any lock is held.
            context.AddRange(instance, job);
            context.Add(new FrontRow { JobId = job.Id, Body = [], BudgetsFixed = false });
            context.Add(new ScheduleRow { JobId = job.Id, Key = "", Body = [] });
            await using IDbContextTransaction neverCommitted = await context.Database.BeginTransactionAsync(token);
            await database.LimitTransactionAsync(context);
            await context.SaveChangesAsync(token);
        }

        await queue.RecordAsync(job.Id, job.Attempt, "");
        await jobs.FindAsync(job.Id, token);
        await instances.FindAsync(instance.Id, token);
        await JobLease.TakeAsync(database, job.Id, MostSeconds);
    }

    public async Task SaveAsync(Lot lot, Solution solution)
    {
        JobLease lease = new(database, JobIntake.NewRow(Guid.Empty, lot, new SolveOptions()), MostSeconds);
        await lease.RenewAsync();
        await lease.SaveAsync(new StoredInstance(lot.Instance, Guid.Empty, default, []), solution);
    }
}
