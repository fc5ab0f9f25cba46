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

        // The caller's unit is for the energies that have none. Only where all have one does it replace theirs.
        (ColumnRole Role, string? Named)[] energies =
            [(Roles.Requested, request.RequestedColumn), (Roles.Delivered, request.EnergyColumn), (Roles.Capacity, request.CapacityColumn)];
        bool AnyLacksUnit() => request.EnergyUnit is not null
            && energies.Any(each => find.Numeric(each.Role, each.Named) is { } column && table.UnitOf(column, null) is null);
        string? UnitFor(ColumnRole role, string? named) =>
            AnyLacksUnit() ? find.UnlessOwn(role, named, request.EnergyUnit) : request.EnergyUnit;
        Measure? Energy(ColumnRole role, string? named) => find.Amount(role, named, UnitFor(role, named), "energyUnit", Quantity.Energy);

        Arrival = refusals.Attempt(FindArrival);
        Duration = request.DepartureColumn is { } named ? refusals.Attempt(() => NamedDuration(table, named, request)) : null;
        Departure = Duration is null ? refusals.Attempt(() => find.Times(Roles.Departure, request.DepartureColumn, Arrival)) : null;
        bool isFleetList = hasRoster && Arrival is null;
        if (isFleetList && Departure is not null)
        {
            refusals.Add(table.Lacks(Roles.Arrival));
        }

        if (!isFleetList && Departure is null && !refusals.Names(Roles.Departure.Part))
        {
            bool MayBeLength(Column column) => column != Arrival?.Main && HoldsLengths(table, column);
            Duration ??= refusals.Attempt(() => table.Choose(Roles.Duration, null, MayBeLength) ?? throw table.Lacks(Roles.Departure));
            find.Note(Roles.Duration, Duration);
        }

        int before = refusals.Found.Count;
        Needs = refusals.Attempt(() => new NeedColumns(table, find, Arrival, request))!;
        Requested = refusals.Attempt(() => Energy(Roles.Requested, request.RequestedColumn));
        Delivered = isFleetList && request.EnergyColumn is null
            ? null
            : refusals.Attempt(() => Energy(Roles.Delivered, request.EnergyColumn));
        if (refusals.Found.Count == before && (Requested ?? Delivered ?? Needs.Target) is null && !hasRoster)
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
        if (Duration?.Heading.Has(Vocabulary.NotTheStay) == true)
        {
            context.Note(table.File, new StayLastsAsCharging(Duration.Heading));
        }

        if (request.DurationUnit is not null && Duration is null)
        {
            context.Note(table.File, new PartUnused("durationUnit", Roles.Duration));
        }

        if (request.SocUnit is not null && (StartCharge ?? EndCharge ?? Needs.Ready ?? Needs.Target) is null)
        {
            context.Note(table.File, new PartUnused("socUnit", Roles.StartCharge));
        }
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

    public NeedColumns Needs { get; }

    /// <summary>In the order in which a reader keeps their cells.</summary>
    public Measure?[] Measures => [Requested, Delivered, Capacity, Power, StartCharge, EndCharge];

    /// <summary>The column that departureColumn names, if it holds the stay's length and not its end.</summary>
    private static Column? NamedDuration(Table table, string named, ImportRequest request)
    {
        Column column = table.Named(named, Roles.Departure.Part);
        bool isHeadedSo = Roles.Duration.Rank(column.Heading) is not null && Roles.Departure.Rank(column.Heading) is null;
        bool isNoTime = !table.Mostly(column, cell => TimeCells.Read(cell) is not null);
        return (isHeadedSo || isNoTime || request.DurationUnit is not null) && HoldsLengths(table, column) ? column : null;
    }

    private static bool HoldsLengths(Table table, Column column) =>
        table.Mostly(column, cell => Numeral.IsNumber(cell) || Durations.Parse(cell.Text) is not null, ifEmpty: true);
}
