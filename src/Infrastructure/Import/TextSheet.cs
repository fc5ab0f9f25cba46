using System.Text;
using System.Text.Unicode;

namespace V2GService.Infrastructure.Import;

/// <summary>CSV and its relatives, in any usual encoding and with any usual separator.</summary>
internal static class TextSheet
{
    /// <summary>How much of a file its encoding and its separator are told from.</summary>
    private const int BytesJudged = 400, RowsJudged = 100, CellsJudged = 100;

    /// <summary>UTF-16 has a zero in about every second byte, all on one side. Other text has next to none.</summary>
    private const int BytesPerUtf16Zero = 4, BytesPerStrayZero = 50;

    /// <summary>An earlier separator wins if it splits this share as many rows alike as the best one does.</summary>
    private const double NearlyBest = 0.8;

    /// <summary>
    /// A comma is last because it also serves as a decimal mark, and so looks like a separator in files where it is none.
    /// </summary>
    private static readonly char[] Separators = ['\t', ';', '|', ','];

    public static Encoding DetectEncoding(Upload file, ImportContext context)
    {
        ReadOnlySpan<byte> head = file.Content.AsSpan(0, Math.Min(file.Content.Length, BytesJudged));
        (int even, int odd) = (0, 0);
        for (int i = 0; i < head.Length; i++)
        {
            (even, odd) = head[i] != 0 ? (even, odd) : i % 2 == 0 ? (even + 1, odd) : (even, odd + 1);
        }

        if (head is [0xFF, 0xFE, 0, 0, ..])
        {
            return Encoding.UTF32;
        }

        if (head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] || Math.Abs(odd - even) > head.Length / BytesPerUtf16Zero)
        {
            return head is [0xFE, 0xFF, ..] || (even > odd && head is not [0xFF, 0xFE, ..]) ? Encoding.BigEndianUnicode : Encoding.Unicode;
        }

        if (even + odd > head.Length / BytesPerStrayZero)
        {
            throw file.Refuse("it is not a table. CSV, TSV, xlsx and JSON can be read, also in a zip or gzip.");
        }

        if (head is [0xEF, 0xBB, 0xBF, ..] || Utf8.IsValid(file.Content))
        {
            return Encoding.UTF8;
        }

        if (context.Request.Encoding is { } given)
        {
            return Encoding.GetEncoding(given);
        }

        Encoding guess = EastAsian.EncodingOf(file.Content) ?? Encoding.GetEncoding("windows-1252");
        context.Warn("valueAssumed", file, $"it is not Unicode, and was read as {guess.WebName}. The part encoding overrides that.");
        return guess;
    }

    public static Sheet Open(Upload file, Encoding encoding, ImportContext context)
    {
        string text = encoding.GetString(file.Content).TrimStart('\uFEFF');
        char? declared = context.Request.Separator is { } given ? (given.Length == 1 ? given[0] : '\t')
            : text.AsSpan().TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', not ('\r' or '\n') and var mark, ..] ? mark
            : null;
        char separator = declared ?? Detect(text);
        Sheet sheet = new("", SeparatedRows.Of(text, separator), separator) { Format = "csv", Encoding = encoding.WebName };
        return Nem12Sheet.IsNem12(sheet) ? Nem12Sheet.Open(file, sheet) : sheet;
    }

    /// <summary>
    /// Of the separators that split the most rows into one number of cells, one that leaves times and numbers in cells of their own.
    /// </summary>
    private static char Detect(string text)
    {
        Row[] EvenRows(char separator) => SeparatedRows.Of(text, separator).Take(RowsJudged).Where(row => row.Cells.Length > 1)
            .GroupBy(row => row.Cells.Length).MaxBy(rows => rows.Count())?.ToArray() ?? [];
        static bool MostHave(Row[] rows, Func<Cell, bool> test) =>
            rows.Length > 0 && 2 * rows.Count(row => row.Cells.Take(CellsJudged).Any(test)) >= rows.Length;

        (char Separator, Row[] Rows)[] splits = Array.ConvertAll(Separators, separator => (separator, EvenRows(separator)));
        int most = splits.Max(split => split.Rows.Length);
        return splits.MaxBy(split => (
            MostHave(split.Rows, Table.IsStamp) && split.Rows.Length > 1,
            split.Rows.Length >= NearlyBest * most,
            MostHave(split.Rows, Numbers.IsNumber))).Separator;
    }
}
