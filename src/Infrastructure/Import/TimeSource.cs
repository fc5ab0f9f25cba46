using System.Buffers;
using System.Globalization;

namespace V2GService.Infrastructure.Import;

internal enum TimeKind
{
    None,
    Date,
    Clock,
    DateAndClock,
}

/// <summary>How a column numbers the parts of a day.</summary>
/// <param name="Length">Of one part.</param>
/// <param name="First">The number that stands for midnight.</param>
/// <param name="IsPeriods">Whether it counts the time since midnight, whatever the clock shows.</param>
internal sealed record Counter(TimeSpan Length, int First, bool IsPeriods)
{
    private static readonly TimeSpan LongestDay = TimeSpan.FromHours(25);

    /// <summary>A whole number, also where a tool has written it as 7.0.</summary>
    public static int? NumberIn(Cell cell) =>
        ushort.TryParse(cell.Text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out ushort number)
            && number <= TimeSpan.MinutesPerDay ? number : null;

    public Stamp? Read(Cell cell) =>
        (NumberIn(cell) - First) * Length is { } time && time <= LongestDay ? new Stamp(null, time, null) : null;
}

/// <summary>Where a row's time comes from: one column, or a date in one and a time of day in another.</summary>
/// <param name="Main">The column with the time of day, or with the hour's number.</param>
/// <param name="Date">The column with the date, if that is apart.</param>
internal sealed record TimeSource(Column Main, Column? Date = null)
{
    private const int LongestZone = 4;

    private static readonly SearchValues<char> Figures = SearchValues.Create("0123456789.,");

    private readonly TimeSpan? _headedOffset = IsUtc(Main) || (Date is not null && IsUtc(Date)) ? TimeSpan.Zero : null;

    /// <summary>Set if Main holds numbers of hours or periods.</summary>
    public Counter? Counter { get; init; }

    /// <summary>A column with the zone's abbreviation, for times that have no offset.</summary>
    public Column? Zone { get; init; }

    /// <summary>The publisher's clock.</summary>
    public TimeSpan? UsualOffset { get; init; }

    public static TimeKind KindOf(Table table, Column column)
    {
        if (!table.Mostly(column, cell => Read(cell, column) is not null))
        {
            return TimeKind.None;
        }

        Stamp[] stamps = [.. table.Sample.Select(row => Read(row[column.Index], column)).OfType<Stamp>()];
        return !stamps.Any(stamp => stamp.Date is not null) ? TimeKind.Clock
            : stamps.Any(stamp => stamp.Time > TimeSpan.Zero) ? TimeKind.DateAndClock
            : TimeKind.Date;
    }

    /// <summary>A date with no time of day is midnight, as spreadsheets write it.</summary>
    public Stamp? Read(Row row)
    {
        Cell cell = row[Main.Index];
        Stamp? main = Counter is not null ? Counter.Read(cell) : Read(cell, Main);
        WrittenDate? date = Date is null ? main?.Date : Read(row[Date.Index], Date)?.Date;
        if (main is not { } found || (Date is not null && date is null))
        {
            return null;
        }

        string beside = Zone is not null && row[Zone.Index] is { IsMissing: false, Text.Length: <= LongestZone } named ? named.Text : "";
        TimeSpan? offset = found.Offset ?? _headedOffset ?? (ZoneNames.IsUtc(beside) ? TimeSpan.Zero : UsualOffset);
        string? zone = offset is not null ? null : found.Zone ?? (beside.Length > 0 ? beside : null);
        return new Stamp(date, found.Time ?? TimeSpan.Zero, offset, zone);
    }

    public string TextIn(Row row) => Faults.Show(Date is null ? row[Main.Index].Text : $"{row[Date.Index].Text} {row[Main.Index].Text}");

    public override string ToString() => Date is null ? $"{Main.Heading}" : $"{Date.Heading} with {Main.Heading}";

    /// <summary>A heading such as "Time (UTC+1)" names the local clock, not UTC.</summary>
    private static bool IsUtc(Column column) =>
        column.Heading.Has(Vocabulary.Utc) && !column.Heading.Words.Any(word => char.IsDigit(word[0]) && word.Trim('0').Length > 0);

    /// <summary>A bare number is a time only under a heading that says so.</summary>
    private static Stamp? Read(Cell cell, Column column)
    {
        if (cell.Text.AsSpan().ContainsAnyExcept(Figures) || cell.Text.AsSpan().Count('.') > 1)
        {
            return Stamp.Parse(cell.Text);
        }

        Heading heading = column.Heading;
        int? rank = Vocabulary.Arrival.Rank(heading) ?? Vocabulary.Departure.Rank(heading) ?? Vocabulary.TripReturn.Rank(heading);
        bool timed = heading.Unit is null && (heading.Has(Vocabulary.Time) || rank is not null);
        return timed && double.TryParse(cell.Text.Replace(',', '.'), CultureInfo.InvariantCulture, out double number)
            ? Stamp.Parse(cell.Text) ?? Stamp.FromNumber(number)
            : null;
    }
}
