using Hangfire;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Infrastructure.Jobs;

/// <summary>Lends an idle worker to another's large job. Nothing that goes wrong here can fail that job: its owner does the rest.</summary>
internal sealed class GuestRunner(
    Database database, JobStore jobs, InstanceStore instances, ResultStore results, JobIntake intake, JobQueue queue,
    ServiceSettings settings, IHostApplicationLifetime lifetime, ILogger<GuestRunner> log)
{
    /// <summary>Each guest solves the two ends again, which pays only with at least this many points for each worker.</summary>
    private const int PointsPerWorker = 2;

    private const double LeastSecondsLeft = 1;

    /// <summary>Whether a job is large enough to share its points. A replay's are not separate solves.</summary>
    public static bool IsShared(Job job, Lot lot, ServiceSettings settings) =>
        job.Options.Foresight == Foresight.Full
        && HasSeat(job, 1)
        && lot.Stays.Sum(stay => (long)Math.Max(0, stay.End - stay.First)) >= settings.ShareFromVehiclePeriods;

    /// <summary>Queue entries name this method, so its type, name and parameters are a stored format.</summary>
    [JobDisplayName("Help with job {0}")]
    public void Run(Guid jobId, int attempt, int seat)
    {
        using IDisposable? scope = log.ForJob(jobId);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(lifetime.ApplicationStopping);
        GuestBoard board = new(database, jobId, attempt, settings.LeaseSeconds, stop);
        try
        {
            board.Beat();
            HelpAsync(jobId, attempt, seat, board, stop).GetAwaiter().GetResult();
        }
        catch (SweepException error)
        {
            log.CouldNotHelp(error.Reason.Code);
        }
        catch (Exception error) when (error is OperationCanceledException || DatabaseErrors.IsOutage(error))
        {
            // The job is over, or its time is, or this worker is needed elsewhere.
        }
        catch (Exception error)
        {
            log.Crashed(error);
        }
    }

    private static bool HasSeat(Job job, int seat) =>
        (job.Options.BudgetsPpm?.Length ?? job.Options.Points - 1) >= PointsPerWorker * (seat + 1);

    private async Task HelpAsync(Guid jobId, int attempt, int seat, GuestBoard board, CancellationTokenSource stop)
    {
        stop.Token.ThrowIfCancellationRequested();
        if (await jobs.FindAsync(jobId, stop.Token) is not { StartedAt: { } started } job
            || await instances.FindAsync(job.InstanceId, stop.Token) is not { } instance)
        {
            return;
        }

        if (HasSeat(job, seat + 1))
        {
            await OwnThread.RunAsync(() => queue.TryInvite(jobId, attempt, seat + 1));
        }

        var lot = Lot.From(instance);
        double secondsLeft = job.Options.TimeLimitSeconds - Math.Max(0, (DateTimeOffset.UtcNow - started).TotalSeconds);
        if (secondsLeft < LeastSecondsLeft || intake.WhyTooLarge(lot, job.Options) is not null)
        {
            return;
        }

        log.Joined();
        SweepSettings sweep = new()
        {
            Threads = settings.ThreadsPerJob,
            MemoryBytes = settings.JobMemoryBytes,
            Commitments = job.ParentId is null ? null : await results.CommitmentsAsync(jobId, stop.Token),
            Board = board,
        };
        void Solve()
        {
            Front front = ParetoSweep.Solve(lot, job.Options with { TimeLimitSeconds = secondsLeft }, sweep, stop.Token).Front;
            Telemetry.CountFallbacks(front);
            if (front.Warnings.Any(warning => warning.Code == Telemetry.PlainFallback))
            {
                log.CouldNotHelp(Telemetry.PlainFallback);
            }
        }

        Task solving = OwnThread.RunAsync(Solve);
        try
        {
            while (await Task.WhenAny(solving, Task.Delay(JobRunner.Heartbeat)) != solving)
            {
                await OwnThread.RunAsync(board.Beat);
            }

            await solving;
        }
        finally
        {
            await stop.CancelAsync();
            await solving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await OwnThread.RunAsync(board.HandBack);
            log.Left(board.PointsDone);
        }
    }
}
