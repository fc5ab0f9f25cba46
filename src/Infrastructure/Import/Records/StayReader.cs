using System.Globalization;
using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;
using V2GService.Infrastructure.Import.Values;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>What a charging log says about one stay. Energies are in kWh, and null is unknown.</summary>
internal sealed record LoggedStay(
    string Id, DateTimeOffset Arrival, DateTimeOffset Departure, double? Requested, double? Delivered, double? Capacity, double? PowerKw,
    double? StartShare, double? StartKwh, double? EndShare, int? Evse, string? Circuit)
{
    /// <summary>From a duty roster, in order. Null without one.</summary>
    public IReadOnlyList<Trip>? Trips { get; init; }

    public LoggedNeeds Needs { get; init; } = new();
}

/// <summary>Reads the stays that overlap the horizon from a charging log. No column but those that it names is kept.</summary>
internal sealed class StayReader(Table table, ImportContext context, bool hasRoster)
{
    /// <summary>More kW or kWh than this in one stay is a meter's reading or a code for an error.</summary>
    private const double LargestAmount = 1e5;

    private readonly StayColumns _columns = new(table, context, hasRoster);

    public LoggedStay[] Read()
    {
        Measure?[] measures = _columns.Measures;
        Column?[] kept = [.. measures.Select(measure => measure?.Column), _columns.Duration, _columns.Id, _columns.Evse];
        List<Entry> entries = [];
        foreach (Row row in table.Rows)
        {
            (Stamp? arrival, Stamp? departure) = (_columns.Arrival?.Read(row), _columns.Departure?.Read(row));
            if ((arrival is null && _columns.Arrival is not null) || (departure is null && _columns.Departure is not null))
            {
                (SkipCause cause, TimeSource? unread) =
                    arrival is null ? (SkipCause.NoArrival, _columns.Arrival) : (SkipCause.NoDeparture, _columns.Departure);
                context.SkipRow(table.File, table.Place(row), cause, unread!.TextIn(row));
                continue;
            }

            if (_columns.Arrival is null && Vocabulary.IsNoName(row.NameIn(_columns.Id?.Index) ?? ""))
            {
                context.SkipRow(table.File, table.Place(row), SkipCause.NoVehicle);
                continue;
            }

            Cell[] cells = Array.ConvertAll(kept, column => column is null ? Cell.Blank : row[column.Index]);
            NeedReader? needs = _columns.Needs.IsEmpty ? null : new(table, _columns.Needs, row);
            entries.Add(new Entry(table.Place(row), arrival, departure, cells, row.NameIn(_columns.Circuit?.Index), needs));
        }

        if (entries.Exists(entry => entry.Arrival is { Date: null }))
        {
            context.Note(table.File, new UndatedArrivals());
        }

        IEnumerable<Cell> figures = entries.SelectMany(entry => entry.Cells[..^2].Concat(entry.Needs?.Figures ?? []));
        Numbers numbers = new(table, figures.Where(cell => cell.Text.Length > 0), context);
        if (!hasRoster && entries.Count > 0 && !entries.Exists(entry => HasEnergy(entry, numbers)))
        {
            throw table.Refuse(new NoStayHasEnergy((_columns.Delivered ?? _columns.Requested ?? _columns.Needs.Target)!.Column.Heading));
        }

        IEnumerable<Stamp?> stamps = entries.SelectMany(entry => new[] { entry.Arrival, entry.Departure, entry.Needs?.ReadyBy });
        return DateOrders.Read(table, context, stamps, (order, trial) => Overlapping(entries, numbers, order, trial));
    }

    private static double? Possible(Cell cell, Measure? measure, Numbers numbers) =>
        numbers.Read(cell, measure) is >= 0 and var value && value <= (measure!.Unit.Quantity == Quantity.Share ? 1 : LargestAmount)
            ? value
            : null;

    /// <summary>What stands for the energy asked for or delivered; empty if both are missing.</summary>
    private static string EnergyText(Entry entry) => entry.Cells.Take(2).FirstOrDefault(cell => !cell.IsMissing, Cell.Blank).Text;

    private bool HasEnergy(Entry entry, Numbers numbers) =>
        (Possible(entry.Cells[0], _columns.Requested, numbers) ?? Possible(entry.Cells[1], _columns.Delivered, numbers)) is not null
        || (EnergyText(entry).Length == 0 && entry.Needs?.HasTarget(numbers) == true);

