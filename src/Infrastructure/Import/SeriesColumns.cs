using System.Text.RegularExpressions;

namespace V2GService.Infrastructure.Import;

/// <summary>Finds the columns that hold a series, and their unit.</summary>
internal sealed partial class SeriesColumns(Table table, SeriesParts parts, ImportContext context)
{
    /// <summary>A whole number of this many digits names a meter, and measures nothing.</summary>
    private const int ShortestSerial = 11;

    private readonly HashSet<Column> _times =
    [
        .. table.Columns.Where(column => TimeSource.KindOf(table, column) != TimeKind.None || SeriesTimes.IsCounter(table, column)),
    ];

    private bool IsPrice => parts.Role == Vocabulary.Price;

    /// <summary>Several are to be added up. None if the series is not required and the file lacks it.</summary>
    public Column[] Find(bool required)
    {
        ColumnRole role = parts.Role;
        if (parts.Column is { } named)
        {
            string[] names = table.Has(named) || IsPrice ? [named] : named.Split('+');
            return [.. names.Select(name => table.Named(name, role.Part)).Distinct()];
        }

        KnownLayout? layout = table.Layout;
        if ((IsPrice ? layout?.Price?.Heading : role == Vocabulary.Load ? layout?.Load : layout?.Solar) is { } usual && table.Has(usual))
        {
            layout!.Warn(context, table.File, $"whose {role.Name} is {Faults.Show(usual)}", role.Part);
            return [table.Named(usual, role.Part)];
        }

        if (!required && layout?.LoadIsNetOfSolar == true)
        {
            layout.Warn(context, table.File, "whose load is already net of its solar, so that was left out", role.Part);
            return [];
        }

        Column[] best = table.Best(role, column => IsNumeric(column) && (required || HasValues(column)));
        best = best.Length == 0 && required ? Unclaimed() : best;
        return best.Length == 0 && required ? throw table.Lacks(role)
            : best.Length <= 1 || (!IsPrice && AreRegisters(best)) ? best
            : throw table.Ambiguous(role, best);
    }

    /// <summary>Whether a unit will be needed whichever column is chosen.</summary>
    public bool NoneHasUnit() => parts.Unit is null && table.Layout?.Unit is null
        && table.Columns.Where(IsNumeric).ToArray() is [var first, ..] all
        && Array.TrueForAll(all, column => table.UnitOf(column, null) is null)
        && UnitNotes.Find(table, first, note => note.Unit is not null) is null;

    public InvalidInputException LacksUnit(string subject) => table.Refuse(
        IsPrice
            ? $"{subject} does not say what its prices are for. Set priceUnit to kWh, MWh or ct/kWh."
            : $"{subject} has no unit. Set {parts.UnitPart} to W, kW, MW or GW, or to Wh, kWh, MWh or GWh for energies.",
        parts.UnitPart);

    public Unit UnitOf(Column column) => table.FindUnit(column, parts.Unit, parts.UnitPart, Quantity.Power, Quantity.Energy)
        is { Quantity: not Quantity.Share } unit ? unit : throw LacksUnit($"the column {column.Heading}");

    /// <summary>The text that says what the prices are in.</summary>
    public Heading PriceUnitOf(Column column)
    {
        static bool Fits(Heading heading) => PriceUnit.Of(heading) is not null;

        Heading stated = parts.Unit is null ? column.Heading : new Heading(parts.Unit);
        if (Fits(stated))
        {
            return stated;
        }

        if (UnitNotes.Find(table, column, PriceUnit.NamesMoney) is { } note)
        {
            table.WarnOfNote(column, note, parts.UnitPart);
            return note;
        }

        string usual = table.Layout?.Price?.Unit ?? throw LacksUnit($"the column {column.Heading}");
        table.Layout.Warn(context, table.File, $"whose prices are in {usual}", parts.UnitPart);
        return new Heading(usual);
    }

    /// <summary>A meter's tariff registers, such as T1 and T2, have one heading but for that mark.</summary>
    private static bool AreRegisters(Column[] columns) => Array.TrueForAll(columns, column => Register().IsMatch(column.Heading.Text))
        && columns.DistinctBy(column => column.Heading.Text).Count() == columns.Length
        && columns.DistinctBy(column => Register().Replace(column.Heading.Text, "")).Count() == 1;

    [GeneratedRegex(@"(?<![a-z])(t[1-4]|tariff?[ _]?[1-4]|[hn]t|h[cp])(?![a-z0-9])|1\.8\.[1-4]", RegexOptions.IgnoreCase)]
    private static partial Regex Register();

    private static bool IsSerialNumber(Cell cell) => cell.Text.Length >= ShortestSerial && cell.Text.All(char.IsAsciiDigit);

    private bool HasValues(Column column) => table.Rows.Any(row => !row[column.Index].IsMissing);

    private bool IsNumeric(Column column) => !_times.Contains(column) && table.Mostly(
        column, cell => Numbers.IsNumber(IsPrice ? PriceUnit.Figure(cell) : cell), ifEmpty: column.Heading.Unit is not null);

    /// <summary>The columns of numbers that are nothing else; of them, those with a unit, and those that are no id.</summary>
    private Column[] Unclaimed()
    {
        ColumnRole[] others = [.. new[] { Vocabulary.Load, Vocabulary.Solar }.Where(role => role != parts.Role)];
        bool MayHold(Heading heading) => (IsPrice || Vocabulary.IsSeries(heading)) && others.All(role => role.Rank(heading) is null);

        Column[] numeric = [.. table.Columns.Where(column => IsNumeric(column) && MayHold(column.Heading))];
        numeric = Table.Prefer(numeric, column => column.Heading.Unit is not null);
        numeric = Table.Prefer(numeric, column => !column.Heading.Has([.. Vocabulary.Identifier, .. Vocabulary.Source]));
        return Table.Prefer(numeric, column => !table.Mostly(column, IsSerialNumber));
    }
}
