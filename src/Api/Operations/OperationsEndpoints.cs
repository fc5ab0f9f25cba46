using Hangfire;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.FileProviders;
using Prometheus;
using V2GService.Api.Security;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Sites;
using V2GService.Infrastructure.Storage;
using Instruments = Prometheus.Metrics;

namespace V2GService.Api.Operations;

/// <summary>A node's health.</summary>
/// <param name="Status">live or ready.</param>
internal sealed record Health(string Status);

/// <summary>What is served beside the API: health, metrics, the queue's dashboard and the web page.</summary>
internal static class OperationsEndpoints
{
    private const string DashboardPath = "/hangfire";

    public static void MapOperations(this WebApplication app)
    {
        Instruments.SuppressDefaultMetrics(
            new SuppressDefaultMetricOptions { SuppressDebugMetrics = true, SuppressEventCounters = true, SuppressMeters = true });
        RouteGroupBuilder group = app.MapGroup("").WithTags("Operations");
        group.MapGet("/health/live", () => TypedResults.Ok(new Health("live"))).AllowWithoutKey()
            .WithName("getLiveness").WithSummary("Whether the process answers");
        group.MapGet("/health/ready", ReadyAsync).AllowWithoutKey()
            .WithName("getReadiness").WithSummary("Whether the database answers too").ProducesProblem(503);
        group.MapGet("/metrics", MetricsAsync).WithName("getMetrics").WithSummary("Prometheus metrics").Produces<string>(200, "text/plain");
    }

    /// <summary>Hangfire's configuration is static. Only its logging and its dashboard's services are taken from there.</summary>
    public static IServiceCollection AddDashboard(this IServiceCollection services) => services
        .AddSingleton<DashboardGate>()
        .AddSingleton(provider => provider.GetRequiredService<Database>().Queue)
        .AddHangfire(_ => { });

    /// <summary>Read-only, since jobs are steered through their own rows. Access control has already been applied.</summary>
    public static void UseDashboard(this WebApplication app, Database database)
    {
        app.UseWhen(context => context.Request.Path.StartsWithSegments(DashboardPath), gated => gated.UseMiddleware<DashboardGate>());
        DashboardOptions options = new()
        {
            Authorization = [],
            IsReadOnlyFunc = _ => true,
            DisplayStorageConnectionString = false,
            DashboardTitle = "V2GService queue",
        };
        app.UseHangfireDashboard(DashboardPath, options, database.Queue);
    }

    public static void UseWebPage(this WebApplication app)
    {
        EmbeddedFileProvider files = new(typeof(OperationsEndpoints).Assembly, "V2GService.Api.wwwroot");
        app.UseDefaultFiles(new DefaultFilesOptions { FileProvider = files });
        app.UseStaticFiles(
            new StaticFileOptions
            {
                FileProvider = files,
                OnPrepareResponse = file => file.Context.Response.Headers.CacheControl = "no-cache",
            });
    }

    /// <summary>If the database is away this throws, and the answer is the usual 503.</summary>
    private static async Task<Ok<Health>> ReadyAsync(DatabaseWatch watch)
    {
        await watch.RequireWritableAsync();
        return TypedResults.Ok(new Health("ready"));
    }

    private static async Task MetricsAsync(
        HttpResponse response, JobStore jobs, SiteStore sites, DatabaseWatch watch, CancellationToken token)
    {
        try
        {
            await watch.RequireWritableAsync();
            Telemetry.Count(await watch.WhileAnsweringAsync(jobs.CountAsync(token)));
            SiteMetrics.Show(await watch.WhileAnsweringAsync(sites.AllAsync(token)));
        }
        catch (Exception error) when (DatabaseErrors.IsOutage(error))
        {
            // The node's own figures are still worth having.
            Telemetry.Count(null);
        }

        response.ContentType = PrometheusConstants.TextContentTypeWithVersionAndEncoding;
        await Instruments.DefaultRegistry.CollectAndExportAsTextAsync(response.Body, token);
    }
}
