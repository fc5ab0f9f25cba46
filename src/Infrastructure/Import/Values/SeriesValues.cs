using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Values;

/// <summary>A series as its file has it.</summary>
/// <param name="Samples">In any order.</param>
/// <param name="Unit">Of their values.</param>
/// <param name="LabelsEnds">Whether their times are the ends of their intervals.</param>
/// <param name="WasReadings">Whether they are the differences of a meter's readings.</param>
/// <param name="FirstDate">As written; null in a typical day.</param>
/// <param name="Column">The headings.</param>
internal sealed record Series(List<Sample> Samples, Unit Unit, bool LabelsEnds, bool WasReadings, WrittenDate? FirstDate, string Column);

/// <summary>Reads the numbers of a series' columns, all in the unit of the first.</summary>
internal sealed class SeriesValues
{
    private readonly Table _table;
    private readonly SeriesParts _parts;
    private readonly Column[] _columns;
    private readonly Unit[]? _units;
    private readonly Numbers _numbers;
    private readonly Dictionary<string, Unit?> _written = [];

    public SeriesValues(Table table, SeriesParts parts, Column[] columns, Unit[]? units, List<SeriesRow>[] series, ImportContext context)
    {
        (_table, _parts, _columns, _units) = (table, parts, columns, units);
        if (units?.DistinctBy(unit => unit.Quantity).Count() > 1)
        {
            throw table.Refuse(new PowerPlusEnergy(parts.Role.Part));
        }

        IEnumerable<Cell> cells = series.SelectMany(rows => rows).SelectMany(row => row.Cells.Take(columns.Length));
        _numbers = new Numbers(table, cells.Select(Figure), context);
    }

    public Heading Heading => _columns[0].Heading;

    public string Name => string.Join(" + ", _columns.Select(column => column.Heading.Text));

    /// <summary>Null while it is open.</summary>
    public Unit? Unit => _units?[0];

    /// <summary>One list for each column. With a context, what is no number is reported there.</summary>
    public IEnumerable<List<Sample>> Samples(List<(DateTimeOffset Time, SeriesRow Row)> rows, ImportContext? context) =>
        _columns.Select((_, column) => rows.ConvertAll(
            each => new Sample(each.Time, Value(each.Row, column, context), each.Row.Place) { StatedSeconds = each.Row.StatedSeconds }));

    private Cell Figure(Cell cell) => _parts.Rate == RateKind.Price ? PriceUnit.Figure(cell) : cell;

    private double? Value(SeriesRow row, int column, ImportContext? context)
    {
        Cell cell = Figure(row.Cells[column]);
        double? value = _numbers.Read(cell);
        if (value is null && !cell.IsMissing)
        {
            context?.SkipRow(_table.File, row.Place, SkipCause.NoNumber, cell.Text);
        }

        return value is null || Unit is null ? value : value * (OwnUnit(row, column).Factor / Unit.Factor);
    }

    /// <summary>A unit in the cell or beside it may change from row to row, as from 900 W to 1.2 kW.</summary>
    private Unit OwnUnit(SeriesRow row, int column)
    {
        Unit usual = _units![column];
        string? beside = row.Cells.Length > _columns.Length && !row.Cells[^1].IsMissing ? row.Cells[^1].Text : null;
        Unit? own = beside is null ? Numeral.UnitOf(row.Cells[column]) : Written(beside);
        if ((own is null && beside is not null) || (own is not null && own.Quantity != usual.Quantity && _parts.Kind is null))
        {
            throw _table.Refuse(new MixedUnits(_parts.Where.Part, row.Place, beside ?? row.Cells[column].Text, usual));
        }

        return own ?? usual;
    }

    private Unit? Written(string text)
    {
        if (!_written.TryGetValue(text, out Unit? unit))
        {
            Heading heading = new(text);
            _written[text] = unit = _parts.Rate is { } rate ? rate.UnitOf(heading) : heading.Unit;
        }

        return unit;
    }
}
