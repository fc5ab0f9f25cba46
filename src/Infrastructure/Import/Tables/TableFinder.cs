using V2GService.Infrastructure.Import.Bytes;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>Finds the table in a file: title rows are set aside, and times that run across are turned to run down.</summary>
internal static class TableFinder
{
    /// <summary>How much of a sheet is searched for headings, so that a file with none is refused quickly.</summary>
    private const int MostTitleRows = 60, MostColumns = Table.MostColumns;

    /// <summary>Data follows its headings within this many rows; units or notes may come between.</summary>
    private const int RowsToData = 3;

    /// <summary>More than a row can have cells, so that one known name outweighs any width.</summary>
    private const int KnownNameScore = 1000;

    /// <param name="file">Any supported kind.</param>
    /// <param name="context">The import.</param>
    /// <param name="roles">The columns sought, the most needed first; headings are known by them.</param>
    public static Table Open(Upload file, ImportContext context, params ColumnRole[] roles)
    {
        Table table = Choose(Archives.Unpack(file, context.Limits), context, roles);
        context.Note(file, new TableRead(table));
        return SplitDates.Of(table) is { } split
            ? new Table(table.File, table.Sheet with { Rows = table.Rows.Select(split.Join) }, table.Columns.Select(split.HeadingOf))
            : table;
    }

    private static Table Choose(Upload file, ImportContext context, ColumnRole[] roles)
    {
        List<Sheet> sheets = SheetReader.Open(file, context, roles[0].IsSeries);
        List<Sheet> named = sheets.FindAll(sheet => sheet.Name.Equals(context.Request.Sheet, StringComparison.OrdinalIgnoreCase));
        sheets = named.Count == 1 ? named : sheets;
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
            [] => throw file.Refuse(new NoTable()),
            _ => throw file.Refuse(new SeveralSheets([.. tables.Select(entry => entry.Name)])),
        };
    }

    /// <summary>Whether a row heads only a record or two about the meter, before the headings of the series itself.</summary>
    private static bool HeadsPreamble(List<Row> head, int at)
    {
        bool HeadsTimes(Row row) => row[0].Text != head[at][0].Text && row.Cells.Length > 1 && !row.Cells.Any(Cell.IsData)
            && new Heading(row[0].Text).Has(Vocabulary.Time);

        return head.Skip(at + 1).Take(RowsToData).SkipWhile(row => !row.Cells.Any(Cell.IsData)).Any(HeadsTimes);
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
        for (int at = 0; roles[0].IsSeries && sheet.Format != "json" && at < head.Count; at++)
        {
            if (TimesAcross.Headings(head[at]) is { } times)
            {
                return TimesAcross.Turn(file, sheet with { Notes = head[..at], Rows = sheet.Rows.Skip(at + 1) }, times);
            }
        }

        // Of the rows of text that have data soon after, the one with the most known names, and then the most cells.
        (int At, int Score) best = (-1, -1);
        for (int at = 0; at < Math.Min(head.Count, MostTitleRows); at++)
        {
            Cell[] filled = [.. head[at].Cells.Take(MostColumns).Where(cell => cell.Text.Length > 0)];
            bool isText = filled.Length > 0 && head[at].Cells.Length > 1 && !filled.Any(Cell.IsData);
            bool isLast = at + 1 == head.Count && best.At < 0;
            if (isText && (isLast || head.Skip(at + 1).Take(RowsToData).Any(row => row.Cells.Any(Cell.IsData))))
            {
                int score = roles[0].IsSeries && HeadsPreamble(head, at) ? 0 : ScoreAsHeadings(filled, roles);
                best = score > best.Score ? (at, score) : best;
            }
        }

        if (best.At < 0)
        {
            return null;
        }

        // Units may have a row of their own under the headings.
        Row names = head[best.At];
        Row? units = head.ElementAtOrDefault(best.At + 1) is { } next && !next.Cells.Any(Cell.IsData)
            && next.Cells.Any(cell => new Heading(cell.Text) is { Unit: not null, Words.Count: 0 }) ? next : null;
        IEnumerable<string> headings = names.Cells.Select((cell, i) => $"{cell.Text} {units?[i].Text}".Trim());
        IEnumerable<Row> rows = sheet.Rows.Skip(best.At + (units is null ? 1 : 2));
        return new Table(file, sheet with { Notes = [.. sheet.Notes, .. head[..best.At]], Rows = rows }, headings);
    }
}
