using V2GService.Infrastructure.Import.Bytes;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>What is sought in a file.</summary>
/// <param name="Roles">The columns, the most needed first; headings are known by them.</param>
internal sealed record TableQuery(params ColumnRole[] Roles)
{
    /// <summary>The heading that the caller gave for the most needed column.</summary>
    public string? Column { get; init; }

    /// <summary>The caller's choice of rows, which may name one of several tables.</summary>
    public (string Part, string? Value) Where { get; init; }

    public bool IsSeries => Roles[0].IsSeries;

    /// <summary>How well headings fit, lower being better; null if the most needed column is not among them.</summary>
    public int? Rank(IEnumerable<Heading> headings) =>
        headings.Min(heading => heading.Text.Equals(Column, StringComparison.OrdinalIgnoreCase) ? -1 : Roles[0].Rank(heading));
}

/// <summary>Finds the table in a file: title rows are set aside, and times that run across are turned to run down.</summary>
internal static class TableFinder
{
    /// <summary>A list with this many times the rows of one that has the right name may be the series, and the other its summary.</summary>
    private const int RowsPerSummary = 2;

    public static Table Open(Upload file, ImportContext context, params ColumnRole[] roles) => Open(file, context, new TableQuery(roles));

    public static Table Open(Upload file, ImportContext context, TableQuery query)
    {
        file = Archives.Unpack(file, context.Limits);
        Table table = Choose(file, SheetReader.Open(file, context, query.IsSeries), query, context);
        if (query.IsSeries && table is { Sheet.IsList: false, IsTurned: false, Numbering: null })
        {
            table = SideBySide.Join(StackedTables.Choose(table, query, context), context);
        }

        context.Note(file, new TableRead(table));
        return SplitDates.Of(table) is { } split
            ? new Table(file, table.Sheet with { Rows = table.Rows.Select(split.Join) }, table.Columns.Select(split.HeadingOf))
            : table;
    }

    private static Table Choose(Upload file, List<Sheet> sheets, TableQuery query, ImportContext context)
    {
        string[] names = context.Request.Sheet is { } given ? [given, .. given.Split('|', StringSplitOptions.TrimEntries)] : [];
        Sheet? named = names.Select(name => sheets.Find(sheet => sheet.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
            .FirstOrDefault(sheet => sheet is not null);
        Table[] tables = [.. (named is null ? sheets : [named]).Select(sheet => Find(file, sheet, query, context)).OfType<Table>()];
        int? RankOf(Table table) => query.Rank(table.Columns.Select(column => column.Heading));

        Table[] fitting = tables.Prefer(table => RankOf(table) is not null).Prefer(table => RankOf(table) < 0);
        bool MayBeSeries(Table table) => query is { IsSeries: true, Column: null } && table.Sheet.IsList
            && Array.TrueForAll(fitting, other => table.Sample.Count >= RowsPerSummary * other.Sample.Count);
        return Array.FindAll(tables, table => fitting.Contains(table) || MayBeSeries(table)) switch
        {
            [var only] => only,
            [] => throw file.Refuse(new NoTable()),
            var several => throw file.Refuse(new SeveralSheets([.. several.Select(table => table.Sheet.Name)], context.Request.Sheet)),
        };
    }

    private static Table? Find(Upload file, Sheet sheet, TableQuery query, ImportContext context)
    {
        List<Row> head = [.. sheet.Rows.Take(HeadingRows.RowsJudged)];
        for (int at = 0; query.IsSeries && !sheet.IsList && at < head.Count; at++)
        {
            if (TimesAcross.Of(head[at]) is { } across)
            {
                return across.Turn(file, sheet with { Notes = head[..at], Rows = sheet.Rows.Skip(at + 1) }, context);
            }
        }

        if ((sheet.IsList ? 0 : HeadingRows.Find(head, query)) is not { } names)
        {
            return null;
        }

        (string[] headings, int rows) = sheet.IsList ? ([.. head[0].Cells.Select(cell => cell.Text)], 1) : HeadingRows.Read(head[names..]);
        return new Table(file, sheet with { Notes = [.. sheet.Notes, .. head[..names]], Rows = sheet.Rows.Skip(names + rows) }, headings);
    }
}
