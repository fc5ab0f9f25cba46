using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace V2GService.Infrastructure.Import;

/// <summary>Reads one file's numbers, whose decimal mark is settled once for the whole file.</summary>
internal sealed partial class Numbers
{
    /// <summary>Longer text is no number, and is spared the pattern.</summary>
    private const int LongestNumber = 40;

    /// <summary>The digits between two thousands marks.</summary>
    private const int GroupDigits = 3;

    private static readonly SearchValues<char> Plain = SearchValues.Create("0123456789.,-");

    private readonly DecimalMark _mark;

    /// <param name="table">Its first rows are evidence too.</param>
    /// <param name="cells">The cells that will be read.</param>
    /// <param name="context">May hold the caller's choice.</param>
    public Numbers(Table table, IEnumerable<Cell> cells, ImportContext context)
    {
        string? open = null;
        (string? point, string? comma) = (null, null);
        foreach (Cell cell in cells.Where(cell => cell.Number is null))
        {
            string? digits = Digits(cell.Text);
            DecimalMark? shown = digits is null ? null : MarkShownBy(digits);
            point ??= shown == DecimalMark.Point ? cell.Text : null;
            comma ??= shown == DecimalMark.Comma ? cell.Text : null;
            open ??= shown is null && digits.AsSpan().ContainsAny('.', ',') ? cell.Text : null;
        }

        DecimalMark[] evidence = (point, comma) switch
        {
            (not null, not null) => [DecimalMark.Point, DecimalMark.Comma],
            (not null, null) => [DecimalMark.Point],
            (null, not null) => [DecimalMark.Comma],
            _ => context.Request.DecimalMark is null ? MarksInSample(table) : [],
        };

        // Spreadsheets separate with commas where the decimal mark is a point, and with semicolons where it is a comma.
        DecimalMark? usual = table.Sheet.Separator == ',' ? DecimalMark.Point
            : table.Sheet.Separator == ';' && open?.Contains(',') == true ? DecimalMark.Comma
            : null;
        DecimalMark? mark = evidence is [var only] ? only : context.Request.DecimalMark ?? (evidence.Length == 0 ? usual : null);
        if (open is not null && mark is null)
        {
            throw table.File.Refuse(
                $"in {Faults.Show(open)}, the mark could be for decimals or for thousands. Set decimalMark to point or comma.",
                "decimalMark");
        }

        if (open?.Contains(',') == true && evidence.Length == 0 && context.Request.DecimalMark is null)
        {
            string reading = mark == DecimalMark.Comma ? "decimal" : "thousands";
            context.Warn(
                "valueAssumed",
                table.File,
                $"the comma in {Faults.Show(open)} was read as a {reading} mark, going by the separator. "
                    + "The part decimalMark overrides that.");
        }

        _mark = mark ?? DecimalMark.Point;
    }

    public static bool IsNumber(Cell cell) => cell.Number is not null || Digits(cell.Text) is not null;

    /// <summary>A unit written after the number, as in 12.5 kWh or 80%.</summary>
    public static Unit? UnitOf(Cell cell) => cell.Text is { Length: <= LongestNumber } and [.., not (>= '0' and <= '9')]
        ? Unit.Parse(Shape().Match(cell.Text).Groups["unit"].Value)
        : null;

    /// <summary>Null if it is missing or no number.</summary>
    public double? Read(Cell cell)
    {
        if (cell.Number is not null || Digits(cell.Text) is not { } digits)
        {
            return cell.Number is { } number && double.IsFinite(number) ? number : null;
        }

        digits = (MarkShownBy(digits) ?? _mark) == DecimalMark.Comma ? digits.Replace(".", "").Replace(',', '.') : digits.Replace(",", "");
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;
    }

    private static DecimalMark[] MarksInSample(Table table)
    {
        IEnumerable<Cell> written = table.Sample.SelectMany(row => row.Cells).Where(cell => cell.Number is null);
        return [.. written.Select(cell => Digits(cell.Text)).OfType<string>().Select(MarkShownBy).OfType<DecimalMark>().Distinct()];
    }

    private static string? Digits(string text)
    {
        if (text.Length is 0 or > LongestNumber)
        {
            return null;
        }

        if (!text.AsSpan().ContainsAnyExcept(Plain))
        {
            return Shape().IsMatch(text) ? text : null;
        }

        Match match = Shape().Match(Heading.Normal(text, NormalizationForm.FormKC));
        return match.Success ? Spacing().Replace(match.Groups["number"].Value, "").Replace('−', '-').Replace('–', '-') : null;
    }

    /// <summary>Null where the number has no mark, or one that could be either, as in 1,234.</summary>
    private static DecimalMark? MarkShownBy(string digits)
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
