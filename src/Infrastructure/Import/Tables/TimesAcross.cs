using System.Globalization;
using System.Text.RegularExpressions;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>Turns a sheet whose times run across the columns, so that they run down.</summary>
/// <param name="Times">The row of times. Numbered parts of a day are plain numbers in it.</param>
/// <param name="Columns">Those that have a time.</param>
/// <param name="PerDay">How many numbered parts an ordinary day has; 0 for times on a clock.</param>
internal sealed partial record TimesAcross(Row Times, int[] Columns, int PerDay)
{
    /// <summary>Times run across if, of a row's first cells, this many and this share are times; or if nearly a day's hours are.</summary>
    private const int CellsJudged = 120, LeastTimes = 4, SurelyEnoughTimes = 20;
    private const double LeastShareOfTimes = 0.9;

    /// <summary>How many columns may name a day's meter or channel.</summary>
    private const int MostLabels = 10;

    private const int QuartersPerHour = 4;

    private static readonly int[] PartsOfADay = [24, 48, 96];

    /// <summary>Null if it is no row of times.</summary>
    public static TimesAcross? Of(Row row)
    {
        Cell[] cells = [.. row.Cells.Skip(1).Take(CellsJudged)];
        double needed = Math.Clamp(LeastShareOfTimes * cells.Count(cell => cell.Text.Length > 0), LeastTimes, SurelyEnoughTimes);
        return cells.Count(Cell.IsStamp) >= needed
            ? new TimesAcross(row, [.. Enumerable.Range(1, row.Cells.Length - 1).Where(column => Cell.IsStamp(row[column]))], 0)
            : Numbered(row);
    }

    /// <param name="file">The file.</param>
    /// <param name="below">Its rows under the times.</param>
    /// <param name="context">The import.</param>
    public Table Turn(Upload file, Sheet below, ImportContext context)
    {
        int[] labels = [.. Enumerable.Range(0, Math.Min(Columns[0], MostLabels))];
        Row first = below.Rows.FirstOrDefault() ?? new Row(0, []);
        int date = Array.FindIndex(labels, column => Cell.IsStamp(first[column]));
        if (date >= 0)
        {
            return ByDay(file, below, date, Array.FindAll(labels, column => column != date));
        }

        // The date may follow the times, which then begin in the first column and may run backwards.
        int[] after = [.. Enumerable.Range(Columns[^1] + 1, MostLabels)];
        if (PerDay == 0 && Array.Find(after, column => Cell.IsStamp(first[column])) is > 0 and int last)
        {
            int[] times = Cell.IsStamp(Times[0]) ? [0, .. Columns] : Columns;
            bool runBack = Stamp.Parse(Times[times[1]].Text)!.Value.Time > Stamp.Parse(Times[times[^2]].Text)!.Value.Time;
            int[] others = [.. after.Where(column => column != last && Times[column].Text.Length > 0)];
            return (this with { Columns = runBack ? [.. times.Reverse()] : times }).ByDay(file, below, last, others);
        }

        return BySeries(file, below, context);
    }

    /// <summary>Headings such as HE1 to HE24, give or take the hour of a clock change. One may come twice, as 3A and 3B.</summary>
    private static TimesAcross? Numbered(Row row)
    {
        Cell[] cells = [.. row.Cells.Take(CellsJudged)];
        int[] numbers = Array.ConvertAll(cells, NumberIn);
        int start = Array.FindIndex(numbers, number => number >= 0), end = start + 1;
        while (start > 0 && end < numbers.Length && numbers[end] - numbers[end - 1] is 0 or 1
            && numbers[end] - numbers[start] >= end - start - 1)
        {
            end++;
        }

        int count = start < 1 ? 0 : numbers[end - 1] - numbers[start] + 1;
        int perDay = Array.Find(PartsOfADay, parts => count == parts || Math.Abs(count - parts) == parts / TimeSpan.HoursPerDay);
        if (perDay == 0 || numbers[start] > 1 || cells.Any(Cell.IsStamp))
        {
            return null;
        }

        Cell[] plain = [.. cells.Select((cell, at) => at >= start && at < end ? Cell.Of(numbers[at]) : cell)];
        return new TimesAcross(row with { Cells = plain }, [.. Enumerable.Range(start, end - start)], perDay);
    }

