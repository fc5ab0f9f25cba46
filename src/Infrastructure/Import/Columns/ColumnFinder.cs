using System.Globalization;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>A column of numbers and its unit.</summary>
internal sealed record Measure(Column Column, Unit Unit);

/// <summary>Finds the columns of a table of records by their roles, and keeps a note of those that it has found.</summary>
/// <param name="table">The table.</param>
/// <param name="context">The import.</param>
internal sealed class ColumnFinder(Table table, ImportContext context)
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

    /// <summary>The column's own unit, if it has one. Else the caller's, which may have been given for another column.</summary>
    public string? UnlessOwn(ColumnRole role, string? named, string? givenUnit) =>
        givenUnit is not null && Numeric(role, named) is { } column && table.UnitOf(column, null) is not null ? null : givenUnit;

    public Measure? Amount(ColumnRole role, string? named, string? givenUnit, string unitPart, Quantity quantity)
    {
        if (Numeric(role, named) is not { } column)
        {
            return null;
        }

        Unit? unit = table.UnitOf(column, givenUnit) ?? table.ImpliedUnit(column, unitPart, context, quantity);
        if (unit?.Quantity != quantity)
        {
            throw table.Refuse(new AmountLacksUnit(unitPart, column.Heading, quantity));
        }

        _used.Add(new ColumnUse(role, column.Heading.ToString(), unit));
        return new Measure(column, unit);
    }

    public Measure? Charge(ColumnRole role, string? named)
    {
        if (Numeric(role, named) is not { } column)
        {
            return null;
        }

        Unit? stated = table.UnitOf(column, null);
        Unit unit = stated?.Quantity == Quantity.Energy ? stated
            : (context.Request.SocUnit ?? SocUnitOf(column, saysPercent: stated is not null)) == SocUnit.Percent ? Unit.Parse("%")!
            : new Unit("shares of 1", Quantity.Share, 1);
        _used.Add(new ColumnUse(role, column.Heading.ToString(), unit));
        return new Measure(column, unit);
    }

    public Column? Note(ColumnRole role, Column? column)
    {
        _used.AddRange(column is null ? [] : [new ColumnUse(role, column.Heading.ToString(), null)]);
        return column;
    }

    /// <summary>
    /// One value above 1 makes a column per cent, unless most are fractions. A spreadsheet that loses its per cent format keeps the
    /// heading and writes 0.228 for 22.8%, so that is open too.
    /// </summary>
    private SocUnit SocUnitOf(Column column, bool saysPercent)
    {
        static double Value(string digits) =>
            double.TryParse(digits.Replace(',', '.'), CultureInfo.InvariantCulture, out double value) ? value : 0;

        IEnumerable<Cell> cells = table.Rows.Select(row => row[column.Index]);
        double[] values = [.. cells.Select(cell => Numeral.Digits(cell.Text)).OfType<string>().Select(Value).Where(value => value > 0)];
        bool seemsPercent = saysPercent || Array.Exists(values, value => value > 1);
        return seemsPercent && 2 * values.Count(value => value < 1) > values.Length ? throw table.Refuse(new OpenSocUnit(column.Heading))
            : seemsPercent ? SocUnit.Percent
            : SocUnit.Share;
    }
}
