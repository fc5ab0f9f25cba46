using System.Text;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>CSV and its relatives, in any usual encoding and with any usual separator.</summary>
internal static class TextSheet
{
    /// <summary>How much of a file its separator is told from.</summary>
    private const int RowsJudged = 100, CellsJudged = 100;

    /// <summary>An earlier separator wins if it splits this share as many rows alike as the best one does.</summary>
    private const double NearlyBest = 0.8;

    /// <summary>
    /// A comma is last because it also serves as a decimal mark, and so looks like a separator in files where it is none.
    /// </summary>
    private static readonly char[] Separators = ['\t', ';', '|', ','];

    public static Sheet Open(Upload file, Encoding encoding, ImportContext context)
    {
        string text = encoding.GetString(file.Content).TrimStart('\uFEFF');
        char? declared = context.Request.Separator is { } given ? (given.Length == 1 ? given[0] : '\t')
            : text.AsSpan().TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', not ('\r' or '\n') and var mark, ..] ? mark
            : null;
        char separator = declared ?? Detect(text);
        Sheet sheet = new("", SeparatedRows.Of(text, separator), separator) { Format = "csv" };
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
            MostHave(split.Rows, Cell.IsStamp) && split.Rows.Length > 1,
            split.Rows.Length >= NearlyBest * most,
            MostHave(split.Rows, Numeral.IsNumber))).Separator;
    }
}
