using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>
/// Eqs. 2–7 with free signs, for a vehicle with losses or a price on discharge: a relaxation in which a period may both charge and
/// discharge. Each period has a variable for its loss; its gain is its change plus that. A real schedule does only one of the
/// two, so bounds from this hold.
/// </summary>
internal sealed class TwoFlowPath : IPath
{
    /// <summary>The share of a period's range by which both flows start above zero.</summary>
    private const double StartingOverlap = 0.1;

    private readonly Visit _visit;
    private readonly EnergyChain _chain;

    /// <param name="visit">The vehicle.</param>
    /// <param name="chargeMustFit">
    /// Adds that a period's gain alone must fit into the battery. That tightens the bound where burning energy pays, but would hide
    /// from the search for a price that it does.
    /// </param>
    /// <param name="wears">Whether each loss carries the first part of the wear, for a program that adds <see cref="Hinges"/>.</param>
    public TwoFlowPath(Visit visit, bool chargeMustFit, bool wears)
    {
        _visit = visit;
        ChainStep[] steps = EnergyChain.StepsOf(visit, t => (-visit.MostLoss[t], visit.MostGain[t]));
        double[] central = EnergyChain.Central(steps);
        _chain = new EnergyChain(new VehicleProgram(visit) { HasLossVariables = true }, steps, central);
        foreach (int t in Enumerable.Range(0, steps.Length).Where(t => !steps[t].IsIdle))
        {
            double fall = Math.Max(0, (t > 0 ? central[t - 1] : 0) - central[t]);
            double start = fall + (StartingOverlap * Math.Min(visit.MostGain[t], visit.MostLoss[t]));
            double ppm = wears ? visit.LeastCycle.PpmPerKwhIn(t) : 0;
            int loss = Program.Add(new Variable(0, visit.MostLoss[t], start, ppm, visit.DischargeEfficiency));
            LimitFlows(t, loss);
            double highest = Math.Max(visit.High[t], visit.High[t + 1]);
            if (chargeMustFit && highest < visit.High[t] + visit.MostGain[t])
            {
                Program.Rows.Add(_chain.At(t + 1), 1).Add(loss, 1);
                Program.AtMost(highest + (2 * Program.LoosenedKwh));
            }

            _chain.AddChange(Program.Power, t, visit.ChargeKwPerKwh).Add(loss, visit.ChargeKwPerKwh - visit.DischargeKwPerKwh);
            Program.EndPower(t);
        }

        _chain.KeepBand();
    }

    public VehicleProgram Program => _chain.Program;

    public (double Gain, double Loss) Flows(double[] values, int period)
    {
        if (_chain.At(period) == _chain.At(period + 1))
        {
            return (0, 0);
        }

        double change = _chain.EnergyAt(period + 1, values) - _chain.EnergyAt(period, values);
        change = Math.Clamp(change, -_visit.MostLoss[period], _visit.MostGain[period]);
        double loss = Math.Max(values[Program.Energies + _chain.At(period + 1)], Math.Max(0, -change));
        return (change + loss, loss);
    }

    /// <summary>Neither flow is negative, and they share the period: gain / most gain + loss / most loss ≤ 1.</summary>
    private void LimitFlows(int t, int loss)
    {
        (double mostGain, double mostLoss) = (_visit.MostGain[t], _visit.MostLoss[t]);
        double scale = _visit.StepKwh / Math.Max(mostGain, mostLoss);
        Program.Rows.Add(loss, -scale);
        Program.AtMost(Program.LoosenedStepKwh);
        _chain.AddChange(Program.Rows, t, -scale).Add(loss, -scale);
        Program.AtMost(Program.LoosenedStepKwh);

        if (mostLoss == 0)
        {
            Program.Rows.Add(loss, scale);
            Program.AtMost(Program.LoosenedStepKwh);
            _chain.AddChange(Program.Rows, t, scale).Add(loss, scale);
            Program.AtMost(scale * mostGain);
            return;
        }

        double whole = scale * Math.Min(mostGain, mostLoss);
        _chain.AddChange(Program.Rows, t, whole / mostGain).Add(loss, (whole / mostGain) + (whole / mostLoss));
        Program.AtMost(whole);
    }
}
