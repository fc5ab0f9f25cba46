using System.Reflection;

namespace V2GService.Api.Commands;

/// <summary>
/// Parts the settings from the other arguments. ASP.NET Core reads --key value, --key=value, /key value, /key=value and key=value,
/// and takes any key in silence. Here a key must be one that something reads, so that a mistyped flag is left over and refused.
/// </summary>
/// <param name="Settings">As they were written.</param>
/// <param name="Others">All else, in order.</param>
/// <param name="Unread">The keys among the settings whose section nothing reads.</param>
internal sealed record SettingArguments(string[] Settings, string[] Others, string[] Unread)
{
    /// <summary>What the host and its middleware read outside any section.</summary>
    private static readonly HashSet<string> HostKeys = new(
        [
            "urls", "http_ports", "https_ports", "https_port", "preferHostingUrls", "environment", "applicationName", "contentRoot",
            "webroot", "staticWebAssets", "detailedErrors", "captureStartupErrors", "startupAssembly", "hostingStartupAssemblies",
            "hostingStartupExcludeAssemblies", "preventHostingStartup", "suppressStatusMessages", "shutdownTimeoutSeconds",
            "startupTimeoutSeconds", "servicesStartConcurrently", "servicesStopConcurrently", "allowedHosts", "forwardedHeaders_enabled",
        ],
        StringComparer.OrdinalIgnoreCase);

    private static readonly string[] Sections =
        ["V2G:", "ConnectionStrings:", "Serilog:", "Logging:", "Kestrel:", "Metrics:", "hostBuilder:", "OTEL_"];

    /// <summary>A test host, such as WebApplicationFactory, passes on whatever its user has set.</summary>
    public static SettingArguments ForService(string[] args) => Assembly.GetEntryAssembly() != typeof(SettingArguments).Assembly
        ? new SettingArguments(args, [], [])
        : Split(args, key => IsRead(key) || key.Contains(':'));

    /// <summary>The other commands take only the service's limits. Their files' names may look like any other setting.</summary>
    public static SettingArguments ForCommand(string[] args) =>
        Split(args, key => key.StartsWith(CommandSettings.Section, StringComparison.OrdinalIgnoreCase));

    private static bool IsRead(string key) =>
        HostKeys.Contains(key) || Array.Exists(Sections, section => key.StartsWith(section, StringComparison.OrdinalIgnoreCase));

    private static SettingArguments Split(string[] args, Predicate<string> isSetting)
    {
        List<string> settings = [], others = [], unread = [];
        for (int i = 0; i < args.Length; i++)
        {
            int prefix = args[i] switch { ['-', '-', ..] => 2, ['/', ..] => 1, _ => 0 };
            string[] parts = args[i][prefix..].Split('=', 2);
            bool valueFollows = parts.Length == 1 && prefix > 0;
            if (!isSetting(parts[0]) || (parts.Length == 1 && !valueFollows))
            {
                others.Add(args[i]);
                continue;
            }

            if (valueFollows && (i + 1 == args.Length || IsFlag(args[i + 1], isSetting)))
            {
                throw new InvalidInputException(args[i], $"This needs a value, as in {args[i]}=VALUE.");
            }

            settings.AddRange(valueFollows ? [args[i], args[++i]] : [args[i]]);
            unread.AddRange(IsRead(parts[0]) ? [] : [parts[0]]);
        }

        return new SettingArguments([.. settings], [.. others], [.. unread]);
    }

    /// <summary>A value, such as a key, may begin with dashes too.</summary>
    private static bool IsFlag(string argument, Predicate<string> isSetting) =>
        argument is "--help" or "--version" || (argument is ['-', '-', .. var rest] && isSetting(rest.Split('=')[0]));
}
