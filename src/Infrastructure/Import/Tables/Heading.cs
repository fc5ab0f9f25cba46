using System.Text;
using System.Text.RegularExpressions;
using V2GService.Infrastructure.Import.Bytes;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>
/// A column's heading as words: lower case, without accents, and with compounds such as connectionTime or Ladebeginn taken apart.
/// </summary>
internal sealed partial class Heading
{
    /// <summary>Longer text is prose, and taking it apart would be slow.</summary>
    private const int LongestHeading = 200, LongestWord = 20;

    /// <summary>In kW or kWh.</summary>
    private const double Mega = 1e3;

    public Heading(string text)
    {
        Text = text;
        string mended = text.Length > LongestHeading ? "" : Mend(text);
        string[] words = WordsOf(mended);
        Unit = HeadedUnit.Multiply(LastUnit(WordsOf(HeadedUnit.Bracketed(mended))) ?? LastUnit(words), mended);
        StatesAmount = Unit is not null && HeadedUnit.StatesAmount(mended);
        Words = [.. words.Where(word => Unit.Parse(word) is null)];
    }

    public string Text { get; }

    /// <summary>Without the unit.</summary>
    public HashSet<string> Words { get; }

    public Unit? Unit { get; }

    public bool StatesAmount { get; }

    public bool Has(IEnumerable<string> words) => Words.Overlaps(words);

    public override string ToString() => Faults.Show(Text);

    private static string Mend(string text) =>
        HeadedUnit.Mend(SplitUnit().Replace(EastAsian.Translate(Letters.Normal(text, NormalizationForm.FormKC)), ""));

    private static Unit? LastUnit(string[] words) => words.Select(Unit.Parse).LastOrDefault(unit => unit is not null);

    private static string[] WordsOf(string text) => [.. Token().Matches(text).SelectMany(token => Split(token.Value))];

    private static IEnumerable<string> Split(string token) =>
        Segment(Letters.Plain(token))
        ?? CaseChange().Split(token).Select(Letters.Plain).SelectMany(part => Segment(part) ?? [part]);

    /// <summary>A rare unit counts only as a whole token, or TotWhOut would be in TWh.</summary>
    private static bool IsUnit(string word, string token) => Unit.Parse(word) is { } unit && (word == token || unit.Factor <= Mega);

    /// <summary>The fewest known words that make up the whole token, if any do.</summary>
    private static List<string>? Segment(string token)
    {
        var best = new List<string>?[token.Length + 1];
        best[0] = [];
        for (int end = 1; end <= token.Length; end++)
        {
            for (int start = Math.Max(0, end - LongestWord); start < end; start++)
            {
                if (best[start] is { } before && !(best[end]?.Count <= before.Count + 1) && token[start..end] is var word
                    && (Vocabulary.Known.Contains(word) || IsUnit(word, token))
                    && (word.Length > 1 || token.Length == 1))
                {
                    best[end] = [.. before, word];
                }
            }
        }

        return best[^1];
    }

    [GeneratedRegex(@"\p{L}+|[0-9]+|%")]
    private static partial Regex Token();

    /// <summary>The gap in "k Wh" or "So C", as tools that split words at capitals write it.</summary>
    [GeneratedRegex(
        @"(?<=(?<!\p{L})[kmg])[ _-](?=wh?(?!\p{L}))" + @"|(?<=(?<!\p{L})[kmg]w)[ _·-](?=h(?!\p{L}))"
            + @"|(?<=(?<!\p{L})so)[ _-](?=c(?!\p{L}))",
        RegexOptions.IgnoreCase)]
    private static partial Regex SplitUnit();

    [GeneratedRegex(@"(?<=\p{Ll})(?<!k)(?=\p{Lu})|(?=kW)")]
    private static partial Regex CaseChange();
}
