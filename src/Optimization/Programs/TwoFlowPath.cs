using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>
/// Eqs. 2–7 with losses and free signs: a relaxation in which a period charges and then discharges. Variables 2t and
/// 2t + 1 are the energies after each. A real schedule does only one of the two, so bounds from this hold.
/// </summary>
/// <remarks>
/// Doing both burns energy, which no charger can. Three things keep the relaxation close: the two flows share the
/// period's time, the charge must fit into the battery, and the small cycle that burning makes costs degradation.
/// </remarks>
internal static class TwoFlowPath
{
    public static VehicleProgram Program(Visit visit)
    {
        VehicleProgram program = new(visit);
        double[] central = EnergyPath.Central(visit, Array.ConvertAll(visit.MostLoss, loss => -loss), visit.MostGain);
        for (int t = 0; t < visit.Periods; t++)
        {
            (int before, int top, int after) = ((2 * t) - 1, 2 * t, (2 * t) + 1);
            double highest = Math.Max(visit.High[t], visit.High[t + 1]);
            program.Add(new Variable(visit.Low[t], highest, Math.Max(t > 0 ? central[t - 1] : 0, central[t]) + (0.1 * visit.StepKwh)));
            program.Add(new Variable(visit.Low[t + 1], visit.High[t + 1], central[t]));

            // Neither flow is negative.
            program.Rows.Add(before, 1).Add(top, -1);
            program.AtMost(program.Give / 100);
            program.Rows.Add(top, -1).Add(after, 1);
            program.AtMost(program.Give / 100);

            // They share the period: charge / most gain + discharge / most loss ≤ 1.
            (double gain, double loss) = (visit.MostGain[t], visit.MostLoss[t]);
            double scale = Math.Min(gain, loss);
            program.Rows.Add(before, -scale / gain).Add(top, (scale / gain) + (scale / loss)).Add(after, -scale / loss);
            program.AtMost(scale);

            if (highest < visit.High[t] + visit.MostGain[t])
            {
                program.Rows.Add(top, 1);
                program.AtMost(highest + program.Give);
            }

            if (t == visit.Periods - 1)
            {
                program.Rows.Add(after, 1);
                program.AtMost(visit.High[t + 1] + program.Give);
            }

            if (EnergyPath.NeedsLowRow(visit, t + 1))
            {
                program.Rows.Add(after, -1);
                program.AtMost(program.Give - visit.Low[t + 1]);
            }

            program.Power.Add(before, -visit.ChargeKwPerKwh).Add(top, visit.ChargeKwPerKwh - visit.DischargeKwPerKwh).Add(after, visit.DischargeKwPerKwh).End();
        }

        return program;
    }

    /// <summary>What a period of a solution adds to the battery, and what it then takes.</summary>
    public static (double Gain, double Loss) Flows(double[] values, int t) =>
        (values[2 * t] - (t > 0 ? values[(2 * t) - 1] : 0), values[2 * t] - values[(2 * t) + 1]);
}
