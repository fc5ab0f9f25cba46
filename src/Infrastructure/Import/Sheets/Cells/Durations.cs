using System.Globalization;
using System.Text.RegularExpressions;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>Reads a length of time that shows its own units.</summary>
internal static partial class Durations
{
    private const int LongestText = 60;

    /// <summary>About three years. A longer time is a code for an error, and could overflow a date.</summary>
    private const double LongestSeconds = 1e8;

    private static readonly (string Group, double Seconds)[] Parts =
        [("d", TimeSpan.SecondsPerDay), ("h", TimeSpan.SecondsPerHour), ("m", TimeSpan.SecondsPerMinute), ("s", 1)];

    /// <summary>Such as 26:15, 1:02:30, "1 day, 2:15:00", "2h 15min" and PT15M. Null for a bare number.</summary>
    public static TimeSpan? Parse(string text)
    {
        if (text.Length > LongestText)
        {
            return null;
        }

        Match match = text.Contains(':') ? Clock().Match(text) : Spelled().Match(text);
        double Amount(string group) =>
            match.Groups[group].Success ? double.Parse(match.Groups[group].Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;
        return Array.Exists(Parts, part => match.Groups[part.Group].Success)
            ? FromSeconds(Parts.Sum(part => Amount(part.Group) * part.Seconds))
            : null;
    }

    public static TimeSpan? FromSeconds(double? seconds) =>
        seconds is >= 0 and < LongestSeconds ? TimeSpan.FromSeconds(Math.Round(seconds.Value)) : null;

    [GeneratedRegex(
        @"^((?<d>[0-9]+)( ?d(ays?)?,? ?|[.:](?=[0-9]+:[0-9]+:)))?(?<h>[0-9]+):(?<m>[0-9]{1,2})(:(?<s>[0-9]{1,2}([.,][0-9]+)?))?( ?h)?$",
        RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase)]
    private static partial Regex Clock();

    /// <summary>Before the T of ISO 8601, M is a month, which has no fixed length.</summary>
    [GeneratedRegex(
        @"^(P(?![0-9]+M))?((?<d>[0-9]+) ?d(ays?)?[ ,]*)?T?((?<h>[0-9]+([.,][0-9]+)?) ?(h|hrs?|hours?|std)[ ,.]*)?"
        + @"((?<m>[0-9]+([.,][0-9]+)?) ?(m|mins?|minutes?)[ ,.]*)?((?<s>[0-9]+([.,][0-9]+)?) ?(s|secs?|seconds?))?$",
        RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase)]
    private static partial Regex Spelled();
}