    private LoggedStay[] Overlapping(List<Entry> entries, Numbers numbers, DateReading order, ImportContext trial)
    {
        List<LoggedStay> stays = [];
        List<FirstValue> spans = [];
        Measure?[] measures = _columns.Measures;
        Measure? energy = _columns.Requested ?? _columns.Delivered;
        int reversed = 0;
        foreach (Entry entry in entries)
        {
            if (Times(entry, numbers, order) is not var (arrival, departure))
            {
                trial.SkipRow(table.File, entry.Place, SkipCause.NoDateOrLength);
                continue;
            }

            if (departure < arrival)
            {
                reversed++;
                trial.SkipRow(table.File, entry.Place, SkipCause.EndsBeforeStart);
                continue;
            }

            spans.Add(FirstValue.Of(arrival, departure, numbers.Read(entry.Cells[Array.IndexOf(measures, energy)], energy)));
            if (!trial.HasHorizon || departure <= trial.Start || arrival >= trial.End)
            {
                continue;
            }

            if (departure == arrival)
            {
                trial.SkipRow(table.File, entry.Place, SkipCause.NoLength);
            }
            else if (!hasRoster && !HasEnergy(entry, numbers))
            {
                trial.SkipRow(table.File, entry.Place, SkipCause.NoEnergy, EnergyText(entry));
            }
            else if (!HasEnergy(entry, numbers) && EnergyText(entry) is { Length: > 0 } unreadable)
            {
                // A vehicle that has trips cannot be left out.
                throw table.File.Refuse(new UnreadableRequest(entry.Place, unreadable));
            }
            else
            {
                double?[] values = [.. measures.Select((measure, k) => Value(entry, k, measure, numbers, trial))];
                bool startIsShare = _columns.StartCharge?.Unit.Quantity == Quantity.Share;
                stays.Add(new LoggedStay(
                    Id: entry.Cells[^2].IsMissing ? "" : entry.Cells[^2].Text,
                    Arrival: trial.OnClock(arrival),
                    Departure: trial.OnClock(departure),
                    Requested: values[0],
                    Delivered: values[1],
                    Capacity: values[2],
                    PowerKw: values[3],
                    StartShare: startIsShare ? values[4] : null,
                    StartKwh: startIsShare ? null : values[4],
                    EndShare: _columns.EndCharge?.Unit.Quantity == Quantity.Share ? values[5] : null,
                    Evse: int.TryParse(entry.Cells[^1].Text, CultureInfo.InvariantCulture, out int evse) && evse > 0 ? evse : null,
                    Circuit: entry.Circuit)
                {
                    Needs = entry.Needs?.Read(trial.OnClock(arrival), numbers, order, trial) ?? new(),
                });
            }
        }

        if (reversed > spans.Count)
        {
            throw table.Refuse(new StaysReversed(reversed, entries.Count));
        }

        trial.Note(table.File, Coverage.OfSpans("stays", energy, spans, entries.FirstOrDefault()?.Arrival?.Date, trial));
        WarnOfLeftOut(spans, stays.Count, trial);
        return [.. stays.OrderBy(stay => stay.Arrival).ThenBy(stay => stay.Departure)];
    }

    private void WarnOfLeftOut(List<FirstValue> spans, int kept, ImportContext trial)
    {
        List<FirstValue> outside = spans.FindAll(span => trial.HasHorizon && (span.Until <= trial.Start || span.Time >= trial.End));
        if (outside.Count > 0)
        {
            (DateTimeOffset from, DateTimeOffset until) = (outside.Min(span => span.Time), outside.Max(span => span.Until!.Value));
            trial.Note(table.File, new StaysOutside(kept, outside.Count, from, until));
        }
        else if (spans.Count == 0 || (kept == 0 && trial.HasHorizon))
        {
            trial.Note(table.File, new NoStays(HasRows: table.Sample.Count > 0));
        }
    }

    private double? Value(Entry entry, int index, Measure? measure, Numbers numbers, ImportContext trial)
    {
        Cell cell = entry.Cells[index];
        if (measure is null || cell.IsMissing)
        {
            return null;
        }

        if (Possible(cell, measure, numbers) is { } value)
        {
            return value;
        }

        trial.Note(table.File, new ImpossibleValue(entry.Place, cell.Text, measure.Column.Heading));
        return null;
    }

    /// <summary>A vehicle of a fleet list stays for the whole horizon.</summary>
    private (DateTimeOffset Arrival, DateTimeOffset Departure)? Times(Entry entry, Numbers numbers, DateReading order)
    {
        if (entry.Arrival is not { } coming)
        {
            return (context.Start, context.End);
        }

        (DateTimeOffset, DateTimeOffset Until)? On(DateTime? day) =>
            entry.Departure is { } leaving ? Intervals.Between(coming, leaving, day, order, context)
            : Intervals.Start(coming, day, context) is { } arrival && Length(entry.Cells[^3], numbers) is { } length
                ? (arrival, arrival + length)
                : null;

        // A stay with no date that is over before the start comes on the next day.
        return coming.Date is { } date ? On(date.On(order))
            : On(context.Start.Date) is { } today && today.Until > context.Start ? today
            : On(context.Start.Date.AddDays(1));
    }

    private TimeSpan? Length(Cell cell, Numbers numbers)
    {
        if (numbers.Read(cell) is not { } number)
        {
            return Durations.Parse(cell.Text);
        }

        Heading heading = _columns.Duration!.Heading;
        return Durations.FromSeconds(number * context.Request.DurationUnit switch
        {
            DurationUnit.Seconds => 1,
            DurationUnit.Minutes => TimeSpan.SecondsPerMinute,
            DurationUnit.Hours => TimeSpan.SecondsPerHour,
            _ => StatedLengths.UnitOf(heading) ?? throw table.File.Refuse(new DurationLacksUnit(heading)),
        });
    }

    /// <summary>Its cells are the measures, then the duration, the id and the EVSE.</summary>
    private sealed record Entry(string Place, Stamp? Arrival, Stamp? Departure, Cell[] Cells, string? Circuit, NeedReader? Needs);
}
