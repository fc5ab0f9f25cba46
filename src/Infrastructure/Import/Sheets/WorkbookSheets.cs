using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>The sheets of an Excel workbook.</summary>
internal static partial class WorkbookSheets
{
    /// <summary>A sheet is read as a full rectangle, so two far-apart cells in a tiny file could take hours.</summary>
    private const long MostCells = 50_000_000;

    /// <summary>The workbook is opened afresh for each sheet, so their number multiplies the work.</summary>
    private const int MostSheets = 100;

    /// <summary>A time of day alone is read as a date in 1899, or in 1904 in workbooks from a Mac.</summary>
    private const int FirstRealYear = 1905;

    /// <summary>Times are stored as fractions of a day, so they are rounded to the second.</summary>
    private static readonly TimeSpan HalfSecond = TimeSpan.FromMilliseconds(500);

    public static bool IsWorkbook(Upload file) => file.Content is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static List<Sheet> Open(Upload file, Limits limits) => Guarded(file, () =>
    {
        if (file.Content[0] == 'P')
        {
            // An entry yields no more than the size that it declares, so the declared sizes can be trusted.
            using ZipArchive archive = new(new MemoryStream(file.Content));
            double sizeMb = archive.Entries.Sum(entry => (double)entry.Length) / Limits.BytesPerMb;
            if (sizeMb > limits.MaxImportMb)
            {
                throw new RefusalException(
                    RefusalKind.TooLarge, $"{file} unpacks to {sizeMb:0} MB, and the limit MaxImportMb is {limits.MaxImportMb}.");
            }
        }

        List<Sheet> sheets = [];
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(file.Content));
        do
        {
            if ((long)reader.FieldCount * reader.RowCount > MostCells)
            {
                throw new RefusalException(
                    RefusalKind.TooLarge,
                    $"{file} has a sheet of {reader.RowCount} rows by {reader.FieldCount} columns, and the limit is {MostCells} cells.");
            }

            if (sheets.Count == MostSheets)
            {
                throw new RefusalException(RefusalKind.TooLarge, $"{file} has more than {MostSheets} sheets.");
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
        double number when IsPercent(reader.GetNumberFormatString(column)) =>
            new Cell(FormattableString.Invariant($"{100 * number:R}%"), 100 * number),
        double number => Cell.Of(number),
        int number => Cell.Of(number),
        DateTime time => new Cell((time + HalfSecond).ToString(FormatOf(time, reader, column), CultureInfo.InvariantCulture)),
        TimeSpan span => new Cell(AsClock(Math.Round(span.TotalSeconds))),
        var other => new Cell(other.ToString()?.Trim() ?? ""),
    };

    /// <summary>Only a bare per cent sign multiplies by 100: one that is quoted, escaped or used as padding does not.</summary>
    private static bool IsPercent(string? format) => format?.Contains('%') == true && Literal().Replace(format, "").Contains('%');

    [GeneratedRegex("""[\\_*].|"[^"]*"|\[[^\]]*\]""")]
    private static partial Regex Literal();

    private static string FormatOf(DateTime time, IExcelDataReader reader, int column)
    {
        bool showsHours = reader.GetNumberFormatString(column)?.Contains('h', StringComparison.OrdinalIgnoreCase) == true;
        return time.Year < FirstRealYear ? "HH:mm:ss"
            : time.TimeOfDay == TimeSpan.Zero && !showsHours ? "yyyy-MM-dd"
            : "yyyy-MM-dd HH:mm:ss";
    }

    private static string AsClock(double seconds) =>
        FormattableString.Invariant($"{Math.Floor(seconds / 3600):00}:{Math.Floor(seconds / 60) % 60:00}:{seconds % 60:00}");

    private static bool ShowsDamage(Exception error) => error
        is ExcelReaderException or InvalidDataException or XmlException or IOException or FormatException or ArgumentException
        or InvalidOperationException or IndexOutOfRangeException or NullReferenceException or OverflowException
        or NotSupportedException or KeyNotFoundException;

    /// <summary>The library reports a damaged workbook in many ways.</summary>
    private static T Guarded<T>(Upload file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (ShowsDamage(error))
        {
            throw file.Refuse(new DamagedWorkbook());
        }
    }
}
