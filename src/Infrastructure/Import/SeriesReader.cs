namespace V2GService.Infrastructure.Import;

/// <summary>Reads load, solar or prices from a table, as one value for each period of the horizon.</summary>
internal sealed class SeriesReader
{
    /// <summary>As in "Hour ending". A longer heading is about something else that is hourly.</summary>
    private const int MostHourWords = 2;

    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    /// <summary>A clock that falls back by more has passed midnight; by less, it has changed or the rows are out of order.</summary>
    private static readonly TimeSpan HalfDay = Day / 2;

    private readonly Table _table;
    private readonly ImportContext _context;
    private readonly TimeSource _time;
    private readonly KnownLayout? _layout;
    private readonly HashSet<Column> _timeColumns;

    public SeriesReader(Table table, ImportContext context, string? timeColumn, string timePart)
    {
        (_table, _context, _layout) = (table, context, KnownLayout.Of(table));
        if (table.Sample.Count == 0)
        {
            throw table.File.Refuse("it has headings but no rows.");
        }

        ILookup<TimeKind, Column> kinds = table.Columns.OrderBy(column => column.Heading.Has(Vocabulary.Finish))
            .ToLookup(column => TimeSource.KindOf(table, column));
        Column? date = kinds[TimeKind.Date].FirstOrDefault();
        Column? hours = date is null ? null : kinds[TimeKind.None].FirstOrDefault(CountsHours);
        Column main = (timeColumn is null ? null : table.Named(timeColumn, timePart))
            ?? kinds[TimeKind.DateAndClock].FirstOrDefault() ?? kinds[TimeKind.Clock].FirstOrDefault() ?? hours ?? date
            ?? throw table.File.Refuse($"no column holds times. Set {timePart}, or write times such as 2019-04-17 06:00.", timePart);
        _time = new TimeSource(main, main == hours || kinds[TimeKind.Clock].Contains(main) ? date : null, CountsHours: main == hours);
        _timeColumns = [main, .. table.Columns.Except(kinds[TimeKind.None])];
    }

    /// <summary>Null if the file has no such column and it is not required.</summary>
    public double[]? Read(ColumnRole role, string? named, string? givenUnit, bool required)
    {
        Column? column = _table.Choose(role, named, IsNumeric) ?? (required ? OnlyNumericColumn(role) : null);
        if (column is null)
        {
            return null;
        }

        Unit? stated = _table.UnitOf(column, givenUnit);
        Unit unit = (stated ?? Unit.Parse(_layout?.Unit)) is { Quantity: not Quantity.Share } known ? known : throw _table.File.Refuse(
            $"the column {column.Heading} has no unit. "
                + $"Set {role.Name}Unit to W, kW, MW or GW, or to Wh, kWh, MWh or GWh for the energy of each interval.",
            role.Name + "Unit");
        _context.Warn("columnUsed", _table.File, $"the {role.Name} is {column.Heading} in {unit.Name}, with times from {_time}.");
        if (stated is null)
        {
            _context.Warn(
                "valueAssumed",
                _table.File,
                $"it has {_layout!.Publisher}'s layout, whose figures are in {unit.Name}. The part {role.Name}Unit overrides that.");
        }

        return Resample(column, role, unit);
    }

    /// <summary>In whole currency per kWh.</summary>
    public (double[] PerKwh, string? Currency) ReadPrices(string? named, string? givenUnit)
    {
        bool HoldsPrices(Column each) =>
            IsNumeric(each) || (!_timeColumns.Contains(each) && _table.Mostly(each, cell => Numbers.IsNumber(PriceUnit.Figure(cell))));

        ColumnRole role = Vocabulary.Price;
        Column column = _table.Choose(role, named, HoldsPrices) ?? Only(role, IsUnclaimed);
        Heading stated = givenUnit is null ? column.Heading : new Heading(givenUnit);
        Unit unit = PriceUnit.Of(stated) ?? throw _table.File.Refuse(
            $"the column {column.Heading} does not say what its prices are for. Set priceUnit to kWh, MWh or ct/kWh.", "priceUnit");
        _context.Warn("columnUsed", _table.File, $"the price is {column.Heading} in {unit.Name}, with times from {_time}.");
        return (Resample(column, role, unit), PriceUnit.CurrencyOf(stated) ?? PriceUnit.CurrencyOf(column.Heading));
    }

    private static bool IsUnclaimed(Heading heading) => (Vocabulary.Load.Rank(heading) ?? Vocabulary.Solar.Rank(heading)) is null;

    private double[] Resample(Column column, ColumnRole role, Unit unit)
    {
        List<Entry> entries = Entries(column);
        entries = role == Vocabulary.Price ? entries.ConvertAll(entry => entry with { Cell = PriceUnit.Figure(entry.Cell) }) : entries;
        Numbers numbers = new(_table, entries.Select(entry => entry.Cell), _context);
        IEnumerable<WrittenDate?> dates = entries.Select(entry => entry.Stamp.Date);
        return DateOrders.Read(_table.File, _context, dates, _layout?.DateOrder, (order, context) =>
        {
            List<Sample> samples = Samples(entries, numbers, order, context);
            return new Resampler(_table.File, role.Name, context).ToPeriods(samples, unit, LabelsEnds(entries, context));
        });
    }

    private static bool CountsHours(Column column) =>
        column.Heading.Has(Vocabulary.Hour) && column.Heading is { Unit: null, Words.Count: <= MostHourWords };