    private static int NumberIn(Cell cell)
    {
        Match match = Number().Match(cell.Text);
        int Group(string name) => int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture);
        return !match.Success ? -1 : match.Groups["q"].Success ? (QuartersPerHour * (Group("n") - 1)) + Group("q") : Group("n");
    }

    /// <summary>The one date that a title has in a cell of its own, unless the cell before says that the file was made then.</summary>
    private static string? DateIn(IEnumerable<Row> titles)
    {
        static bool IsOfData(Row row, int at) => Stamp.Parse(row[at].Text) is { Date: not null, Time: null }
            && (at == 0 || !new Heading(row[at - 1].Text).Has([.. Vocabulary.Created, .. Vocabulary.FedBack, .. Vocabulary.ExportWords]));

        IEnumerable<Cell> dates = titles.SelectMany(row => row.Cells.Take(CellsJudged).Where((_, at) => IsOfData(row, at)));
        return dates.Distinct().ToArray() is [var only] ? only.Text : null;
    }

    [GeneratedRegex(
        "^((he|hh?|hr|hour|hour ending|hora|period|sp|p)[ _]?)?(?<n>[0-9]{1,3})(q(?<q>[1-4])| ?[abx*])?$", RegexOptions.IgnoreCase)]
    private static partial Regex Number();

    /// <summary>One row a day: the values have no heading but the corner's.</summary>
    private Table ByDay(Upload file, Sheet below, int date, int[] labels)
    {
        IEnumerable<Row> RowsOf(Row day) => ColumnsOf([day]).TakeWhile(column => column < day.Cells.Length)
            .Select(column => new Row(day.Number, [day[date], Times[column], day[column], .. labels.Select(label => day[label])]));

        Heading corner = new(Times[date < Columns[0] ? 0 : date].Text);
        string values = $"value {PriceUnit.MoneyIn(corner)} {corner.Unit?.Name}".Replace("  ", " ").Trim();
        string[] headings = ["date", "time", values, .. labels.Select(label => Times[label].Text)];
        return new Table(file, below with { Rows = below.Rows.SelectMany(RowsOf) }, headings) { Numbering = NumberingAt(1) };
    }

    /// <summary>One row a series. Their date is in the corner, or above numbered hours in a title.</summary>
    private Table BySeries(Upload file, Sheet below, ImportContext context)
    {
        Row[] series = [.. below.Rows.Take(Table.MostColumns)];
        string corner = Times[0].Text;
        if (PerDay > 0 && Stamp.ParseDate(corner, wholeText: false) is null && DateIn(below.Notes) is { } date)
        {
            context.Note(file, new DateFromTitle(date));
            corner = $"{corner} {date}".Trim();
        }

        IEnumerable<Row> rows =
            ColumnsOf(series).Select(column => new Row(column + 1, [Times[column], .. series.Select(row => row[column])]));
        string[] headings = [corner, .. series.Select(row => row[0].Text)];
        return new Table(file, below with { Rows = rows }, headings) { IsTurned = true, Numbering = NumberingAt(0) };
    }

    private Numbering? NumberingAt(int column) =>
        PerDay == 0 ? null : new Numbering(column, TimeSpan.FromDays(1) / PerDay, AreEnds: Times[Columns[0]].Number == 1);

    /// <summary>Numbered columns make room for the longest day, and blanks at their end show a shorter one.</summary>
    private IEnumerable<int> ColumnsOf(Row[] rows)
    {
        if (PerDay == 0)
        {
            return Columns;
        }

        double Place(int column) => Times[column].Number!.Value - Times[Columns[0]].Number!.Value + 1;
        double filled = Columns.Where(column => Array.Exists(rows, row => !row[column].IsMissing)).Select(Place).LastOrDefault();
        double parts = filled == PerDay - (PerDay / TimeSpan.HoursPerDay) ? filled : Math.Max(filled, PerDay);
        return Columns.Where(column => Place(column) <= parts);
    }
}
