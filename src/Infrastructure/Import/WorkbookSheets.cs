using System.Globalization;
using System.IO.Compression;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace V2GService.Infrastructure.Import;

/// <summary>The sheets of an Excel workbook.</summary>
internal static class WorkbookSheets
{
    /// <summary>A sheet is read as a full rectangle, so two far-apart cells in a tiny file could take hours.</summary>
    private const long MostCells = 50_000_000;

    public static bool IsWorkbook(Upload file) => file.Content is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static List<Sheet> Open(Upload file, Limits limits) => Guarded(file, () =>
    {
        if (file.Content[0] == 'P')
        {
            // An entry yields no more than the size that it declares, so the declared sizes can be trusted.
            using ZipArchive archive = new(new MemoryStream(file.Content));
            if (archive.Entries.Sum(entry => (double)entry.Length) is var size && size > (double)limits.MaxImportMb * (1 << 20))
            {
                throw new RefusalException(RefusalKind.TooLarge, $"{file} unpacks to {size / (1 << 20):0} MB, and the limit MaxImportMb is {limits.MaxImportMb}.");
            }
        }

        List<Sheet> sheets = [];
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(file.Content));
        do
        {
            if ((long)reader.FieldCount * reader.RowCount > MostCells)
            {
                throw new RefusalException(RefusalKind.TooLarge, $"{file} has a sheet of {reader.RowCount} rows by {reader.FieldCount} columns, and the limit is {MostCells} cells.");
            }

            sheets.Add(new Sheet(reader.Name ?? "", Rows(file, sheets.Count)));
        }
        while (reader.NextResult());
        return sheets;
    });

    private static IEnumerable<Row> Rows(Upload file, int sheet)
    {
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(file.Content));
        for (int skipped = 0; skipped < sheet; skipped++)
        {
            reader.NextResult();
        }

        for (int number = 1; Guarded(file, reader.Read); number++)
        {
            Cell[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(column => Read(reader, column))];
            if (Array.Exists(cells, cell => cell.Text.Length > 0))
            {
                yield return new Row(number, cells);
            }
        }
    }

    private static Cell Read(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => Cell.Blank,
        double number when reader.GetNumberFormatString(column)?.EndsWith('%') == true => new Cell(FormattableString.Invariant($"{100 * number:R}%"), 100 * number),
        double number => Cell.Of(number),
        int number => Cell.Of(number),
        DateTime time => new Cell(time.AddMilliseconds(500).ToString(
            time.Year < 1905 ? "HH:mm:ss" : time.TimeOfDay == TimeSpan.Zero && reader.GetNumberFormatString(column)?.Contains('h', StringComparison.OrdinalIgnoreCase) != true ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss",
            CultureInfo.InvariantCulture)),
        TimeSpan span when Math.Round(span.TotalSeconds) is var seconds => new Cell(FormattableString.Invariant($"{Math.Floor(seconds / 3600):00}:{Math.Floor(seconds / 60) % 60:00}:{seconds % 60:00}")),
        var other => new Cell(other.ToString()?.Trim() ?? ""),
    };

    /// <summary>The library reports a damaged workbook in many ways.</summary>
    private static T Guarded<T>(Upload file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is ExcelReaderException or InvalidDataException or XmlException or IOException or FormatException or ArgumentException
            or InvalidOperationException or IndexOutOfRangeException or NullReferenceException or OverflowException or NotSupportedException or KeyNotFoundException)
        {
            throw file.Refuse("it is damaged, protected by a password, or not an Excel workbook. Save it again as xlsx or CSV.");
        }
    }
}
