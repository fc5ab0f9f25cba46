using System.Diagnostics;

namespace V2GService.Infrastructure.Storage;

/// <summary>
/// Tells a database that is frozen from one that is busy. A timeout on statements cannot: a large write may rightly take long, and
/// Npgsql waits for a frozen server to confirm a cancel. So a probe goes out beside the work, and only its silence counts.
/// </summary>
internal sealed class DatabaseWatch(Database database)
{
    /// <summary>Leaves readiness time to answer within 3 s.</summary>
    public static readonly TimeSpan ProbePatience = TimeSpan.FromSeconds(2);

    /// <summary>Two probes in a row. With one more under way, a request is still answered within 10 s.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(5);

    /// <summary>Work that ends sooner costs no probe.</summary>
    private static readonly TimeSpan BetweenProbes = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private Task<bool>? _probe;

    /// <summary>Throws an outage's error unless the database answers in time and takes writes.</summary>
    public async Task RequireWritableAsync()
    {
        if (!await ProbeAsync())
        {
            throw new DatabaseAwayException("The database is read-only.");
        }
    }

    /// <summary>Whether it can at least be read.</summary>
    public async Task<bool> AnswersAsync()
    {
        try
        {
            await ProbeAsync();
            return true;
        }
        catch (Exception error) when (DatabaseErrors.IsOutage(error))
        {
            return false;
        }
    }

    /// <summary>Waits for work for as long as the database answers. If this throws, the work may still be going on.</summary>
    public async Task<T> WhileAnsweringAsync<T>(Task<T> work)
    {
        long heard = Stopwatch.GetTimestamp();
        while (!await EndsWithinAsync(work, BetweenProbes))
        {
            Task<bool> answers = AnswersAsync();
            if (await Task.WhenAny(work, answers) == work)
            {
                break;
            }

            if (await answers)
            {
                heard = Stopwatch.GetTimestamp();
            }
            else if (Stopwatch.GetElapsedTime(heard) > LongestSilence)
            {
                throw Silence();
            }
        }

        return await work;
    }

    private static DatabaseAwayException Silence() => new("The database does not answer.");

    private static async Task<bool> EndsWithinAsync(Task work, TimeSpan time)
    {
        await work.WaitAsync(time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return work.IsCompleted;
    }

    /// <summary>Callers share the probe that is out, so that a frozen server is not sent more.</summary>
    private async Task<bool> ProbeAsync()
    {
        Task<bool> probe;
        lock (_gate)
        {
            probe = _probe = _probe is { IsCompleted: false } ? _probe : Task.Run(database.ProbeAsync);
        }

        return await EndsWithinAsync(probe, ProbePatience) ? await probe : throw Silence();
    }
}
