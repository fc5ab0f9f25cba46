namespace V2GService.Infrastructure.Import;

/// <summary>For files with one row for each zone, meter or register: asks which, and adds up those that were chosen.</summary>
internal static class SeveralSeries
{
    /// <summary>If fewer than one row in this many repeats a time, those are stray rows and no further series.</summary>
    private const int RowsPerRepeat = 10;

    private const int MostColumnsNamed = 3;

    /// <summary>Refuses rows that share their times and differ in a column of names, listing the names.</summary>
    public static void RequireOne(Table table, List<SeriesRow> rows, Column[] values, string part)
    {
        Dictionary<Stamp, int> firstAt = [];
        List<(int First, int Again)> repeats = [.. rows.Where(row => !firstAt.TryAdd(row.Stamp, row.Index)).Select(row => (firstAt[row.Stamp], row.Index))];
        if (repeats.Count * RowsPerRepeat < rows.Count)
        {
            return;
        }

        (int first, int again) = repeats[repeats.Count / 2];
        Row[] pair = [.. table.Rows.Where((_, index) => index == first || index == again)];
        bool IsName(Column column) => pair[0][column.Index].Text != pair[1][column.Index].Text && !values.Contains(column)
            && column.Heading.Unit is null && !column.Heading.Has(Vocabulary.ClockFlag) && TimeSource.KindOf(table, column) == TimeKind.None;
        IEnumerable<string> ValuesOf(Column column) => table.Rows.Select(row => row[column.Index].Text).Where(text => text.Length > 0);

        Column[] names = Table.Prefer([.. table.Columns.Where(IsName)], column => !Numbers.IsNumber(pair[0][column.Index]));
        names = [.. names.Take(MostColumnsNamed).Where(column => ValuesOf(column).Distinct().Count() < rows.Count)];
        if (names.Length > 0)
        {
            string choices = string.Join(" ", names.Select(column => $"{column.Heading} has {Choices.List(ValuesOf(column))}."));
            string example = Faults.Show($"{names[0].Heading.Text}={pair[0][names[0].Index].Text}");
            throw table.Refuse($"it has several rows for each time. {choices} Set {part} to such as {example}; a|b adds up two, * all.", part);
        }
    }

    /// <summary>
    /// Registers may take turns, so a sum needs as many of them as most times have. A time with fewer is a gap, never a smaller sum.
    /// </summary>
    public static List<Sample> Sum(List<Sample>[] series, Upload file)
    {
        if (series is [var only])
        {
            return only;
        }

        IGrouping<DateTimeOffset, Sample>[] times = [.. series.SelectMany(each => Once(each, file)).GroupBy(sample => sample.Time)];
        static int Valued(IEnumerable<Sample> samples) => samples.Count(sample => sample.Value is not null);
        IEnumerable<KeyValuePair<int, int>> counts = times.Select(Valued).Where(count => count > 0).CountBy(count => count);
        int usual = counts.DefaultIfEmpty(new(1, 0)).MaxBy(entry => (entry.Value, entry.Key)).Key;
        return [.. times.Select(time => time.First() with { Value = Valued(time) >= usual ? time.Sum(sample => sample.Value) : null })];
    }

    /// <summary>The samples that have a value or stand alone, in order and with no time twice.</summary>
    public static IEnumerable<Sample> Once(List<Sample> samples, Upload file)
    {
        foreach (IGrouping<DateTimeOffset, Sample> time in samples.GroupBy(sample => sample.Time).OrderBy(time => time.Key))
        {
            Sample[] valued = [.. time.Where(sample => sample.Value is not null).DistinctBy(sample => sample.Value)];
            yield return valued is [var one, var other, ..]
                ? throw file.Refuse($"{one.Place} and {other.Place} give different values for one time. Check timeZone.")
                : valued.FirstOrDefault(time.First());
        }
    }
}
