using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// The slacks and duals of the shared rows. Every row is measured at every iterate, but enters the Newton system only once it may
/// bind. Until then its dual is zero, which is valid in every bound.
/// </summary>
internal sealed class SharedRowBlock(FleetProgram program, bool eager)
{
    private readonly SharedRows _shared = program.Problem.Shared;
    private readonly double[] _loads = new double[program.Problem.Shared.Rows.Length];
    private readonly List<(int From, int End)> _waiting = [.. program.Problem.Shared.Bundles];

    /// <summary>By row. Those that have not entered are all zeros.</summary>
    public Inequality[] States { get; } = new Inequality[program.Problem.Shared.Rows.Length];

    /// <summary>The rows in the Newton system, ascending.</summary>
    public List<int> Entered { get; } = [];

    public void Measure(IReadOnlyList<double[]> powersKw) => _shared.Measure(program.Problem.Visits, powersKw, _loads);

    /// <summary>Brings in the rows that are near their limit, on the central path. Returns whether there were any.</summary>
    public bool EnterNearRows(double centre, bool isStart)
    {
        if (!eager && !_waiting.Exists(bundle => RoomLeft(bundle) < Settings.TriggerRoom))
        {
            return false;
        }

        bool IsNear((int From, int End) bundle) => eager || RoomLeft(bundle) < Settings.NearRoom;

        foreach (int j in _waiting.Where(IsNear).SelectMany(bundle => Enumerable.Range(bundle.From, bundle.End - bundle.From)))
        {
            SharedRow row = _shared.Rows[j];
            double least = isStart ? Settings.StartingSlack * row.ReachKw : Settings.TriggerRoom * Room(row);
            double slack = Math.Max(row.Kw - _loads[j], least);
            States[j] = new Inequality(slack, centre / slack);
            Entered.Add(j);
        }

        Entered.Sort();
        return _waiting.RemoveAll(IsNear) > 0;
    }

    public void Advance(StepLength step, ref Sums sums)
    {
        foreach (int j in Entered)
        {
            double excess = _loads[j] - _shared.Rows[j].Kw - program.LoosenedKw;
            States[j].Advance(step, excess, ref sums);
            sums.BoundShift += States[j].Dual * excess;
            sums.Violation = Math.Max(sums.Violation, excess / program.LoosenedKw);
        }
    }

    private static double Room(SharedRow row) => Math.Max(row.Kw, Settings.LeastRoom * row.ReachKw);

    private double RoomLeft((int From, int End) bundle)
    {
        double least = double.PositiveInfinity;
        for (int j = bundle.From; j < bundle.End; j++)
        {
            least = Math.Min(least, (_shared.Rows[j].Kw - _loads[j]) / Room(_shared.Rows[j]));
        }

        return least;
    }
}
