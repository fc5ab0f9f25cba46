using System.Globalization;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>
/// Finds the tables that stand one below another in a sheet. Blocks with the same headings are one table while their times go on, and a
/// further one where they come round again. Tables are numbered, and a filter such as Table=2 chooses among them.
/// </summary>
internal static class StackedTables
{
    public const string Name = "Table";

    /// <summary>How many of the rows between two blocks are kept as titles.</summary>
    private const int MostTitles = 20;

    private static readonly string[] Timed = [.. Vocabulary.Time, .. Vocabulary.Hour, .. Vocabulary.Period];

    public static Cell Label(int number) => new(number.ToString(CultureInfo.InvariantCulture));

    /// <summary>The tables with the headings that fit best. Where the sheet has several, a first column holds their numbers.</summary>
    public static Table Choose(Table whole, TableQuery query, ImportContext context)
    {
        List<Block> blocks = Blocks(whole);
        if (blocks.Count == 1)
        {
            return whole;
        }

        bool isDatedAbove =
            blocks.TrueForAll(block => block.TitleDate is not null) && blocks.DistinctBy(block => block.TitleDate).Count() > 1;
        Number(blocks, whole, isDatedAbove);
        if (isDatedAbove)
        {
            context.Note(whole.File, new DatesFromTitles(blocks[0].TitleDate!));
        }

        Block[] firsts = [.. blocks.DistinctBy(block => block.Number)];
        Block best = Best(firsts, whole, query);
        if (Array.FindAll(firsts, block => block.Layout != best.Layout) is [var other, ..] others)
        {
            context.Note(whole.File, new TablesLeftOut(others.Length, other.Number, other.FirstRow, query.Where.Part));
        }

        List<(string Heading, Func<Block, Cell> Cell)> added = [];
        added.AddRange(firsts.Length > 1 ? [(Name, block => Label(block.Number))] : []);
        added.AddRange(isDatedAbove ? [("Date", block => new Cell(block.TitleDate!))] : []);
        IEnumerable<Row> rows = RowsOf(blocks, whole).Where(each => each.Block.Layout == best.Layout)
            .Select(each => each.Row with { Cells = [.. added.Select(column => column.Cell(each.Block)), .. each.Row.Cells] });
        Row[] titles = [.. firsts.Where(block => block.Layout == best.Layout || block == blocks[0]).SelectMany(block => block.Titles)];
        string[] headings = [.. added.Select(column => column.Heading), .. best.Layout.Names];
        return new Table(whole.File, whole.Sheet with { Rows = rows, Notes = titles }, headings);
    }

    private static Block Best(Block[] tables, Table whole, TableQuery query)
    {
        string? wanted = query.Where.Value is not { } filter ? null : RowFilter.Split(filter, query.Where.Part)
            .Find(condition => condition.Heading.Trim().Equals(Name, StringComparison.OrdinalIgnoreCase)).Values?.Split('|', ',')[0];
        if (Array.Find(tables, table => Label(table.Number).Text == wanted?.Trim()) is { } named)
        {
            return named;
        }

        IGrouping<int?, Block> best = tables.DistinctBy(table => table.Layout)
            .GroupBy(table => query.Rank(table.Layout.Names.Select(name => new Heading(name)))).MinBy(rank => rank.Key ?? int.MaxValue)!;
        return best.Key is null || best.Count() == 1
            ? best.First()
            : throw whole.File.Refuse(
                new RivalTables(query.Where.Part, [.. best.Select(each => (each.Number, each.FirstRow, each.Layout.Names))]));
    }

