namespace V2GService.Infrastructure.Import;

internal sealed record Column(int Index, Heading Heading);

/// <summary>A sheet with its headings found.</summary>
internal sealed class Table
{
    /// <summary>Further columns are left out, so that a file of one long line is refused quickly.</summary>
    public const int MostColumns = 500;

    /// <summary>More than a day of five-minute rows.</summary>
    private const int SampleRows = 400;

    /// <summary>How many columns a refusal names.</summary>
    private const int MostRivalsNamed = 10;

    private readonly ImportContext _context;

    public Table(Upload file, Sheet sheet, IEnumerable<string> headings, ImportContext context)
    {
        (File, Sheet, _context) = (file, sheet, context);
        Columns = [.. headings.Take(MostColumns).Select((text, index) => new Column(index, new Heading(text)))];
        Sample = [.. Rows.Take(SampleRows)];
        Layout = KnownLayout.Of(Columns);
    }

    public Upload File { get; }

    public Sheet Sheet { get; }

    public KnownLayout? Layout { get; }

    public RowFilter? Filter { get; private init; }

    public IReadOnlyList<Column> Columns { get; }

    public IEnumerable<Row> Rows => Sheet.Rows;

    /// <summary>The rows above the headings.</summary>
    public IEnumerable<Row> Titles => Sheet.Notes;

    /// <summary>The first rows, by which columns are judged.</summary>
    public IReadOnlyList<Row> Sample { get; }

    public bool IsTurned { get; init; }

    /// <inheritdoc cref="TableFinder.Open"/>
    public static Table Open(Upload file, ImportContext context, params ColumnRole[] roles)
    {
        Table table = context.Tables[file.Part] = TableFinder.Open(file, context, roles);
        if (SplitDates.Of(table) is not { } split)
        {
            return table;
        }

        Sheet joined = table.Sheet with { Rows = table.Rows.Select(split.Join) };
        return new Table(table.File, joined, table.Columns.Select(split.HeadingOf), context);
    }

    /// <summary>Those that pass a test, or all if none does.</summary>
    public static T[] Prefer<T>(T[] all, Predicate<T> test) => Array.FindAll(all, test) is { Length: > 0 } passing ? passing : all;

    /// <summary>The rows that a part such as where chooses; all if it is unset.</summary>
    public Table Where(string? conditions, string part)
    {
        if (conditions is null)
        {
            return this;
        }

        RowFilter filter = new(this, conditions, part);
        Sheet chosen = Sheet with { Rows = Rows.Where(filter.Keeps) };
        return new Table(File, chosen, Columns.Select(column => column.Heading.Text), _context) { Filter = filter, IsTurned = IsTurned };
    }

    /// <summary>Whether a row begins as the headings do, and goes on with others.</summary>
    public bool HeadsAnotherTable(Row row) => row[0].Text.Length > 0 && row[0].Text == Columns[0].Heading.Text && !row.Cells.Any(IsData)
        && Columns.Any(column => !column.Heading.Text.StartsWith(row[column.Index].Text, StringComparison.Ordinal));

    public bool Has(string? name) => name is not null && Matching(name).Length > 0;

    /// <summary>A refusal that shows the headings.</summary>
    public InvalidInputException Refuse(string cause, string? settledBy = null) => File.Refuse($"{cause} {Headings()}", settledBy);

    /// <summary>Where a row stands in the file.</summary>
    public string Place(Row row) => $"{(IsTurned ? "column" : "row")} {row.Number}";

    /// <summary>Whether most of a column's first cells pass a test, of those that hold anything.</summary>
    public bool Mostly(Column column, Func<Cell, bool> test, bool ifEmpty = false)
    {
        Cell[] filled = [.. Sample.Select(row => row[column.Index]).Where(cell => !cell.IsMissing)];
        return filled.Length == 0 ? ifEmpty : 2 * filled.Count(test) >= filled.Length;
    }

    /// <summary>The column that the caller named, in any letter case, with or without its unit.</summary>
    public Column Named(string name, string part)
    {
        Column[] found = Matching(name);
        string howMany = found.Length == 0 ? "no column is" : "several columns are";
        return found is [var only] ? only : throw File.Refuse($"{howMany} headed {Faults.Show(name)}. {Headings()}", part);
    }

