using Microsoft.EntityFrameworkCore;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization.Sweep;

namespace V2GService.Infrastructure.Jobs;

/// <summary>
/// The points of one attempt at a job, as one worker sees them in the database. Every write is fenced as the job's own are. The owner
/// holds its points for the whole attempt; a guest holds its own on a lease, so one that dies loses only what it had not delivered.
/// </summary>
internal abstract class PointBoard(Database database, Guid jobId, int attempt) : IPointBoard
{
    private readonly Dictionary<int, int> _deliveriesSeen = [];

    public abstract bool IsGuest { get; }

    protected Guid Holder { get; } = Guid.NewGuid();

    public abstract double[] Open(Func<double[]> findBudgets);

    public abstract bool TryTake(int index);

    public abstract void Deliver(FrontPoint point, Schedule schedule, bool isDone);

    public IReadOnlyList<PointNews> Look() => Try([], context =>
    {
        Guid holder = Holder;
        var others = Points(context)
            .Where(row => row.Holder != null && row.Holder != holder)
            .Select(row => new
            {
                row.Index,
                row.Done,
                row.Deliveries,
                HasLapsed = row.LeaseUntil != null && row.LeaseUntil < DateTime.UtcNow,
            })
            .ToList();
        int[] fresh =
            [.. others.Where(row => !IsGuest && row.Deliveries > _deliveriesSeen.GetValueOrDefault(row.Index)).Select(row => row.Index)];
        Dictionary<int, PointRow> delivered =
            fresh.Length == 0 ? [] : Points(context).Where(row => fresh.Contains(row.Index)).ToDictionary(row => row.Index);
        foreach (PointRow row in delivered.Values)
        {
            _deliveriesSeen[row.Index] = row.Deliveries;
        }

        (FrontPoint, Schedule)? ResultOf(int index) => ResultIn(delivered.GetValueOrDefault(index));
        return others.ConvertAll(row => new PointNews(row.Index, !row.HasLapsed, row.Done, ResultOf(row.Index)));
    });

    /// <summary>None once the job is cancelled, deleted, ended or with another worker.</summary>
    protected IQueryable<JobRow> RunningJob(V2GContext context)
    {
        (Guid id, int number) = (jobId, attempt);
        return context.Jobs.Where(job => job.Id == id && job.Attempt == number && job.Status == JobStatus.Running);
    }

    protected IQueryable<PointRow> Points(V2GContext context)
    {
        IQueryable<JobRow> running = RunningJob(context);
        return context.Points.Where(row => running.Any(job => job.Id == row.JobId && job.Attempt == row.Attempt));
    }

    protected IQueryable<PointRow> Free(V2GContext context, int index) =>
        Points(context).Where(row => row.Index == index && !row.Done && (row.Holder == null || row.LeaseUntil < DateTime.UtcNow));

    /// <summary>No fault of the database may fail a job, so sharing does without it.</summary>
    protected T Try<T>(T inOutage, Func<V2GContext, T> work)
    {
        try
        {
            using V2GContext context = database.Open();
            return work(context);
        }
        catch (Exception error) when (DatabaseErrors.IsOutage(error) || DatabaseErrors.IsBrokenReference(error))
        {
            return inOutage;
        }
    }

    private static (FrontPoint, Schedule)? ResultIn(PointRow? row) =>
        row is { Point: { } point, Schedule: { } schedule } ? (Packing.Unpack<FrontPoint>(point), Packing.UnpackSchedule(schedule)) : null;
}