    private bool IsNumeric(Column column) =>
        !_timeColumns.Contains(column) && _table.Mostly(column, Numbers.IsNumber, ifEmpty: column.Heading.Unit is not null);

    private Column OnlyNumericColumn(ColumnRole role)
    {
        ColumnRole other = role == Vocabulary.Load ? Vocabulary.Solar : Vocabulary.Load;
        return Only(role, heading => Vocabulary.IsSeries(heading) && other.Rank(heading) is null);
    }

    private Column Only(ColumnRole role, Func<Heading, bool> mayHold)
    {
        Column[] numeric = [.. _table.Columns.Where(column => IsNumeric(column) && mayHold(column.Heading))];
        numeric = numeric.Where(column => column.Heading.Unit is not null).ToArray() is { Length: > 0 } measured ? measured : numeric;
        return numeric is [var only] ? only : throw (numeric.Length == 0 ? _table.Lacks(role) : _table.Ambiguous(role, numeric));
    }

    /// <summary>Times of day alone take the date in their heading, if there is one, and move on a day when they wrap round.</summary>
    private List<Entry> Entries(Column column)
    {
        WrittenDate? headed = Stamp.ParseDate(_time.Main.Heading.Text, wholeText: false);
        List<Entry> entries = [];
        (TimeSpan previous, int days) = (TimeSpan.Zero, 0);
        foreach (Row row in _table.Rows)
        {
            if (_time.Read(row) is not { Time: { } clock } stamp)
            {
                _context.SkipRow(_table.File, _table.Place(row), $"{_time.TextIn(row)} is not a time");
                continue;
            }

            if (stamp.Date is null)
            {
                days += previous - clock > HalfDay && entries.Count > 1 ? 1 : 0;
                (previous, stamp) = (clock, stamp with { Date = headed, Time = clock + TimeSpan.FromDays(days) });
            }

            entries.Add(new Entry(_table.Place(row), stamp, row[column.Index]));
        }

        if (headed is null && days > 0 && entries.Count(entry => entry.Stamp.Time - entries[0].Stamp.Time >= Day) > 1)
        {
            throw _table.File.Refuse("its times run over several days but have no dates. Add a date column, or keep one day.");
        }

        return entries;
    }

    /// <summary>Whether each time is the end of its interval: the heading says so, or hours count from 1 to 24.</summary>
    private bool LabelsEnds(List<Entry> entries, ImportContext context)
    {
        Heading heading = _time.Main.Heading;
        bool namesStart = Vocabulary.Arrival.Rank(heading) is not null || heading.Has(["from", "von", "start", "debut"]);
        bool countsFromOne = entries.Exists(entry => entry.Stamp.Time == Day)
            && entries.TrueForAll(entry => entry.Stamp.Time > TimeSpan.Zero && entry.Stamp.Time <= Day)
            && (entries[0].Stamp.Date is not null || entries[0].Stamp.Time <= TimeSpan.FromHours(1));
        bool ends = (heading.Has(Vocabulary.Finish) && !namesStart) || countsFromOne;
        if (ends)
        {
            context.Warn("valueAssumed", _table.File, $"each time in {_time} was read as the end of its interval.");
        }

        return ends;
    }

    private List<Sample> Samples(List<Entry> entries, Numbers numbers, DateOrder order, ImportContext context)
    {
        bool typicalDay = entries.Count > 0 && entries.TrueForAll(entry => entry.Stamp.Date is null);
        List<(DateTime Local, Entry Entry)> timeline = [];
        if (typicalDay)
        {
            context.Warn("valueAssumed", _table.File, "its times have no date, so they are taken to hold on every day of the horizon.");
            for (DateTime day = context.Start.Date.AddDays(-1); day <= context.End.Date.AddDays(1); day = day.AddDays(1))
            {
                IEnumerable<Entry> oneDay = entries.Where(entry => entry.Stamp.Time - entries[0].Stamp.Time < Day);
                timeline.AddRange(oneDay.Select(entry => (day + entry.Stamp.Time!.Value, entry)));
            }
        }
        else
        {
            foreach (Entry entry in entries)
            {
                if (entry.Stamp.Date?.In(order) is { } day)
                {
                    timeline.Add((day + entry.Stamp.Time!.Value, entry));
                }
                else
                {
                    context.SkipRow(_table.File, entry.Place, "it has no valid date");
                }
            }
        }

        // In the hour that the clock repeats, a time's first appearance is the earlier, so the file must run forward.
        if (timeline.Count > 1 && timeline[0].Local > timeline[^1].Local)
        {
            timeline.Reverse();
        }

        List<Sample> samples = [];
        HashSet<DateTime> repeated = [];
        foreach ((DateTime local, Entry entry) in timeline)
        {
            DateTimeOffset[] moments = DateOrders.Moments(local, entry.Stamp.Offset, context.Zone);
            double? value = numbers.Read(entry.Cell);
            if (value is null && !entry.Cell.IsMissing)
            {
                context.SkipRow(_table.File, entry.Place, $"{Faults.Show(entry.Cell.Text)} is not a number");
            }
            else if (value is not null && moments.Length == 0 && !typicalDay)
            {
                context.SkipRow(_table.File, entry.Place, $"the clock in {context.Zone.Id} skips its time");
            }

            DateTimeOffset[] meant = moments.Length < 2 || typicalDay ? moments : [moments[repeated.Add(local) ? 0 : 1]];
            samples.AddRange(meant.Select(moment => new Sample(moment, value, entry.Place)));
        }

        return samples;
    }

    private sealed record Entry(string Place, Stamp Stamp, Cell Cell);
}
