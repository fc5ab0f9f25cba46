using System.Globalization;
using System.Text;
using Google.OrTools.LinearSolver;
using V2GService.Optimization.Engines.Simplex;
using static System.FormattableString;

namespace V2GService.Optimization.Methods.BigM;

/// <summary>Free-format MPS with every digit. OR-Tools' own export keeps six, which can make a tight promise infeasible.</summary>
internal sealed class MpsWriter
{
    private static readonly CultureInfo Plain = CultureInfo.InvariantCulture;

    private readonly List<(double Least, double Most)> _rows = [];
    private readonly Dictionary<string, List<(int Row, double Coefficient)>> _columns = [];

    public void AddRow(double least, double most, (double Coefficient, Variable? Variable)[] terms)
    {
        foreach ((double coefficient, Variable? variable) in terms)
        {
            if (variable is not null && coefficient != 0)
            {
                _columns.TryAdd(variable.Name(), []);
                _columns[variable.Name()].Add((_rows.Count, coefficient));
            }
        }

        _rows.Add((least, most));
    }

    public string Write(LinearModel model)
    {
        StringBuilder text = new("NAME v2g\nROWS\n N ramp\n"), sides = new("RHS\n"), ranges = new("RANGES\n"), bounds = new("BOUNDS\n");
        foreach ((int i, (double least, double most)) in _rows.Index())
        {
            text.Append(Plain, $" {(least == most ? 'E' : double.IsFinite(most) ? 'L' : 'G')} r{i}\n");
            sides.Append(Plain, $" rhs r{i} {(double.IsFinite(most) ? most : least) + 0.0}\n");
            if (least < most && double.IsFinite(most - least))
            {
                ranges.Append(Plain, $" range r{i} {most - least}\n");
            }
        }

        text.Append("COLUMNS\n");
        foreach (Variable variable in model.Solver.variables())
        {
            WriteColumn(text, model, variable);
            (string name, double least, double most) = (variable.Name(), variable.Lb() + 0.0, variable.Ub() + 0.0);
            bounds.Append(double.IsFinite(least) ? Invariant($" LO bound {name} {least}\n") : $" MI bound {name}\n");
            bounds.Append(double.IsFinite(most) ? Invariant($" UP bound {name} {most}\n") : $" PL bound {name}\n");
        }

        return text.Append(sides).Append(ranges).Append(bounds).Append("ENDATA\n").ToString();
    }

    private void WriteColumn(StringBuilder text, LinearModel model, Variable variable)
    {
        (string name, bool binary) = (variable.Name(), model.Binaries.Contains(variable.Name()));
        text.Append(binary ? " marker 'MARKER' 'INTORG'\n" : "");
        text.Append(Plain, $" {name} ramp {model.Objective.GetCoefficient(variable)}\n");
        foreach ((int row, double coefficient) in _columns.GetValueOrDefault(name) ?? [])
        {
            text.Append(Plain, $" {name} r{row} {coefficient}\n");
        }

        text.Append(binary ? " marker 'MARKER' 'INTEND'\n" : "");
    }
}
