using System.Globalization;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Http;

/// <summary>Reads query parameters, with faults in the same form as those of bodies.</summary>
internal static class Query
{
    public static PageRequest Page(string? cursor, int? limit, Faults faults)
    {
        long before = long.MaxValue;
        faults.Require(string.IsNullOrEmpty(cursor) || long.TryParse(cursor, NumberStyles.None, CultureInfo.InvariantCulture, out before), "cursor", $"{Faults.Show(cursor ?? "")} is not allowed: it must be a page's next.");
        faults.Range("limit", limit, 1, 500);
        faults.ThrowIfAny();
        return new PageRequest(before, limit ?? 50);
    }

    /// <summary>The choice that was given, in any letter case, or the first if none was.</summary>
    public static string Choice(string name, string? given, params IReadOnlyList<string> choices) => given is null ? choices[0]
        : choices.FirstOrDefault(choice => choice.Equals(given, StringComparison.OrdinalIgnoreCase))
        ?? throw new InvalidInputException(name, $"{Faults.Show(given)} is not allowed: it must be one of {string.Join(", ", choices)}.");

    public static T? Choice<T>(string name, string? given)
        where T : struct, Enum =>
        given is null ? null : Enum.Parse<T>(Choice(name, given, [.. Enum.GetValues<T>().Select(value => Json.Name(value))]), ignoreCase: true);
}
