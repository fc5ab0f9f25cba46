using System.Globalization;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>Joins a date that is split over columns into the day's column, and the minute into the hour's.</summary>
internal sealed record SplitDates(Column? Year, Column Month, Column Day, Column? Hour, Column? Minute)
{
    private static readonly string[] MonthNames = CultureInfo.InvariantCulture.DateTimeFormat.AbbreviatedMonthNames;

    /// <summary>Null if the table has no such columns, or has whole dates too.</summary>
    public static SplitDates? Of(Table table)
    {
        Column? Headed(string names) => table.Columns.FirstOrDefault(
            column => names.Split(' ').Contains(Letters.Plain(column.Heading.Text)) && table.Mostly(column, cell => !cell.IsMissing));
        bool IsDated(Column column) => TimeCells.KindOf(table, column) is TimeKind.Date or TimeKind.DateAndClock;

        return Headed("month mo mon mm monat mois mes 月") is { } month && Headed("day dy dd tag jour dia 日") is { } day
            && !table.Columns.Any(IsDated)
            ? new SplitDates(
                Headed("year yr yyyy jahr annee ano 年"), month, day, Headed("hour hr hh stunde heure hora"), Headed("minute min minuto"))
            : null;
    }

    public string HeadingOf(Column column) => column == Day
        ? string.Join("-", new[] { Year, Month, Day }.OfType<Column>().Select(part => part.Heading.Text))
        : column.Heading.Text;

    public Row Join(Row row)
    {
        int width = Math.Max(row.Cells.Length, Math.Max(Day.Index, Hour?.Index ?? 0) + 1);
        Cell[] cells = [.. Enumerable.Range(0, width).Select(at => IsJoined(at) ? Cell.Blank : row[at])];
        string TextIn(Column? column) => column is null ? ""
            : Counter.NumberIn(row[column.Index])?.ToString(CultureInfo.InvariantCulture) ?? row[column.Index].Text;

        string month = TextIn(Month);
        month = int.TryParse(month, CultureInfo.InvariantCulture, out int number) ? MonthNames.ElementAtOrDefault(number - 1) ?? "" : month;
        cells[Day.Index] = new Cell($"{TextIn(Day)} {month} {TextIn(Year)}".Trim());
        if (Hour is not null && Minute is not null)
        {
            cells[Hour.Index] = new Cell($"{TextIn(Hour)}:{TextIn(Minute).PadLeft(2, '0')}");
        }

        return row with { Cells = cells };
    }

    private bool IsJoined(int at) => at == Year?.Index || at == Month.Index || (Hour is not null && at == Minute?.Index);
}
