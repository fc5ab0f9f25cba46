using Google.OrTools.LinearSolver;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using Column = Google.OrTools.LinearSolver.Variable;

namespace V2GService.Optimization.Simplex;

/// <summary>One vehicle program written into an LP.</summary>
internal sealed class VehicleColumns
{
    private readonly LinearModel _model;
    private readonly VehicleProgram _program;
    private readonly Visit _visit;
    private readonly double _kw;
    private readonly double _ppm;
    private readonly Column[] _columns;
    private readonly Constraint[] _rows;
    private readonly Column[] _windowCosts;
    private readonly Constraint _cap;
    private double[] _values = [];

    public VehicleColumns(LinearModel model, VehicleProgram program, Constraint[] loadRows, double kw, double ppm)
    {
        (_model, _program, _visit, _kw, _ppm) = (model, program, program.Visit, kw, ppm);

        // Bounds wider than the rows imply, so that the rows get all the duals.
        _columns = [.. program.Variables.ToArray().Select(variable => model.Number(variable.Least - 1, variable.Most + 1))];
        _rows = [.. Enumerable.Range(0, program.Rows.Count).Select(i => Fill(model.AtMost(program.Limits[i]), program.Rows[i], 1))];
        for (int t = 0; t < _visit.Periods; t++)
        {
            Fill(loadRows[_visit.First + t], program.Power[t], 1 / kw);
        }

        Degradation = model.Number();
        _cap = model.AtMost(program.CapPpm / ppm, (1, Degradation));
        Constraint sum = model.Equal(-(program.Hinges?.OffsetPpm ?? 0) / ppm, (-1, Degradation));
        for (int j = 0; j < _columns.Length; j++)
        {
            sum.SetCoefficient(_columns[j], program.Variables[j].Ppm / ppm);
        }

        _windowCosts = [.. Enumerable.Range(0, program.Depths.Count).Select(_ => model.Number(0))];
        for (int w = 0; w < _windowCosts.Length; w++)
        {
            sum.SetCoefficient(_windowCosts[w], 1);
            for (int i = 0; i <= 6; i++)
            {
                AddCostTangent(w, _visit.LeastDepth + ((_visit.MostDepth - _visit.LeastDepth) * i * i / 36));
            }
        }

        if (program.Hinges is { } hinges)
        {
            AddMarkers(hinges, sum);
        }
    }

    public Column Degradation { get; }

    /// <summary>The last solution's degradation by the exact Φ.</summary>
    public double ExactPpm { get; private set; }

    public double HingeErrorPpm { get; private set; }

    /// <summary>How much of the cap is held back.</summary>
    public double ReservePpm { get; private set; }

    public bool KeepsCap => ExactPpm <= _program.CapPpm;

    public VehicleSolution Read()
    {
        _values = Array.ConvertAll(_columns, column => column.SolutionValue());
        HingeErrorPpm = _program.Hinges?.ErrorPpm(_values) ?? 0;
        ExactPpm = (_ppm * Degradation.SolutionValue()) + HingeErrorPpm
            + _windowCosts.Select((cost, w) => _visit.Ppm(_program.Depths.Dot(w, _values)) - (_ppm * cost.SolutionValue())).Sum();
        return new VehicleSolution(_values, Array.ConvertAll(_rows, Dual), Dual(_cap) / _ppm);
    }

    /// <summary>Adds tangents at the last solution's depths, and holds back enough of the cap for the hinges' error.</summary>
    public void Tighten(double margin, bool neverLoosen)
    {
        for (int w = 0; w < _windowCosts.Length; w++)
        {
            AddCostTangent(w, _program.Depths.Dot(w, _values));
        }

        if (double.IsFinite(_program.CapPpm))
        {
            ReservePpm = Math.Max(neverLoosen ? ReservePpm : 0, HingeErrorPpm + (margin * _program.CapPpm));
            _cap.SetUb((_program.CapPpm - ReservePpm) / _ppm);
        }
    }

    private double Dual(Constraint row) => _kw * _kw * Math.Max(0, -row.DualValue());

    /// <summary>A marker is the energy plus a gap of up to the knee; its fall is at least the drop of that sum.</summary>
    private void AddMarkers(Hinges hinges, Constraint sum)
    {
        for (int k = 0; k < hinges.Knees.Length; k++)
        {
            Column? before = null;
            for (int t = 0; t < _columns.Length; t++)
            {
                (Column gap, Column fall) = (_model.Number(0, hinges.Knees[k]), _model.Number(0));
                _model.AtLeast(t == 0 ? hinges.StartGaps[k] : 0, (1, fall), (1, gap), (1, _columns[t]), (-1, before), (-1, t > 0 ? _columns[t - 1] : null));
                sum.SetCoefficient(fall, hinges.Weights[k] / _ppm);
                before = gap;
            }
        }
    }

    private void AddCostTangent(int window, double depth)
    {
        double slope = _visit.MarginalPpm(depth);
        Fill(_model.AtLeast((_visit.Ppm(depth) - (slope * depth)) / _ppm, (1, _windowCosts[window])), _program.Depths[window], -slope / _ppm);
    }

    private Constraint Fill(Constraint row, ReadOnlySpan<Term> terms, double scale)
    {
        foreach (Term term in terms)
        {
            row.SetCoefficient(_columns[term.Variable], scale * term.Coefficient);
        }

        return row;
    }
}
