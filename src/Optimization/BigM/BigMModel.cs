using Google.OrTools.LinearSolver;
using V2GService.Optimization.Model;
using V2GService.Optimization.Simplex;
using V2GService.Optimization.Windows;

namespace V2GService.Optimization.BigM;

/// <summary>
/// The paper's MILP, Eqs. 1–27 and 32, with the repairs listed in docs/model.md. Variables keep the paper's names; c
/// and d are in kW at the plug, and b, ds and dp in battery kWh, b counted from the energy on arrival. The square and
/// Φ are replaced by tangents, so the optimum is a lower bound on the true ramp.
/// </summary>
internal sealed class BigMModel
{
    private const int CostTangents = 24;

    private readonly Problem _problem;
    private readonly List<(double, Variable?)>[] _fleetKw;
    private readonly List<(double, Variable?)> _degradation = [];
    private readonly Variable[] _steps;
    private readonly Variable[] _squares;
    private readonly Variable[][] _dischargeWindows;

    /// <param name="linear">An empty model to write into.</param>
    /// <param name="problem">The lot.</param>
    /// <param name="budgetPpm">The right-hand side of Eq. 32; may be infinite.</param>
    public BigMModel(LinearModel linear, Problem problem, double budgetPpm)
    {
        (Linear, _problem) = (linear, problem);
        (_fleetKw, _steps, _squares) = ([.. problem.LoadKw.Select(_ => new List<(double, Variable?)>())], new Variable[problem.Periods], new Variable[problem.Periods]);
        _dischargeWindows = Array.ConvertAll(problem.Visits, AddVehicle);
        MeasureRamp();
        LimitDegradation(_degradation, budgetPpm);
    }

    private LinearModel Linear { get; }

    /// <summary>Adds tangents of each step's square around a solution's own step, at distances that double from the given one.</summary>
    public void AddTangentsAround(IReadOnlyList<double[]> changes, double finestKw)
    {
        double[] fleetKw = _problem.ToSchedule(changes).TotalKw(_problem.Periods);
        for (int t = 1; t < _problem.Periods; t++)
        {
            double step = _problem.Step(fleetKw, t);
            AddSquareTangent(t, step);
            for (double away = finestKw; away < 4 * Math.Max(_problem.ReachKw[t], _problem.ReachKw[t - 1]); away *= 2)
            {
                AddSquareTangent(t, step - away);
                AddSquareTangent(t, step + away);
            }
        }
    }

    /// <summary>The windows of the solution. Call it only after a solve that found one.</summary>
    public Pattern[] Patterns() => [.. _problem.Visits.Zip(_dischargeWindows, (visit, dw) =>
    {
        bool[] inside = Array.ConvertAll(dw, variable => variable.SolutionValue() > 0.5);
        IEnumerable<int> periods = Enumerable.Range(0, inside.Length).Where(t => inside[t]);
        return new Pattern(visit, [.. periods.Where(t => t == 0 || !inside[t - 1]).Zip(periods.Where(t => t + 1 == inside.Length || !inside[t + 1]), (first, last) => new Window(first, last))]);
    })];

    /// <summary>Eq. 32, and each vehicle's own cap.</summary>
    private void LimitDegradation(List<(double, Variable?)> terms, double mostPpm)
    {
        if (double.IsFinite(mostPpm))
        {
            Linear.AtMost(mostPpm, [.. terms]);
        }
    }

    /// <summary>Eqs. 1, 8 and 9, and the station's limits on l.</summary>
    private void MeasureRamp()
    {
        Variable? before = null;
        for (int t = 0; t < _problem.Periods; t++)
        {
            Variable l = Linear.Number(-_problem.Lot.ExportLimitKw[t], _problem.Lot.ImportLimitKw[t], $"l_{t}");
            Linear.Equal(0, [(-1, l), .. _fleetKw[t]]);
            if (t > 0)
            {
                (_steps[t], _squares[t]) = (Linear.Number(name: $"C_{t}"), Linear.Number(0, name: $"square_{t}"));
                Linear.Equal(_problem.LoadKw[t] - _problem.LoadKw[t - 1], (1, _steps[t]), (-1, l), (1, before));
                Linear.Objective.SetCoefficient(_squares[t], 1);
            }

            before = l;
        }
    }

    private void AddSquareTangent(int t, double at) => Linear.AtLeast(-at * at, (1, _squares[t]), (-2 * at, _steps[t]));

    private Variable[] AddVehicle(Visit visit)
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

