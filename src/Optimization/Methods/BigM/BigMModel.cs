using V2GService.Optimization.Engines.Simplex;
using V2GService.Optimization.Methods.Windows;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Methods.BigM;

/// <summary>
/// The paper's MILP, Eqs. 1–27 and 32, with the repairs listed in docs/model.md. Variables keep the paper's names; c
/// and d are in kW at the plug, and b, ds and dp in battery kWh, b counted from the energy on arrival. Squares and
/// Φ are replaced by tangents, so the optimum is a lower bound on the true score.
/// </summary>
internal sealed class BigMModel
{
    /// <summary>Tangents to Φ, at equal ratios of depth. More tighten the bound, and each is a row for every period.</summary>
    private const int CostTangents = 24;

    /// <summary>With no least depth, Φ's tangents begin at this share of the deepest window.</summary>
    private const double ShallowestShare = 0.01;

    private readonly Problem _problem;
    private readonly ObjectiveTerms _terms;
    private readonly ObjectiveColumns _objective;
    private readonly List<(double, Column?)>[] _fleetKw;
    private readonly List<(double, Column?)>[] _sharedRows;
    private readonly List<(double, Column?)> _degradation = [];
    private readonly Column[][] _dischargeWindows;

    /// <param name="linear">An empty model to write into.</param>
    /// <param name="problem">The lot.</param>
    /// <param name="terms">The objective.</param>
    /// <param name="budgetPpm">The right-hand side of Eq. 32; may be infinite.</param>
    /// <param name="dischargePrice">Added for each kWh discharged.</param>
    /// <param name="wholeSquares">Whether squares include their value with no vehicle, as the paper's do.</param>
    public BigMModel(LinearModel linear, Problem problem, ObjectiveTerms terms, double budgetPpm, double dischargePrice, bool wholeSquares)
    {
        (Linear, _problem, _terms) = (linear, problem, terms);
        _fleetKw = Array.ConvertAll(problem.LoadKw, _ => new List<(double, Column?)>());
        _sharedRows = Array.ConvertAll(problem.Shared.Rows, _ => new List<(double, Column?)>());
        _dischargeWindows = Array.ConvertAll(problem.Visits, visit => AddVehicle(visit, dischargePrice));
        _objective = new ObjectiveColumns(linear, terms, SumFleet(), kw: 1, wholeSquares);
        _objective.Costs.ForEach(term => term.Column.Cost = term.Cost);
        RespectLimits();
        LimitDegradation(_degradation, budgetPpm);
    }

    private LinearModel Linear { get; }

    /// <summary>
    /// Adds each square's tangents around a fleet's power, at distances that double from where all together err by so much.
    /// </summary>
    public void AddTangentsAround(double[] fleetKw, double error)
    {
        foreach ((int k, Square square) in _terms.Squares.Index())
        {
            double at = square.Sum.FleetPart(fleetKw);
            (double least, double most) = _terms.Range(square.Sum);
            _objective.AddTangent(k, at);

            // Between two tangents a square is underrated by a quarter of their distance squared.
            for (double away = 2 * Math.Sqrt(error / (square.Weight * _terms.Squares.Count)); away < 2 * (most - least); away *= 2)
            {
                _objective.AddTangent(k, at - away);
                _objective.AddTangent(k, at + away);
            }
        }
    }

    /// <summary>The windows of the solution. Call it only after a solve that found one.</summary>
    public Pattern[] Patterns() => [.. _problem.Visits.Zip(_dischargeWindows, (visit, dw) =>
    {
        bool[] inside = Array.ConvertAll(dw, variable => Math.Round(variable.Value) == 1);
        int[] periods = [.. Enumerable.Range(0, inside.Length).Where(t => inside[t])];
        IEnumerable<int> firsts = periods.Where(t => t == 0 || !inside[t - 1]);
        IEnumerable<int> lasts = periods.Where(t => t + 1 == inside.Length || !inside[t + 1]);
        return new Pattern(visit, [.. firsts.Zip(lasts, (first, last) => new Window(first, last))]);
    })];

