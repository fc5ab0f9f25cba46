using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

internal sealed record Column(int Index, Heading Heading);

/// <summary>The parts of a day that a sheet numbers across its columns.</summary>
/// <param name="Column">Where the numbers are, once the sheet is turned.</param>
/// <param name="Length">Of one part.</param>
/// <param name="AreEnds">Whether they count from 1, so that each stands for the end of its part.</param>
internal sealed record Numbering(int Column, TimeSpan Length, bool AreEnds);

/// <summary>A sheet with its headings found.</summary>
internal sealed class Table
{
    /// <summary>Further columns are left out, so that a file of one long line is refused quickly.</summary>
    public const int MostColumns = 500;

    /// <summary>More than a day of five-minute rows.</summary>
    private const int SampleRows = 400;

    private readonly Lazy<List<Cell>[]> _lateCells;

    public Table(Upload file, Sheet sheet, IEnumerable<string> headings)
    {
        (File, Sheet) = (file, sheet);
        Columns = [.. headings.Take(MostColumns).Select((text, index) => new Column(index, new Heading(text)))];
        Sample = [.. Rows.Take(SampleRows)];
        _lateCells = new(LateCells);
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

    public Numbering? Numbering { get; init; }

    /// <summary>The rows that a part such as where chooses; all if it is unset.</summary>
    public Table Where(string? conditions, string part)
    {
        if (conditions is null)
        {
            return this;
        }

        RowFilter filter = new(this, conditions, part);
        Sheet chosen = Sheet with { Rows = Rows.Where(filter.Keeps) };
        return new Table(File, chosen, Columns.Select(column => column.Heading.Text))
        {
            Filter = filter,
            IsTurned = IsTurned,
            Numbering = Numbering,
        };
    }

    public bool Has(string? name) => name is not null && Matching(name).Length > 0;

    /// <summary>A refusal that shows the headings.</summary>
    public ObstacleException Refuse(Obstacle obstacle) =>
        File.Refuse(obstacle with { Headings = [.. Columns.Select(column => column.Heading.Text).Where(text => text.Length > 0)] });

    /// <summary>Where a row stands in the file.</summary>
    public string Place(Row row) => $"{(IsTurned ? "column" : "row")} {row.Number}";

    /// <summary>A column's first cells that hold anything, however far down they are.</summary>
    public Cell[] FirstCells(Column column)
    {
        Cell[] filled = [.. Sample.Select(row => row[column.Index]).Where(cell => !cell.IsMissing)];
        return filled.Length > 0 || Sample.Count < SampleRows ? filled : [.. _lateCells.Value[column.Index]];
    }

    /// <summary>Whether most of a column's first cells pass a test, of those that hold anything.</summary>
    public bool Mostly(Column column, Func<Cell, bool> test, bool ifEmpty = false)
    {
        Cell[] filled = FirstCells(column);
        return filled.Length == 0 ? ifEmpty : 2 * filled.Count(test) >= filled.Length;
    }

    /// <summary>The column that the caller named, in any letter case, with or without its unit.</summary>
    public Column Named(string name, string part)
    {
        Column[] found = Matching(name);
        return found is [var only] ? only : throw Refuse(new NoSuchColumn(part, name, found.Length));
    }

    /// <summary>Whether a column comes from an object within a JSON record.</summary>
    public bool IsNested(Column column) => Sheet.IsList && column.Heading.Text.Contains('.');

    private Column[] Matching(string name)
    {
        Column[] Headed(Func<string, string> part) =>
            [.. Columns.Where(column => part(column.Heading.Text).Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))];

        HashSet<string> words = new Heading(name).Words;
        return Headed(text => text) is [_, ..] same ? same
            : Columns.Where(column => words.Count > 0 && column.Heading.Words.SetEquals(words)).ToArray() is [_, ..] alike ? alike
            : Headed(text => text.Split('(', '[')[0].Trim());
    }

    /// <summary>One pass serves all the columns that begin empty.</summary>
    private List<Cell>[] LateCells()
    {
        List<Cell>[] cells = [.. Columns.Select(_ => new List<Cell>())];
        foreach (Row row in Rows)
        {
            for (int column = 0; column < Math.Min(cells.Length, row.Cells.Length); column++)
            {
                if (cells[column].Count < SampleRows && !row[column].IsMissing)
                {
                    cells[column].Add(row[column]);
                }
            }
        }

        return cells;
    }
}
