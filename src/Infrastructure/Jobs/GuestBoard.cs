using Microsoft.EntityFrameworkCore;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>The board of a worker that lends a hand. It cancels its own work when it has no business there any more.</summary>
internal sealed class GuestBoard(Database database, Guid jobId, int attempt, double leaseSeconds, CancellationTokenSource stop)
    : PointBoard(database, jobId, attempt)
{
    private static readonly TimeSpan WaitForBudgets = TimeSpan.FromMilliseconds(100);

    public override bool IsGuest => true;

    /// <summary>How many points it has delivered as done.</summary>
    public int PointsDone { get; private set; }

    /// <summary>
    /// The heartbeat: renews its leases. It leaves if the job is over, or if it holds no point and a whole job is waiting.
    /// </summary>
    public void Beat()
    {
        double seconds = leaseSeconds;
        LeaveUnless(Try(true, context =>
        {
            int held = Own(context).ExecuteUpdate(set => set.SetProperty(row => row.LeaseUntil, _ => DateTime.UtcNow.AddSeconds(seconds)));
            return held > 0 || (RunningJob(context).Any() && IsIdle(context));
        }));
    }

    public override double[] Open(Func<double[]> findBudgets)
    {
        double[] Posted(V2GContext context) => [.. Points(context).OrderBy(row => row.Index).Select(row => row.BudgetPpm)];

        // The search leaves guides, columns and bounds that make the first point quick.
        if (Try([], Posted) is [])
        {
            findBudgets();
        }

        double[] budgets;
        while ((budgets = Try([], Posted)) is [])
        {
            stop.Token.WaitHandle.WaitOne(WaitForBudgets);
            stop.Token.ThrowIfCancellationRequested();
        }

        return budgets;
    }

    public override bool TryTake(int index)
    {
        double seconds = leaseSeconds;
        int? taken = Try<int?>(null, context => Free(context, index).ExecuteUpdate(set => set
            .SetProperty(row => row.Holder, Holder)
            .SetProperty(row => row.LeaseUntil, _ => DateTime.UtcNow.AddSeconds(seconds))));
        LeaveUnless(taken is not null);
        return taken == 1;
    }

    public override void Deliver(FrontPoint point, Schedule schedule, bool isDone)
    {
        (byte[] figures, byte[] powers) = (Packing.Pack(point), Packing.PackSchedule(schedule));
        bool stored = Try(false, context => Own(context).Where(row => row.Index == point.Index).ExecuteUpdate(set => set
            .SetProperty(row => row.Point, figures)
            .SetProperty(row => row.Schedule, powers)
            .SetProperty(row => row.Done, isDone)
            .SetProperty(row => row.Deliveries, row => row.Deliveries + 1)) == 1);
        PointsDone += stored && isDone ? 1 : 0;
        LeaveUnless(stored && Try(false, IsIdle));
    }

    /// <summary>Ends its leases at once, so that the owner need not wait for them.</summary>
    public void HandBack() =>
        Try(0, context => Own(context).ExecuteUpdate(set => set.SetProperty(row => row.LeaseUntil, DateTime.UnixEpoch)));

    private static bool IsIdle(V2GContext context) => !context.Jobs.Any(job => job.Status == JobStatus.Queued);

    private IQueryable<PointRow> Own(V2GContext context)
    {
        Guid holder = Holder;
        return Points(context).Where(row => row.Holder == holder && !row.Done);
    }

    private void LeaveUnless(bool stays)
    {
        if (!stays)
        {
            stop.Cancel();
        }
    }
}
