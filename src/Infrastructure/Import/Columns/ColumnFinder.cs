using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>A column of numbers and its unit.</summary>
internal sealed record Measure(Column Column, Unit Unit)
{
    /// <summary>Whether the caller gave the unit, which then holds for every cell.</summary>
    public bool IsGiven { get; init; }
}

/// <summary>Finds the columns of a table of records by their roles, and keeps a note of those that it has found.</summary>
/// <param name="table">The table.</param>
/// <param name="context">The import.</param>
/// <param name="ownUnitsFirst">Whether a unit that the caller gave, for another file, only stands in for one that is missing.</param>
internal sealed class ColumnFinder(Table table, ImportContext context, bool ownUnitsFirst = false)
{
    private readonly ILookup<TimeKind, Column> _kinds = table.Columns.ToLookup(column => TimeCells.KindOf(table, column));
    private readonly List<ColumnUse> _used = [];

    public void Report() => context.Note(table.File, new ColumnsUsed([.. _used], table.Filter));

    /// <summary>A column of names. Of equally good ones, the first.</summary>
    public Column? Names(ColumnRole role, string? named) =>
        Note(role, table.Choose(role, named, _kinds[TimeKind.None].Contains, firstOnTie: true));

    public TimeSource? Times(ColumnRole role, string? named, TimeSource? arrival)
    {
        Column? main = table.Choose(role, named, _kinds[TimeKind.DateAndClock].Contains)
            ?? table.Choose(role, null, _kinds[TimeKind.Clock].Contains)
            ?? table.Choose(role, null, column => table.Sample.Count == 0 || _kinds[TimeKind.Date].Contains(column), firstOnTie: true);
        if (main is null)
        {
            return null;
        }

        // A departure with no date of its own follows from the arrival's, so that a stay can pass midnight.
        Column? date = !_kinds[TimeKind.Clock].Contains(main) ? null
            : table.Choose(role, null, _kinds[TimeKind.Date].Contains)
            ?? (arrival is null ? _kinds[TimeKind.Date].FirstOrDefault() : null);
        TimeSource source = new(main, date);
        _used.Add(new ColumnUse(role, source.ToString(), null));
        return source;
    }

    public Column? Numeric(ColumnRole role, string? named) => table.Choose(role, named, column => IsNumeric(column) && IsOwn(column));

    /// <summary>A nested number with no unit is mostly about something else, such as the tariff or the charger.</summary>
    private bool IsOwn(Column column) => !table.IsNested(column) || table.UnitOf(column, null) is not null;

    private bool IsNumeric(Column column) =>
        _kinds[TimeKind.None].Contains(column) && table.Mostly(column, Numeral.IsNumber, ifEmpty: column.Heading.Unit is not null);

    public Measure? Amount(ColumnRole role, string? named, string? givenUnit, string unitPart, Quantity quantity)
    {
        if (Numeric(role, named) is not { } column)
        {
            return null;
        }

        Unit? unit = UnitOf(column, givenUnit) ?? table.ImpliedUnit(column, unitPart, context, quantity);
        if (unit?.Quantity != quantity)
        {
            throw table.Refuse(new AmountLacksUnit(unitPart, column.Heading, quantity));
        }

        _used.Add(new ColumnUse(role, column.Heading.ToString(), unit));
        return new Measure(column, unit) { IsGiven = givenUnit is not null };
    }

    /// <summary>With no unit, states of charge are per cent if any is above 1, and shares otherwise.</summary>
    public Measure? Charge(ColumnRole role, string? named)
    {
        if (Numeric(role, named) is not { } column)
        {
            return null;
        }

        static bool IsAboveOne(Cell cell) => !cell.IsMissing && cell.Text.Split('.', ',')[0] is not ("" or "0" or "1");
        Unit unit = table.UnitOf(column, null)
            ?? (table.Sample.Any(row => IsAboveOne(row[column.Index])) ? Unit.Parse("%")! : new Unit("shares of 1", Quantity.Share, 1));
        _used.Add(new ColumnUse(role, column.Heading.ToString(), unit));
        return new Measure(column, unit);
    }

    public Column? Note(ColumnRole role, Column? column)
    {
        _used.AddRange(column is null ? [] : [new ColumnUse(role, column.Heading.ToString(), null)]);
        return column;
    }

    private Unit? UnitOf(Column column, string? given) =>
        ownUnitsFirst ? table.UnitOf(column, null) ?? Unit.Parse(given) : table.UnitOf(column, given);
}
