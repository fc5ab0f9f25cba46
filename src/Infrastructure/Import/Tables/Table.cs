using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

internal sealed record Column(int Index, Heading Heading);

/// <summary>A sheet with its headings found.</summary>
internal sealed class Table
{
    /// <summary>Further columns are left out, so that a file of one long line is refused quickly.</summary>
    public const int MostColumns = 500;

    /// <summary>More than a day of five-minute rows.</summary>
    private const int SampleRows = 400;

    public Table(Upload file, Sheet sheet, IEnumerable<string> headings)
    {
        (File, Sheet) = (file, sheet);
        Columns = [.. headings.Take(MostColumns).Select((text, index) => new Column(index, new Heading(text)))];
        Sample = [.. Rows.Take(SampleRows)];
    }

    public Upload File { get; }

    public Sheet Sheet { get; }

    public RowFilter? Filter { get; private init; }

    public IReadOnlyList<Column> Columns { get; }

    public IEnumerable<Row> Rows => Sheet.Rows;

    /// <summary>The rows above the headings.</summary>
    public IEnumerable<Row> Titles => Sheet.Notes;

    /// <summary>The first rows, by which columns are judged.</summary>
    public IReadOnlyList<Row> Sample { get; }

    public bool IsTurned { get; init; }

    /// <summary>The rows that a part such as where chooses; all if it is unset.</summary>
    public Table Where(string? conditions, string part)
    {
        if (conditions is null)
        {
            return this;
        }

        RowFilter filter = new(this, conditions, part);
        Sheet chosen = Sheet with { Rows = Rows.Where(filter.Keeps) };
        return new Table(File, chosen, Columns.Select(column => column.Heading.Text)) { Filter = filter, IsTurned = IsTurned };
    }

    /// <summary>Whether a row begins as the headings do, and goes on with others.</summary>
    public bool HeadsAnotherTable(Row row) =>
        row[0].Text.Length > 0 && row[0].Text == Columns[0].Heading.Text && !row.Cells.Any(Cell.IsData)
        && Columns.Any(column => !column.Heading.Text.StartsWith(row[column.Index].Text, StringComparison.Ordinal));

    public bool Has(string? name) => name is not null && Matching(name).Length > 0;

    /// <summary>A refusal that shows the headings.</summary>
    public ObstacleException Refuse(Obstacle obstacle) =>
        File.Refuse(obstacle with { Headings = [.. Columns.Select(column => column.Heading.Text).Where(text => text.Length > 0)] });

    /// <summary>Where a row stands in the file.</summary>
    public string Place(Row row) => $"{(IsTurned ? "column" : "row")} {row.Number}";

    /// <summary>Whether most of a column's first cells pass a test, of those that hold anything.</summary>
    public bool Mostly(Column column, Func<Cell, bool> test, bool ifEmpty = false)
    {
        Cell[] filled = [.. Sample.Select(row => row[column.Index]).Where(cell => !cell.IsMissing)];
        return filled.Length == 0 ? ifEmpty : 2 * filled.Count(test) >= filled.Length;
    }

    /// <summary>The column that the caller named, in any letter case, with or without its unit.</summary>
    public Column Named(string name, string part)
    {
        Column[] found = Matching(name);
        return found is [var only] ? only : throw Refuse(new NoSuchColumn(part, name, found.Length));
    }

    /// <summary>Whether a column comes from an object within a JSON record.</summary>
    public bool IsNested(Column column) => Sheet.Format == "json" && column.Heading.Text.Contains('.');

    private Column[] Matching(string name)
    {
        Column[] found = [.. Columns.Where(column => column.Heading.Text.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))];
        return found.Length == 0 && new Heading(name).Words is { Count: > 0 } words
            ? [.. Columns.Where(column => column.Heading.Words.SetEquals(words))]
            : found;
    }
}
