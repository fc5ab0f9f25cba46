using System.Collections.Immutable;
using System.Globalization;
using System.Text.RegularExpressions;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>Short answers as people type them into a cell. Each is null where the cell holds no such answer.</summary>
internal static partial class Answers
{
    /// <summary>Longer text is no answer, and is spared the patterns.</summary>
    private const int LongestAnswer = 30;

    /// <summary>An instance's own limit, checked here so that a warning names the row.</summary>
    private const int MostPriority = 1000;

    public static bool? YesOrNo(Cell cell) => Plain(cell) switch
    {
        "yes" or "y" or "true" or "1" or "x" or "ja" or "wahr" or "oui" or "vrai" => true,
        "no" or "n" or "false" or "0" or "nein" or "falsch" or "non" or "faux" => false,
        _ => null,
    };

    public static int? Priority(Cell cell) => Plain(cell) switch
    {
        "high" or "hoch" or "haute" => 1,
        "normal" or "medium" or "mittel" or "normale" or "moyenne" => 0,
        "low" or "niedrig" or "basse" => -1,
        var text => WholeNumber(text) is { } rank and >= -MostPriority and <= MostPriority ? rank : null,
    };

    public static int? Count(double? number) =>
        number is >= 1 and <= InstanceRules.MostCount and { } count && double.IsInteger(count) ? (int)count : null;

    /// <summary>A whole number, which may have the thousands marks that go with the file's separator.</summary>
    public static bool IsCount(Cell cell, char? separator) =>
        Count(WholeNumber(Plain(cell)) ?? WholeNumber(Grouped().Match(Plain(cell)).Value.Replace(separator == ';' ? "." : ",", ""))) > 0;

    /// <summary>Such as 3, 1-phase or single phase.</summary>
    public static int? Phases(Cell cell) => PhaseSuffix().Replace(Plain(cell), "") switch
    {
        "single" or "one" or "ein" or "mono" => 1,
        "two" or "zwei" or "bi" => 2,
        "three" or "drei" or "tri" => Supply.Lines,
        var text => WholeNumber(text) is { } phases and >= 1 and <= Supply.Lines ? phases : null,
    };

    /// <summary>Such as 2, L2, L1+L3 or [1, 2].</summary>
    public static ImmutableArray<int>? Lines(Cell cell)
    {
        string text = Plain(cell);
        int[] lines = WholeNumber(text) is { } only and >= 1 and <= Supply.Lines ? [only]
            : LineList().IsMatch(text) ? [.. text.Where(char.IsAsciiDigit).Select(digit => digit - '0').Order()]
            : [];
        return lines.Length > 0 && lines.Distinct().Count() == lines.Length ? [.. lines] : null;
    }

    public static bool NamesLine(Cell cell) => Plain(cell).StartsWith('l');

    /// <summary>A fuse's rating, such as 32 A or 3x25A, as a plain number.</summary>
    public static Cell Amperes(Cell cell) => cell.Number is null ? new Cell(AmpereMarks().Replace(Plain(cell), "")) : cell;

    public static bool IsAmperes(Cell cell) => Numeral.IsNumber(Amperes(cell));

    private static string Plain(Cell cell) => cell.Text.Length > LongestAnswer ? "" : Letters.Plain(cell.Text).Trim();

    private static int? WholeNumber(string text)
    {
        string digits = ZeroDecimals().Replace(Numeral.Digits(text) ?? "", "");
        return int.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int number) ? number : null;
    }

    [GeneratedRegex("^[0-9]{1,3}([.,][0-9]{3})+$")]
    private static partial Regex Grouped();

    [GeneratedRegex("[.,]00?$")]
    private static partial Regex ZeroDecimals();

    [GeneratedRegex("[ _-]?(phases?|phasig|ph|p)$")]
    private static partial Regex PhaseSuffix();

    [GeneratedRegex(@"^\[?(l ?)?[1-3]([ +,;/&]*(l ?)?[1-3]){0,2}\]?$")]
    private static partial Regex LineList();

    [GeneratedRegex(@"^3\s*[x×*]\s*|\s*(a|amps?|amperes?)$")]
    private static partial Regex AmpereMarks();
}
