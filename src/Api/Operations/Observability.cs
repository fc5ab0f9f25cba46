using System.Globalization;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using Serilog;
using Serilog.Events;
using Serilog.Formatting.Compact;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Jobs;

namespace V2GService.Api.Operations;

/// <summary>Logs and traces.</summary>
internal static class Observability
{
    private const string LineTemplate = "{Timestamp:HH:mm:ss} {Level:u3} {JobId} {Message:lj}{NewLine}{Exception}";

    /// <summary>
    /// These log stack traces for outages and refused starts, which the service reports in a line of its own, or warn of cookie keys that
    /// it never uses.
    /// </summary>
    private static readonly string[] Silenced =
    [
        "Microsoft.EntityFrameworkCore", "Microsoft.AspNetCore.DataProtection", "Microsoft.Extensions.Hosting.Internal.Host",
    ];

    public static void AddLogsAndTraces(this WebApplicationBuilder builder, ServiceSettings settings)
    {
        builder.Services.AddSerilog(
            log =>
            {
                log.MinimumLevel.Warning().MinimumLevel.Override("V2GService", LogEventLevel.Information).Enrich.FromLogContext();
                Array.ForEach(Silenced, source => log.MinimumLevel.Override(source, LogEventLevel.Fatal));
                log.ReadFrom.Configuration(builder.Configuration);
                _ = settings.JsonLogs
                    ? log.WriteTo.Console(new RenderedCompactJsonFormatter())
                    : log.WriteTo.Console(outputTemplate: LineTemplate, formatProvider: CultureInfo.InvariantCulture);
            },
            preserveStaticLogger: true);

        // Nothing is sent anywhere unless the operator names a collector.
        ConfigurationManager configuration = builder.Configuration;
        string? collector = configuration["OTEL_EXPORTER_OTLP_ENDPOINT"] ?? configuration["OTEL_EXPORTER_OTLP_TRACES_ENDPOINT"];
        if (!string.IsNullOrWhiteSpace(collector))
        {
            builder.Services.AddOpenTelemetry()
                .ConfigureResource(resource => resource.AddService(builder.Configuration["OTEL_SERVICE_NAME"] ?? "v2g-service"))
                .WithTracing(tracing => tracing
                    .AddSource(Telemetry.SourceName)
                    .AddAspNetCoreInstrumentation(options => options.Filter = context => context.Request.Path.StartsWithSegments("/api"))
                    .AddOtlpExporter());
        }
    }
}
