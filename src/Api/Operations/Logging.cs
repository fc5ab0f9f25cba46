using System.Globalization;
using Serilog;
using Serilog.Events;
using Serilog.Formatting.Compact;
using V2GService.Infrastructure;

namespace V2GService.Api.Operations;

/// <summary>Logs, as lines or as JSON.</summary>
internal static class Logging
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

    public static void AddLogs(this WebApplicationBuilder builder, ServiceSettings settings)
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
    }
}
