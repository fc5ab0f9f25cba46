namespace V2GService.Infrastructure.Import;

/// <summary>A column of numbers and its unit.</summary>
internal sealed record Measure(Column Column, Unit Unit)
{
    /// <summary>Whether the caller gave the unit, which then holds for every cell.</summary>
    public bool IsGiven { get; init; }

    /// <summary>In kW, kWh or shares of 1. A cell may have a unit of its own, as 900 Wh among kWh does.</summary>
    public double? Read(Cell cell, Numbers numbers) => numbers.Read(cell) is { } number
        ? (!IsGiven && Numbers.UnitOf(cell) is { } own && own.Quantity == Unit.Quantity ? own : Unit).Convert(number)
        : null;
}

/// <summary>Finds the columns of a table of records by their roles, and keeps a note of those that it has found.</summary>
/// <param name="table">The table.</param>
/// <param name="ownUnitsFirst">Whether a unit that the caller gave, for another file, only stands in for one that is missing.</param>
internal sealed class ColumnFinder(Table table, bool ownUnitsFirst = false)
{
    private readonly ILookup<TimeKind, Column> _kinds = table.Columns.ToLookup(column => TimeSource.KindOf(table, column));
    private readonly List<string> _used = [];

    public void Report(ImportContext context)
    {
        string chosen = table.Filter is null ? "" : $"; the rows are those with {table.Filter}";
        context.Warn("columnUsed", table.File, string.Join("; ", _used) + chosen + ".");
    }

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
        _used.Add($"the {role.Name} is {source}");
        return source;
    }

    public Column? Numeric(ColumnRole role, string? named) => table.Choose(role, named, column => IsNumeric(column) && IsOwn(column));

    /// <summary>A nested number with no unit is mostly about something else, such as the tariff or the charger.</summary>
    private bool IsOwn(Column column) => !table.IsNested(column) || table.UnitOf(column, null) is not null;

    private bool IsNumeric(Column column) =>
        _kinds[TimeKind.None].Contains(column) && table.Mostly(column, Numbers.IsNumber, ifEmpty: column.Heading.Unit is not null);

    public Measure? Amount(ColumnRole role, string? named, string? givenUnit, string unitPart, Quantity quantity)
    {
        if (Numeric(role, named) is not { } column)
        {
            return null;
        }

        if ((UnitOf(column, givenUnit) ?? table.FindUnit(column, null, unitPart, quantity)) is not { } unit || unit.Quantity != quantity)
        {
            string units = string.Join(", ", Unit.All.Where(each => each.Quantity == quantity).Select(each => each.Name));
            throw table.Refuse($"the column {column.Heading} has no unit of {Json.Name(quantity)}. Set {unitPart} to {units}.", unitPart);
        }

        _used.Add($"the {role.Name} is {column.Heading} in {unit.Name}");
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
        _used.Add($"the {role.Name} is {column.Heading} in {unit.Name}");
        return new Measure(column, unit);
    }

    public Column? Note(ColumnRole role, Column? column)
    {
        _used.AddRange(column is null ? [] : [$"the {role.Name} is {column.Heading}"]);
        return column;
    }

    private Unit? UnitOf(Column column, string? given) =>
        ownUnitsFirst ? table.UnitOf(column, null) ?? Unit.Parse(given) : table.UnitOf(column, given);
}
