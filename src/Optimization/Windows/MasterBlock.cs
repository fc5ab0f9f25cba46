using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Windows;

/// <summary>
/// One vehicle in the restricted master program: the energy after each period, then a weight for each column. What a
/// period charges is its change of energy plus what the columns discharge in it.
/// </summary>
internal sealed class MasterBlock
{
    /// <summary>Makes up for the solver's margin on budgets and caps: a column that costs exactly one of them must fit.</summary>
    public const double Leeway = 1 + 2e-5;

    private readonly Visit _visit;
    private readonly WindowColumn[] _columns;
    private readonly SparseRows _rows;
    private readonly int? _fewestRow;
    private readonly int? _mostRow;

    public MasterBlock(Visit visit, WindowColumn[] columns, Restriction restriction)
    {
        (_visit, _columns) = (visit, columns);
        Program = new VehicleProgram(visit) { CapPpm = visit.CapPpm * Leeway };
        _rows = Program.Rows;
        EnergyPath.AddEnergies(Program, Array.ConvertAll(visit.MostLoss, loss => -0.2 * loss), visit.MostGain);
        foreach (WindowColumn column in columns)
        {
            _rows.Add(Program.Add(new Variable(0, 1, 0.1, visit.Ppm(column.DepthKwh))), -visit.StepKwh);
            Program.AtMost(0);
        }

        for (int t = 0; t < visit.Periods; t++)
        {
            ResumeAfterWindow(t);
            ChargeOnlyOutsideWindows(t);
            KeepWindowsApart(t);
            StayInBand(t + 1);
            AddPower(t);
            if (restriction.InWindow[t] == true)
            {
                AddWeights(column => column.Covers(t) ? -visit.StepKwh : 0);
                Program.AtMost(Program.Give - visit.StepKwh);
            }
        }

        _fewestRow = restriction.Fewest > 0 ? LimitCount(-1, restriction.Fewest) : null;
        _mostRow = restriction.Most < int.MaxValue ? LimitCount(1, restriction.Most) : null;
    }

    public VehicleProgram Program { get; }

    /// <summary>Not where the battery may be fuller on the way than at departure: there the same terms would weaken the row.</summary>
    public static bool StrengthensLastHighRow(Visit visit) => visit.High[^1] >= visit.High.Max();

    /// <summary>The price of one more window, and the constant that goes with it in the Lagrangian.</summary>
    public (double PerWindow, double Constant) CountPrices(VehicleSolution solution, Restriction restriction)
    {
        double fewest = _fewestRow is { } low ? solution.RowDuals[low] * _visit.StepKwh : 0;
        double most = _mostRow is { } high ? solution.RowDuals[high] * _visit.StepKwh : 0;
        return (most - fewest, (fewest * restriction.Fewest) - (most * restriction.Most));
    }

    private static double Loss(WindowColumn column, int t) => column.Covers(t) ? column.LossKwh[t - column.Window.First] : 0;

    private void ResumeAfterWindow(int t)
    {
        _rows.Add(t - 1, 1).Add(t, -1);
        AddWeights(column => column.Window.Last == t - 1 ? _visit.ResumeGain : -Loss(column, t));
        Program.AtMost(Program.Give / 100);
    }

    private void ChargeOnlyOutsideWindows(int t)
    {
        _rows.Add(t - 1, -1).Add(t, 1);
        AddWeights(column => column.Covers(t) ? Loss(column, t) + _visit.MostGain[t] : 0);
        Program.AtMost(_visit.MostGain[t] + (Program.Give / 100));
    }

    /// <summary>Windows that cover a period or resume in it exclude each other. Only where one ends can that be a new limit.</summary>
    private void KeepWindowsApart(int t)
    {
        if (Array.Exists(_columns, column => Math.Min(column.Window.Last + 1, _visit.Periods - 1) == t))
        {
            AddWeights(column => column.Covers(t) || column.Window.Last == t - 1 ? _visit.StepKwh : 0);
            Program.AtMost(_visit.StepKwh);
        }
    }

    /// <summary>
    /// Eqs. 4 and 7, strengthened: inside a window the battery is below its highest by what the window has taken, and
    /// above its lowest by what the window has yet to take.
    /// </summary>
    private void StayInBand(int edge)
    {
        bool Touches(WindowColumn column) => edge >= column.Window.First && edge <= column.Window.Last + 1;

        if (edge == _visit.Periods || EnergyPath.NeedsHighRow(_visit, edge))
        {
            _rows.Add(edge - 1, 1);
            bool strengthened = edge < _visit.Periods || StrengthensLastHighRow(_visit);
            AddWeights(column => strengthened && Touches(column) ? _visit.High[edge] - _visit.High[column.Window.First] + column.LossBefore(edge) : 0);
            Program.HighRows[edge] = Program.AtMost(_visit.High[edge] + Program.Give);
        }

        if (EnergyPath.NeedsLowRow(_visit, edge))
        {
            _rows.Add(edge - 1, -1);
            AddWeights(column => Touches(column) ? _visit.Low[column.Window.Last + 1] - _visit.Low[edge] + column.DepthKwh - column.LossBefore(edge) : 0);
            Program.LowRows[edge] = Program.AtMost(Program.Give - _visit.Low[edge]);
        }
    }

    private void AddPower(int t)
    {
        Program.Power.Add(t - 1, -_visit.ChargeKwPerKwh).Add(t, _visit.ChargeKwPerKwh);
        for (int w = 0; w < _columns.Length; w++)
        {
            Program.Power.Add(_visit.Periods + w, Loss(_columns[w], t) * (_visit.ChargeKwPerKwh - _visit.DischargeKwPerKwh));
        }

        Program.Power.End();
    }

    private int LimitCount(int sign, int count)
    {
        AddWeights(_ => sign * _visit.StepKwh);
        return Program.AtMost((sign * count * _visit.StepKwh) + Program.Give);
    }

    private void AddWeights(Func<WindowColumn, double> coefficient)
    {
        for (int w = 0; w < _columns.Length; w++)
        {
            _rows.Add(_visit.Periods + w, coefficient(_columns[w]));
        }
    }
}
