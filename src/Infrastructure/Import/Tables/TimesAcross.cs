using System.Globalization;
using System.Text.RegularExpressions;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>Turns a sheet whose times run across the columns, so that they run down.</summary>
internal static partial class TimesAcross
{
    /// <summary>Times run across if, of a row's first cells, this many and this share are times; or if nearly a day's hours are.</summary>
    private const int CellsJudged = 120, LeastTimes = 4, SurelyEnoughTimes = 20;
    private const double LeastShareOfTimes = 0.9;

    /// <summary>How many columns may name a day's meter or channel.</summary>
    private const int MostLabels = 10;

    private static readonly int[] PeriodsOfADay = [24, 48, 96];

    /// <summary>The row of times, with numbered hours or periods written as times. Null if it is no such row.</summary>
    public static Row? Headings(Row row)
    {
        Cell[] cells = [.. row.Cells.Skip(1).Take(CellsJudged)];
        double needed = Math.Clamp(LeastShareOfTimes * cells.Count(cell => cell.Text.Length > 0), LeastTimes, SurelyEnoughTimes);
        return cells.Count(Cell.IsStamp) >= needed ? row : Numbered(row);
    }

    /// <param name="file">The file.</param>
    /// <param name="below">Its rows under the times.</param>
    /// <param name="times">The row of times.</param>
    public static Table Turn(Upload file, Sheet below, Row times)
    {
        int[] columns = [.. Enumerable.Range(1, times.Cells.Length - 1).Where(column => Cell.IsStamp(times[column]))];
        int[] labels = [.. Enumerable.Range(0, Math.Min(columns[0], MostLabels))];
        Row first = below.Rows.FirstOrDefault() ?? new Row(0, []);
        int date = Array.FindIndex(labels, column => Cell.IsStamp(first[column]));
        if (date >= 0)
        {
            // One row a day: the values have no heading but the corner's.
            labels = Array.FindAll(labels, column => column != date);
            IEnumerable<Row> RowsOf(Row day) => columns.TakeWhile(column => column < day.Cells.Length)
                .Select(column => new Row(day.Number, [day[date], times[column], day[column], .. labels.Select(label => day[label])]));
            Heading corner = new(times[0].Text);
            string values = $"value {PriceUnit.MoneyIn(corner)} {corner.Unit?.Name}".Replace("  ", " ").Trim();
            string[] headings = ["date", "time", values, .. labels.Select(label => times[label].Text)];
            return new Table(file, below with { Rows = below.Rows.SelectMany(RowsOf) }, headings);
        }

        Row[] series = [times, .. below.Rows.Take(Table.MostColumns)];
        IEnumerable<Row> rows = columns.Select(column => new Row(column + 1, [.. series.Select(row => row[column])]));
        return new Table(file, below with { Rows = rows }, series.Select(row => row[0].Text)) { IsTurned = true };
    }

    /// <summary>Headings such as HE1 to HE24. Counted from 1 they become the times 01:00 to 24:00, which are read as ends.</summary>
    private static Row? Numbered(Row row)
    {
        Cell[] cells = [.. row.Cells.Take(CellsJudged)];
        int[] numbers = Array.ConvertAll(cells, NumberIn);
        int start = Array.FindIndex(numbers, number => number >= 0);
        int count = start < 1 ? 0 : numbers.Skip(start).TakeWhile((number, i) => number == numbers[start] + i).Count();
        if (!PeriodsOfADay.Contains(count) || numbers[start] > 1 || cells.Any(Cell.IsStamp))
        {
            return null;
        }

        for (int at = start; at < start + count; at++)
        {
            TimeSpan time = TimeSpan.FromDays(1) / count * numbers[at];
            cells[at] = new Cell(FormattableString.Invariant($"{(int)time.TotalHours:00}:{time.Minutes:00}"));
        }

        return row with { Cells = cells };
    }

    private static int NumberIn(Cell cell) =>
        Number().Match(cell.Text) is { Success: true } match ? int.Parse(match.Groups["n"].ValueSpan, CultureInfo.InvariantCulture) : -1;

    [GeneratedRegex("^((he|hh?|hr|hour|hour ending|period|sp|p)[ _]?)?(?<n>[0-9]{1,2})$", RegexOptions.IgnoreCase)]
    private static partial Regex Number();
}
