using Microsoft.EntityFrameworkCore;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>The board of the worker that has the job.</summary>
internal sealed class OwnerBoard(Database database, JobQueue queue, Guid jobId, int attempt)
    : PointBoard(database, jobId, attempt), IAsyncDisposable
{
    private readonly (Guid Id, int Attempt) _job = (jobId, attempt);
    private bool _isPosted;

    public override bool IsGuest => false;

    /// <summary>At the start, so that guests solve the ends while the owner does.</summary>
    public void Invite() => queue.TryInvite(_job.Id, _job.Attempt, seat: 1);

    public override double[] Open(Func<double[]> findBudgets)
    {
        double[] budgets = findBudgets();
        _isPosted = Try(false, context =>
        {
            PointRow Row(double ppm, int index) => new() { JobId = _job.Id, Attempt = _job.Attempt, Index = index, BudgetPpm = ppm };
            context.AddRange(budgets.Select(Row));
            return context.SaveChanges() > 0;
        });
        return budgets;
    }

    /// <summary>Only a point that a guest is known to have is left to it.</summary>
    public override bool TryTake(int index) => !_isPosted || Try(true, context =>
    {
        Guid holder = Holder;
        Free(context, index).ExecuteUpdate(set => set
            .SetProperty(row => row.Holder, holder)
            .SetProperty(row => row.LeaseUntil, (DateTime?)null));
        return !Points(context).Any(row => row.Index == index && row.Holder != holder);
    });

    public override void Deliver(FrontPoint point, Schedule schedule, bool isDone) =>
        throw new InvalidOperationException("The owner stores its points with the front.");

    /// <summary>Removes the rows, and any that a dead owner left.</summary>
    public async ValueTask DisposeAsync()
    {
        (Guid id, int number) = _job;
        int Delete(V2GContext context) => context.Points.Where(row => row.JobId == id && row.Attempt <= number).ExecuteDelete();
        await OwnThread.RunAsync(() => Try(0, Delete));
    }
}
