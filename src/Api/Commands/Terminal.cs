using System.Text.RegularExpressions;

namespace V2GService.Api.Commands;

/// <summary>Results go to standard output, and all else to standard error. Users' text cannot steer the terminal or fake a line.</summary>
internal static partial class Terminal
{
    /// <summary>A large lot can have a fault or a warning for each vehicle.</summary>
    private const int MostListed = 100;

    public static void Print(string line) => Console.Out.WriteLine(AsText(line));

    public static void Tell(string line) => Console.Error.WriteLine(AsText(line));

    public static void List(string kind, IReadOnlyCollection<string> entries)
    {
        foreach (string entry in entries.Take(MostListed))
        {
            Tell($"{kind}: {entry}");
        }

        if (entries.Count > MostListed)
        {
            Tell($"{kind}: and {entries.Count - MostListed} more.");
        }
    }

    public static void Warn(IEnumerable<Notice> warnings) =>
        List("warning", [.. warnings.Select(each => $"{each.Code}{(each.Path is null ? "" : $" ({each.Path})")}: {each.Message}")]);

    private static string AsText(string line) => Unprintable().Replace(line, match => $"\\u{(int)match.Value[0]:x4}");

    /// <summary>Control characters, line separators, and the marks that change the direction of writing.</summary>
    [GeneratedRegex(@"[\p{Cc}\u2028-\u202E\u2066-\u2069]")]
    private static partial Regex Unprintable();
}
