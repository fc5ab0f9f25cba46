using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>What one cell shows of a number by itself.</summary>
internal static partial class Numeral
{
    /// <summary>Longer text is no number, and is spared the pattern.</summary>
    private const int LongestNumber = 40;

    /// <summary>The digits between two thousands marks.</summary>
    private const int GroupDigits = 3;

    private static readonly SearchValues<char> Plain = SearchValues.Create("0123456789.,-");

    public static bool IsNumber(Cell cell) => cell.Number is not null || Digits(cell.Text) is not null;

    /// <summary>A unit written after the number, as in 12.5 kWh or 80%.</summary>
    public static Unit? UnitOf(Cell cell) => cell.Text is { Length: <= LongestNumber } and [.., not (>= '0' and <= '9')]
        ? Unit.Parse(Shape().Match(cell.Text).Groups["unit"].Value)
        : null;

    /// <summary>The number with its sign and marks, and nothing else. Null if the text is no number.</summary>
    public static string? Digits(string text)
    {
        if (text.Length is 0 or > LongestNumber)
        {
            return null;
        }

        if (!text.AsSpan().ContainsAnyExcept(Plain))
        {
            return Shape().IsMatch(text) ? text : null;
        }

        Match match = Shape().Match(Letters.Normal(text, NormalizationForm.FormKC));
        return match.Success ? Spacing().Replace(match.Groups["number"].Value, "").Replace('−', '-').Replace('–', '-') : null;
    }

    /// <summary>Null where the number has no mark, or one that could be either, as in 1,234.</summary>
    public static DecimalMark? MarkShownBy(string digits)
    {
        int last = digits.AsSpan().LastIndexOfAny('.', ',');
        if (last < 0)
        {
            return null;
        }

        DecimalMark own = digits[last] == '.' ? DecimalMark.Point : DecimalMark.Comma;
        ReadOnlySpan<char> whole = digits.AsSpan(0, last).TrimStart("+-");
        if (whole.Contains(digits[last]))
        {
            // Only a thousands mark repeats.
            return own == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point;
        }

        bool groupBefore = whole.Length is > 0 and <= GroupDigits && whole[0] != '0' && !whole.ContainsAny('.', ',');
        bool groupAfter = digits.Length - last - 1 == GroupDigits && !digits.AsSpan(last).ContainsAny('e', 'E');
        return groupBefore && groupAfter ? null : own;
    }

    [GeneratedRegex(
        @"^(?<number>[+\-−–]?(([0-9]+|[0-9]{1,3}([.,'’\s][0-9]{3})+)([.,][0-9]*)?|[.,][0-9]+)(e[+-]?[0-9]{1,3})?)"
            + @"\s*(?<unit>%|[kmg]?wh?)?$",
        RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase)]
    private static partial Regex Shape();

    [GeneratedRegex(@"['’\s]")]
    private static partial Regex Spacing();
}