    /// <summary>A block begins under new headings, or under a title after which the first time comes again.</summary>
    private static List<Block> Blocks(Table whole)
    {
        Dictionary<string, Layout> layouts = new(StringComparer.OrdinalIgnoreCase);
        Layout LayoutOf(string[] names)
        {
            string key = string.Join('\n', names).TrimEnd();
            return layouts.TryGetValue(key, out Layout? known) ? known : layouts[key] = new Layout(names);
        }

        Layout top = LayoutOf([.. whole.Columns.Select(column => column.Heading.Text)]);
        List<Block> blocks = [new(top, [.. whole.Titles], 0, 0, whole.Sample.ElementAtOrDefault(0))];
        List<Row> between = [];
        int lastData = -1;
        foreach ((int index, Row row) in whole.Rows.Index())
        {
            if (IsTitle(row))
            {
                between.Add(row);
                between.RemoveRange(0, between.Count > MostTitles ? 1 : 0);
                continue;
            }

            bool followsText = between.Count > 0 && lastData >= 0;
            string[]? names = followsText ? NamesAbove(row, between, blocks[^1].Layout) : null;
            if (names is not null || (followsText && blocks[^1].BeginsAs(row)))
            {
                blocks.Add(new Block(names is null ? blocks[^1].Layout : LayoutOf(names), [.. between], lastData + 1, index, row));
            }

            between.Clear();
            lastData = index;
        }

        return blocks;
    }

    /// <summary>It has no number and no time of day, though it may have a date.</summary>
    private static bool IsTitle(Row row) =>
        !Array.Exists(row.Cells, Numeral.IsNumber) && !Array.Exists(row.Cells, cell => Stamp.Parse(cell.Text)?.Time is not null);

    private static string[]? NamesAbove(Row data, List<Row> between, Layout before)
    {
        bool Heads(Row row) => row.Cells.Count(cell => !cell.IsMissing) > 1 && row.Cells.Take(Table.MostColumns).Index().Any(
            each => !each.Item.IsMissing && Cell.IsData(data[each.Index])
                && (each.Item.Text == before.Names.ElementAtOrDefault(each.Index) || new Heading(each.Item.Text).Has(Timed)));

        int at = between.FindLastIndex(between.Count - 1, Math.Min(between.Count, HeadingRows.RowsToData), Heads);
        return at < 0 ? null : [.. HeadingRows.Read(between[at..]).Headings.Take(Table.MostColumns)];
    }

    private static void Number(List<Block> blocks, Table whole, bool isDatedAbove)
    {
        Dictionary<(Layout Layout, string Time), int> rounds = [];
        Dictionary<(Layout Layout, int Round), int> numbers = [];
        Block? current = null;
        int round = 0;
        foreach ((Block block, Row row) in RowsOf(blocks, whole))
        {
            (Layout, string) key = (block.Layout, (isDatedAbove ? block.TitleDate : "") + block.TimeOf(row));
            if (block != current)
            {
                (current, round) = (block, rounds.GetValueOrDefault(key));
                numbers.TryAdd((block.Layout, round), numbers.Count + 1);
                block.Number = numbers[(block.Layout, round)];
            }

            rounds[key] = round + 1;
        }
    }

    private static IEnumerable<(Block Block, Row Row)> RowsOf(List<Block> blocks, Table whole)
    {
        int at = 0;
        foreach ((int index, Row row) in whole.Rows.Index())
        {
            at += at + 1 < blocks.Count && index >= blocks[at + 1].TitlesFrom ? 1 : 0;
            if (index >= blocks[at].RowsFrom)
            {
                yield return (blocks[at], row);
            }
        }
    }

    /// <summary>Blocks with the same headings share one.</summary>
    private sealed class Layout(string[] names)
    {
        public string[] Names => names;
    }

    private sealed class Block(Layout layout, Row[] titles, int titlesFrom, int rowsFrom, Row? first)
    {
        private readonly int[] _times =
            [.. (first?.Cells ?? []).Take(Table.MostColumns).Index().Where(each => Cell.IsStamp(each.Item)).Select(each => each.Index)];

        public Layout Layout => layout;

        public Row[] Titles => titles;

        /// <summary>The last date in its titles, if its rows have none of their own.</summary>
        public string? TitleDate { get; } = first?.Cells.Any(cell => Stamp.Parse(cell.Text)?.Date is not null) != false ? null
            : titles.SelectMany(row => row.Cells).Select(cell => Stamp.DateWithin(cell.Text)).LastOrDefault(date => date is not null);

        public int TitlesFrom => titlesFrom;

        public int RowsFrom => rowsFrom;

        public int FirstRow => first?.Number ?? 0;

        public int Number { get; set; }

        public string TimeOf(Row row) => string.Join(' ', _times.Select(column => row[column].Text));

        public bool BeginsAs(Row row) => _times.Length > 0 && TimeOf(row) == TimeOf(first!);
    }
}
