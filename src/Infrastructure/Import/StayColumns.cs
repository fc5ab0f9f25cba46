namespace V2GService.Infrastructure.Import;

/// <summary>A column of numbers and its unit.</summary>
internal sealed record Measure(Column Column, Unit Unit);

/// <summary>Which columns of a charging log hold what.</summary>
internal sealed class StayColumns
{
    private readonly Table _table;
    private readonly ILookup<TimeKind, Column> _kinds;
    private readonly List<string> _used = [];

    public StayColumns(Table table, ImportContext context)
    {
        ImportRequest request = context.Request;
        (_table, _kinds) = (table, table.Columns.ToLookup(column => TimeSource.KindOf(table, column)));
        Arrival = Times(Vocabulary.Arrival, request.ArrivalColumn, null) ?? throw table.Lacks(Vocabulary.Arrival);
        Departure = Times(Vocabulary.Departure, request.DepartureColumn, Arrival);
        if (Departure is null)
        {
            Duration = table.Choose(Vocabulary.Duration, null, _ => true) ?? throw table.Lacks(Vocabulary.Departure);
            _used.Add($"the length of the stay is {Duration.Heading}");
        }

        Requested = Amount(Vocabulary.Requested, request.RequestedColumn, request.EnergyUnit, "energyUnit", Quantity.Energy);
        Delivered = Amount(Vocabulary.Delivered, request.EnergyColumn, request.EnergyUnit, "energyUnit", Quantity.Energy);
        _ = Requested ?? Delivered ?? throw table.Lacks(Vocabulary.Delivered);
        Capacity = Amount(Vocabulary.Capacity, request.CapacityColumn, request.EnergyUnit, "energyUnit", Quantity.Energy);
        Power = Amount(Vocabulary.ChargingPower, request.PowerColumn, request.PowerUnit, "powerUnit", Quantity.Power);
        StartCharge = Charge(Vocabulary.StartCharge, request.SocColumn);
        EndCharge = Charge(Vocabulary.EndCharge, request.EndSocColumn);
        Id = Note(Vocabulary.Id, table.Choose(Vocabulary.Id, request.IdColumn, _ => true, firstOnTie: true));
        bool HoldsWholeNumbers(Column column) => table.Mostly(column, cell => int.TryParse(cell.Text, out _));
        Evse = Note(Vocabulary.Evse, table.Choose(Vocabulary.Evse, null, HoldsWholeNumbers, firstOnTie: true));
        context.Warn("columnUsed", table.File, string.Join("; ", _used) + ".");
    }

    public static ColumnRole[] Roles { get; } =
    [
        Vocabulary.Arrival, Vocabulary.Departure, Vocabulary.Delivered, Vocabulary.Requested, Vocabulary.Id,
    ];

    public TimeSource Arrival { get; }

    public TimeSource? Departure { get; }

    /// <summary>Used only where there is no departure.</summary>
    public Column? Duration { get; }

    public Measure? Requested { get; }

    public Measure? Delivered { get; }

    public Measure? Capacity { get; }

    public Measure? Power { get; }

    /// <summary>A share of the battery, or an energy.</summary>
    public Measure? StartCharge { get; }

    public Measure? EndCharge { get; }

    public Column? Id { get; }

    public Column? Evse { get; }

    /// <summary>In the order in which <see cref="StayReader"/> keeps their cells.</summary>
    public Measure?[] Measures => [Requested, Delivered, Capacity, Power, StartCharge, EndCharge];

    private TimeSource? Times(ColumnRole role, string? named, TimeSource? arrival)
    {
        Column? main = _table.Choose(role, named, _kinds[TimeKind.DateAndClock].Contains)
            ?? _table.Choose(role, null, _kinds[TimeKind.Clock].Contains)
            ?? _table.Choose(role, null, column => _table.Sample.Count == 0 || _kinds[TimeKind.Date].Contains(column), firstOnTie: true);
        if (main is null)
        {
            return null;
        }

        // A departure with no date of its own follows from the arrival's, so that a stay can pass midnight.
        Column? date = !_kinds[TimeKind.Clock].Contains(main) ? null
            : _table.Choose(role, null, _kinds[TimeKind.Date].Contains)
            ?? (arrival is null ? _kinds[TimeKind.Date].FirstOrDefault() : null);
        TimeSource source = new(main, date);
        _used.Add($"the {role.Name} is {source}");
        return source;
    }

    private Column? Numeric(ColumnRole role, string? named) => _table.Choose(role, named, IsNumeric);

    private bool IsNumeric(Column column) =>
        _kinds[TimeKind.None].Contains(column) && _table.Mostly(column, Numbers.IsNumber, ifEmpty: column.Heading.Unit is not null);

    private Measure? Amount(ColumnRole role, string? named, string? givenUnit, string unitPart, Quantity quantity)
    {
        if (Numeric(role, named) is not { } column)
        {
            return null;
        }

        if (_table.UnitOf(column, givenUnit) is not { } unit || unit.Quantity != quantity)
        {
            string units = string.Join(", ", Unit.All.Where(each => each.Quantity == quantity).Select(each => each.Name));
            throw _table.File.Refuse(
                $"the column {column.Heading} has no unit of {Json.Name(quantity)}. Set {unitPart} to {units}.", unitPart);
        }

        _used.Add($"the {role.Name} is {column.Heading} in {unit.Name}");
        return new Measure(column, unit);
    }

    /// <summary>With no unit, states of charge are per cent if any is above 1, and shares otherwise.</summary>
    private Measure? Charge(ColumnRole role, string? named)
    {
        if (Numeric(role, named) is not { } column)
        {
            return null;
        }

        static bool IsAboveOne(Cell cell) => !cell.IsMissing && cell.Text.Split('.', ',')[0] is not ("" or "0" or "1");
        Unit unit = _table.UnitOf(column, null)
            ?? (_table.Sample.Any(row => IsAboveOne(row[column.Index])) ? Unit.Parse("%")! : new Unit("shares of 1", Quantity.Share, 1));
        _used.Add($"the {role.Name} is {column.Heading} in {unit.Name}");
        return new Measure(column, unit);
    }

    private Column? Note(ColumnRole role, Column? column)
    {
        _used.AddRange(column is null ? [] : [$"the {role.Name} is {column.Heading}"]);
        return column;
    }
}
