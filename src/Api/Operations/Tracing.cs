using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Jobs;

namespace V2GService.Api.Operations;

/// <summary>Traces, as the standard OTEL_ variables ask for them. Nothing is sent unless the operator names a collector.</summary>
internal static class Tracing
{
    private const string General = "OTEL_EXPORTER_OTLP_", ForTraces = General + "TRACES_", Endpoint = "ENDPOINT";

    public static void AddTraces(this WebApplicationBuilder builder)
    {
        ConfigurationManager configuration = builder.Configuration;
        PreferSettingsForTraces(configuration);
        if (string.IsNullOrWhiteSpace(configuration[General + Endpoint]) || IsSwitchedOff(configuration))
        {
            return;
        }

        if (!Uri.TryCreate(configuration[General + Endpoint], UriKind.Absolute, out Uri? url) || url.Scheme is not ("http" or "https"))
        {
            throw new StartupException($"{General}{Endpoint} and {ForTraces}{Endpoint} must be http or https URLs.");
        }

        // The exporter adds /v1/traces to an address unless that is set in code, and the one for traces is to be used as it is.
        bool exact = !string.IsNullOrWhiteSpace(configuration[ForTraces + Endpoint]);
        builder.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("v2g-service").AddEnvironmentVariableDetector())
            .WithTracing(tracing => tracing
                .AddSource(Telemetry.SourceName)
                .AddAspNetCoreInstrumentation(options => options.Filter = context => context.Request.Path.StartsWithSegments("/api"))
                .AddOtlpExporter(options =>
                {
                    if (exact)
                    {
                        options.Endpoint = url;
                    }
                }));
    }

    /// <summary>An exporter for one signal reads only the general variables, so those for traces are copied over them.</summary>
    private static void PreferSettingsForTraces(ConfigurationManager configuration)
    {
        var preferred = configuration.AsEnumerable()
            .Where(setting => setting.Key.StartsWith(ForTraces, StringComparison.Ordinal) && !string.IsNullOrWhiteSpace(setting.Value))
            .ToDictionary(setting => General + setting.Key[ForTraces.Length..], setting => setting.Value);
        configuration.AddInMemoryCollection(preferred);
    }

    private static bool IsSwitchedOff(ConfigurationManager configuration) =>
        string.Equals(configuration["OTEL_SDK_DISABLED"], "true", StringComparison.OrdinalIgnoreCase)
        || string.Equals(configuration["OTEL_TRACES_EXPORTER"], "none", StringComparison.OrdinalIgnoreCase);
}
