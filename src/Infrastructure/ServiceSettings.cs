namespace V2GService.Infrastructure;

internal enum Role
{
    All,
    Api,
    Worker,
}

internal enum Access
{
    Read,
    Write,
}

/// <summary>The V2G section of the configuration. docs/operations.md describes every setting.</summary>
internal sealed class ServiceSettings
{
    public Role Role { get; set; }

    public string DataDirectory { get; set; } =
        Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "V2GService");

    /// <summary>Jobs solved at once. Each shares its work between two cores well.</summary>
    public int Workers { get; set; } = Math.Max(1, Environment.ProcessorCount / 2);

    /// <summary>How long a worker may stay silent before its job goes to another.</summary>
    public double LeaseSeconds { get; set; } = 20;

    public double? RetentionDays { get; set; }

    public List<ApiKey> ApiKeys { get; } = [];

    public bool AllowRemoteWithoutKeys { get; set; }

    public List<string> CorsOrigins { get; } = [];

    public bool JsonLogs { get; set; }

    public Limits Limits { get; } = new();

    public WebhookSettings Webhooks { get; } = new();

    internal int ThreadsPerJob => Math.Max(1, Environment.ProcessorCount / Workers);

    internal long JobMemoryBytes => Limits.MaxJobMemoryMb * (1L << 20) ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 * 3 / Workers;

    /// <summary>Everything that is wrong with the settings, in words for the operator.</summary>
    public IEnumerable<string> Problems(bool postgres)
    {
        (bool Holds, string Problem)[] rules =
        [
            (Role == Role.All || postgres, $"V2G__Role={Role.ToString().ToLowerInvariant()} needs PostgreSQL: set ConnectionStrings__Postgres."),
            (Workers >= 1, "V2G__Workers must be at least 1."),
            (LeaseSeconds is >= 2 and <= 3600, "V2G__LeaseSeconds must be from 2 to 3600."),
            (RetentionDays is null or (> 0 and <= 36_500), "V2G__RetentionDays must be above 0 and at most 36500, or unset."),
            (ApiKeys.TrueForAll(key => !string.IsNullOrWhiteSpace(key.Key)), "Every V2G__ApiKeys__n__Key must be set and not blank."),
            (ApiKeys.TrueForAll(key => key.Access is { } access && Enum.IsDefined(access)), "Every V2G__ApiKeys__n__Access must be read or write."),
            (CorsOrigins.TrueForAll(origin => Uri.TryCreate(origin, UriKind.Absolute, out Uri? uri) && uri.GetLeftPart(UriPartial.Authority) == origin),
                "Every V2G__CorsOrigins__n must be an origin with no path, such as https://grafana.example.org."),
            (Limits is { MaxVehicles: > 0, MaxPeriods: > 0, MaxBodyMb: > 0 and <= 2000, MaxImportMb: > 0 and <= 2000, MaxQueuedJobs: > 0, MaxRequestsPerMinute: > 0, MaxJobMemoryMb: null or > 0 },
                "Every V2G__Limits__ setting must be positive, and MaxBodyMb and MaxImportMb at most 2000."),
            (Limits is { MaxSteps: > 0 and <= OptionRules.MostSteps, MaxTimeLimitSeconds: > 0 and <= OptionRules.MostSeconds },
                $"V2G__Limits__MaxSteps must be from 1 to {OptionRules.MostSteps}, and MaxTimeLimitSeconds from 1 to {OptionRules.MostSeconds}."),
            (Webhooks.AllowedHosts.Count == 0 || Webhooks.Key is not null, "V2G__Webhooks__Secret must be whsec_ followed by at least 24 random bytes in base64."),
        ];
        return rules.Where(rule => !rule.Holds).Select(rule => rule.Problem);
    }
}

internal sealed class ApiKey
{
    public string Key { get; set; } = "";

    public Access? Access { get; set; }
}

internal sealed class Limits
{
    public int MaxVehicles { get; set; } = 100_000;

    public int MaxPeriods { get; set; } = 3000;

    public int MaxBodyMb { get; set; } = 64;

    /// <summary>For an import as uploaded, and for each workbook as unpacked.</summary>
    public int MaxImportMb { get; set; } = 128;

    public int MaxSteps { get; set; } = 100;

    public int MaxTimeLimitSeconds { get; set; } = 7200;

    public int MaxQueuedJobs { get; set; } = 10_000;

    public int MaxRequestsPerMinute { get; set; } = 120_000;

    /// <summary>Unset: three quarters of this machine's memory, shared among its workers.</summary>
    public int? MaxJobMemoryMb { get; set; }

    public void CheckSize(long vehicles, long periods, string vehiclesPath, string periodsPath, Faults faults)
    {
        faults.Require(vehicles <= MaxVehicles, vehiclesPath, $"{vehicles} vehicles are not allowed: the limit MaxVehicles is {MaxVehicles}.");
        faults.Require(periods <= MaxPeriods, periodsPath, $"{periods} periods are not allowed: the limit MaxPeriods is {MaxPeriods}.");
    }
}

internal sealed class WebhookSettings
{
    /// <summary>Each a host name or address, with a port if only that one is meant.</summary>
    public List<string> AllowedHosts { get; } = [];

    public string Secret { get; set; } = "";

    internal byte[]? Key
    {
        get
        {
            byte[] key = new byte[Secret.Length];
            return Secret.StartsWith("whsec_", StringComparison.Ordinal) && Convert.TryFromBase64String(Secret[6..], key, out int length) && length >= 24 ? key[..length] : null;
        }
    }

    public bool Allows(string url) =>
        Uri.TryCreate(url, UriKind.Absolute, out Uri? uri) && uri.Scheme is "http" or "https" && uri.UserInfo.Length == 0
        && AllowedHosts.Exists(host => host.Equals(uri.Host, StringComparison.OrdinalIgnoreCase) || host.Equals($"{uri.Host}:{uri.Port}", StringComparison.OrdinalIgnoreCase));
}
