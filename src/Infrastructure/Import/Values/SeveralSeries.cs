using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Values;

/// <summary>For files with one row for each zone, meter or register: asks which, and adds up those that were chosen.</summary>
internal static class SeveralSeries
{
    /// <summary>If fewer than one row in this many repeats a time, those are stray rows and no further series.</summary>
    private const int RowsPerRepeat = 10;

    private const int MostColumnsNamed = 3;

    private static readonly EqualityComparer<SeriesRow> SameTime =
        EqualityComparer<SeriesRow>.Create((one, other) => one!.Stamp == other!.Stamp, row => row.Stamp.GetHashCode());

    /// <summary>Refuses rows that belong to several series, and lists the names that tell them apart.</summary>
    public static void RequireOne(Table table, List<SeriesRow> rows, Column[] values, string part)
    {
        bool MayName(Column column) => !values.Contains(column) && column.Heading.Unit is null
            && !column.Heading.Has(Vocabulary.ClockFlag) && TimeCells.KindOf(table, column) == TimeKind.None;
        IEnumerable<string> ValuesOf(Column column) => table.Rows.Select(row => row[column.Index].Text).Where(text => text.Length > 0);

        IEnumerable<Column> differing = RepeatedTime(table, rows) is [var one, var other]
            ? table.Columns.Where(column => one[column.Index].Text != other[column.Index].Text)
            : table.Columns.Where(column => table.Filter is null && TakesTurns(table, column));
        Column[] names = differing.Where(MayName).ToArray()
            .Prefer(column => column.Heading.Text == StackedTables.Name || !table.Mostly(column, Numeral.IsNumber));
        names = [.. names.Take(MostColumnsNamed).Where(column => ValuesOf(column).Distinct().Count() < rows.Count)];
        if (names.Length > 0)
        {
            (Heading, string[])[] columns = Array.ConvertAll(names, column => (column.Heading, ValuesOf(column).Distinct().ToArray()));
            throw table.Refuse(new RowsOfSeveralSeries(part, columns));
        }
    }

    /// <summary>
    /// Registers may take turns, so a sum needs as many of them as most times have. A time with fewer is a gap, never a smaller sum.
    /// </summary>
    public static List<Sample> Sum(List<Sample>[] series, Upload file, ImportContext context)
    {
        static int Valued(IEnumerable<Sample> samples) => samples.Count(sample => sample.Value is not null);

        if (series is [var only])
        {
            return only;
        }

        IGrouping<DateTimeOffset, Sample>[] times = [.. series.SelectMany(each => Once(each, file)).GroupBy(sample => sample.Time)];
        KeyValuePair<int, int>[] counts = [.. times.Select(Valued).Where(count => count > 0).CountBy(count => count)];
        int usual = counts.DefaultIfEmpty(new(1, 0)).MaxBy(entry => (entry.Value, entry.Key)).Key;
        if (usual == 1 && Interleave(series))
        {
            throw file.Refuse(new SeriesInterleave());
        }

        if (Array.Exists(counts, entry => entry.Key > usual))
        {
            context.Note(file, new SeriesTakeTurns(usual, series.Length));
        }

        return [.. times.Select(time => time.First() with { Value = Valued(time) >= usual ? time.Sum(sample => sample.Value) : null })];
    }

    /// <summary>The samples that have a value or stand alone, in order and with no time twice.</summary>
    public static IEnumerable<Sample> Once(List<Sample> samples, Upload file)
    {
        foreach (IGrouping<DateTimeOffset, Sample> time in samples.GroupBy(sample => sample.Time).OrderBy(time => time.Key))
        {
            Sample[] valued = [.. time.Where(sample => sample.Value is not null).DistinctBy(sample => sample.Value)];
            yield return valued is [var one, var other, ..]
                ? throw file.Refuse(new ConflictingValues(one.Place, other.Place, time.Key))
                : valued.FirstOrDefault(time.First());
        }
    }

    /// <summary>Two rows that share their time, if many do.</summary>
    private static Row[] RepeatedTime(Table table, List<SeriesRow> rows)
    {
        // A set of rows, since a stamp is far larger than a reference.
        HashSet<SeriesRow> firsts = new(rows.Count, SameTime);
        List<SeriesRow> repeats = rows.FindAll(row => !firsts.Add(row));
        if (repeats.Count * RowsPerRepeat < rows.Count)
        {
            return [];
        }

        SeriesRow again = repeats[repeats.Count / 2];
        SeriesRow first = rows.First(row => row.Stamp == again.Stamp);
        return [.. table.Rows.Where((_, index) => index == again.Index || index == first.Index)];
    }

    /// <summary>Meters that log seconds apart share no time, but a few names come round again and again.</summary>
    private static bool TakesTurns(Table table, Column column)
    {
        string[] names = column.Heading.Has(Vocabulary.Source) ? [.. table.Sample.Select(row => row[column.Index].Text)] : [];
        return MostlyChange(names) && 2 * names.Distinct().Count() <= names.Length && !table.Mostly(column, Numeral.IsNumber);
    }

    private static bool Interleave(List<Sample>[] series) => MostlyChange(
    [
        .. series.SelectMany((samples, index) => samples.Where(each => each.Value is not null).Select(each => (each.Time, index)))
            .Order().Select(each => each.index),
    ]);

    private static bool MostlyChange<T>(T[] values) =>
        2 * values.Skip(1).Where((value, i) => !Equals(value, values[i])).Count() > values.Length;
}
