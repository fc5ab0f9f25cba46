namespace V2GService.Infrastructure.Import;

/// <summary>Which columns of a charging log hold what. Beside a duty roster, it may be a fleet list with no times.</summary>
internal sealed class StayColumns
{
    public StayColumns(Table table, ImportContext context, bool hasRoster)
    {
        ImportRequest request = context.Request;
        ColumnFinder find = new(table);
        Refusals refusals = new();
        TimeSource? FindArrival() => find.Times(Vocabulary.Arrival, request.ArrivalColumn, null)
            ?? (hasRoster ? null : find.Times(Vocabulary.Creation, null, null) ?? throw table.Lacks(Vocabulary.Arrival));
        Measure? Energy(ColumnRole role, string? named) => find.Amount(role, named, request.EnergyUnit, "energyUnit", Quantity.Energy);

        Arrival = refusals.Attempt(FindArrival);
        Departure = refusals.Attempt(() => find.Times(Vocabulary.Departure, request.DepartureColumn, Arrival));
        bool isFleetList = hasRoster && Arrival is null;
        if (isFleetList && Departure is not null)
        {
            refusals.Add(table.Lacks(Vocabulary.Arrival));
        }

        if (!isFleetList && Departure is null && !refusals.Names(Vocabulary.Departure.Part))
        {
            Duration = refusals.Attempt(
                () => table.Choose(Vocabulary.Duration, null, _ => true) ?? throw table.Lacks(Vocabulary.Departure));
            find.Note(Vocabulary.Duration, Duration);
        }

        int before = refusals.Found.Count();
        Requested = refusals.Attempt(() => Energy(Vocabulary.Requested, request.RequestedColumn));
        Delivered = isFleetList && request.EnergyColumn is null
            ? null
            : refusals.Attempt(() => Energy(Vocabulary.Delivered, request.EnergyColumn));
        if ((Requested ?? Delivered) is null && !hasRoster && refusals.Found.Count() == before)
        {
            refusals.Add(table.Lacks(Vocabulary.Delivered));
        }

        Capacity = refusals.Attempt(() => Energy(Vocabulary.Capacity, request.CapacityColumn));
        Power = refusals.Attempt(
            () => find.Amount(Vocabulary.ChargingPower, request.PowerColumn, request.PowerUnit, "powerUnit", Quantity.Power));
        StartCharge = refusals.Attempt(() => find.Charge(Vocabulary.StartCharge, request.SocColumn));
        EndCharge = refusals.Attempt(() => find.Charge(Vocabulary.EndCharge, request.EndSocColumn));
        Id = refusals.Attempt(() => hasRoster
            ? find.Names(Vocabulary.FleetVehicle, request.IdColumn) ?? throw table.Lacks(Vocabulary.FleetVehicle)
            : find.Note(Vocabulary.Id, table.Choose(Vocabulary.Id, request.IdColumn, _ => true, firstOnTie: true)));
        bool HoldsWholeNumbers(Column column) => !table.IsNested(column) && table.Mostly(column, cell => int.TryParse(cell.Text, out _));
        Evse = find.Note(Vocabulary.Evse, table.Choose(Vocabulary.Evse, null, HoldsWholeNumbers, firstOnTie: true));
        Circuit = refusals.Attempt(() => find.Names(Vocabulary.Circuit, request.CircuitColumn));
        refusals.ThrowIfAny();
        find.Report(context);
        WarnOfShares(table, context);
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

    /// <summary>A spreadsheet that loses its per cent format keeps the heading, and writes 0.228 for 22.8%.</summary>
    private void WarnOfShares(Table table, ImportContext context)
    {
        static bool IsFraction(Cell cell) => cell.Text is ['0', '.' or ',', ..] && cell.Text.Any(digit => digit is >= '1' and <= '9');

        foreach (Measure? charge in new[] { StartCharge, EndCharge })
        {
            if (charge?.Unit.Name == "%" && table.Mostly(charge.Column, IsFraction))
            {
                context.Warn("valueAssumed", table.File, $"{charge.Column.Heading} was read as per cent, though it is mostly below 1.");
            }
        }
    }
}
