using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;
using V2GService.Infrastructure.Import.Values;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>One row of a duty roster, placed on the horizon.</summary>
internal sealed record RosteredTrip(string Vehicle, Trip Trip, string Place);

/// <summary>Reads the trips that overlap the horizon from a duty roster.</summary>
internal sealed class RosterReader
{
    private const double KmPerMile = 1.609344, KmPerMetre = 0.001;

    /// <summary>Where one trip in this many would be faster than any road vehicle, distances are not in km.</summary>
    private const double TripsPerTooFast = 4, FastestKmPerHour = 300;

    private readonly Table _table;
    private readonly ImportContext _context;
    private readonly Column _vehicle;
    private readonly TimeSource _departure;
    private readonly TimeSource _return;
    private readonly Measure? _energy;
    private readonly Column? _distance;

    private DistanceUnit _distanceUnit;

    public RosterReader(Upload file, ImportContext context)
    {
        ImportRequest request = context.Request;
        _context = context;
        _table = TableFinder.Open(file, context, Roles.TripReturn, Roles.TripDeparture, Roles.TripVehicle)
            .Where(request.TripWhere, "tripWhere");
        ColumnFinder find = new(_table, context);
        Refusals refusals = new();
        T Needed<T>(ColumnRole role, Func<ColumnRole, T?> look) => refusals.Attempt(() => look(role) ?? throw _table.Lacks(role))!;

        _vehicle = Needed(Roles.TripVehicle, role => find.Names(role, request.TripVehicleColumn));
        _departure = Needed(Roles.TripDeparture, role => find.Times(role, request.TripDepartureColumn, null));
        _return = Needed(Roles.TripReturn, role => find.Times(role, request.TripReturnColumn, _departure));
        int before = refusals.Found.Count;
        _energy = refusals.Attempt(() => find.Amount(
            Roles.TripEnergy,
            request.TripEnergyColumn,
            find.UnlessOwn(Roles.TripEnergy, request.TripEnergyColumn, request.EnergyUnit),
            "energyUnit",
            Quantity.Energy));
        _distance = refusals.Attempt(() => find.Numeric(Roles.TripDistance, request.TripDistanceColumn));
        find.Note(Roles.TripDistance, _distance);
        if (_energy is null && _distance is null && refusals.Found.Count == before)
        {
            refusals.Add(_table.Lacks(Roles.TripEnergy));
        }

        refusals.ThrowIfAny();
        find.Report();
        if (_distance is null && (request.KwhPerKm ?? (object?)request.TripDistanceUnit) is not null)
        {
            context.Note(file, new PartUnused(request.KwhPerKm is null ? "tripDistanceUnit" : "kwhPerKm", Roles.TripDistance));
        }
    }

    public RosteredTrip[] Read()
    {
        List<Entry> entries = [];
        foreach (Row row in _table.Rows)
        {
            if (_departure.Read(row) is { } leaves && _return.Read(row) is { } returns)
            {
                Cell CellIn(Column? column) => column is null ? Cell.Blank : row[column.Index];
                (Cell energy, Cell distance) = (CellIn(_energy?.Column), CellIn(_distance));
                entries.Add(new Entry(_table.Place(row), row.NameIn(_vehicle.Index), leaves, returns, energy, distance));
            }
            else
            {
                TimeSource unread = _departure.Read(row) is null ? _departure : _return;
                _context.SkipRow(_table.File, _table.Place(row), SkipCause.NoTime, unread.TextIn(row));
            }
        }

        if (entries.Exists(entry => entry.Leaves.Date is null))
        {
            _context.Note(_table.File, new UndatedTrips());
        }

        Numbers numbers = new(_table, entries.SelectMany(entry => new[] { entry.Energy, entry.Distance }), _context);
        _distanceUnit = _context.Request.TripDistanceUnit ?? DistanceUnitOf(entries, numbers);
        IEnumerable<Stamp?> stamps = entries.SelectMany(entry => new Stamp?[] { entry.Leaves, entry.Returns });
        return DateOrders.Read(_table, _context, stamps, (order, trial) =>
        {
            trial.Note(_table.File, Survey(entries, numbers, order, trial));
            return trial.HasHorizon ? Overlapping(entries, numbers, order, trial) : [];
        });
    }

    private DistanceUnit DistanceUnitOf(List<Entry> entries, Numbers numbers)
    {
        if (_distance?.Heading is not { } heading || heading.Has(Vocabulary.Kilometres))
        {
            return DistanceUnit.Km;
        }

        if (heading.Has([.. Vocabulary.Miles, .. Vocabulary.Metres]))
        {
            return heading.Has(Vocabulary.Miles) ? DistanceUnit.Miles : DistanceUnit.Metres;
        }

        // The dates are not settled yet, so a trip that ends on another day is taken to end on the next.
        static double Hours(Entry entry) => (entry.Returns.Time - entry.Leaves.Time)!.Value.TotalHours
            + (entry.Returns.Date != entry.Leaves.Date || entry.Returns.Time < entry.Leaves.Time ? TimeSpan.HoursPerDay : 0);
        int tooFast = entries.Count(entry => numbers.Read(entry.Distance) > FastestKmPerHour * Hours(entry));
        DistanceUnit unit = tooFast * TripsPerTooFast > entries.Count ? DistanceUnit.Metres : DistanceUnit.Km;
        _context.Note(_table.File, new DistanceUnitAssumed(heading, unit));
        return unit;
    }

