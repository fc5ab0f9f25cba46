using System.Net;
using System.Net.Http.Headers;

namespace V2GService.Infrastructure.Webhooks;

/// <summary>A delivery that failed, and when to try it again.</summary>
/// <param name="Reason">For the log.</param>
/// <param name="Gone">Whether the receiver wants no more.</param>
/// <param name="RetryAfter">The least pause that the receiver has asked for.</param>
internal sealed record Failure(string Reason, bool Gone = false, TimeSpan RetryAfter = default)
{
    /// <summary>Each pause is up to this share shorter or longer, so that messages that failed together come back apart.</summary>
    private const double Jitter = 0.2;

    /// <summary>Seconds before each further attempt: about a day in all.</summary>
    private static readonly int[] BackOff = [2, 10, 60, 300, 1800, 7200, 18_000, 57_600];

    /// <summary>So that a mistaken header cannot put a delivery off for good.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromDays(1);

    public static Failure Of(HttpResponseMessage response)
    {
        // A date is on the receiver's clock.
        RetryConditionHeaderValue? asked = response.Headers.RetryAfter;
        TimeSpan? pause = asked?.Delta ?? asked?.Date - (response.Headers.Date ?? DateTimeOffset.UtcNow);
        return new Failure($"status {(int)response.StatusCode}", response.StatusCode == HttpStatusCode.Gone, pause ?? TimeSpan.Zero);
    }

    /// <summary>Null if this attempt was the last.</summary>
    public TimeSpan? PauseAfter(int attempt, Random random)
    {
        if (Gone || attempt > BackOff.Length)
        {
            return null;
        }

        double seconds = BackOff[attempt - 1] * (1 - Jitter + (2 * Jitter * random.NextDouble()));
        return TimeSpan.FromSeconds(Math.Clamp(RetryAfter.TotalSeconds, seconds, LongestPause.TotalSeconds));
    }
}