    /// <summary>Eq. 32, and each vehicle's own cap.</summary>
    private void LimitDegradation(List<(double, Column?)> terms, double mostPpm)
    {
        if (double.IsFinite(mostPpm))
        {
            Linear.AtMost(mostPpm, [.. terms]);
        }
    }

    /// <summary>Eq. 8.</summary>
    private Column[] SumFleet() => [.. _fleetKw.Select((powers, t) =>
    {
        Column l = Linear.Number(name: $"l_{t}");
        Linear.Equal(0, [(-1, l), .. powers]);
        return l;
    })];

    private void RespectLimits()
    {
        foreach ((int j, SharedRow row) in _problem.Shared.Rows.Index())
        {
            Linear.AtMost(row.Kw + SharedRows.LoosenedKw, [.. _sharedRows[j]]);
        }
    }

    private Column[] AddVehicle(Visit visit, double dischargePrice)
    {
        VehicleVariables v = new(Linear, visit);
        for (int t = 0; t < visit.Periods; t++)
        {
            TrackEnergy(v, t);
            ChooseWindow(v, t);
            SumDischarge(v, t);
            CloseWindow(v, t);
            CostWindow(v, t);
        }

        foreach (RowSpan span in _problem.Shared.Spans[visit.Index])
        {
            Array.ForEach(
                _sharedRows[span.From..span.End], row => row.AddRange((span.Weight, v.C[span.Period]), (-span.Weight, v.D[span.Period])));
        }

        Array.ForEach(v.D, d => d.Cost = dischargePrice * visit.Initial.Stay.Hours);
        List<(double, Column?)> own = [.. v.Phi.Select(phi => (1.0, (Column?)phi))];
        LimitDegradation(own, visit.CapPpm);
        _degradation.AddRange(own);
        return v.Dw;
    }

    /// <summary>Eqs. 5 and 6. Eqs. 2–4 and 7 are the variables' bounds. Repaired: T periods give T + 1 energies.</summary>
    private void TrackEnergy(VehicleVariables v, int t)
    {
        Column? before = t > 0 ? v.B[t - 1] : null;
        Linear.Equal(0, (1, v.B[t]), (-1, before), (-1 / v.Visit.ChargeKwPerKwh, v.C[t]), (1 / v.Visit.DischargeKwPerKwh, v.D[t]));
        _fleetKw[v.Visit.First + t].AddRange((1, v.C[t]), (-1, v.D[t]));
        if (v.Visit.Rules.StepLimits[t] is { } limit)
        {
            Linear.AtMost(limit.Kwh, (1 + limit.Slope, v.B[t]), (-1, before));
        }
    }

    /// <summary>Eqs. 12–16. Repaired: a partly present period counts as present, and a window ends when charging resumes.</summary>
    private void ChooseWindow(VehicleVariables v, int t)
    {
        Linear.Equal(1, (1, v.Cw[t]), (1, v.Dw[t]));
        Linear.AtMost(0, (1, v.C[t]), (-v.C[t].Most, v.Cw[t]));
        Linear.AtMost(0, (1, v.D[t]), (-v.D[t].Most, v.Dw[t]));
        if (t > 0)
        {
            // A vehicle that cannot charge cannot end a window at all.
            double resumeKw = v.Visit.ResumeGain > 0 ? v.Visit.PowerKw(v.Visit.ResumeGain) : 1;
            Linear.AtLeast(0, (1, v.C[t]), (-resumeKw, v.Dw[t - 1]), (resumeKw, v.Dw[t]));
        }
    }

