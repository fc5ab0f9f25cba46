using System.Text.RegularExpressions;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>Finds the columns that hold a series, and their unit.</summary>
internal sealed partial class SeriesColumns(Table table, SeriesParts parts, ImportContext context)
{
    /// <summary>A whole number of this many digits names a meter, and measures nothing.</summary>
    private const int ShortestSerial = 11;

    private readonly KnownLayout? _layout = KnownLayout.Of(table);

    private readonly HashSet<Column> _times =
    [
        .. table.Columns.Where(column => TimeCells.KindOf(table, column) != TimeKind.None || TimeCells.IsCounter(table, column)),
        .. table.Columns.Where(column => StatedLengths.IsLengthColumn(column)
            || column.Heading.Text.Equals(parts.TimeColumn.Value, StringComparison.OrdinalIgnoreCase)),
    ];

    private bool IsRate => parts.Rate is not null;

    /// <summary>Several are to be added up. None if the series is not required and the file lacks it.</summary>
    public Column[] Find(bool required)
    {
        ColumnRole role = parts.Role;
        if (parts.Column is { } named)
        {
            string[] names = table.Has(named) || IsRate ? [named] : named.Split('+');
            return [.. names.Select(name => table.Named(name, role.Part)).Distinct()];
        }

        string? usual = role == Roles.Price ? _layout?.Price?.Heading : role == Roles.Load ? _layout?.Load
            : role == Roles.Solar ? _layout?.Solar : null;
        if (usual is not null && table.Has(usual))
        {
            context.Note(table.File, new LayoutColumn(_layout!.Publisher, role, usual));
            return [table.Named(usual, role.Part)];
        }

        if (role == Roles.Solar && !required && _layout?.LoadIsNetOfSolar == true)
        {
            context.Note(table.File, new LayoutNetOfSolar(_layout.Publisher));
            return [];
        }

        Column[] best = table.Best(role, column => IsNumeric(column) && (required || HasValues(column)));
        best = best.Length == 0 && required ? Unclaimed() : best;
        return best.Length == 0 && required ? throw table.Lacks(role)
            : best.Length <= 1 || (!IsRate && AreRegisters(best)) ? best
            : throw table.Ambiguous(role, best);
    }

    /// <summary>Whether a unit will be needed whichever column is chosen.</summary>
    public bool NoneHasUnit() => parts.Unit is null && _layout?.Unit is null
        && table.Columns.Where(IsNumeric).ToArray() is [var first, ..] all
        && Array.TrueForAll(all, column => table.UnitOf(column, null) is null)
        && UnitNotes.Find(table, first, note => note.Unit is not null) is null;

    public ObstacleException LacksUnit(Column? column) => table.Refuse(new SeriesLacksUnit(parts, column?.Heading));

    public Unit UnitOf(Column column) =>
        (table.UnitOf(column, parts.Unit) ?? table.ImpliedUnit(column, parts.UnitPart, context, Quantity.Power, Quantity.Energy))
        is { Quantity: not Quantity.Share } unit ? unit : throw LacksUnit(column);

    /// <summary>The text that says what prices or emissions are in.</summary>
    public Heading RateUnitOf(Column column)
    {
        Heading stated = parts.Unit is null ? column.Heading : new Heading(parts.Unit);
        if (parts.Rate!.UnitOf(stated) is not null)
        {
            return stated;
        }

        if (UnitNotes.Find(table, column, parts.Rate.IsNamedIn) is { } note)
        {
            context.Note(table.File, new UnitFromNote(column.Heading, note, parts.UnitPart));
            return note;
        }

        string usual = (parts.Rate == RateKind.Price ? _layout?.Price?.Unit : null) ?? throw LacksUnit(column);
        context.Note(table.File, new LayoutUnit(_layout!.Publisher, usual, parts.UnitPart));
        return new Heading(usual);
    }

    /// <summary>A meter's tariff registers, such as T1 and T2, have one heading but for that mark and their numbers.</summary>
    private static bool AreRegisters(Column[] columns)
    {
        string[] headings = Array.ConvertAll(columns, column => column.Heading.Text);
        return Array.TrueForAll(headings, Register().IsMatch)
            && headings.DistinctBy(text => Register().Match(text).Value).Count() == headings.Length
            && headings.DistinctBy(text => string.Concat(Register().Replace(text, "").Where(char.IsLetter))).Count() == 1;
    }

    [GeneratedRegex(
        @"(?<![a-z])(t[1-4]|tariff?[ _]?[1-4]|(low|normal|high|day|night|(off[ -]?)?peak)[ _]tariff|[hn]t|h[cp])(?![a-z0-9])|1\.8\.[1-4]",
        RegexOptions.IgnoreCase)]
    private static partial Regex Register();

    private static bool IsSerialNumber(Cell cell) => cell.Text.Length >= ShortestSerial && cell.Text.All(char.IsAsciiDigit);

    private bool HasValues(Column column) => table.Rows.Any(row => !row[column.Index].IsMissing);

    private bool IsNumeric(Column column) => !_times.Contains(column) && table.Mostly(
        column, cell => Numeral.IsNumber(IsRate ? PriceUnit.Figure(cell) : cell), ifEmpty: column.Heading.Unit is not null);

    /// <summary>The columns of numbers that are nothing else; of them, those with a unit, and those that are no id.</summary>
    private Column[] Unclaimed()
    {
        ColumnRole[] others = [.. new[] { Roles.Load, Roles.Solar }.Where(role => role != parts.Role)];
        bool IsOther(Heading heading) => others.Any(role => role.Rank(heading) is not null) || (!IsRate && Roles.IsFuel(heading))
            || (parts.Role == Roles.Load && Roles.IsFedBack(heading));
        bool MayHold(Heading heading) => (IsRate || Roles.IsSeries(heading)) && !IsOther(heading);

        Column[] numeric = [.. table.Columns.Where(column => IsNumeric(column) && MayHold(column.Heading))];
        numeric = numeric.Prefer(column => parts.Role != Roles.Price || !Roles.IsFedBack(column.Heading));
        numeric = numeric.Prefer(column => column.Heading.Unit is not null);
        numeric = numeric.Prefer(column => !column.Heading.Has([.. Vocabulary.Identifier, .. Vocabulary.Source]));
        return numeric.Prefer(column => !table.Mostly(column, IsSerialNumber));
    }
}
