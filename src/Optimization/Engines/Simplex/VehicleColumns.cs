using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.Simplex;

/// <summary>One vehicle program written into an LP.</summary>
internal sealed class VehicleColumns
{
    /// <summary>Each depth starts with this many tangents, crowded toward zero.</summary>
    private const int FirstTangents = 6;

    private readonly LinearModel _model;
    private readonly VehicleProgram _program;
    private readonly double _ppm;
    private readonly Column[] _columns;
    private readonly Row[] _rows;
    private readonly Column[] _depthCosts;
    private readonly Row _cap;
    private double[] _values = [];

    /// <param name="model">To write into.</param>
    /// <param name="program">The vehicle.</param>
    /// <param name="ppm">The unit of degradation in the model.</param>
    /// <param name="margin">The share of its cap that is left for the tangents' error.</param>
    /// <param name="costs">By variable, the linear part of its own cost, in the model's unit.</param>
    public VehicleColumns(LinearModel model, VehicleProgram program, double ppm, double margin, double[] costs)
    {
        (_model, _program, _ppm) = (model, program, ppm);

        // Bounds wider than the rows imply, so that the rows get all the duals.
        _columns = [.. program.Variables.ToArray().Select(variable => model.Number(variable.Least - 1, variable.Most + 1))];
        _rows = [.. Enumerable.Range(0, program.Rows.Count).Select(i => Fill(model.AtMost(program.Limits[i]), program.Rows[i], 1))];
        (OwnCost, Degradation) = (model.Number(), model.Number());
        ReservePpm = double.IsFinite(program.CapPpm) ? margin * program.CapPpm : 0;
        _cap = model.AtMost((program.CapPpm - ReservePpm) / ppm, (1, Degradation));
        Row ownCost = model.Equal(0, (-1, OwnCost));
        Row degradation = model.Equal(-program.OffsetPpm / ppm, (-1, Degradation));
        for (int j = 0; j < _columns.Length; j++)
        {
            ownCost.Add(_columns[j], costs[j]);
            degradation.Add(_columns[j], program.Variables[j].Ppm / ppm);
        }

        _depthCosts = [.. program.DepthCosts.Select(_ => model.Number(0))];
        for (int w = 0; w < _depthCosts.Length; w++)
        {
            degradation.Add(_depthCosts[w], 1);
            for (int i = 1; i <= FirstTangents; i++)
            {
                AddCostTangent(w, Math.Max(program.Visit.MostDepth, program.Visit.StepKwh) * Math.Pow((double)i / FirstTangents, 2));
            }
        }

        if (program.Hinges is { } hinges)
        {
            AddMarkers(hinges, degradation);
        }
    }

    public Column OwnCost { get; }

    public Column Degradation { get; }

    /// <summary>The last solution's degradation, with its depths at the exact Φ.</summary>
    public double ExactPpm { get; private set; }

    /// <summary>How far the tangents underrate the last solution's depths.</summary>
    public double DepthErrorPpm { get; private set; }

    /// <summary>How much of the cap is held back.</summary>
    public double ReservePpm { get; }

    public bool KeepsCap => ExactPpm <= _program.CapPpm;

    /// <summary>Adds its power to each period's row of the fleet, and to the shared rows.</summary>
    public void AddPower(Row[] fleetRows, Row[] sharedRows, SharedRows shared, double kw)
    {
        ILookup<int, RowSpan> spans = shared.Spans[_program.Visit.Index].ToLookup(span => span.Period);
        foreach ((int k, int period) in _program.PowerPeriods.Index())
        {
            Fill(fleetRows[_program.Visit.First + period], _program.Power[k], 1 / kw);
            foreach (RowSpan span in spans[period])
            {
                Array.ForEach(sharedRows[span.From..span.End], row => Fill(row, _program.Power[k], span.Weight / kw));
            }
        }
    }

    /// <param name="unit">What one unit of the model's objective is worth.</param>
    public VehicleSolution Read(double unit)
    {
        double Dual(Row row) => unit * Math.Max(0, -row.Dual);

        _values = Array.ConvertAll(_columns, column => column.Value);
        DepthErrorPpm = _depthCosts.Select((cost, w) => _program.DepthCosts[w].Curve.Ppm(Depth(w)) - (_ppm * cost.Value)).Sum();
        ExactPpm = (_ppm * Degradation.Value) + DepthErrorPpm;
        return new VehicleSolution(_values, Array.ConvertAll(_rows, Dual), Dual(_cap) / _ppm);
    }

    /// <summary>Adds tangents at the last solution's depths.</summary>
    public void Tighten()
    {
        for (int w = 0; w < _depthCosts.Length; w++)
        {
            AddCostTangent(w, Depth(w));
        }
    }

    private double Depth(int w) => _program.Depths.Dot(w, _values) + _program.DepthCosts[w].OffsetKwh;

    /// <summary>A marker is the energy plus a gap of up to the knee; its fall is at least the drop of that sum.</summary>
    private void AddMarkers(Hinges hinges, Row degradation)
    {
        for (int k = 0; k < hinges.Knees.Length; k++)
        {
            (Column? gapBefore, Column? energyBefore) = (null, null);
            foreach (Column energy in _columns[.._program.Energies])
            {
                (Column gap, Column fall) = (_model.Number(0, hinges.Knees[k]), _model.Number(0));
                double start = gapBefore is null ? hinges.StartGaps[k] : 0;
                _model.AtLeast(start, (1, fall), (1, gap), (1, energy), (-1, gapBefore), (-1, energyBefore));
                degradation.Add(fall, hinges.Weights[k] / _ppm);
                (gapBefore, energyBefore) = (gap, energy);
            }
        }
    }

    private void AddCostTangent(int w, double depth)
    {
        (WearCurve curve, double offset) = _program.DepthCosts[w];
        double slope = curve.MarginalPpm(depth);
        double intercept = curve.Ppm(depth) + (slope * (offset - Math.Max(depth, 0)));
        Fill(_model.AtLeast(intercept / _ppm, (1, _depthCosts[w])), _program.Depths[w], -slope / _ppm);
    }

    private Row Fill(Row row, ReadOnlySpan<Term> terms, double scale)
    {
        foreach (Term term in terms)
        {
            row.Add(_columns[term.Variable], scale * term.Coefficient);
        }

        return row;
    }
}
