using System.Globalization;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;

namespace V2GService.Infrastructure.Webhooks;

/// <summary>What a callbackUrl is told.</summary>
internal sealed record Message(Guid Id, string Type, DateTimeOffset? Timestamp, object Data);

/// <summary>Makes one attempt to deliver a message, signed as Standard Webhooks specifies.</summary>
internal sealed class WebhookClient(WebhookSettings settings) : IDisposable
{
    /// <summary>Receivers need only acknowledge; one that takes longer is tried again.</summary>
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(15);

    /// <summary>A new connection looks the name up again, so a receiver that has moved is found.</summary>
    private static readonly TimeSpan ConnectionLifetime = TimeSpan.FromMinutes(2);

    /// <summary>A redirect could lead to a host that is not listed.</summary>
    private readonly HttpClient _client = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, PooledConnectionLifetime = ConnectionLifetime })
    {
        Timeout = Timeout,
    };

    /// <summary>Returns why it failed, or null.</summary>
    public async Task<Failure?> SendAsync(string url, Message message, CancellationToken token)
    {
        if (!settings.Allows(url))
        {
            return new Failure("the host is not listed on this node");
        }

        string id = $"msg_{message.Id:N}", timestamp = DateTimeOffset.UtcNow.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        string body = Json.Write(new { message.Type, message.Timestamp, message.Data });
        using HttpRequestMessage request = new(HttpMethod.Post, url);
        request.Content = new StringContent(body, new MediaTypeHeaderValue("application/json"));
        request.Headers.Add("webhook-id", id);
        request.Headers.Add("webhook-timestamp", timestamp);
        request.Headers.Add("webhook-signature", Signatures(Encoding.UTF8.GetBytes($"{id}.{timestamp}.{body}")));
        try
        {
            using HttpResponseMessage response = await _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, token);
            return response.IsSuccessStatusCode ? null : Failure.Of(response);
        }
        catch (HttpRequestException error)
        {
            return new Failure(error.HttpRequestError.ToString());
        }
        catch (TaskCanceledException) when (!token.IsCancellationRequested)
        {
            return new Failure("no answer in time");
        }
    }

    public void Dispose() => _client.Dispose();

    /// <summary>One for each key. A receiver accepts a message if any of them is right.</summary>
    private string Signatures(byte[] signed) =>
        string.Join(' ', settings.Keys.Select(key => "v1," + Convert.ToBase64String(HMACSHA256.HashData(key, signed))));
}
