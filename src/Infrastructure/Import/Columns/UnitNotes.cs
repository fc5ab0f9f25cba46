using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>Finds a column's unit where its heading has none: in a column of units, a title row, a footnote or a JSON field.</summary>
internal static class UnitNotes
{
    private const int MostNotes = 200;

    /// <summary>The column that gives each row's unit. Of several, the first after the values.</summary>
    public static Column? ColumnFor(Table table, Column values) => table.Columns
        .Where(column => HoldsUnits(table, column))
        .OrderBy(column => column.Index < values.Index)
        .FirstOrDefault();

    /// <summary>The text that names the unit. Null if none does, or if the notes disagree.</summary>
    public static Heading? Find(Table table, Column values, Func<Heading, bool> fits)
    {
        if (ColumnFor(table, values) is { } units)
        {
            IEnumerable<string> written = table.Sample.Select(row => row[units.Index].Text).Distinct();
            return written.Select(text => new Heading(text)).FirstOrDefault(fits);
        }

        IEnumerable<Row> footnotes = table.Rows.Where(row => !row.Cells.Any(Cell.IsData));
        Heading[] notes =
        [
            .. table.Titles.Concat(footnotes).Take(MostNotes).Where(row => !row.Cells.Any(Numeral.IsNumber))
                .Select(row => new Heading(string.Join(" ", row.Cells.Select(cell => cell.Text)).Trim()))
                .Where(note => fits(note) && !note.StatesAmount),
        ];
        Heading[] own = Array.FindAll(notes, note => Explains(note, values));
        Heading[] general = Array.FindAll(notes, note => !table.Columns.Any(column => Explains(note, column)));
        Heading[] best = own.Length > 0 ? own : general;
        return best.DistinctBy(note => note.Unit).Count() == 1 ? best[0] : null;
    }

    /// <summary>Under any other heading, every cell must be a unit, and no single letter.</summary>
    private static bool HoldsUnits(Table table, Column column)
    {
        string[] texts = [.. table.Sample.Select(row => row[column.Index].Text).Where(text => text.Length > 0).Distinct()];
        return column.Heading.Has(Vocabulary.UnitWords)
            ? Array.Exists(texts, text => new Heading(text).Unit is not null)
            : texts.Length > 0 && Array.TrueForAll(texts, text => text.Length > 1 && Unit.Parse(text) is not null);
    }

    /// <summary>As in "P: PV system power (W)" or "units.load: kW".</summary>
    private static bool Explains(Heading note, Column column) => column.Heading.Text.Length > 0
        && note.Text.Split([':', '='], 2) is [var subject, _]
        && subject.Split('.')[^1].Trim().Equals(column.Heading.Text, StringComparison.OrdinalIgnoreCase);
}