    private Coverage Survey(List<Entry> entries, Numbers numbers, DateReading order, ImportContext trial)
    {
        List<FirstValue> spans = [];
        foreach (Entry entry in entries)
        {
            DateTime? day = entry.Leaves.Date is { } date ? date.On(order) : trial.Start.Date;
            if (Intervals.Between(entry.Leaves, entry.Returns, day, order, trial) is var (from, until))
            {
                spans.Add(FirstValue.Of(from, until, numbers.Read(entry.Energy, _energy)));
            }
        }

        return Coverage.OfSpans("trips", _energy, spans, entries.FirstOrDefault()?.Leaves.Date, trial);
    }

    private RosteredTrip[] Overlapping(List<Entry> entries, Numbers numbers, DateReading order, ImportContext trial)
    {
        List<RosteredTrip> trips = [];
        (int outside, int cut) = (0, 0);
        foreach (Entry entry in entries)
        {
            int before = trips.Count;
            foreach (DateTime? day in DaysOf(entry, order))
            {
                if (Intervals.Between(entry.Leaves, entry.Returns, day, order, trial) is not var (from, until))
                {
                    throw _table.File.Refuse(new FaultyTrip(entry.Place, TripFault.NoDate));
                }

                if (until > trial.Start && from < trial.End)
                {
                    cut += from < trial.Start || until > trial.End ? 1 : 0;
                    trips.Add(Place(entry, from, until, numbers));
                }
            }

            outside += trips.Count == before ? 1 : 0;
            if (trips.Count > InstanceSize.MostTrips)
            {
                throw _table.File.Refuse(new TooManyTrips());
            }
        }

        if (outside + cut > 0 || trips.Count == 0)
        {
            trial.Note(_table.File, new TripsOutside(trips.Count, cut, outside));
        }

        return [.. trips.GroupBy(trip => trip.Vehicle).SelectMany(own => WithLength(own, trial)).OrderBy(trip => trip.Trip.Departure)];
    }

    /// <summary>A timetable rounds a short move to no time at all. It joins the trip that it touches, with its energy.</summary>
    private List<RosteredTrip> WithLength(IEnumerable<RosteredTrip> own, ImportContext trial)
    {
        static bool IsInstant(RosteredTrip row) => row.Trip.Departure == row.Trip.Arrival;

        List<RosteredTrip> joined = [];
        foreach (RosteredTrip row in own.OrderBy(row => (row.Trip.Departure, row.Trip.Arrival)))
        {
            if (joined is [.., var last] && last.Trip.Arrival == row.Trip.Departure && (IsInstant(last) || IsInstant(row)))
            {
                (RosteredTrip instant, RosteredTrip kept) = IsInstant(row) ? (row, last) : (last, row);
                joined[^1] = kept with { Trip = kept.Trip with { Kwh = Rounding.Amount(kept.Trip.Kwh + instant.Trip.Kwh) } };
                trial.Note(_table.File, new TripJoined(instant.Place, kept.Place));
            }
            else
            {
                joined.Add(row);
            }
        }

        return joined.Find(IsInstant) is { } alone ? throw _table.File.Refuse(new FaultyTrip(alone.Place, TripFault.NoLength)) : joined;
    }

    /// <summary>A trip of the day before may still be under way at the start.</summary>
    private IEnumerable<DateTime?> DaysOf(Entry entry, DateReading order) => entry.Leaves.Date is { } date
        ? [date.On(order)]
        : Enumerable.Range(-1, (_context.End - _context.Start).Days + 3).Select(days => (DateTime?)_context.Start.Date.AddDays(days));

    private RosteredTrip Place(Entry entry, DateTimeOffset from, DateTimeOffset until, Numbers numbers)
    {
        if (entry.Vehicle is null || until < from)
        {
            throw _table.File.Refuse(new FaultyTrip(entry.Place, entry.Vehicle is null ? TripFault.NoVehicle : TripFault.NoLength));
        }

        Trip trip = new()
        {
            Departure = _context.OnClock(from > _context.Start ? from : _context.Start),
            Arrival = _context.OnClock(until < _context.End ? until : _context.End),
            Kwh = Rounding.Amount(Kwh(entry, numbers)),
        };
        return new RosteredTrip(entry.Vehicle, trip, entry.Place);
    }

    /// <summary>A trip is never dropped or given a guess, since its vehicle would be left without the charge for it.</summary>
    private double Kwh(Entry entry, Numbers numbers)
    {
        bool byDistance = entry.Energy.IsMissing;
        Cell cell = byDistance ? entry.Distance : entry.Energy;
        double? kwh = !byDistance ? numbers.Read(cell, _energy) : numbers.Read(cell) is { } number ? number * KwhPerDistance() : null;
        return kwh is >= 0 and <= InstanceRules.MostKwh
            ? kwh.Value
            : throw _table.File.Refuse(new UnusableTripEnergy(entry.Place, cell.IsMissing ? null : cell.Text));
    }

    private double KwhPerDistance()
    {
        Heading heading = _distance!.Heading;
        double km = _distanceUnit switch { DistanceUnit.Miles => KmPerMile, DistanceUnit.Metres => KmPerMetre, _ => 1 };
        return km * _context.Request.KwhPerKm
            ?? throw _table.File.Refuse(new DistancesNeedConsumption(heading));
    }

    private sealed record Entry(string Place, string? Vehicle, Stamp Leaves, Stamp Returns, Cell Energy, Cell Distance);
}
