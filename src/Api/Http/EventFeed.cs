using System.Diagnostics;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Http;

/// <summary>A stream of server-sent events that reads what is new whenever its topic is published.</summary>
/// <param name="topics">Wakes it.</param>
/// <param name="topic">What it follows.</param>
/// <param name="read">Gives the events since its last call, as they are to be sent, and whether the stream ends with them.</param>
/// <param name="stopping">Ends it when the service stops.</param>
internal sealed class EventFeed(
    Topics topics, string topic, Func<CancellationToken, Task<(string Events, bool Last)>> read, CancellationToken stopping)
    : IResult
{
    /// <summary>Shorter than the safety poll, so that each poll sends something and no proxy closes the connection.</summary>
    private static readonly TimeSpan KeepAlive = Topics.SafetyPoll / 2;

    /// <summary>How soon a client comes back, and how soon the database is asked again in an outage.</summary>
    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(1);

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(httpContext.RequestAborted, stopping);
        try
        {
            await EventStream.BeginAsync(httpContext.Response, Retry);
            await FollowAsync(httpContext.Response, stop.Token);
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            // The stream just ends, and the client reconnects.
        }
    }

    private async Task FollowAsync(HttpResponse response, CancellationToken token)
    {
        using Topics.Subscription changes = topics.Subscribe(topic);
        long written = Stopwatch.GetTimestamp();
        while (true)
        {
            (string Events, bool Last)? news = await TryReadAsync(token);
            string events = news?.Events ?? "";
            if (events.Length > 0 || Stopwatch.GetElapsedTime(written) > KeepAlive)
            {
                await response.WriteAsync(events.Length > 0 ? events : ": waiting\n\n", token);
                written = Stopwatch.GetTimestamp();
            }

            if (news is { Last: true })
            {
                return;
            }

            await (news is null ? Task.Delay(Retry, token) : changes.WaitAsync(token));
        }
    }

    /// <summary>Null in an outage, which is a time without news: the stream stays open.</summary>
    private async Task<(string Events, bool Last)?> TryReadAsync(CancellationToken token)
    {
        try
        {
            return await read(token);
        }
        catch (Exception error) when (DatabaseErrors.IsOutage(error))
        {
            return null;
        }
    }
}
