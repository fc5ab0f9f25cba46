using System.Globalization;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Http;

/// <summary>Reads query parameters, with faults in the same form as those of bodies.</summary>
internal static class Query
{
    /// <summary>A usual page fills a screen, and the largest still answers at once.</summary>
    public const int UsualPerPage = 50, MostPerPage = 500;

    private static readonly string[] TimeFormats = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzzz", "yyyy-MM-dd'T'HH:mmzzz"];

    /// <summary>A plus sign that was not escaped arrives as a space.</summary>
    public static DateTimeOffset? Time(string name, string? given) => given is null ? null
        : DateTimeOffset.TryParseExact(
            given.Replace(' ', '+').Replace("Z", "+00:00"), TimeFormats, CultureInfo.InvariantCulture, default, out DateTimeOffset time)
        ? time
        : throw new InvalidInputException(name, $"{Faults.Show(given)} is not allowed: it must be an ISO 8601 time with an offset.");

    public static bool WantsCsv(string? format) => Choice("format", format, "json", "csv") == "csv";

    public static PageRequest Page(string? cursor, int? limit, Faults faults)
    {
        long before = long.MaxValue;
        bool readable = string.IsNullOrEmpty(cursor) || long.TryParse(cursor, NumberStyles.None, CultureInfo.InvariantCulture, out before);
        faults.Require(readable, "cursor", $"{Faults.Show(cursor ?? "")} is not allowed: it must be a page's next.");
        faults.Range("limit", limit, 1, MostPerPage);
        faults.ThrowIfAny();
        return new PageRequest(before, limit ?? UsualPerPage);
    }

    /// <summary>The choice that was given, in any letter case, or the first if none was.</summary>
    public static string Choice(string name, string? given, params IReadOnlyList<string> choices) => given is null ? choices[0]
        : choices.FirstOrDefault(choice => choice.Equals(given, StringComparison.OrdinalIgnoreCase))
        ?? throw new InvalidInputException(name, $"{Faults.Show(given)} is not allowed: it must be one of {string.Join(", ", choices)}.");

    public static T? Choice<T>(string name, string? given)
        where T : struct, Enum
    {
        string[] names = [.. Enum.GetValues<T>().Select(value => Json.Name(value))];
        return given is null ? null : Enum.Parse<T>(Choice(name, given, names), ignoreCase: true);
    }
}
