using System.Globalization;
using System.Text;
using System.Text.Unicode;
using CsvHelper;
using CsvHelper.Configuration;

namespace V2GService.Infrastructure.Import;

/// <summary>CSV and its relatives, in any usual encoding and with any usual separator.</summary>
internal static class TextSheet
{
    /// <summary>How much of a file its encoding and its separator are told from.</summary>
    private const int BytesJudged = 400, RowsJudged = 100;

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
            throw file.Refuse("it is not a table. CSV, TSV, xlsx and ACN-Data JSON can be read.");
        }

        if (head is [0xEF, 0xBB, 0xBF, ..] || Utf8.IsValid(file.Content))
        {
            return Encoding.UTF8;
        }

        if (context.Request.Encoding is null)
        {
            context.Warn(
                "valueAssumed", file, "it is not Unicode, and was read as windows-1252. The part encoding sets another code page.");
        }

        return Encoding.GetEncoding(context.Request.Encoding ?? "windows-1252");
    }

    public static Sheet Open(Upload file, Encoding encoding, ImportContext context)
    {
        using StreamReader reader = new(new MemoryStream(file.Content), encoding);
        char? declared = context.Request.Separator is { } given ? (given.Length == 1 ? given[0] : '\t')
            : reader.ReadLine()?.Trim('"') is { Length: >= 5 } line && line.StartsWith("sep=", StringComparison.OrdinalIgnoreCase) ? line[4]
            : null;
        char separator = declared ?? Detect(file, encoding);
        return new Sheet("", Rows(file, encoding, separator), separator);
    }

    /// <summary>The separator that splits the most rows into one number of cells.</summary>
    private static char Detect(Upload file, Encoding encoding)
    {
        int[] agreeing = Array.ConvertAll(Separators, separator => Rows(file, encoding, separator).Take(RowsJudged)
            .Where(row => row.Cells.Length > 1).CountBy(row => row.Cells.Length).Select(entry => entry.Value).DefaultIfEmpty().Max());
        return Separators[Array.FindIndex(agreeing, count => count >= NearlyBest * agreeing.Max())];
    }

    private static IEnumerable<Row> Rows(Upload file, Encoding encoding, char separator)
    {
        using StreamReader reader = new(new MemoryStream(file.Content), encoding);
        using CsvParser parser = new(reader, new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            BadDataFound = null,
            TrimOptions = separator == ' ' ? TrimOptions.None : TrimOptions.Trim,
        });
        while (parser.Read())
        {
            var cells = new Cell[parser.Count];
            bool empty = true;
            for (int i = 0; i < cells.Length; i++)
            {
                cells[i] = new Cell(parser[i].Trim().Trim('\uFEFF', '\u001A', '\u200B'));
                empty &= cells[i].Text.Length == 0;
            }

            if (!empty)
            {
                yield return new Row(parser.RawRow, cells);
            }
        }
    }
}
