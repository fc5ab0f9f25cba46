using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>Finds the unit of a column.</summary>
internal static class ColumnUnits
{
    /// <summary>The caller's unit, else the heading's, else one that most cells have. A few cells say nothing of the bare rest.</summary>
    public static Unit? UnitOf(this Table table, Column column, string? given) =>
        Unit.Parse(given) ?? column.Heading.Unit ?? (table.Mostly(column, cell => Numeral.UnitOf(cell) is not null || cell.Text == "0")
            ? table.FirstCells(column).Select(Numeral.UnitOf).FirstOrDefault(unit => unit is not null)
            : null);

    /// <summary>For a column that states none: from the file's notes or its publisher's habit, with a warning.</summary>
    public static Unit? ImpliedUnit(this Table table, Column column, string part, ImportContext context, params Quantity[] quantities)
    {
        bool Fits(Unit? unit) => unit is not null && quantities.Contains(unit.Quantity);

        if (UnitNotes.Find(table, column, each => Fits(each.Unit)) is { } note)
        {
            context.Note(table.File, new UnitFromNote(column.Heading, note, part));
            return note.Unit;
        }

        if (KnownLayout.Of(table) is { } layout && Unit.Parse(layout.Unit) is { } usual && Fits(usual))
        {
            context.Note(table.File, new LayoutUnit(layout.Publisher, usual.Name, part));
            return usual;
        }

        return null;
    }
}
