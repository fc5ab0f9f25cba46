using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Sweep.Settlement;

/// <summary>Energy that may be missing: a step in a vehicle's chain that draws no power.</summary>
internal readonly record struct Gap(ChainStep Step, double CostPerKwh, double NeedKwh, double LostAnywayKwh);

/// <summary>Gives a period's step as it is to be, and the gaps that follow it.</summary>
internal delegate (ChainStep Step, List<Gap> Gaps) GapsAfter(InitialState initial, int period, ChainStep step);

/// <summary>
/// One vehicle's program while needs are settled. What is missing takes the place of degradation: 1 a kWh, plus a small square that
/// spreads it in proportion to each need. A backup has a second step in each period, in which it discharges.
/// </summary>
internal sealed class NeedChain
{
    /// <summary>The last kWh of a need costs this much more than the first. It is too little to trade against the total.</summary>
    private const double Evenness = 0.02;

    /// <summary>A backup's cap is counted with so many hinges, and only this share of it is used, since hinges undercount.</summary>
    private const int CapHinges = 24;
    private const double CapShare = 0.98;

    private readonly Visit _visit;
    private readonly EnergyChain _chain;

    /// <summary>By period, the step in which it charges, and the edge after any discharge.</summary>
    private readonly (int Charge, int End)[] _periods;

    /// <param name="visit">The vehicle.</param>
    /// <param name="initial">What it has been granted so far.</param>
    /// <param name="plan">If given, it can only do as this says.</param>
    /// <param name="discharges">Whether it serves as backup.</param>
    /// <param name="gapsAfter">What may be missing, if anything.</param>
    public NeedChain(Visit visit, InitialState initial, FixedModes? plan, bool discharges, GapsAfter? gapsAfter = null)
    {
        // The ceiling is that of the whole promise, which a least power may have raised.
        (Envelope rules, Envelope ifServed) = (new(initial), new(initial with { GrantedKwh = initial.Stay.PromisedKwh }));
        (_visit, _periods, CountsWear) = (visit, new (int, int)[initial.Periods], discharges && double.IsFinite(visit.CapPpm));
        List<ChainStep> steps = [];
        List<(int Step, Gap Gap)> gaps = [];
        for (int t = 0; t < initial.Periods; t++)
        {
            (double least, double most) = (plan?.Steps[t].Least ?? -rules.MostLoss[t], plan?.Steps[t].Most ?? rules.MostGain[t]);
            ChainStep last = new(Math.Max(0, least), Math.Max(0, most), rules.Floor[t + 1], ifServed.Ceiling[t + 1], rules.StepLimits[t]);
            int charge = steps.Count;
            if (discharges)
            {
                steps.Add(last with { Low = Math.Min(rules.Floor[t], last.Low), High = Math.Max(ifServed.Ceiling[t], last.High) });
                last = new ChainStep(Math.Min(0, least), Math.Min(0, most), last.Low, last.High);
            }

            (last, List<Gap> after) = gapsAfter is null || CountsWear ? (last, []) : gapsAfter(initial, t, last);
            _periods[t] = (charge, steps.Count + 1);
            gaps.AddRange(after.Select((gap, k) => (steps.Count + 1 + k, gap)));
            steps.AddRange([last, .. after.Select(gap => gap.Step)]);
        }

        _chain = new EnergyChain(new VehicleProgram(visit), [.. steps]);
        AddPowers(steps);
        gaps.ForEach(entry => Cost(entry.Step, entry.Gap));
        _chain.KeepBand();
        if (CountsWear && Program.Energies > 0)
        {
            KeepCap();
        }
    }

    public VehicleProgram Program => _chain.Program;

    /// <summary>Whether its degradation is its own, under its cap. Then nothing of it can be missing.</summary>
    public bool CountsWear { get; }

    /// <summary>All that may be missing.</summary>
    public double NeededKwh { get; private set; }

    /// <summary>A soft target: the energy at the end of a period may lag behind some amount. Unlike a gap, that adds nothing.</summary>
    public void Aim(int period, double kwh)
    {
        if (_chain.At(_periods[period].End) is >= 0 and int energy && kwh > Math.Max(0, Program.Variables[energy].Least))
        {
            int lag = Program.Add(new Variable(0, 2 * kwh, kwh, Ppm: 1));
            Program.Rows.Add(energy, -1).Add(lag, -1);
            Program.AtMost(-kwh);
            Program.Rows.Add(lag, -1);
            Program.AtMost(0);
            Program.Rows.Add(lag, 1);
            Program.AtMost(2 * kwh);
            Program.Depths.Add(lag, 1);
            Program.EndDepth(new WearCurve(Evenness / (2 * kwh), 2));
            NeededKwh += kwh;
        }
    }

    /// <summary>By period, what the charger adds in a solution.</summary>
    public double[] Changes(double[] values) =>
        Array.ConvertAll(_periods, period => _chain.EnergyAt(period.End, values) - _chain.EnergyAt(period.Charge, values));

    private void AddPowers(List<ChainStep> steps)
    {
        foreach ((int t, (int charge, int end)) in _periods.Index().Where(each => _chain.At(each.Item.End) > _chain.At(each.Item.Charge)))
        {
            int discharge = end - 1;
            double gains = steps[charge].IsIdle ? 0 : _visit.ChargeKwPerKwh;
            double loses = discharge == charge || steps[discharge].IsIdle ? 0 : _visit.DischargeKwPerKwh;
            foreach (int step in Enumerable.Range(charge, end - charge).Where(step => !steps[step].IsIdle))
            {
                _chain.LimitChange(step);
            }

            Program.Power.Add(_chain.At(charge), -gains).Add(_chain.At(charge + 1), gains - loses).Add(_chain.At(end), loses);
            Program.EndPower(t);
            if (CountsWear && loses > 0)
            {
                CostChange(discharge, -_visit.LeastCycle.PpmPerKwhIn(t));
            }
        }
    }

    private void Cost(int step, Gap gap)
    {
        _chain.AddChange(Program.Rows, step, -1);
        Program.AtMost(0);
        _chain.AddChange(Program.Rows, step, 1);
        Program.AtMost(gap.Step.Most + Program.LoosenedKwh);
        CostChange(step, gap.CostPerKwh);
        _chain.AddChange(Program.Depths, step, 1);
        Program.EndDepth(new WearCurve(Evenness / (2 * gap.NeedKwh), 2), gap.LostAnywayKwh);
        NeededKwh += gap.NeedKwh;
    }

    private void CostChange(int step, double perKwh)
    {
        Program.Variables[_chain.At(step + 1)].Ppm += perKwh;
        if (_chain.At(step) >= 0)
        {
            Program.Variables[_chain.At(step)].Ppm -= perKwh;
        }
    }

    private void KeepCap()
    {
        double deepest = Math.Min(_visit.Wear.DepthCosting(_visit.OpenPpm + _visit.CapPpm), _visit.DeepestCycleWith(_visit.MostDepth));
        Program.Hinges = new Hinges(_visit, deepest, deepest, CapHinges);
        (Program.OffsetPpm, Program.CapPpm) = (Program.Hinges.OffsetPpm, CapShare * _visit.CapPpm);
    }
}
