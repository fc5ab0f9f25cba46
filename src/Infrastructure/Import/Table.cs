using System.Text;

namespace V2GService.Infrastructure.Import;

internal sealed record Column(int Index, Heading Heading);

/// <summary>A sheet with its headings found: title rows are dropped, and times that run across are turned to run down.</summary>
internal sealed class Table
{
    private const int MostTitleRows = 60;
    private const int MostColumns = 500;
    private const int SampleRows = 400;

    private Table(Upload file, Sheet sheet, IEnumerable<string> headings, IEnumerable<Row> rows, bool turned = false)
    {
        (File, Separator, Rows, IsTurned) = (file, sheet.Separator, rows, turned);
        Columns = [.. headings.Take(MostColumns).Select((text, index) => new Column(index, new Heading(text)))];
        Sample = [.. rows.Take(SampleRows)];
    }

    public Upload File { get; }

    public char? Separator { get; }

    public IReadOnlyList<Column> Columns { get; }

    public IEnumerable<Row> Rows { get; }

    /// <summary>The first rows, by which columns are judged.</summary>
    public IReadOnlyList<Row> Sample { get; }

    private bool IsTurned { get; }

    /// <param name="file">Any supported kind.</param>
    /// <param name="context">The import.</param>
    /// <param name="roles">The columns sought, the most needed first; headings are known by them.</param>
    public static Table Open(Upload file, ImportContext context, params ColumnRole[] roles)
    {
        List<Sheet> sheets;
        if (WorkbookSheets.IsWorkbook(file))
        {
            sheets = WorkbookSheets.Open(file, context.Limits);
            sheets = sheets.FindAll(sheet => sheet.Name.Equals(context.Request.Sheet, StringComparison.OrdinalIgnoreCase)) is [var named] ? [named] : sheets;
        }
        else
        {
            Encoding encoding = TextSheet.DetectEncoding(file, context);
            sheets = [JsonSheet.IsJson(file, encoding) ? JsonSheet.Open(file, encoding) : TextSheet.Open(file, encoding, context)];
        }

        List<(string Name, Table Table)> tables = [.. sheets.Select(sheet => (sheet.Name, Table: Find(file, sheet, roles)!)).Where(entry => entry.Table is not null)];
        if (tables.Count > 1 && tables.FindAll(entry => entry.Table.Columns.Any(column => roles[0].Rank(column.Heading) is not null)) is { Count: > 0 } fitting)
        {
            tables = fitting;
        }

        return tables switch
        {
            [var only] => only.Table,
            [] => throw file.Refuse("no table was found in it. It needs a row of headings, and rows with times under them."),
            _ => throw file.Refuse($"the sheets {string.Join(", ", tables.Select(entry => Faults.Show(entry.Name)))} would all do. Set sheet to one of them.", "sheet"),
        };
    }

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
        Column[] found = [.. Columns.Where(column => column.Heading.Text.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))];
        found = found.Length > 0 ? found : [.. Columns.Where(column => column.Heading.Words.Count > 0 && column.Heading.Words.SetEquals(new Heading(name).Words))];
        return found is [var only] ? only : throw File.Refuse($"{(found.Length == 0 ? "no column is" : "several columns are")} headed {Faults.Show(name)}. {Headings()}", part);
    }

    /// <summary>The best column for a role: the one named, else the best rank, and within that a plain name before a qualified one.</summary>
    public Column? Choose(ColumnRole role, string? named, Func<Column, bool> fits, bool firstOnTie = false)
    {
        if (named is not null)
        {
            return Named(named, role.Part);
        }

        Column[] best = [.. Columns.Where(column => role.Rank(column.Heading) is not null && fits(column)).GroupBy(column => role.Rank(column.Heading)).MinBy(group => group.Key)?.AsEnumerable() ?? []];
        string[] shared = [.. best.SelectMany(column => column.Heading.Words).Where(word => Array.TrueForAll(best, column => column.Heading.Words.Contains(word)))];
        best = best.Where(column => !Vocabulary.IsQualified(column.Heading, shared)).ToArray() is { Length: > 0 } plain ? plain : best;
        return best.Length <= 1 || firstOnTie ? best.FirstOrDefault() : throw Ambiguous(role, best);
    }

    public InvalidInputException Ambiguous(ColumnRole role, IEnumerable<Column> rivals) =>
        File.Refuse($"the {role.Name} could be {string.Join(" or ", rivals.Take(10).Select(column => column.Heading))}. Set {role.Part} to one of them.", role.Part);

    public InvalidInputException Lacks(ColumnRole role) => File.Refuse($"no column looks like the {role.Name}. {Headings()} Set {role.Part} to the right one.", role.Part);

    /// <summary>The caller's unit, else the heading's, else the one written in the cells.</summary>
    public Unit? UnitOf(Column column, string? given) =>
        Unit.Parse(given) ?? column.Heading.Unit ?? Sample.Select(row => Numbers.UnitOf(row[column.Index])).FirstOrDefault(unit => unit is not null);

    private static bool IsStamp(Cell cell) => Stamp.Parse(cell.Text) is not null;

    private static Table? Find(Upload file, Sheet sheet, ColumnRole[] roles)
    {
        List<Row> head = [.. sheet.Rows.Take(MostTitleRows + 3)];
        int across = roles.Contains(Vocabulary.Arrival) ? -1 : head.FindIndex(row => row.Cells.Length > 4 && row.Cells.Skip(1).Take(100).ToArray() is var cells
            && cells.Count(IsStamp) >= Math.Max(4, 0.9 * cells.Count(cell => cell.Text.Length > 0)));
        if (across >= 0)
        {
            return Turn(file, sheet, head[across], sheet.Rows.Skip(across + 1));
        }

        // Of the rows of text that have data soon after, the one with the most known names, and then the most cells.
        (int At, int Score) best = (-1, -1);
        for (int at = 0; at < Math.Min(head.Count, MostTitleRows); at++)
        {
            Cell[] filled = [.. head[at].Cells.Take(MostColumns).Where(cell => cell.Text.Length > 0)];
            if (filled.Length > 0 && head[at].Cells.Length > 1 && !filled.Any(cell => IsStamp(cell) || Numbers.IsNumber(cell))
                && (at + 1 == head.Count || head.Skip(at + 1).Take(3).Any(row => row.Cells.Any(cell => IsStamp(cell) || Numbers.IsNumber(cell)))))
            {
                int score = (filled.Length > 1 ? 1000 * filled.Count(cell => new Heading(cell.Text) is var heading && roles.Any(role => role.Rank(heading) is not null)) : 0) + filled.Length;
                best = score > best.Score ? (at, score) : best;
            }
        }

        if (best.At < 0)
        {
            return null;
        }

        // Units may have a row of their own under the headings.
        Row names = head[best.At];
        Row? units = head.ElementAtOrDefault(best.At + 1) is { } next && !next.Cells.Any(cell => IsStamp(cell) || Numbers.IsNumber(cell))
            && next.Cells.Any(cell => new Heading(cell.Text) is { Unit: not null, Words.Count: 0 }) ? next : null;
        return new Table(file, sheet, names.Cells.Select((cell, i) => $"{cell.Text} {units?[i].Text}".Trim()), sheet.Rows.Skip(best.At + (units is null ? 1 : 2)));
    }

    private static Table Turn(Upload file, Sheet sheet, Row times, IEnumerable<Row> below)
    {
        IEnumerable<int> columns = Enumerable.Range(1, times.Cells.Length - 1).Where(column => times[column].Text.Length > 0);
        if (below.FirstOrDefault() is { } first && IsStamp(first[0]))
        {
            // One row a day: the values have no heading but the corner's.
            return new Table(file, sheet, ["date", "time", $"value {new Heading(times[0].Text).Unit?.Name}"], below.SelectMany(day => columns.Select(column => new Row(day.Number, [day[0], times[column], day[column]]))));
        }

        Row[] series = [times, .. below.Take(MostColumns)];
        return new Table(file, sheet, series.Select(row => row[0].Text), columns.Select(column => new Row(column + 1, [.. series.Select(row => row[column])])), turned: true);
    }

    private string Headings() => $"Its columns are {string.Join(", ", Columns.Where(column => column.Heading.Text.Length > 0).Take(40).Select(column => column.Heading))}.";
}
