using System.Diagnostics;
using Hangfire;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Infrastructure.Jobs;

/// <summary>Runs one job on a Hangfire worker. The solve has a thread of its own; heartbeats and saves go on beside it.</summary>
internal sealed class JobRunner(
    Database database, InstanceStore instances, ResultStore results, JobIntake intake, JobQueue queue, ServiceSettings settings,
    IHostApplicationLifetime lifetime, ILogger<JobRunner> log)
    : IDisposable
{
    /// <summary>Saving a large fleet takes a core from the solver, so it gets at most a tenth of the time.</summary>
    private const int PausePerSave = 9;

    /// <summary>Also how soon a cancel reaches the solver.</summary>
    public static readonly TimeSpan Heartbeat = TimeSpan.FromMilliseconds(500);

    /// <summary>Often enough for a page to show the front growing.</summary>
    private static readonly TimeSpan LeastBetweenSaves = TimeSpan.FromMilliseconds(250);

    /// <summary>Every heartbeat and save meets the same outage.</summary>
    private static readonly TimeSpan LeastBetweenReports = TimeSpan.FromMinutes(1);

    private readonly ReaderWriterLockSlim _runningAlone = new();
    private long _reported;

    /// <summary>Queue entries name this method, so its type, name and parameter are a stored format.</summary>
    [JobDisplayName("Solve job {0}")]
    public void Run(Guid jobId)
    {
        using IDisposable? scope = log.ForJob(jobId);
        Task<JobLease?> TakeAsync() => JobLease.TakeAsync(database, jobId, settings.LeaseSeconds);
        JobLease? lease = lifetime.ApplicationStopping.IsCancellationRequested ? null : PersistAsync(TakeAsync).GetAwaiter().GetResult();
        if (lease is null)
        {
            // Hangfire puts the entry back when a stopping worker throws this.
            lifetime.ApplicationStopping.ThrowIfCancellationRequested();
            return;
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(lifetime.ApplicationStopping);
        using CancellationTokenSource ended = new();
        Task beating = BeatAsync(lease, stop, ended.Token);

        // A job whose worker has died before runs alone, so that if it is the killer it takes no other job with it again.
        bool alone = lease.Row.Crashes > 0;
        (alone ? (Action)_runningAlone.EnterWriteLock : _runningAlone.EnterReadLock)();
        try
        {
            AttemptAsync(lease, stop).GetAwaiter().GetResult();
        }
        finally
        {
            (alone ? (Action)_runningAlone.ExitWriteLock : _runningAlone.ExitReadLock)();
            ended.Cancel();
            beating.GetAwaiter().GetResult();
        }
    }

    public void Dispose() => _runningAlone.Dispose();

    /// <summary>What a job's owner is told of an error. Only the log has the details of a fault in the service.</summary>
    public static Notice ReasonFor(Exception error) => error switch
    {
        SweepException known => known.Reason,
        OutOfMemoryException => new Notice("outOfMemory", "The worker ran out of memory. Use fewer vehicles or longer periods."),
        _ => new Notice("internalError", "The solver hit a fault of its own. The worker's log has the details under this job's id."),
    };

    private async Task AttemptAsync(JobLease lease, CancellationTokenSource stop)
    {
        var job = Job.Of(lease.Row);
        using Activity? activity = Telemetry.Started(job, lease.Row.TraceParent);
        long began = Stopwatch.GetTimestamp();
        log.Started(job.Attempts);
        Notice failure;
        try
        {
            Front? front = await SolveAsync(job, lease, stop);
            if (front is not null)
            {
                Telemetry.Succeeded(front, Stopwatch.GetElapsedTime(began));
                (double seconds, double gap) = (Stopwatch.GetElapsedTime(began).TotalSeconds, front.Points.Max(point => point.Gap));
                log.Succeeded(front.Points.Length, seconds, gap);
            }
            else if (await PersistAsync(lease.ReleaseAsync))
            {
                log.HandedBack();
                await queue.TryEnqueueAsync([(job.Id, job.Attempts)]);
            }
            else
            {
                log.Stopped();
            }

            return;
        }
        catch (Exception error) when (error is SweepException or OutOfMemoryException)
        {
            failure = ReasonFor(error);
        }
        catch (Exception error) when (!DatabaseErrors.IsOutage(error))
        {
            log.Crashed(error);
            failure = ReasonFor(error);
        }

        activity?.SetStatus(ActivityStatusCode.Error, failure.Code);
        if (await PersistAsync(() => lease.FailAsync(failure)))
        {
            Telemetry.Ended(JobStatus.Failed, 1);
            log.Failed(failure.Code);
        }
    }

    /// <summary>Returns the front once it is stored as complete; null if the work was stopped first.</summary>
    private async Task<Front?> SolveAsync(Job job, JobLease lease, CancellationTokenSource stop)
    {
        if (await PersistAsync(() => instances.FindAsync(job.InstanceId, default)) is not { } instance)
        {
            return null;
        }

        var lot = Lot.From(instance);
        if (intake.WhyTooLarge(lot, job.Options) is { } reason)
        {
            throw new SweepException(new Notice("tooLarge", reason));
        }

        if (job.QuestionId is { } questionId)
        {
            return await AnswerAsync(questionId, instance, lease, stop);
        }

        Solution? latest = null, saved = null;
        await using OwnerBoard? board = GuestRunner.IsShared(job, lot, settings) ? new(database, queue, job.Id, job.Attempts) : null;
        SweepSettings sweep = new()
        {
            Threads = settings.ThreadsPerJob,
            MemoryBytes = settings.JobMemoryBytes,
            ResumeFrom = job.Attempts > 1 ? await PersistAsync(() => results.SolutionAsync(job.Id, default)) : null,
            Commitments = job.ParentId is null ? null : await PersistAsync(() => results.CommitmentsAsync(job.Id, default)),
            Board = board,
            OnProgress = solution => Volatile.Write(ref latest, solution),
        };
        Task<Solution> solving = OwnThread.RunAsync(() =>
        {
            board?.Invite();
            return ParetoSweep.Solve(lot, job.Options, sweep, stop.Token);
        });
        try
        {
            for (TimeSpan pause = LeastBetweenSaves; await Task.WhenAny(solving, Task.Delay(pause)) != solving;)
            {
                long began = Stopwatch.GetTimestamp();
                if (Volatile.Read(ref latest) is { } progress && !ReferenceEquals(progress, saved))
                {
                    saved = await TryAsync(() => lease.SaveAsync(instance, progress)) == true ? progress : saved;
                }

                pause = LeastBetweenSaves + (PausePerSave * Stopwatch.GetElapsedTime(began));
            }

            Solution solution = await solving;
            return await PersistAsync(() => lease.SaveAsync(instance, solution)) ? solution.Front : null;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            _ = latest is not null && await TryAsync(() => lease.SaveAsync(instance, latest)) == true;
            return null;
        }
        finally
        {
            // Whatever went wrong, the solver must not outlive its attempt.
            await stop.CancelAsync();
            await ((Task)solving).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>A question's first job answers all of it, and stores the other jobs with its own front.</summary>
    private async Task<Front?> AnswerAsync(Guid questionId, StoredInstance instance, JobLease lease, CancellationTokenSource stop)
    {
        if (await PersistAsync(() => QuestionWork.FindAsync(database, instances, questionId)) is not { } work)
        {
            return null;
        }

        Task<Answered> asking = OwnThread.RunAsync(() => work.Answer(settings, stop.Token));
        try
        {
            while (await Task.WhenAny(asking, Task.Delay(LeastBetweenSaves)) != asking)
            {
                await TryAsync(work.SaveProgressAsync);
            }

            Answered answered = await asking;
            Solution own = answered.Jobs[0].Solution;
            return await PersistAsync(() => lease.SaveAsync(instance, own, work.Storing(answered))) ? own.Front : null;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return null;
        }
        finally
        {
            await stop.CancelAsync();
            await ((Task)asking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task BeatAsync(JobLease lease, CancellationTokenSource stop, CancellationToken ended)
    {
        using PeriodicTimer timer = new(Heartbeat);
        using CancellationTokenRegistration ending = ended.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            if (await TryAsync(lease.RenewAsync) == false)
            {
                await stop.CancelAsync();
                return;
            }
        }
    }

    private void Report(Exception outage)
    {
        if (_reported == 0 || Stopwatch.GetElapsedTime(_reported) > LeastBetweenReports)
        {
            _reported = Stopwatch.GetTimestamp();
            log.DatabaseAway(outage.GetBaseException().Message);
        }
    }

    /// <summary>Null while the database is away. The solve goes on meanwhile.</summary>
    private async Task<bool?> TryAsync(Func<Task<bool>> write)
    {
        try
        {
            return await write();
        }
        catch (Exception error) when (DatabaseErrors.IsOutage(error))
        {
            Report(error);
            return null;
        }
    }

    /// <summary>Waits out an outage, unless the service is stopping; the lease then runs out by itself.</summary>
    private async Task<T> PersistAsync<T>(Func<Task<T>> work)
    {
        while (true)
        {
            try
            {
                return await work();
            }
            catch (Exception error) when (DatabaseErrors.IsOutage(error) && !lifetime.ApplicationStopping.IsCancellationRequested)
            {
                Report(error);
                await Task.Delay(Heartbeat);
            }
        }
    }
}
