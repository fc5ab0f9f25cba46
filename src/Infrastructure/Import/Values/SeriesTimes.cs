using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Values;

/// <summary>One row of a series.</summary>
/// <param name="Index">Its position among the table's rows.</param>
/// <param name="Place">For messages.</param>
/// <param name="Stamp">Always with a time of day.</param>
/// <param name="Key">Which of the chosen zones, meters or registers it is for.</param>
/// <param name="Cells">Those that were asked for.</param>
/// <param name="StatedSeconds">How long the file says that it lasts; 0 if it does not say.</param>
internal sealed record SeriesRow(int Index, string Place, Stamp Stamp, string Key, Cell[] Cells, double StatedSeconds);

/// <summary>Finds where a series has its times, and reads them.</summary>
internal sealed class SeriesTimes
{
    private const int SettlementMinutes = 30;

    private static readonly int[] PeriodMinutes = [60, 30, 15, 10, 5];

    private static readonly TimeSpan Day = TimeSpan.FromDays(1), Hour = TimeSpan.FromHours(1);

    /// <summary>A clock that falls back by more has passed midnight; by less, it has changed or the rows are out of order.</summary>
    private static readonly TimeSpan HalfDay = Day / 2;

    private readonly Table _table;
    private readonly ImportContext _context;
    private readonly StatedLengths _lengths;

    /// <param name="table">The table.</param>
    /// <param name="parts">The caller's word.</param>
    /// <param name="values">The column of values, if it is known.</param>
    /// <param name="context">The import.</param>
    public SeriesTimes(Table table, SeriesParts parts, Column? values, ImportContext context)
    {
        (_table, _context) = (table, context);
        (string part, string? named) = parts.TimeColumn;
        ILookup<TimeKind, Column> kinds = table.Columns.OrderBy(column => column.Heading.Has(Vocabulary.Finish))
            .ToLookup(column => TimeCells.KindOf(table, column));
        Column? date = kinds[TimeKind.Date].FirstOrDefault();
        Column? counter = kinds[TimeKind.None].Where(column => TimeCells.IsCounter(table, column) && Varies(table, column))
            .MinBy(column => !CountsHours(column));
        Column? numbered = table.Numbering is { } numbering ? table.Columns[numbering.Column] : null;
        Column? found = numbered ?? kinds[TimeKind.DateAndClock].FirstOrDefault()
            ?? kinds[TimeKind.Clock].FirstOrDefault() ?? counter ?? date;
        Column main = named is not null ? table.Named(named, part) : Nearest(found ?? throw NoTimes(parts), values);
        _lengths = new StatedLengths(table, main);
        bool counts = kinds[TimeKind.None].Contains(main) && TimeCells.HoldsCounts(table, main);
        Source = new TimeSource(main, counts || kinds[TimeKind.Clock].Contains(main) ? date : null)
        {
            Counter = !counts ? null
                : main == numbered ? new Counter(table.Numbering!.Length, 0, IsPeriods: false)
                : CountsHours(main) ? new Counter(Hour, 0, IsPeriods: false)
                : Periods(main, date),
            AreEnds = main == numbered ? table.Numbering!.AreEnds : _lengths.HasEnds ? false : null,
            Zone = table.Columns.FirstOrDefault(column => column.Heading.Has(Vocabulary.Time) && column.Heading.Has(Vocabulary.Zone)),
            UsualOffset = KnownLayout.Of(table)?.Offset,
        };
        WarnOfClock();
    }

    public TimeSource Source { get; }

    /// <summary>The rows of each chosen series, in the file's order.</summary>
    public List<SeriesRow>[] Read(Column[] kept)
    {
        List<SeriesRow> rows = [];
        foreach ((int index, Row row) in _table.Rows.Index())
        {
            if (Source.Read(row) is { } stamp)
            {
                Cell[] cells = Array.ConvertAll(kept, column => row[column.Index]);
                string key = _table.Filter?.KeyOf(row) ?? "";
                rows.Add(new SeriesRow(index, _table.Place(row), stamp, key, cells, _lengths.Of(row, stamp)));
            }
            else
            {
                _context.SkipRow(_table.File, _table.Place(row), SkipCause.NoTime, Source.TextIn(row));
            }
        }

        return rows.Count == 0
            ? throw _table.Refuse(new NoTimes(Source))
            : [.. rows.GroupBy(row => row.Key).Select(series => CloseDays(PassMidnight([.. series])))];
    }

