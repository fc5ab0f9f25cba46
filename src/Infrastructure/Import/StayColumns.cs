namespace V2GService.Infrastructure.Import;

/// <summary>Which columns of a charging log hold what. Beside a duty roster, it may be a fleet list with no times.</summary>
internal sealed class StayColumns
{
    public StayColumns(Table table, ImportContext context, bool hasRoster)
    {
        ImportRequest request = context.Request;
        ColumnFinder find = new(table);
        Arrival = find.Times(Vocabulary.Arrival, request.ArrivalColumn, null) ?? (hasRoster ? null : throw table.Lacks(Vocabulary.Arrival));
        Departure = find.Times(Vocabulary.Departure, request.DepartureColumn, Arrival);
        if (Arrival is null && Departure is not null)
        {
            throw table.Lacks(Vocabulary.Arrival);
        }

        if (Arrival is not null && Departure is null)
        {
            Duration = table.Choose(Vocabulary.Duration, null, _ => true) ?? throw table.Lacks(Vocabulary.Departure);
            find.Note(Vocabulary.Duration, Duration);
        }

        Measure? Energy(ColumnRole role, string? named) => find.Amount(role, named, request.EnergyUnit, "energyUnit", Quantity.Energy);

        Requested = Energy(Vocabulary.Requested, request.RequestedColumn);
        Delivered = Arrival is null && request.EnergyColumn is null ? null : Energy(Vocabulary.Delivered, request.EnergyColumn);
        _ = Requested ?? Delivered ?? (hasRoster ? null : throw table.Lacks(Vocabulary.Delivered));
        Capacity = Energy(Vocabulary.Capacity, request.CapacityColumn);
        Power = find.Amount(Vocabulary.ChargingPower, request.PowerColumn, request.PowerUnit, "powerUnit", Quantity.Power);
        StartCharge = find.Charge(Vocabulary.StartCharge, request.SocColumn);
        EndCharge = find.Charge(Vocabulary.EndCharge, request.EndSocColumn);
        Id = hasRoster
            ? find.Names(Vocabulary.FleetVehicle, request.IdColumn) ?? throw table.Lacks(Vocabulary.FleetVehicle)
            : find.Note(Vocabulary.Id, table.Choose(Vocabulary.Id, request.IdColumn, _ => true, firstOnTie: true));
        bool HoldsWholeNumbers(Column column) => table.Mostly(column, cell => int.TryParse(cell.Text, out _));
        Evse = find.Note(Vocabulary.Evse, table.Choose(Vocabulary.Evse, null, HoldsWholeNumbers, firstOnTie: true));
        Circuit = find.Names(Vocabulary.Circuit, request.CircuitColumn);
        find.Report(context);
    }

    public static ColumnRole[] Roles { get; } =
    [
        Vocabulary.Arrival, Vocabulary.Departure, Vocabulary.Delivered, Vocabulary.Requested, Vocabulary.Id,
    ];

    /// <summary>Null in a fleet list.</summary>
    public TimeSource? Arrival { get; }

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

    public Column? Circuit { get; }

    /// <summary>In the order in which <see cref="StayReader"/> keeps their cells.</summary>
    public Measure?[] Measures => [Requested, Delivered, Capacity, Power, StartCharge, EndCharge];
}
