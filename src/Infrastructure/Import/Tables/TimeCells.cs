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

    private static readonly string[] MonthOrWeek = ["month", "monat", "mois", "mes", "maand", "week", "woche", "semaine"];

    private static readonly string[] Timed =
        [.. Vocabulary.Time, .. Vocabulary.Begin, .. Vocabulary.Finish, .. Vocabulary.Plug, .. Vocabulary.Back, .. Vocabulary.Ready];

    public static TimeKind KindOf(Table table, Column column)
    {
        if (!table.Mostly(column, cell => Read(cell, column) is not null))
        {
            return TimeKind.None;
        }

        Stamp[] stamps = [.. table.FirstCells(column).Select(cell => Read(cell, column)).OfType<Stamp>()];
        return !stamps.Any(stamp => stamp.Date is not null) ? TimeKind.Clock
            : stamps.Any(stamp => stamp.Time > TimeSpan.Zero) ? TimeKind.DateAndClock
            : TimeKind.Date;
    }

    /// <summary>A bare number is a time here, so the column must be known to hold times.</summary>
    public static Stamp? Read(Cell cell) => Stamp.Parse(cell.Text) ?? (IsBare(cell)
        && double.TryParse(cell.Text.Replace(',', '.'), CultureInfo.InvariantCulture, out double number) ? Stamp.FromNumber(number) : null);

    /// <summary>Whether a column numbers the hours or the periods of a day.</summary>
    public static bool IsCounter(Table table, Column column) => column.Index == table.Numbering?.Column
        || (column.Heading is { Unit: null, Words.Count: <= MostCounterWords } heading
            && heading.Has([.. Vocabulary.Hour, .. Vocabulary.Period]) && HoldsCounts(table, column));

    public static bool HoldsCounts(Table table, Column column) => table.Mostly(column, cell => Counter.NumberIn(cell) is not null);

    /// <summary>Whether a column names months, as 2021-06 and June 2021 do, or is headed as months or weeks.</summary>
    public static bool HoldsMonths(Table table, Column column)
    {
        static bool IsMonth(Cell cell) => Numeral.Digits(cell.Text) is null
            && Array.Exists([$"{cell.Text}-15", $"15/{cell.Text}", $"15 {cell.Text}"], text => Stamp.Parse(text) is { Time: null });
        return (column.Heading.Words.Count == 1 && column.Heading.Has(MonthOrWeek)) || table.Mostly(column, IsMonth);
    }

    /// <summary>A bare number is a time only under a heading that says so.</summary>
    private static Stamp? Read(Cell cell, Column column) =>
        !IsBare(cell) || (column.Heading.Unit is null && column.Heading.Has(Timed)) ? Read(cell) : null;

    private static bool IsBare(Cell cell) => !cell.Text.AsSpan().ContainsAnyExcept(Figures) && cell.Text.AsSpan().Count('.') <= 1;
}
