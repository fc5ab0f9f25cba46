using System.Net;
using V2GService.Infrastructure;

namespace V2GService.Api.Security;

/// <summary>Where the service listens.</summary>
internal static class Listening
{
    public static void Listen(this WebApplicationBuilder builder, ServiceSettings settings)
    {
        string[] addressSettings = ["urls", "http_ports", "https_ports"];
        if (Array.TrueForAll(addressSettings, name => string.IsNullOrEmpty(builder.Configuration[name])))
        {
            // A worker takes any free port, so that several can start beside an API with no settings.
            builder.WebHost.UseUrls(settings.Role == Role.Worker ? "http://127.0.0.1:0" : "http://127.0.0.1:5080");
        }

        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = settings.Limits.MaxBodyMb * Limits.BytesPerMb;

            // This sees every endpoint, however it was configured, before it is bound.
            kestrel.ConfigureEndpointDefaults(endpoint =>
            {
                bool unguarded = settings is { ApiKeys.Count: 0, AllowRemoteWithoutKeys: false };
                if (unguarded && endpoint.IPEndPoint is { } address && !IPAddress.IsLoopback(address.Address))
                {
                    throw new StartupException(
                        $"It has no API keys, so it will not listen on {address}, where other machines could reach it. "
                        + "Set V2G__ApiKeys__0__Key and V2G__ApiKeys__0__Access, "
                        + "or V2G__AllowRemoteWithoutKeys=true behind a gateway of your own.");
                }
            });
        });
    }
}
