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
    /// <summary>A lease must outlast a few heartbeats; after an hour, nobody is still waiting for the takeover.</summary>
    private const int LeastLeaseSeconds = 2, MostLeaseSeconds = 3600;

    /// <summary>A hundred years, which keeps the cutoff a valid date.</summary>
    private const int MostRetentionDays = 36_500;

    public Role Role { get; set; }

    public string DataDirectory { get; set; } =
        Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
            "V2GService");

    /// <summary>Jobs solved at once. Each shares its work between two cores well.</summary>
    public int Workers { get; set; } = Math.Max(1, Environment.ProcessorCount / 2);

    /// <summary>Live sites planned at once, beside the jobs. A plan takes one core, and waits for the database in between.</summary>
    public int SiteWorkers { get; set; } = Math.Max(2, Environment.ProcessorCount);

    /// <summary>How long a worker may stay silent before its job goes to another.</summary>
    public double LeaseSeconds { get; set; } = 20;

    /// <summary>
    /// From this size on, a job shares its points with idle workers. It is about 500 vehicles for a day of quarter hours.
    /// </summary>
    public long ShareFromVehiclePeriods { get; set; } = 20_000;

    public double? RetentionDays { get; set; }

    public List<ApiKey> ApiKeys { get; } = [];

    public bool AllowRemoteWithoutKeys { get; set; }

    public List<string> CorsOrigins { get; } = [];

    public bool JsonLogs { get; set; }

    /// <summary>Whether a job is rehearsed at the start, so that the first real one waits for no compiling.</summary>
    public bool WarmUp { get; set; } = true;

    public Limits Limits { get; } = new();

    public WebhookSettings Webhooks { get; } = new();

    internal int ThreadsPerJob => Math.Max(1, Environment.ProcessorCount / Workers);

    internal long JobMemoryBytes => Limits.MaxJobMemoryMb * Limits.BytesPerMb ?? MemoryForJobs / Workers;

    /// <summary>Three quarters of the machine's: the rest is for requests and the runtime.</summary>
    private static long MemoryForJobs => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 * 3;

    /// <summary>Everything that is wrong with the settings, in words for the operator.</summary>
    public IEnumerable<string> Problems(bool postgres)
    {
        (bool Holds, string Problem)[] rules =
        [
            (
                Role == Role.All || postgres,
                $"V2G__Role={Role.ToString().ToLowerInvariant()} needs PostgreSQL: set ConnectionStrings__Postgres."),
            (ShareFromVehiclePeriods >= 1, "V2G__ShareFromVehiclePeriods must be at least 1."),
            (Workers >= 1, "V2G__Workers must be at least 1."),
            (SiteWorkers >= 1, "V2G__SiteWorkers must be at least 1."),
            (
                LeaseSeconds is >= LeastLeaseSeconds and <= MostLeaseSeconds,
                $"V2G__LeaseSeconds must be from {LeastLeaseSeconds} to {MostLeaseSeconds}."),
            (
                RetentionDays is null or (> 0 and <= MostRetentionDays),
                $"V2G__RetentionDays must be above 0 and at most {MostRetentionDays}, or unset."),
            (ApiKeys.TrueForAll(key => !string.IsNullOrWhiteSpace(key.Key)), "Every V2G__ApiKeys__n__Key must be set and not blank."),
            (
                ApiKeys.TrueForAll(key => key.Access is { } access && Enum.IsDefined(access)),
                "Every V2G__ApiKeys__n__Access must be read or write."),
            (
                CorsOrigins.TrueForAll(IsOrigin),
                "Every V2G__CorsOrigins__n must be an origin with no path, such as https://grafana.example.org."),
            (Limits.AreInRange(), $"Every V2G__Limits__ setting must be positive, and MaxBodyMb and MaxImportMb at most {Limits.MostMb}."),
            (Limits is { MaxSteps: > 0 and <= OptionRules.MostSteps, MaxTimeLimitSeconds: > 0 and <= OptionRules.MostSeconds },
                $"V2G__Limits__MaxSteps must be from 1 to {OptionRules.MostSteps}, "
                    + $"and MaxTimeLimitSeconds from 1 to {OptionRules.MostSeconds}."),
            (
                Webhooks.AllowedHosts.Count == 0 || WebhookSettings.KeyOf(Webhooks.Secret) is not null,
                $"V2G__Webhooks__Secret must be whsec_ followed by at least {WebhookSettings.LeastKeyBytes} random bytes in base64."),
            (
                string.IsNullOrEmpty(Webhooks.PreviousSecret) || WebhookSettings.KeyOf(Webhooks.PreviousSecret) is not null,
                "V2G__Webhooks__PreviousSecret must have the form of V2G__Webhooks__Secret, or be unset."),
        ];
        return rules.Where(rule => !rule.Holds).Select(rule => rule.Problem);
    }

    private static bool IsOrigin(string origin)
    {
        return Uri.TryCreate(origin, UriKind.Absolute, out Uri? uri) && uri.GetLeftPart(UriPartial.Authority) == origin;
    }
}

