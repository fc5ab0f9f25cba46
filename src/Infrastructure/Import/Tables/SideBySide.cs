using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>Finds tables that stand side by side under the same headings, each with times of its own, and stacks them.</summary>
internal static class SideBySide
{
    /// <summary>The sheet is read once for each.</summary>
    private const int MostTables = 31;

    /// <summary>The last table lacks the empty columns that stand between the others.</summary>
    private const int MostSpacers = 3;

    /// <summary>Tables of daily totals are left out where others have intervals.</summary>
    public static Table Join(Table whole, ImportContext context)
    {
        string[] names = [.. whole.Columns.Select(column => column.Heading.Text), .. Enumerable.Repeat("", MostSpacers)];
        int width = names is [{ Length: > 0 } first, _, ..] ? Array.IndexOf(names, first, 1) : -1;
        bool RepeatsAt(int start) => names.Skip(start).Take(width).SequenceEqual(names.Take(width));
        int[] starts = width > 1 ? [.. Enumerable.Range(0, names.Length / width).Select(i => i * width).TakeWhile(RepeatsAt)] : [];
        Table[] tables = starts.Length is < 2 or > MostTables ? [] : Array.ConvertAll(starts, start => Slice(whole, start, names[..width]));
        if (tables.Length == 0 || !Array.TrueForAll(tables, table => TimesOf(table).Any()))
        {
            return whole;
        }

        Table[] kept = tables.Prefer(table => !IsDaily(table));
        if (kept.Length < tables.Length)
        {
            context.Note(whole.File, new DailyTableLeftOut(starts[Array.FindIndex(tables, table => !kept.Contains(table))] + 1));
        }

        IEnumerable<Row> rows =
            kept.SelectMany((table, i) => table.Rows.Select(row => row with { Cells = [StackedTables.Label(i + 1), .. row.Cells] }));
        Sheet stacked = whole.Sheet with { Rows = rows, Notes = [.. kept.SelectMany(table => table.Titles)] };
        return kept is [var only] ? only : new Table(whole.File, stacked, [StackedTables.Name, .. names[..width]]);
    }

    private static Table Slice(Table whole, int start, string[] names)
    {
        IEnumerable<Row> Cut(IEnumerable<Row> rows) => rows
            .Select(row => row with { Cells = [.. row.Cells.Skip(start).Take(names.Length)] })
            .Where(row => Array.Exists(row.Cells, cell => cell.Text.Length > 0));
        return new Table(whole.File, whole.Sheet with { Rows = Cut(whole.Rows), Notes = [.. Cut(whole.Titles)] }, names);
    }

    private static IEnumerable<Column> TimesOf(Table table) =>
        table.Columns.Where(column => TimeCells.KindOf(table, column) != TimeKind.None || TimeCells.IsCounter(table, column));

    private static bool IsDaily(Table table) => TimesOf(table).All(column => !TimeCells.IsCounter(table, column)
        && table.FirstCells(column).Select(TimeCells.Read).OfType<Stamp>().DistinctBy(stamp => stamp.Time).Count() == 1);
}
