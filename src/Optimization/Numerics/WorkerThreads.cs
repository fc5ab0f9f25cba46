using System.Runtime.ExceptionServices;

namespace V2GService.Optimization.Numerics;

/// <summary>
/// Threads that run one piece of work side by side, again and again. They are its own, not the thread pool's, so a
/// solve never holds up a host's requests.
/// </summary>
internal sealed class WorkerThreads : IDisposable
{
    private readonly Barrier? _barrier;
    private readonly Thread[] _helpers;
    private Action<int>? _work;
    private ExceptionDispatchInfo? _failure;

    public WorkerThreads(int size)
    {
        Size = Math.Max(1, size);
        _barrier = Size > 1 ? new Barrier(Size) : null;
        _helpers = [.. Enumerable.Range(1, Size - 1)
            .Select(member => new Thread(() => Serve(member)) { IsBackground = true, Name = "V2G solver" })];
        Array.ForEach(_helpers, helper => helper.Start());
    }

    public int Size { get; }

    /// <summary>Calls the work once for each index, on threads that last for this call.</summary>
    public static void For(int count, int threads, Action<int> work)
    {
        using WorkerThreads workers = new(Math.Min(count, threads));
        workers.For(count, work);
    }

    /// <summary>What the work gives for each index, on threads that last for this call.</summary>
    public static T[] Map<T>(int count, int threads, Func<int, T> work)
    {
        var results = new T[count];
        For(count, threads, index => results[index] = work(index));
        return results;
    }

    /// <summary>What two pieces of work give, side by side if there are threads for that.</summary>
    public static (TOne, TOther) Both<TOne, TOther>(Func<TOne> one, Func<TOther> other, int threads)
    {
        (TOne One, TOther Other) results = default!;
        Action[] work = [() => results.One = one(), () => results.Other = other()];
        For(work.Length, threads, index => work[index]());
        return results;
    }

    /// <summary>Calls the work once for each index, each on whichever thread is free.</summary>
    public void For(int count, Action<int> work)
    {
        int next = -1;
        Run(_ =>
        {
            for (int index; (index = Interlocked.Increment(ref next)) < count;)
            {
                work(index);
            }
        });
    }

    /// <summary>Calls the work with each member's number, 0 on this thread, and returns when all have.</summary>
    public void Run(Action<int> work)
    {
        (_work, _failure) = (work, null);
        _barrier?.SignalAndWait();
        Work(0);
        _failure?.Throw();
    }

    public void Dispose()
    {
        _work = null;
        _barrier?.SignalAndWait();
        Array.ForEach(_helpers, helper => helper.Join());
        _barrier?.Dispose();
    }

    private void Serve(int member)
    {
        for (_barrier!.SignalAndWait(); _work is not null; _barrier.SignalAndWait())
        {
            Work(member);
        }
    }

    private void Work(int member)
    {
        try
        {
            _work!(member);
        }
        catch (Exception error)
        {
            // A real fault matters more than the cancellation that another member saw.
            if (_failure is null || error is not OperationCanceledException)
            {
                _failure = ExceptionDispatchInfo.Capture(error);
            }
        }

        _barrier?.SignalAndWait();
    }
}