internal sealed class ApiKey
{
    public string Key { get; set; } = "";

    public Access? Access { get; set; }

    /// <summary>The ids or names of the only sites that it may use. None: it is not limited.</summary>
    public List<string> Sites { get; } = [];
}

internal sealed class Limits
{
    public const long BytesPerMb = 1 << 20;

    /// <summary>A body is held in one array, which cannot pass 2 GB.</summary>
    public const int MostMb = 2000;

    public int MaxVehicles { get; set; } = 100_000;

    /// <summary>A leap year of quarter hours.</summary>
    public int MaxPeriods { get; set; } = 366 * 96;

    public int MaxBodyMb { get; set; } = 64;

    /// <summary>For an import as uploaded, and for each workbook as unpacked.</summary>
    public int MaxImportMb { get; set; } = 128;

    public int MaxSteps { get; set; } = 100;

    public int MaxTimeLimitSeconds { get; set; } = 7200;

    public int MaxQueuedJobs { get; set; } = 10_000;

    public int MaxRequestsPerMinute { get; set; } = 120_000;

    /// <summary>Unset: three quarters of this machine's memory, shared among its workers.</summary>
    public int? MaxJobMemoryMb { get; set; }

    public bool AreInRange() =>
        this is { MaxVehicles: > 0, MaxPeriods: > 0, MaxQueuedJobs: > 0, MaxRequestsPerMinute: > 0, MaxJobMemoryMb: null or > 0 }
            and { MaxBodyMb: > 0 and <= MostMb, MaxImportMb: > 0 and <= MostMb };

    public void CheckSize(long vehicles, long periods, string vehiclesPath, string periodsPath, Faults faults)
    {
        faults.Require(
            vehicles <= MaxVehicles, vehiclesPath, $"{vehicles} vehicles are not allowed: the limit MaxVehicles is {MaxVehicles}.");
        faults.Require(periods <= MaxPeriods, periodsPath, $"{periods} periods are not allowed: the limit MaxPeriods is {MaxPeriods}.");
    }
}

internal sealed class WebhookSettings
{
    /// <summary>The least that Standard Webhooks allows.</summary>
    public const int LeastKeyBytes = 24;

    private const string SecretPrefix = "whsec_";

    /// <summary>About the longest URL that servers commonly accept.</summary>
    private const int LongestUrl = 2000;

    /// <summary>Each a host name or address, with a port if only that one is meant.</summary>
    public List<string> AllowedHosts { get; } = [];

    public string Secret { get; set; } = "";

    /// <summary>While receivers move to a new secret, messages are signed with this one too.</summary>
    public string? PreviousSecret { get; set; }

    internal IEnumerable<byte[]> Keys => new[] { Secret, PreviousSecret }.Select(KeyOf).OfType<byte[]>();

    /// <summary>Null unless the secret is well formed.</summary>
    public static byte[]? KeyOf(string? secret)
    {
        byte[] key = new byte[secret?.Length ?? 0];
        return secret is not null && secret.StartsWith(SecretPrefix, StringComparison.Ordinal)
            && Convert.TryFromBase64String(secret[SecretPrefix.Length..], key, out int length)
            && length >= LeastKeyBytes ? key[..length] : null;
    }

    public void Check(string? callbackUrl, Faults faults) => faults.Require(
        callbackUrl is null || (faults.Text("callbackUrl", callbackUrl, 0, LongestUrl) && Allows(callbackUrl)),
        "callbackUrl",
        $"{Faults.Show(callbackUrl ?? "")} is not allowed: it must be an http or https URL, without credentials, "
            + "whose host the operator has listed in V2G__Webhooks__AllowedHosts.");

    public bool Allows(string url) =>
        Uri.TryCreate(url, UriKind.Absolute, out Uri? uri) && uri.Scheme is "http" or "https" && uri.UserInfo.Length == 0
        && (IsListed(uri.Host) || IsListed($"{uri.Host}:{uri.Port}"));

    private bool IsListed(string host) => AllowedHosts.Contains(host, StringComparer.OrdinalIgnoreCase);
}
