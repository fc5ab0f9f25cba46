using NodaTime;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>Reads a zone's abbreviation: as the import's own zone uses it, or else as most of the world does.</summary>
internal static class ZoneNames
{
    /// <summary>Half a year either way reaches both summer time and winter time.</summary>
    private static readonly Duration Near = Duration.FromDays(183);

    private static readonly Dictionary<string, int> UsualHours = new(StringComparer.OrdinalIgnoreCase)
    {
        ["CET"] = 1,
        ["MEZ"] = 1,
        ["CEST"] = 2,
        ["MESZ"] = 2,
        ["EET"] = 2,
        ["EEST"] = 3,
        ["JST"] = 9,
        ["AEST"] = 10,
        ["AEDT"] = 11,
        ["EST"] = -5,
        ["EDT"] = -4,
        ["MST"] = -7,
        ["MDT"] = -6,
        ["PST"] = -8,
        ["PDT"] = -7,
    };

    public static bool IsUtc(string name) => name.ToUpperInvariant() is "Z" or "UTC" or "GMT";

    public static TimeSpan? Usual(string name) => UsualHours.TryGetValue(name, out int hours) ? TimeSpan.FromHours(hours) : null;

    /// <summary>Null if the zone has no such name around that time.</summary>
    public static TimeSpan? Own(string name, DateTime local, DateTimeZone zone)
    {
        var at = Instant.FromDateTimeUtc(DateTime.SpecifyKind(local, DateTimeKind.Utc));
        return zone.GetZoneIntervals(at - Near, at + Near).Prepend(zone.GetZoneInterval(at))
            .FirstOrDefault(interval => interval.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.WallOffset.ToTimeSpan();
    }

    public static string Show(TimeSpan offset) => FormattableString.Invariant($"UTC{offset.TotalHours:+0.##;-0.##;}").Replace("+0", "");
}
