using System.Globalization;
using System.Text;
using V2GService.Optimization.Engines.Simplex;
using static System.FormattableString;

namespace V2GService.Optimization.Methods.BigM;

/// <summary>Free-format MPS with every digit. OR-Tools' own export keeps six, which can make a tight promise infeasible.</summary>
internal static class MpsWriter
{
    private static readonly CultureInfo Plain = CultureInfo.InvariantCulture;

    public static string Write(LinearModel model)
    {
        StringBuilder text = new("NAME v2g\nROWS\n N ramp\n"), sides = new("RHS\n"), ranges = new("RANGES\n"), bounds = new("BOUNDS\n");
        foreach ((int i, Row row) in model.Rows.Index())
        {
            (double least, double most) = (row.Least, row.Most);
            text.Append(Plain, $" {(least == most ? 'E' : double.IsFinite(most) ? 'L' : 'G')} r{i}\n");
            sides.Append(Plain, $" rhs r{i} {(double.IsFinite(most) ? most : least) + 0.0}\n");
            if (least < most && double.IsFinite(most - least))
            {
                ranges.Append(Plain, $" range r{i} {most - least}\n");
            }
        }

        text.Append("COLUMNS\n");
        ILookup<Column, (int Row, double Coefficient)> entries = model.Rows
            .SelectMany((row, i) => row.Terms.Select(term => (term.Column, Entry: (i, term.Coefficient))))
            .ToLookup(each => each.Column, each => each.Entry);
        foreach (Column column in model.Columns)
        {
            WriteColumn(text, column, entries[column]);
            (string name, double least, double most) = (column.Name, column.Least + 0.0, column.Most + 0.0);
            bounds.Append(double.IsFinite(least) ? Invariant($" LO bound {name} {least}\n") : $" MI bound {name}\n");
            bounds.Append(double.IsFinite(most) ? Invariant($" UP bound {name} {most}\n") : $" PL bound {name}\n");
        }

        return text.Append(sides).Append(ranges).Append(bounds).Append("ENDATA\n").ToString();
    }

    private static void WriteColumn(StringBuilder text, Column column, IEnumerable<(int Row, double Coefficient)> entries)
    {
        (string name, bool binary) = (column.Name, column.IsBinary);
        text.Append(binary ? " marker 'MARKER' 'INTORG'\n" : "");
        text.Append(Plain, $" {name} ramp {column.Cost}\n");
        foreach ((int row, double coefficient) in entries)
        {
            text.Append(Plain, $" {name} r{row} {coefficient}\n");
        }

        text.Append(binary ? " marker 'MARKER' 'INTEND'\n" : "");
    }
}
