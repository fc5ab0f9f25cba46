using System.CommandLine;

namespace V2GService.Api.Commands;

/// <summary>Says what is wrong with a command line, and what may have been meant.</summary>
internal static class Mistakes
{
    /// <summary>Two letters that have changed places are two edits.</summary>
    private const int MostEdits = 2;

    /// <summary>Only the first unknown word is named, and not its value: what follows a mistyped flag may be a key.</summary>
    public static string[] In(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        IEnumerable<string> taken = command.Arguments.SelectMany(each => parsed.GetResult(each)?.Tokens ?? []).Select(token => token.Value);
        string? unknown = taken.Where(IsFlag).Concat(parsed.UnmatchedTokens).FirstOrDefault();
        if (unknown is null)
        {
            return [.. parsed.Errors.Select(error => error.Message.ReplaceLineEndings(" ").Replace("\t", ""))];
        }

        string word = unknown.Split('=')[0];
        IEnumerable<string> names = command.Options.Concat<Symbol>(command.Subcommands).Select(symbol => symbol.Name).Append("--help");
        string? meant = word.Contains("__") ? word.Replace("__", ":")
            : names.Where(name => Edits(word, name) <= MostEdits).MinBy(name => (Edits(word, name), name.Except(word).Count()));
        string hint = meant is not null ? $" Did you mean {meant}?"
            : command.Subcommands.Count > 0 && File.Exists(word) ? $" To solve this file, put {SolveCommand.Name} before it."
            : "";
        return [$"{Faults.Show(word)} is not {(IsFlag(word) ? "a known option" : "expected here")}.{hint}"];
    }

    public static bool IsFlag(string word) => word is ['-', _, ..];

    /// <summary>Levenshtein's distance, in any letter case.</summary>
    private static int Edits(string typed, string name)
    {
        int[] row = [.. Enumerable.Range(0, name.Length + 1)];
        foreach (char letter in typed.ToLowerInvariant())
        {
            int diagonal = row[0]++;
            for (int j = 1; j < row.Length; j++)
            {
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == name[j - 1] ? 0 : 1)));
            }
        }

        return row[^1];
    }
}
