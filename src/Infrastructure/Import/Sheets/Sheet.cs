using System.Globalization;
using System.Text;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>A cell's text. A workbook's or JSON's number is also kept as a number, since its text needs no guessing.</summary>
internal readonly record struct Cell(string Text, double? Number = null)
{
    /// <summary>The longest of the marks below; longer text is spared the look-up.</summary>
    private const int LongestMark = 4;

    private static readonly HashSet<string> Missing = new(
        ["", "-", "–", "--", "n/e", "n/a", "na", "n.a.", "#n/a", "#nv", "null", "nan", "none", "nat", "inf", "-inf", "nd", "k.a."],
        StringComparer.OrdinalIgnoreCase);

    public static Cell Blank { get; } = new("");

    public bool IsMissing => Text.Length <= LongestMark && Missing.Contains(Text);

    public static Cell Of(double number) => new(number.ToString("R", CultureInfo.InvariantCulture), number);

    public static bool IsStamp(Cell cell) => Stamp.Parse(cell.Text) is not null;

    public static bool IsData(Cell cell) => IsStamp(cell) || Numeral.IsNumber(cell);
}

/// <summary>A row that is not empty, with its number in the file.</summary>
internal sealed record Row(int Number, Cell[] Cells)
{
    public Cell this[int column] => column < Cells.Length ? Cells[column] : Cell.Blank;

    /// <summary>Null if there is no such column, or nothing in it.</summary>
    public string? NameIn(int? column) =>
        column is { } index && !this[index].IsMissing ? Letters.Normal(this[index].Text, NormalizationForm.FormC) : null;
}

/// <summary>A grid of cells from any kind of file. Its rows are read afresh each time, so a large file is never held as cells.</summary>
/// <param name="Name">A workbook's name for it.</param>
/// <param name="Rows">Without the empty ones.</param>
/// <param name="Separator">A text file's separator.</param>
internal sealed record Sheet(string Name, IEnumerable<Row> Rows, char? Separator = null)
{
    public string Format { get; init; } = "xlsx";

    public string? Encoding { get; init; }

    /// <summary>Whether it is a list of records, whose first row is their field names.</summary>
    public bool IsList { get; init; }

    /// <summary>What a JSON document says outside its lists.</summary>
    public IReadOnlyList<Row> Notes { get; init; } = [];
}