    /// <summary>A column of one number is the length of the intervals, and no count of them.</summary>
    private static bool Varies(Table table, Column column) => table.Rows.Select(row => row[column.Index].Text).Distinct().Skip(1).Any();

    private static bool CountsHours(Column column) => !column.Heading.Has(Vocabulary.Period);

    /// <summary>A day that runs from 00:15 to 00:00 under one date ends at 24:00.</summary>
    private static List<SeriesRow> CloseDays(List<SeriesRow> rows)
    {
        HashSet<WrittenDate?> begun = [];
        for (int i = 0; i < rows.Count; i++)
        {
            Stamp stamp = rows[i].Stamp;
            if (stamp.Time == TimeSpan.Zero && begun.Add(stamp.Date) && i > 0 && rows[i - 1].Stamp is var before
                && before.Date == stamp.Date && before.Time >= Day - Hour)
            {
                rows[i] = rows[i] with { Stamp = stamp with { Time = Day } };
            }
        }

        return rows;
    }

    private ObstacleException NoTimes(SeriesParts parts) =>
        parts.Rate is null && _table.Columns.Any(column => TimeCells.HoldsMonths(_table, column))
            ? _table.File.Refuse(new OnlyTotals(parts.Role.Name, AreDaily: false))
            : _table.Refuse(new NoTimeColumn(parts.TimeColumn.Part));

    /// <summary>Where series stand side by side, each after times under the same heading, those before the values are theirs.</summary>
    private Column Nearest(Column times, Column? values) => _table.Columns.Take(values?.Index ?? 0)
        .LastOrDefault(column => column.Heading.Text is { Length: > 0 } text && text == times.Heading.Text, times);

    /// <summary>The length of a period follows from how many a day has, give or take the hour of a clock change.</summary>
    private Counter Periods(Column column, Column? date)
    {
        IEnumerable<Row> rows = _table.Rows.Where(row => date is null || Cell.IsData(row[date.Index]));
        int[] numbers = [.. rows.Select(row => Counter.NumberIn(row[column.Index])).OfType<int>().Distinct().DefaultIfEmpty(1)];
        int first = Math.Min(1, numbers.Min()), count = numbers.Max() - first + 1;
        bool Fills(int minutes) => Math.Abs((count * minutes) - TimeSpan.MinutesPerDay) <= TimeSpan.MinutesPerHour;
        bool isSettlement = column.Heading.Has(Vocabulary.Settlement) && count * SettlementMinutes < TimeSpan.MinutesPerDay;
        int length = isSettlement ? SettlementMinutes : Array.Find(PeriodMinutes, Fills);
        if (length == 0)
        {
            throw _table.Refuse(new PeriodsFillNoDay(column.Heading, count));
        }

        _context.Note(_table.File, new PeriodLength(column.Heading, length));
        return new Counter(TimeSpan.FromMinutes(length), first, IsPeriods: true);
    }

    private void WarnOfClock()
    {
        if (Source.UsualOffset is { } offset)
        {
            _context.Note(_table.File, new LayoutClock(KnownLayout.Of(_table)!.Publisher, offset));
        }

        Heading heading = Source.Main.Heading;
        string[] names = [.. heading.Words.Where(word => ZoneNames.Usual(word) is not null)];
        TimeSpan own = _context.Start.Offset;
        if (names.Length > 0 && !Array.Exists(names, name => (ZoneNames.Own(name, _context.Start.DateTime, _context.Zone)
            ?? ZoneNames.Usual(name)) == own))
        {
            _context.Note(_table.File, new HeadedClockIgnored(heading, own));
        }
    }

    /// <summary>Times of day alone take the date in their heading, if there is one, and move on a day when they wrap round.</summary>
    private List<SeriesRow> PassMidnight(List<SeriesRow> rows)
    {
        WrittenDate? headed = Stamp.ParseDate(Source.Main.Heading.Text, wholeText: false);
        (TimeSpan previous, int days) = (TimeSpan.Zero, 0);
        for (int i = 0; i < rows.Count; i++)
        {
            if (rows[i].Stamp is { Date: null, Time: { } clock } stamp)
            {
                days += previous - clock > HalfDay && i > 1 ? 1 : 0;
                previous = clock;
                rows[i] = rows[i] with { Stamp = stamp with { Date = headed, Time = clock + TimeSpan.FromDays(days) } };
            }
        }

        return headed is null && days > 0 && rows.Count(row => row.Stamp.Time - rows[0].Stamp.Time >= Day) > 1
            ? throw _table.Refuse(new DaysWithoutDates())
            : rows;
    }
}
