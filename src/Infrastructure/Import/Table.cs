using System.Text;

namespace V2GService.Infrastructure.Import;

internal sealed record Column(int Index, Heading Heading);

/// <summary>A sheet with its headings found: title rows are dropped, and times that run across are turned to run down.</summary>
internal sealed class Table
{
    /// <summary>How much of a sheet is searched for headings, so that a file with none is refused quickly.</summary>
    private const int MostTitleRows = 60, MostColumns = 500;

    /// <summary>More than a day of five-minute rows.</summary>
    private const int SampleRows = 400;

    /// <summary>Data follows its headings within this many rows; units or notes may come between.</summary>
    private const int RowsToData = 3;

    /// <summary>Times run across if, of a row's first cells, this many and this share are times.</summary>
    private const int CellsJudged = 100, LeastTimesAcross = 4;
    private const double LeastShareOfTimes = 0.9;

    /// <summary>More than a row can have cells, so that one known name outweighs any width.</summary>
    private const int KnownNameScore = 1000;

    /// <summary>How many columns a refusal names.</summary>
    private const int MostRivalsNamed = 10, MostHeadingsNamed = 40;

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
            List<Sheet> named = sheets.FindAll(sheet => sheet.Name.Equals(context.Request.Sheet, StringComparison.OrdinalIgnoreCase));
            sheets = named.Count == 1 ? named : sheets;
        }
        else
        {
            Encoding encoding = TextSheet.DetectEncoding(file, context);
            sheets = [JsonSheet.IsJson(file, encoding) ? JsonSheet.Open(file, encoding) : TextSheet.Open(file, encoding, context)];
        }

        List<(string Name, Table Table)> tables = sheets.ConvertAll(sheet => (sheet.Name, Find(file, sheet, roles)!));
        tables.RemoveAll(entry => entry.Table is null);
        bool HasMostNeeded(Table table) => table.Columns.Any(column => roles[0].Rank(column.Heading) is not null);
        if (tables.Count > 1 && tables.FindAll(entry => HasMostNeeded(entry.Table)) is { Count: > 0 } fitting)
        {
            tables = fitting;
        }

        return tables switch
        {
            [var only] => only.Table,
            [] => throw file.Refuse("no table was found in it. It needs a row of headings, and rows with times under them."),
            _ =>
                throw file.Refuse(
                    $"the sheets {string.Join(", ", tables.Select(entry => Faults.Show(entry.Name)))} would all do. "
                        + "Set sheet to one of them.",
                    "sheet"),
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
        if (found.Length == 0 && new Heading(name).Words is { Count: > 0 } words)
        {
            found = [.. Columns.Where(column => column.Heading.Words.SetEquals(words))];
        }

        string howMany = found.Length == 0 ? "no column is" : "several columns are";
        return found is [var only] ? only : throw File.Refuse($"{howMany} headed {Faults.Show(name)}. {Headings()}", part);
    }

    /// <summary>
    /// The best column for a role: the one named, else the best rank, and within that a plain name before a qualified one.
    /// </summary>
    public Column? Choose(ColumnRole role, string? named, Func<Column, bool> fits, bool firstOnTie = false)
    {
        if (named is not null)
        {
            return Named(named, role.Part);
        }

        IEnumerable<Column> candidates = Columns.Where(column => role.Rank(column.Heading) is not null && fits(column));
        Column[] best = candidates.GroupBy(column => role.Rank(column.Heading)).MinBy(group => group.Key)?.ToArray() ?? [];
        bool AllHave(string word) => Array.TrueForAll(best, column => column.Heading.Words.Contains(word));
        string[] shared = [.. best.SelectMany(column => column.Heading.Words).Where(AllHave)];
        best = best.Where(column => !Vocabulary.IsQualified(column.Heading, shared)).ToArray() is { Length: > 0 } plain ? plain : best;
        return best.Length <= 1 || firstOnTie ? best.FirstOrDefault() : throw Ambiguous(role, best);
    }

    public InvalidInputException Ambiguous(ColumnRole role, IEnumerable<Column> rivals)
    {
        string named = string.Join(" or ", rivals.Take(MostRivalsNamed).Select(column => column.Heading));
        string advice = role.Part == File.Part ? "Keep one of them." : $"Set {role.Part} to one of them.";
        return File.Refuse($"the {role.Name} could be {named}. {advice}", role.Part);
    }

    public InvalidInputException Lacks(ColumnRole role)
    {
        string advice = role.Part == File.Part ? $"Head one {Faults.Show(role.Name)}." : $"Set {role.Part} to the right one.";
        return File.Refuse($"no column looks like the {role.Name}. {Headings()} {advice}", role.Part);
    }

    /// <summary>The caller's unit, else the heading's, else the one written in the cells.</summary>
    public Unit? UnitOf(Column column, string? given) =>
        Unit.Parse(given) ?? column.Heading.Unit
            ?? Sample.Select(row => Numbers.UnitOf(row[column.Index])).FirstOrDefault(unit => unit is not null);

    private static bool IsStamp(Cell cell) => Stamp.Parse(cell.Text) is not null;

    private static bool IsData(Cell cell) => IsStamp(cell) || Numbers.IsNumber(cell);

    private static bool HasTimesAcross(Row row)
    {
        Cell[] cells = [.. row.Cells.Skip(1).Take(CellsJudged)];
        double needed = Math.Max(LeastTimesAcross, LeastShareOfTimes * cells.Count(cell => cell.Text.Length > 0));
        return cells.Count(IsStamp) >= needed;
    }

    private static int ScoreAsHeadings(Cell[] filled, ColumnRole[] roles)
    {
        bool IsKnown(Heading heading) => roles.Any(role => role.Rank(heading) is not null);
        int known = filled.Length > 1 ? filled.Count(cell => IsKnown(new Heading(cell.Text))) : 0;
        return (KnownNameScore * known) + filled.Length;
    }

    private static Table? Find(Upload file, Sheet sheet, ColumnRole[] roles)
    {
        List<Row> head = [.. sheet.Rows.Take(MostTitleRows + RowsToData)];
        int across = roles.Contains(Vocabulary.Arrival) || roles.Contains(Vocabulary.TripReturn) ? -1 : head.FindIndex(HasTimesAcross);
        if (across >= 0)
        {
            return Turn(file, sheet, head[across], sheet.Rows.Skip(across + 1));
        }

        // Of the rows of text that have data soon after, the one with the most known names, and then the most cells.
        (int At, int Score) best = (-1, -1);
        for (int at = 0; at < Math.Min(head.Count, MostTitleRows); at++)
        {
            Cell[] filled = [.. head[at].Cells.Take(MostColumns).Where(cell => cell.Text.Length > 0)];
            bool isText = filled.Length > 0 && head[at].Cells.Length > 1 && !filled.Any(IsData);
            if (isText && (at + 1 == head.Count || head.Skip(at + 1).Take(RowsToData).Any(row => row.Cells.Any(IsData))))
            {
                int score = ScoreAsHeadings(filled, roles);
                best = score > best.Score ? (at, score) : best;
            }
        }

        if (best.At < 0)
        {
            return null;
        }

        // Units may have a row of their own under the headings.
        Row names = head[best.At];
        Row? units = head.ElementAtOrDefault(best.At + 1) is { } next && !next.Cells.Any(IsData)
            && next.Cells.Any(cell => new Heading(cell.Text) is { Unit: not null, Words.Count: 0 }) ? next : null;
        IEnumerable<string> headings = names.Cells.Select((cell, i) => $"{cell.Text} {units?[i].Text}".Trim());
        return new Table(file, sheet, headings, sheet.Rows.Skip(best.At + (units is null ? 1 : 2)));
    }

    private static Table Turn(Upload file, Sheet sheet, Row times, IEnumerable<Row> below)
    {
        IEnumerable<int> columns = Enumerable.Range(1, times.Cells.Length - 1).Where(column => times[column].Text.Length > 0);
        if (below.FirstOrDefault() is { } first && IsStamp(first[0]))
        {
            // One row a day: the values have no heading but the corner's.
            IEnumerable<Row> RowsOf(Row day) => columns.Select(column => new Row(day.Number, [day[0], times[column], day[column]]));
            Heading corner = new(times[0].Text);
            string values = $"value {PriceUnit.MoneyIn(corner)} {corner.Unit?.Name}".Replace("  ", " ");
            return new Table(file, sheet, ["date", "time", values], below.SelectMany(RowsOf));
        }

        Row[] series = [times, .. below.Take(MostColumns)];
        IEnumerable<Row> rows = columns.Select(column => new Row(column + 1, [.. series.Select(row => row[column])]));
        return new Table(file, sheet, series.Select(row => row[0].Text), rows, turned: true);
    }

    private string Headings()
    {
        IEnumerable<Heading> headings = Columns.Select(column => column.Heading).Where(heading => heading.Text.Length > 0);
        return $"Its columns are {string.Join(", ", headings.Take(MostHeadingsNamed))}.";
    }
}