    /// <summary>
    /// The best column for a role: the one named, else the best rank, and within that a plain name before a qualified one.
    /// </summary>
    public Column? Choose(ColumnRole role, string? named, Func<Column, bool> fits, bool firstOnTie = false)
    {
        if (named is not null)
        {
            return Named(named, role.Part);
        }

        Column[] best = Best(role, fits);
        return best.Length <= 1 || firstOnTie ? best.FirstOrDefault() : throw Ambiguous(role, best);
    }

    /// <summary>All columns that are equally good for a role.</summary>
    public Column[] Best(ColumnRole role, Func<Column, bool> fits)
    {
        IEnumerable<Column> candidates = Columns.Where(column => role.Rank(column.Heading) is not null && fits(column));
        Column[] best = candidates.GroupBy(column => role.Rank(column.Heading)).MinBy(group => group.Key)?.ToArray() ?? [];
        bool AllHave(string word) => Array.TrueForAll(best, column => column.Heading.Words.Contains(word));
        string[] shared = [.. best.Take(1).SelectMany(column => column.Heading.Words).Where(AllHave)];
        return Prefer(Prefer(best, column => !IsNested(column)), column => !Vocabulary.IsQualified(column.Heading, shared));
    }

    /// <summary>Whether a column comes from an object within a JSON record.</summary>
    public bool IsNested(Column column) => Sheet.Format == "json" && column.Heading.Text.Contains('.');

    public InvalidInputException Ambiguous(ColumnRole role, IEnumerable<Column> rivals)
    {
        string named = string.Join(" or ", rivals.Take(MostRivalsNamed).Select(column => column.Heading));
        string advice = role.Part == File.Part ? "Keep one of them." : $"Set {role.Part} to one of them.";
        return Refuse($"the {role.Name} could be {named}. {advice}", role.Part);
    }

    public InvalidInputException Lacks(ColumnRole role)
    {
        string advice = role.Part == File.Part ? $"Head one {Faults.Show(role.Name)}." : $"Set {role.Part} to the right one.";
        return File.Refuse($"no column looks like the {role.Name}. {Headings()} {advice}", role.Part);
    }

    /// <summary>The caller's unit, else the heading's, else the one written in the cells.</summary>
    public Unit? UnitOf(Column column, string? given) =>
        Unit.Parse(given) ?? column.Heading.Unit
            ?? Sample.Select(row => Numbers.UnitOf(row[column.Index])).FirstOrDefault(unit => unit is not null);

    /// <summary>As <see cref="UnitOf"/>; else from the file's notes or its publisher's habit, with a warning.</summary>
    public Unit? FindUnit(Column column, string? given, string part, params Quantity[] quantities)
    {
        bool Fits(Unit? unit) => unit is not null && quantities.Contains(unit.Quantity);

        if (UnitOf(column, given) is { } stated)
        {
            return stated;
        }

        if (UnitNotes.Find(this, column, each => Fits(each.Unit)) is { } note)
        {
            WarnOfNote(column, note, part);
            return note.Unit;
        }

        if (Unit.Parse(Layout?.Unit) is { } usual && Fits(usual))
        {
            Layout!.Warn(_context, File, $"whose figures are in {usual.Name}", part);
            return usual;
        }

        return null;
    }

    public void WarnOfNote(Column column, Heading note, string part) =>
        _context.Warn("valueAssumed", File, $"the unit of {column.Heading} was taken from {note}. The part {part} overrides that.");

    public static bool IsStamp(Cell cell) => Stamp.Parse(cell.Text) is not null;

    public static bool IsData(Cell cell) => IsStamp(cell) || Numbers.IsNumber(cell);

    private Column[] Matching(string name)
    {
        Column[] found = [.. Columns.Where(column => column.Heading.Text.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))];
        return found.Length == 0 && new Heading(name).Words is { Count: > 0 } words
            ? [.. Columns.Where(column => column.Heading.Words.SetEquals(words))]
            : found;
    }

    private string Headings() =>
        $"Its columns are {Choices.List(Columns.Select(column => column.Heading.Text).Where(text => text.Length > 0))}.";
}