        KeepPromise(v);
        List<(double, Variable?)> own = [.. v.Phi.Select(phi => (1.0, (Variable?)phi))];
        LimitDegradation(own, visit.CapPpm);
        _degradation.AddRange(own);
        return v.Dw;
    }

    /// <summary>Eqs. 5, 6 and 8. Eqs. 2–4 are the variables' bounds. Repaired: T periods give T + 1 energies.</summary>
    private void TrackEnergy(VehicleVariables v, int t)
    {
        Linear.Equal(0, (1, v.B[t]), (-1, t > 0 ? v.B[t - 1] : null), (-1 / v.Visit.ChargeKwPerKwh, v.C[t]), (1 / v.Visit.DischargeKwPerKwh, v.D[t]));
        _fleetKw[v.Visit.First + t].AddRange((1, v.C[t]), (-1, v.D[t]));
    }

    /// <summary>Eq. 7, with the settled promise.</summary>
    private void KeepPromise(VehicleVariables v) => Linear.Row(v.Visit.Low[^1], v.Visit.High[^1], (1, v.B[^1]));

    /// <summary>Eqs. 12–16. Repaired: a partly present period counts as present, and a discharge window ends when charging resumes.</summary>
    private void ChooseWindow(VehicleVariables v, int t)
    {
        Linear.Equal(1, (1, v.Cw[t]), (1, v.Dw[t]));
        Linear.AtMost(0, (1, v.C[t]), (-v.C[t].Ub(), v.Cw[t]));
        Linear.AtMost(0, (1, v.D[t]), (-v.D[t].Ub(), v.Dw[t]));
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
        (double m, double kwhPerKw, Variable? before) = (v.M, 1 / v.Visit.DischargeKwPerKwh, t > 0 ? v.Ds[t - 1] : null);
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
        Variable? next = t + 1 < v.Visit.Periods ? v.Cw[t + 1] : null;
        (double m, double least, int departed) = (v.M, v.Visit.LeastDepth, next is null ? 1 : 0);
        Linear.AtMost(0, (1, v.Dp[t]), (-1, v.Ds[t]));
        Linear.AtLeast((departed - 2) * m, (1, v.Dp[t]), (-1, v.Ds[t]), (-m, v.Dw[t]), (-m, next));
        Linear.AtLeast((departed - 1) * least, (1, v.Dp[t]), (-least, v.Dw[t]), (-least, next));
        Linear.AtMost(departed * m, (1, v.Dp[t]), (-m, next));
    }

    /// <summary>Eqs. 28 and 29: tangents of Φ from the least depth up. Repaired: the depth is divided by the capacity.</summary>
    private void CostWindow(VehicleVariables v, int t)
    {
        double least = Math.Max(v.Visit.LeastDepth, v.M / 100);
        for (int k = 0; k <= CostTangents && least <= v.M && v.M > 0; k++)
        {
            double depth = least * Math.Pow(v.M / least, (double)k / CostTangents), slope = v.Visit.MarginalPpm(depth);
            Linear.AtLeast(v.Visit.Ppm(depth) - (slope * depth), (1, v.Phi[t]), (-slope, v.Dp[t]));
        }
    }

    /// <summary>Named by the vehicle's index in the instance and the period's in the horizon.</summary>
    private sealed class VehicleVariables(LinearModel model, Visit visit)
    {
        public Visit Visit => visit;

        /// <summary>No window can be deeper.</summary>
        public double M => visit.MostDepth;

        public Variable[] C { get; } = Each(visit, "c", (t, name) => model.Number(0, visit.PowerKw(visit.MostGain[t]), name));

        public Variable[] D { get; } = Each(visit, "d", (t, name) => model.Number(0, -visit.PowerKw(-visit.MostLoss[t]), name));

        public Variable[] B { get; } = Each(visit, "b", (_, name) => model.Number(visit.Floor, visit.Ceiling, name));

        public Variable[] Cw { get; } = Each(visit, "cw", (_, name) => model.Binary(name));

        public Variable[] Dw { get; } = Each(visit, "dw", (_, name) => model.Binary(name));

        public Variable[] Ds { get; } = Each(visit, "ds", (_, name) => model.Number(0, visit.MostDepth, name));

        public Variable[] Dp { get; } = Each(visit, "dp", (_, name) => model.Number(0, visit.MostDepth, name));

        public Variable[] Phi { get; } = Each(visit, "phi", (_, name) => model.Number(0, name: name));

        private static Variable[] Each(Visit visit, string letter, Func<int, string, Variable> make) =>
            [.. Enumerable.Range(0, visit.Periods).Select(t => make(t, $"{letter}_{visit.Index}_{visit.First + t}"))];
    }
}
