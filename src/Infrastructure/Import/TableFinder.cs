using System.Text;

namespace V2GService.Infrastructure.Import;

/// <summary>Finds the table in a file: title rows are set aside, and times that run across are turned to run down.</summary>
internal static class TableFinder
{
    /// <summary>How much of a sheet is searched for headings, so that a file with none is refused quickly.</summary>
    private const int MostTitleRows = 60, MostColumns = Table.MostColumns;

    /// <summary>Data follows its headings within this many rows; units or notes may come between.</summary>
    private const int RowsToData = 3;

    /// <summary>Times run across if, of a row's first cells, this many and this share are times.</summary>
    private const int CellsJudged = 100, LeastTimesAcross = 4;
    private const double LeastShareOfTimes = 0.9;

    /// <summary>More than a row can have cells, so that one known name outweighs any width.</summary>
    private const int KnownNameScore = 1000;

    /// <param name="file">Any supported kind.</param>
    /// <param name="context">The import.</param>
    /// <param name="roles">The columns sought, the most needed first; headings are known by them.</param>
    public static Table Open(Upload file, ImportContext context, params ColumnRole[] roles)
    {
        file = Archives.Unpack(file, context.Limits);
        List<Sheet> sheets = SheetsOf(file, context, roles[0].IsSeries);
        List<Sheet> named = sheets.FindAll(sheet => sheet.Name.Equals(context.Request.Sheet, StringComparison.OrdinalIgnoreCase));
        sheets = named.Count == 1 ? named : sheets;
        List<(string Name, Table Table)> tables = sheets.ConvertAll(sheet => (sheet.Name, Find(file, sheet, roles, context)!));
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

    private static List<Sheet> SheetsOf(Upload file, ImportContext context, bool isSeries)
    {
        if (WorkbookSheets.IsWorkbook(file))
        {
            return WorkbookSheets.Open(file, context.Limits);
        }

        Encoding encoding = TextSheet.DetectEncoding(file, context);
        return JsonSheet.IsJson(file, encoding) ? JsonSheet.Open(file, encoding, isSeries) : [TextSheet.Open(file, encoding, context)];
    }

    private static bool HasTimesAcross(Row row)
    {
        Cell[] cells = [.. row.Cells.Skip(1).Take(CellsJudged)];
        double needed = Math.Max(LeastTimesAcross, LeastShareOfTimes * cells.Count(cell => cell.Text.Length > 0));
        return cells.Count(Table.IsStamp) >= needed;
    }

    private static int ScoreAsHeadings(Cell[] filled, ColumnRole[] roles)
    {
        bool IsKnown(Heading heading) => roles.Any(role => role.Rank(heading) is not null);
        int known = filled.Length > 1 ? filled.Count(cell => IsKnown(new Heading(cell.Text))) : 0;
        return (KnownNameScore * known) + filled.Length;
    }

    private static Table? Find(Upload file, Sheet sheet, ColumnRole[] roles, ImportContext context)
    {
        List<Row> head = [.. sheet.Rows.Take(MostTitleRows + RowsToData)];
        int across = roles[0].IsSeries && sheet.Format != "json" ? head.FindIndex(HasTimesAcross) : -1;
        if (across >= 0)
        {
            return Turn(file, sheet with { Notes = head[..across] }, head[across], sheet.Rows.Skip(across + 1), context);
        }

        // Of the rows of text that have data soon after, the one with the most known names, and then the most cells.
        (int At, int Score) best = (-1, -1);
        for (int at = 0; at < Math.Min(head.Count, MostTitleRows); at++)
        {
            Cell[] filled = [.. head[at].Cells.Take(MostColumns).Where(cell => cell.Text.Length > 0)];
            bool isText = filled.Length > 0 && head[at].Cells.Length > 1 && !filled.Any(Table.IsData);
            bool isLast = at + 1 == head.Count && best.At < 0;
            if (isText && (isLast || head.Skip(at + 1).Take(RowsToData).Any(row => row.Cells.Any(Table.IsData))))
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
        Row? units = head.ElementAtOrDefault(best.At + 1) is { } next && !next.Cells.Any(Table.IsData)
            && next.Cells.Any(cell => new Heading(cell.Text) is { Unit: not null, Words.Count: 0 }) ? next : null;
        IEnumerable<string> headings = names.Cells.Select((cell, i) => $"{cell.Text} {units?[i].Text}".Trim());
        IEnumerable<Row> rows = sheet.Rows.Skip(best.At + (units is null ? 1 : 2));
        return new Table(file, sheet with { Notes = [.. sheet.Notes, .. head[..best.At]], Rows = rows }, headings, context);
    }

    private static Table Turn(Upload file, Sheet sheet, Row times, IEnumerable<Row> below, ImportContext context)
    {
        int[] columns = [.. Enumerable.Range(1, times.Cells.Length - 1).Where(column => times[column].Text.Length > 0)];
        if (below.FirstOrDefault() is { } first && Table.IsStamp(first[0]))
        {
            // One row a day: the values have no heading but the corner's.
            IEnumerable<Row> RowsOf(Row day) => columns.TakeWhile(column => column < day.Cells.Length)
                .Select(column => new Row(day.Number, [day[0], times[column], day[column]]));
            Heading corner = new(times[0].Text);
            string values = $"value {PriceUnit.MoneyIn(corner)} {corner.Unit?.Name}".Replace("  ", " ");
            return new Table(file, sheet with { Rows = below.SelectMany(RowsOf) }, ["date", "time", values], context);
        }

        Row[] series = [times, .. below.Take(MostColumns)];
        IEnumerable<Row> rows = columns.Select(column => new Row(column + 1, [.. series.Select(row => row[column])]));
        return new Table(file, sheet with { Rows = rows }, series.Select(row => row[0].Text), context) { IsTurned = true };
    }
}
