using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>
/// One vehicle in the restricted master program: the energy after each period, then a weight for each column. What a
/// period charges is its change of energy plus what the columns discharge in it.
/// </summary>
internal sealed class MasterBlock
{
    /// <summary>Makes up for the solver's margin on budgets and caps: a column that costs exactly one of them must fit.</summary>
    public const double Leeway = 1 + (2 * FleetProgram.DefaultMargin);

    // The start: a little weight on every column, and a path that discharges at most this share of full power.
    private const double StartingWeight = 0.1;
    private const double StartingLoss = 0.2;

    private readonly Visit _visit;
    private readonly WindowColumn[] _columns;
    private readonly SparseRows _rows;

    public MasterBlock(Visit visit, WindowColumn[] columns, Restriction restriction)
    {
        (_visit, _columns) = (visit, columns);
        ChainStep[] steps = EnergyChain.StepsOf(visit, t => (-visit.MostLoss[t], visit.MostGain[t]));
        double[] start = EnergyChain.Central(Array.ConvertAll(steps, step => step with { Least = StartingLoss * step.Least }));
        Chain = new EnergyChain(new VehicleProgram(visit) { CapPpm = visit.CapPpm * Leeway }, steps, start);
        _rows = Program.Rows;
        foreach (WindowColumn column in columns)
        {
            Variable weight = new(0, 1, StartingWeight, visit.Wear.Ppm(column.DepthKwh), column.DepthKwh * visit.DischargeEfficiency);
            _rows.Add(Program.Add(weight), -visit.StepKwh);
            Program.AtMost(0);
        }

        for (int t = 0; t < visit.Periods; t++)
        {
            KeepWindowsApart(t);
            if (!steps[t].IsIdle)
            {
                ResumeAfterWindow(t);
                ChargeOnlyOutsideWindows(t);
                AddPower(t);
            }

            if (restriction.InWindow[t] == true)
            {
                AddWeights(_rows, column => column.Covers(t) ? -visit.StepKwh : 0);
                Program.AtMost(Program.LoosenedKwh - visit.StepKwh);
            }
        }

        Chain.KeepBand(Strengthen);
        LimitCount(-1, restriction.Fewest, isNeeded: restriction.Fewest > 0);
        LimitCount(1, restriction.Most, isNeeded: restriction.Most < int.MaxValue);
    }

    public EnergyChain Chain { get; }

    public VehicleProgram Program => Chain.Program;

    /// <summary>Not where the battery may be fuller on the way than at departure: there the same terms would weaken the row.</summary>
    public static bool StrengthensHighRow(Visit visit, int edge) => edge < visit.Periods || visit.High[^1] >= visit.High.Max();

    private static double Loss(WindowColumn column, int t) => column.Covers(t) ? column.LossKwh[t - column.Window.First] : 0;

    private void ResumeAfterWindow(int t)
    {
        AddWeights(Chain.AddChange(_rows, t, -1), column => column.Window.Last == t - 1 ? _visit.ResumeGain : -Loss(column, t));
        Program.AtMost(Program.LoosenedStepKwh);
    }

    private void ChargeOnlyOutsideWindows(int t)
    {
        AddWeights(Chain.AddChange(_rows, t, 1), column => column.Covers(t) ? Loss(column, t) + _visit.MostGain[t] : 0);
        Program.AtMost(_visit.MostGain[t] + Program.LoosenedStepKwh);
    }

    /// <summary>Windows that cover a period or resume in it exclude each other. Only where one ends can that be a new limit.</summary>
    private void KeepWindowsApart(int t)
    {
        if (Array.Exists(_columns, column => Math.Min(column.Window.Last + 1, _visit.Periods - 1) == t))
        {
            AddWeights(_rows, column => column.Covers(t) || column.Window.Last == t - 1 ? _visit.StepKwh : 0);
            Program.AtMost(_visit.StepKwh);
        }
    }

    /// <summary>
    /// Eqs. 4 and 7, strengthened: inside a window the battery is below its highest by what the window has taken, and
    /// above its lowest by what the window has yet to take.
    /// </summary>
    private void Strengthen(int edge, int sign)
    {
        double Margin(WindowColumn column) => sign > 0
            ? _visit.High[edge] - _visit.High[column.Window.First] + column.LossBefore(edge)
            : _visit.Low[column.Window.Last + 1] - _visit.Low[edge] + column.DepthKwh - column.LossBefore(edge);

        if (sign < 0 || StrengthensHighRow(_visit, edge))
        {
            AddWeights(_rows, column => edge >= column.Window.First && edge <= column.Window.Last + 1 ? Margin(column) : 0);
        }
    }

    private void AddPower(int t)
    {
        Chain.AddChange(Program.Power, t, _visit.ChargeKwPerKwh);
        AddWeights(Program.Power, column => Loss(column, t) * (_visit.ChargeKwPerKwh - _visit.DischargeKwPerKwh));
        Program.EndPower(t);
    }

    private void LimitCount(int sign, int count, bool isNeeded)
    {
        if (isNeeded)
        {
            AddWeights(_rows, _ => sign * _visit.StepKwh);
            Program.AtMost((sign * count * _visit.StepKwh) + Program.LoosenedKwh);
        }
    }

    private void AddWeights(SparseRows rows, Func<WindowColumn, double> coefficient)
    {
        for (int w = 0; w < _columns.Length; w++)
        {
            rows.Add(Program.Energies + w, coefficient(_columns[w]));
        }
    }
}
