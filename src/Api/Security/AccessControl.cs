using System.Net;
using System.Threading.RateLimiting;
using V2GService.Infrastructure;

namespace V2GService.Api.Security;

/// <summary>Who may ask what, and how often. Every request needs a key, unless <see cref="EndpointAccess"/> marks it as open.</summary>
internal static class AccessControl
{
    private const string PagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    /// <summary>Swagger UI and Hangfire's dashboard have inline scripts and styles, so only framing them is ruled out.</summary>
    private const string ToolPolicy = "frame-ancestors 'none'";

    private const string DashboardChallenge = "Basic realm=\"V2GService: any user name, and a write key as the password\"";

    public static IServiceCollection AddAccessControl(this IServiceCollection services, ServiceSettings settings) => services
        .AddCors(options => options.AddDefaultPolicy(policy => policy
            .WithOrigins([.. settings.CorsOrigins])
            .AllowAnyMethod()
            .AllowAnyHeader()
            .WithExposedHeaders("Location", "ETag", "Retry-After", "Content-Disposition")))
        .AddSingleton(_ => PartitionedRateLimiter.Create<Caller, Caller>(caller => RateLimitPartition.GetFixedWindowLimiter(
            caller,
            _ =>
                new FixedWindowRateLimiterOptions
                {
                    PermitLimit = settings.Limits.MaxRequestsPerMinute,
                    Window = TimeSpan.FromMinutes(1),
                })));

    /// <summary>What holds for every request, even for the files that are open.</summary>
    public static void UseBrowserRules(this WebApplication app, ServiceSettings settings)
    {
        app.UseCors();
        app.Use((context, next) =>
        {
            bool tool = IsForDashboard(context.Request) || context.Request.Path.StartsWithSegments("/swagger");
            context.Response.Headers.XContentTypeOptions = "nosniff";
            context.Response.Headers.ContentSecurityPolicy = tool ? ToolPolicy : PagePolicy;
            if (settings.ApiKeys.Count == 0)
            {
                RefuseOtherSites(context.Request, settings);
            }

            return next(context);
        });
    }

    /// <summary>Guards every endpoint, and all middleware that is added after it.</summary>
    public static void UseAccessControl(this WebApplication app, ServiceSettings settings)
    {
        KeyRing keys = new(settings.ApiKeys);
        PartitionedRateLimiter<Caller> limiter = app.Services.GetRequiredService<PartitionedRateLimiter<Caller>>();
        app.Use((context, next) =>
        {
            EndpointMetadataCollection marks = context.GetEndpoint()?.Metadata ?? EndpointMetadataCollection.Empty;
            if (EndpointAccess.IsOpen(marks))
            {
                return next(context);
            }

            Caller caller = keys.IsEmpty ? Caller.Anyone : RequireKey(context, keys, marks);
            using RateLimitLease lease = limiter.AttemptAcquire(caller);
            if (!lease.IsAcquired)
            {
                throw new RefusalException(
                    RefusalKind.TooMany, $"This key has passed the limit MaxRequestsPerMinute of {settings.Limits.MaxRequestsPerMinute}.");
            }

            context.Features.Set(caller);
            return next(context);
        });
    }

    private static bool IsForDashboard(HttpRequest request) => request.Path.StartsWithSegments("/hangfire");

    private static bool IsThisMachine(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    private static bool IsOwn(string origin, HttpRequest request) =>
        Uri.TryCreate(origin, UriKind.Absolute, out Uri? site)
        && site.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);

    private static Caller RequireKey(HttpContext context, KeyRing keys, EndpointMetadataCollection marks)
    {
        bool dashboard = IsForDashboard(context.Request);
        if (keys.Identify(context.Request, allowBasic: dashboard) is not { } caller)
        {
            context.Response.Headers.WWWAuthenticate = dashboard ? DashboardChallenge : "Bearer";
            throw new RefusalException(
                RefusalKind.Unidentified, "A valid API key is needed. Send it as X-Api-Key, or as Authorization: Bearer.");
        }

        if (caller.IsLimitedToSites && !EndpointAccess.TakesSiteKeys(marks))
        {
            throw new RefusalException(
                RefusalKind.Forbidden, "This key is limited to named sites, and may use only their routes. Use another key for this.");
        }

        bool reads = !dashboard && (HttpMethods.IsGet(context.Request.Method) || HttpMethods.IsHead(context.Request.Method));
        return reads || caller.Access == Access.Write
            ? caller
            : throw new RefusalException(RefusalKind.Forbidden, "This key may only read.");
    }

    /// <summary>
    /// With no keys, a web page could drive the service from the user's own browser: directly, or by pointing its own name at this machine.
    /// </summary>
    private static void RefuseOtherSites(HttpRequest request, ServiceSettings settings)
    {
        if (!settings.AllowRemoteWithoutKeys && !IsThisMachine(request.Host.Host))
        {
            throw new RefusalException(RefusalKind.Forbidden, "With no API keys, the Host header must be localhost or a loopback address.");
        }

        string origin = request.Headers.Origin.ToString();
        bool listed = settings.CorsOrigins.Contains(origin, StringComparer.OrdinalIgnoreCase);
        if (origin.Length > 0 && !listed && !IsOwn(origin, request))
        {
            throw new RefusalException(
                RefusalKind.Forbidden, "With no API keys, pages from other origins are refused. List yours in V2G__CorsOrigins__0.");
        }
    }
}