    /// <summary>Eqs. 17–21: ds is the depth of the current window so far. Repaired: the undefined cᵃ is cʷ.</summary>
    private void SumDischarge(VehicleVariables v, int t)
    {
        (double m, double kwhPerKw, Column? before) = (v.M, 1 / v.Visit.DischargeKwPerKwh, t > 0 ? v.Ds[t - 1] : null);
        Linear.AtMost(m, (1, v.Ds[t]), (m, v.Cw[t]));
        Linear.AtLeast(0, (1, v.Ds[t]), (-1, before), (-kwhPerKw, v.D[t]), (m, v.Cw[t]));
        Linear.AtMost(0, (1, v.Ds[t]), (-1, before), (-kwhPerKw, v.D[t]), (-m, v.Cw[t]));
    }

    /// <summary>
    /// Eqs. 22–27: dp is the depth of a window that ends with this period. Repaired: Eqs. 25 and 26 are switched by
    /// (2 − dʷₜ − cʷₜ₊₁)·M, Eq. 23 caps at the usable energy, and departure counts as cʷ = 1, which closes a window.
    /// </summary>
    private void CloseWindow(VehicleVariables v, int t)
    {
        Column? next = t + 1 < v.Visit.Periods ? v.Cw[t + 1] : null;
        (double m, double least, int departed) = (v.M, v.Visit.LeastDepth, next is null ? 1 : 0);
        Linear.AtMost(0, (1, v.Dp[t]), (-1, v.Ds[t]));
        Linear.AtLeast((departed - 2) * m, (1, v.Dp[t]), (-1, v.Ds[t]), (-m, v.Dw[t]), (-m, next));
        Linear.AtLeast((departed - 1) * least, (1, v.Dp[t]), (-least, v.Dw[t]), (-least, next));
        Linear.AtMost(departed * m, (1, v.Dp[t]), (-m, next));
    }

    /// <summary>Eqs. 28 and 29: tangents of Φ from the least depth up. Repaired: the depth is divided by the capacity.</summary>
    private void CostWindow(VehicleVariables v, int t)
    {
        double least = Math.Max(v.Visit.LeastDepth, ShallowestShare * v.M);
        for (int k = 0; k <= CostTangents && least <= v.M && v.M > 0; k++)
        {
            double depth = least * Math.Pow(v.M / least, (double)k / CostTangents), slope = v.Visit.Wear.MarginalPpm(depth);
            Linear.AtLeast(v.Visit.Wear.Ppm(depth) - (slope * depth), (1, v.Phi[t]), (-slope, v.Dp[t]));
        }
    }

    /// <summary>Named by the vehicle's index in the instance and the period's in the horizon.</summary>
    private sealed class VehicleVariables(LinearModel model, Visit visit)
    {
        public Visit Visit => visit;

        /// <summary>No window can be deeper.</summary>
        public double M => visit.MostDepth;

        public Column[] C { get; } = Each(visit, "c", (t, name) => model.Number(0, visit.PowerKw(visit.MostGain[t]), name));

        public Column[] D { get; } = Each(visit, "d", (t, name) => model.Number(0, -visit.PowerKw(-visit.MostLoss[t]), name));

        public Column[] B { get; } = Each(visit, "b", (t, name) => model.Number(visit.Low[t + 1], visit.High[t + 1], name));

        public Column[] Cw { get; } = Each(visit, "cw", (_, name) => model.Binary(name));

        public Column[] Dw { get; } = Each(visit, "dw", (_, name) => model.Binary(name));

        public Column[] Ds { get; } = Each(visit, "ds", (_, name) => model.Number(0, visit.MostDepth, name));

        public Column[] Dp { get; } = Each(visit, "dp", (_, name) => model.Number(0, visit.MostDepth, name));

        public Column[] Phi { get; } = Each(visit, "phi", (_, name) => model.Number(0, name: name));

        private static Column[] Each(Visit visit, string letter, Func<int, string, Column> make) =>
            [.. Enumerable.Range(0, visit.Periods).Select(t => make(t, $"{letter}_{visit.Index}_{visit.First + t}"))];
    }
}
