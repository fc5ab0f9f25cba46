using System.Globalization;
using System.Text;
using Google.OrTools.LinearSolver;
using V2GService.Optimization.Simplex;

namespace V2GService.Optimization.BigM;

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
            (string name, bool binary) = (variable.Name(), model.Binaries.Contains(variable.Name()));
            text.Append(binary ? " marker 'MARKER' 'INTORG'\n" : "").Append(Plain, $" {name} ramp {model.Objective.GetCoefficient(variable)}\n");
            foreach ((int row, double coefficient) in _columns.GetValueOrDefault(variable.Name()) ?? [])
            {
                text.Append(Plain, $" {name} r{row} {coefficient}\n");
            }

            text.Append(binary ? " marker 'MARKER' 'INTEND'\n" : "");
            _ = double.IsFinite(variable.Lb()) ? bounds.Append(Plain, $" LO bound {name} {variable.Lb() + 0.0}\n") : bounds.Append(Plain, $" MI bound {name}\n");
            _ = double.IsFinite(variable.Ub()) ? bounds.Append(Plain, $" UP bound {name} {variable.Ub() + 0.0}\n") : bounds.Append(Plain, $" PL bound {name}\n");
        }

        return text.Append(sides).Append(ranges).Append(bounds).Append("ENDATA\n").ToString();
    }
}
