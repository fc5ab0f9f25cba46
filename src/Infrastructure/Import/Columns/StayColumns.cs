using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>Which columns of a charging log hold what. Beside a duty roster, it may be a fleet list with no times.</summary>
internal sealed class StayColumns
{
    public StayColumns(Table table, ImportContext context, bool hasRoster)
    {
        ImportRequest request = context.Request;
        ColumnFinder find = new(table, context);
        Refusals refusals = new();
        TimeSource? FindArrival() => find.Times(Roles.Arrival, request.ArrivalColumn, null)
            ?? (hasRoster ? null : find.Times(Roles.Creation, null, null) ?? throw table.Lacks(Roles.Arrival));
        Measure? Energy(ColumnRole role, string? named) => find.Amount(role, named, request.EnergyUnit, "energyUnit", Quantity.Energy);

        Arrival = refusals.Attempt(FindArrival);
        Departure = refusals.Attempt(() => find.Times(Roles.Departure, request.DepartureColumn, Arrival));
        bool isFleetList = hasRoster && Arrival is null;
        if (isFleetList && Departure is not null)
        {
            refusals.Add(table.Lacks(Roles.Arrival));
        }

        if (!isFleetList && Departure is null && !refusals.Names(Roles.Departure.Part))
        {
            Duration = refusals.Attempt(
                () => table.Choose(Roles.Duration, null, _ => true) ?? throw table.Lacks(Roles.Departure));
            find.Note(Roles.Duration, Duration);
        }

        int before = refusals.Found.Count;
        Requested = refusals.Attempt(() => Energy(Roles.Requested, request.RequestedColumn));
        Delivered = isFleetList && request.EnergyColumn is null
            ? null
            : refusals.Attempt(() => Energy(Roles.Delivered, request.EnergyColumn));
        if ((Requested ?? Delivered) is null && !hasRoster && refusals.Found.Count == before)
        {
            refusals.Add(table.Lacks(Roles.Delivered));
        }

        Capacity = refusals.Attempt(() => Energy(Roles.Capacity, request.CapacityColumn));
        Power = refusals.Attempt(
            () => find.Amount(Roles.ChargingPower, request.PowerColumn, request.PowerUnit, "powerUnit", Quantity.Power));
        StartCharge = refusals.Attempt(() => find.Charge(Roles.StartCharge, request.SocColumn));
        EndCharge = refusals.Attempt(() => find.Charge(Roles.EndCharge, request.EndSocColumn));
        Id = refusals.Attempt(() => hasRoster
            ? find.Names(Roles.FleetVehicle, request.IdColumn) ?? throw table.Lacks(Roles.FleetVehicle)
            : find.Note(Roles.Id, table.Choose(Roles.Id, request.IdColumn, _ => true, firstOnTie: true)));
        bool HoldsWholeNumbers(Column column) => !table.IsNested(column) && table.Mostly(column, cell => int.TryParse(cell.Text, out _));
        Evse = find.Note(Roles.Evse, table.Choose(Roles.Evse, null, HoldsWholeNumbers, firstOnTie: true));
        Circuit = refusals.Attempt(() => find.Names(Roles.Circuit, request.CircuitColumn));
        refusals.ThrowIfAny();
        find.Report();
        WarnOfShares(table, context);
    }

    public static ColumnRole[] Sought { get; } =
    [
        Roles.Arrival, Roles.Departure, Roles.Delivered, Roles.Requested, Roles.Id,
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

    /// <summary>In the order in which a reader keeps their cells.</summary>
    public Measure?[] Measures => [Requested, Delivered, Capacity, Power, StartCharge, EndCharge];

    /// <summary>A spreadsheet that loses its per cent format keeps the heading, and writes 0.228 for 22.8%.</summary>
    private void WarnOfShares(Table table, ImportContext context)
    {
        static bool IsFraction(Cell cell) => cell.Text is ['0', '.' or ',', ..] && cell.Text.Any(digit => digit is >= '1' and <= '9');

        foreach (Measure? charge in new[] { StartCharge, EndCharge })
        {
            if (charge?.Unit.Name == "%" && table.Mostly(charge.Column, IsFraction))
            {
                context.Note(table.File, new SmallPercentages(charge.Column.Heading));
            }
        }
    }
}
