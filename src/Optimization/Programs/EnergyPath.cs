using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>
/// Eqs. 2–7 with one variable a period, the energy at its end. Each period's change has a range; with losses the range
/// must lie on one side of zero, so that power is linear in it.
/// </summary>
internal sealed class EnergyPath
{
    private readonly Visit _visit;
    private readonly double[] _least;
    private readonly double[] _most;

    public EnergyPath(Visit visit, double[] least, double[] most)
    {
        (_visit, _least, _most) = (visit, least, most);
        Program = new VehicleProgram(visit);
        AddEnergies(Program, least, most);
        for (int t = 0; t < visit.Periods; t++)
        {
            LimitPower(t);
            StayInBand(t + 1);
            double kwPerKwh = most[t] > 0 ? visit.ChargeKwPerKwh : visit.DischargeKwPerKwh;
            Program.Power.Add(t - 1, -kwPerKwh).Add(t, kwPerKwh).End();
        }
    }

    public VehicleProgram Program { get; }

    public static EnergyPath ChargingOnly(Visit visit) => new(visit, new double[visit.Periods], visit.MostGain);

    /// <summary>Either sign in every period. With losses, only for a vehicle that cannot charge.</summary>
    public static EnergyPath Free(Visit visit) => new(visit, Array.ConvertAll(visit.MostLoss, loss => -loss), visit.MostGain);

    /// <summary>Whether any path within these ranges keeps the band and the promise.</summary>
    public static bool Exists(Visit visit, double[] least, double[] most)
    {
        (double low, double high) = (0, 0);
        for (int t = 0; t < visit.Periods && low <= high + 1e-9; t++)
        {
            (low, high) = (Math.Max(low + least[t], visit.Low[t + 1]), Math.Min(high + most[t], visit.High[t + 1]));
        }

        return low <= high + 1e-9;
    }

    /// <summary>A path that takes the same share of every period's range and ends midway between its limits.</summary>
    public static double[] Central(Visit visit, double[] least, double[] most)
    {
        (double lowest, double highest) = (least.Sum(), most.Sum());
        double end = (Math.Max(lowest, visit.Low[^1]) + Math.Min(highest, visit.High[^1])) / 2;
        double share = highest > lowest ? Math.Clamp((end - lowest) / (highest - lowest), 0, 1) : 0;
        double[] path = new double[visit.Periods];
        double energy = 0;
        for (int t = 0; t < path.Length; t++)
        {
            energy += least[t] + (share * (most[t] - least[t]));
            path[t] = energy = Math.Min(Math.Max(energy, visit.Low[t + 1]), visit.High[t + 1]);
        }

        return path;
    }

    /// <summary>Adds the energy at the end of each period as variables 0 to n − 1.</summary>
    public static void AddEnergies(VehicleProgram program, double[] least, double[] most)
    {
        Visit visit = program.Visit;
        foreach ((int t, double start) in Central(visit, least, most).Index())
        {
            program.Add(new Variable(visit.Low[t + 1], visit.High[t + 1], start));
        }
    }

    /// <summary>False where the power limits and the neighbouring edges already imply the limit.</summary>
    public static bool NeedsHighRow(Visit visit, int edge) =>
        visit.High[edge] < visit.High[edge - 1] + visit.MostGain[edge - 1]
        && (edge == visit.Periods || visit.High[edge] < visit.High[edge + 1] + visit.MostLoss[edge]);

    /// <summary>False where the power limits and the neighbouring edges already imply the limit.</summary>
    public static bool NeedsLowRow(Visit visit, int edge) => edge == visit.Periods
        || (visit.Low[edge] > visit.Low[edge - 1] - visit.MostLoss[edge - 1] && visit.Low[edge] > visit.Low[edge + 1] - visit.MostGain[edge]);

    /// <summary>The changes of a whole fleet.</summary>
    public static double[][] Changes(IReadOnlyList<EnergyPath> paths, FleetSolution solution) =>
        [.. paths.Select((path, i) => path.Changes(solution.Vehicles[i].Values))];

    /// <summary>Each period's change in a solution, with rounding beyond its range removed.</summary>
    public double[] Changes(double[] energies)
    {
        double[] changes = new double[_visit.Periods];
        for (int t = 0; t < changes.Length; t++)
        {
            changes[t] = Math.Max(Math.Min(energies[t] - (t > 0 ? energies[t - 1] : 0), _most[t]), _least[t]);
        }

        return changes;
    }

    private void LimitPower(int t)
    {
        double give = _most[t] - _least[t] < Program.Give ? Program.Give / 100 : 0;
        Program.Rows.Add(t - 1, -1).Add(t, 1);
        Program.AtMost(_most[t] + give);
        Program.Rows.Add(t - 1, 1).Add(t, -1);
        Program.AtMost(give - _least[t]);
    }

    private void StayInBand(int edge)
    {
        // The last edge always has both rows: they are what the skipped rows before it lean on.
        if (edge == _visit.Periods || (NeedsHighRow(_visit, edge) && _least[edge] < 0))
        {
            Program.Rows.Add(edge - 1, 1);
            Program.HighRows[edge] = Program.AtMost(_visit.High[edge] + Program.Give);
        }

        if (edge == _visit.Periods || (NeedsLowRow(_visit, edge) && _least[edge - 1] < 0))
        {
            Program.Rows.Add(edge - 1, -1);
            Program.LowRows[edge] = Program.AtMost(Program.Give - _visit.Low[edge]);
        }
    }
}
