using System.Globalization;
using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Values;

/// <summary>Reads one file's numbers, whose decimal mark is settled once for the whole file.</summary>
internal sealed class Numbers
{
    private readonly DecimalMark _mark;

    /// <param name="table">Its other columns are evidence too.</param>
    /// <param name="cells">The cells that will be read.</param>
    /// <param name="context">May hold the caller's choice.</param>
    public Numbers(Table table, IEnumerable<Cell> cells, ImportContext context)
    {
        string? open = null;
        (string? point, string? comma) = (null, null);
        foreach (Cell cell in cells.Where(cell => cell.Number is null))
        {
            string? digits = Numeral.Digits(cell.Text);
            DecimalMark? shown = digits is null ? null : Numeral.MarkShownBy(digits);
            point ??= shown == DecimalMark.Point ? cell.Text : null;
            comma ??= shown == DecimalMark.Comma ? cell.Text : null;
            open ??= shown is null && digits.AsSpan().ContainsAny('.', ',') ? cell.Text : null;
        }

        DecimalMark[] evidence = (point, comma) switch
        {
            (not null, not null) => [DecimalMark.Point, DecimalMark.Comma],
            (not null, null) => [DecimalMark.Point],
            (null, not null) => [DecimalMark.Comma],
            _ => open is null || context.Request.DecimalMark is not null ? []
                : MarksIn(table.Sample) is [_, ..] first ? first
                : MarksIn(table.Rows),
        };

        // Spreadsheets separate with commas where the decimal mark is a point, and with semicolons where it is a comma.
        DecimalMark? usual = table.Sheet.Separator == ',' ? DecimalMark.Point
            : table.Sheet.Separator == ';' && open?.Contains(',') == true ? DecimalMark.Comma
            : null;
        DecimalMark? mark = evidence is [var only] ? only : context.Request.DecimalMark ?? (evidence.Length == 0 ? usual : null);
        if (open is not null && mark is null)
        {
            throw table.File.Refuse(new OpenDecimalMark(open));
        }

        if (open?.Contains(',') == true && evidence.Length == 0 && context.Request.DecimalMark is null)
        {
            context.Note(table.File, new MarkFromSeparator(open, mark!.Value));
        }

        _mark = mark ?? DecimalMark.Point;
    }

    /// <summary>Null if it is missing or no number.</summary>
    public double? Read(Cell cell)
    {
        if (cell.Number is not null || Numeral.Digits(cell.Text) is not { } digits)
        {
            return cell.Number is { } number && double.IsFinite(number) ? number : null;
        }

        DecimalMark mark = Numeral.MarkShownBy(digits) ?? _mark;
        digits = mark == DecimalMark.Comma ? digits.Replace(".", "").Replace(',', '.') : digits.Replace(",", "");
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;
    }

    /// <summary>In kW, kWh or shares of 1. A cell may have a unit of its own, as 900 Wh among kWh does.</summary>
    public double? Read(Cell cell, Measure? measure)
    {
        if (measure is null || Read(cell) is not { } number)
        {
            return null;
        }

        Unit? own = Numeral.UnitOf(cell);
        return (own?.Quantity == measure.Unit.Quantity ? own : measure.Unit).Convert(number);
    }

    private static DecimalMark[] MarksIn(IEnumerable<Row> rows)
    {
        IEnumerable<Cell> written = rows.SelectMany(row => row.Cells).Where(cell => cell.Number is null);
        IEnumerable<string> numbers = written.Select(cell => Numeral.Digits(cell.Text)).OfType<string>();
        return [.. numbers.Select(Numeral.MarkShownBy).OfType<DecimalMark>().Distinct()];
    }
}
