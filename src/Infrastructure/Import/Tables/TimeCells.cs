using System.Buffers;
using System.Globalization;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

internal enum TimeKind
{
    None,
    Date,
    Clock,
    DateAndClock,
}

/// <summary>Tells which columns hold times.</summary>
internal static class TimeCells
{
    /// <summary>As in "Hour ending" or "Settlement period". A longer heading is about something else.</summary>
    private const int MostCounterWords = 2;

    private static readonly SearchValues<char> Figures = SearchValues.Create("0123456789.,");

    private static readonly string[] Timed =
        [.. Vocabulary.Time, .. Vocabulary.Begin, .. Vocabulary.Finish, .. Vocabulary.Plug, .. Vocabulary.Back];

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

    /// <summary>A bare number is a time only under a heading that says so.</summary>
    public static Stamp? Read(Cell cell, Column column)
    {
        if (cell.Text.AsSpan().ContainsAnyExcept(Figures) || cell.Text.AsSpan().Count('.') > 1)
        {
            return Stamp.Parse(cell.Text);
        }

        Heading heading = column.Heading;
        bool timed = heading.Unit is null && heading.Has(Timed);
        return timed && double.TryParse(cell.Text.Replace(',', '.'), CultureInfo.InvariantCulture, out double number)
            ? Stamp.Parse(cell.Text) ?? Stamp.FromNumber(number)
            : null;
    }

    /// <summary>Whether a column numbers the hours or the periods of a day.</summary>
    public static bool IsCounter(Table table, Column column) => column.Heading is { Unit: null, Words.Count: <= MostCounterWords } heading
        && heading.Has([.. Vocabulary.Hour, .. Vocabulary.Period]) && HoldsCounts(table, column);

    public static bool HoldsCounts(Table table, Column column) => table.Mostly(column, cell => Counter.NumberIn(cell) is not null);
}
