using V2GService.Optimization.Engines.Simplex;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Search.Switching;

/// <summary>One vehicle's rules as rows of a MILP, with a binary column for each period and direction. Energies are in its steps.</summary>
internal sealed class VehicleMilp
{
    /// <summary>They underrate a cycle by up to 6%, which the convex solve that follows makes good.</summary>
    private const int HingeCount = 4;

    private readonly LinearModel _model;
    private readonly ModeProblem _modes;
    private readonly Visit _visit;
    private readonly double[] _now;
    private readonly double _kwh;
    private readonly (Flow Gain, Flow Loss)[] _flows;

    /// <param name="model">To write into.</param>
    /// <param name="modes">The problem.</param>
    /// <param name="visit">The vehicle.</param>
    /// <param name="now">Its changes now, from which the solve starts.</param>
    /// <param name="switches">Whether its mode may change in one of its periods.</param>
    public VehicleMilp(LinearModel model, ModeProblem modes, Visit visit, double[] now, Func<int, bool> switches)
    {
        (_model, _modes, _visit, _now, _kwh) = (model, modes, visit, now, visit.StepKwh);
        _flows = [.. now.Select((_, t) => AddFlows(t, switches(t)))];
    }

    public Visit Visit => _visit;

    /// <summary>The changes in the last solution, with the solver's rounding taken out.</summary>
    public double[] Changes => Array.ConvertAll(_flows, flows => _kwh * (flows.Gain.Amount - flows.Loss.Amount));

    /// <summary>Adds a multiple of a period's power, in kW, to a row.</summary>
    public void AddPower(Row row, int period, double multiple)
    {
        row.Add(_flows[period].Gain.Column, multiple * _kwh * _visit.ChargeKwPerKwh);
        row.Add(_flows[period].Loss.Column, -multiple * _kwh * _visit.DischargeKwPerKwh);
    }

    /// <summary>Eqs. 4–7 and the taper.</summary>
    /// <param name="costOfMissing">If given, needs may be missed at this cost a kWh, weighted by <see cref="Needs"/>.</param>
    /// <param name="loosenedKwh">How far the band is widened.</param>
    public void KeepBand(double? costOfMissing, double loosenedKwh)
    {
        Column? before = null;
        foreach ((int t, (Flow gain, Flow loss)) in _flows.Index())
        {
            double low = costOfMissing is null ? _visit.Low[t + 1] : Math.Min(_visit.Rules.Floor[t + 1], _visit.High[t + 1]);
            Column after = _model.Number((low - loosenedKwh) / _kwh, (_visit.High[t + 1] + loosenedKwh) / _kwh);
            Column? missing = costOfMissing is not null && low > 0 ? _model.Number(0) : null;
            missing?.Cost = _kwh * costOfMissing!.Value * Needs.Weight(_visit, t + 1);
            _model.Equal(0, (1, after), (-1, before), (-1, gain.Column), (1, loss.Column), (-1, missing));
            if (_visit.Rules.StepLimits[t] is { } limit)
            {
                _model.AtMost(limit.Kwh / _kwh, (1 + limit.Slope, after), (-1, before), (-1 - limit.Slope, missing));
            }

            before = after;
        }

        if (costOfMissing is { } cost)
        {
            Column ungranted = _model.Number(0);
            ungranted.Cost = _kwh * cost * Needs.WeightOfUngranted(_visit);
            _model.AtLeast(Needs.Wanted(_visit) / _kwh, (1, before), (1, ungranted));
        }
    }

    /// <summary>risingEdge: a window is open from a discharge to the next charge, and owes the least depth.</summary>
    public void KeepWindowRules()
    {
        double depth = _visit.LeastDepth / _kwh, resume = _visit.ResumeGain / _kwh;
        (Column? wasOpen, Column? owedBefore) = (null, null);
        foreach ((int t, (Flow gain, Flow loss)) in _flows.Index())
        {
            (Column open, Column owed) = (_model.Number(0, 1), _model.Number(0, t + 1 < _flows.Length ? depth : 0));
            _model.AtLeast(0, (1, open), (-1, loss.IsOn));
            _model.AtMost(1, (1, open), (1, gain.IsOn));
            _model.AtLeast(0, (1, open), (-1, wasOpen), (1, gain.IsOn));
            _model.AtMost(0, (1, open), (-1, wasOpen), (-1, loss.IsOn));
            _model.AtLeast(0, (1, owed), (-1, owedBefore), (1, loss.Column));
            _model.AtLeast(0, (1, owed), (-depth, open), (depth, wasOpen), (1, loss.Column));
            _model.AtMost(0, (1, owed), (-depth, open));
            _model.AtLeast(0, (1, gain.Column), (-resume, wasOpen), (resume, open));
            (wasOpen, owedBefore) = (open, owed);
        }
    }

    /// <summary>Puts a cost on each kWh discharged at the plug.</summary>
    public void PriceDischarge(double perKwh) =>
        Array.ForEach(_flows, flows => flows.Loss.Column?.Cost += perKwh * _kwh * _visit.DischargeEfficiency);

    /// <summary>Puts a cost on what the battery gains in each period, in a unit.</summary>
    public void PriceEnergy(double[] perKwh, double unit)
    {
        foreach (((Flow gain, Flow loss), double price) in _flows.Zip(perKwh))
        {
            gain.Column?.Cost += price * _kwh / unit;
            loss.Column?.Cost -= price * _kwh / unit;
        }
    }

    /// <summary>Puts its cost on each start, in a unit. None costs less than the one before, so they are taken in order.</summary>
    public void PriceStarts(double unit)
    {
        Row count = _model.AtMost(0);
        for (int nth = 1, usual = ModeProblem.UsualStarts(_visit); nth <= _flows.Length; nth++)
        {
            Column paid = _model.Number(0, 1);
            paid.Cost = _modes.CostOfStart(nth, usual) / unit;
            count.Add(paid, -1);
        }

        Flow[] inOrder = [.. _flows.Select(flows => flows.Gain), default, .. _flows.Select(flows => flows.Loss)];
        foreach ((Flow flow, Flow before) in inOrder.Zip(inOrder.Prepend(default)).Where(pair => pair.First.IsOn is not null))
        {
            Column start = _model.Number(0, 1);
            _model.AtLeast(0, (1, start), (-1, flow.IsOn), (1, before.IsOn));
            count.Add(start, 1);
        }
    }

    /// <summary>
    /// Its degradation by hinges. Each hinge has room for a free fall of up to its knee, and pays for the rest. Charging gives room
    /// back: under rainflow as much as it adds, and under risingEdge all of it.
    /// </summary>
    /// <param name="ppm">The unit of the column.</param>
    /// <param name="expectedKwh">The deepest cycle to expect.</param>
    /// <param name="isProof">Whether it must never be overrated. Otherwise it is made exact for the changes that it has now.</param>
    public Column AddWear(double ppm, double expectedKwh, bool isProof)
    {
        List<double> depths = _visit.Depths(_now, _modes.Model);
        double affordable = _visit.Wear.DepthCosting(_visit.OpenPpm + Math.Min(_visit.CapPpm, _modes.FreePpm));
        double utmost = Math.Min(affordable, _visit.DeepestCycleWith(_visit.MostDepth));
        Hinges hinges = new(_visit, Math.Min(utmost, depths.Append(expectedKwh).Max()), utmost, HingeCount);
        double offset = (_modes.HasWindows ? 0 : hinges.OffsetPpm) + (isProof ? 0 : hinges.ErrorPpm(depths));
        Column wear = _model.Number(most: _visit.CapPpm / ppm);
        Row sum = _model.Equal(-offset / ppm, (-1, wear));
        foreach ((int t, (_, Flow loss)) in _flows.Index())
        {
            sum.Add(loss.Column, _kwh * _visit.LeastCycle.PpmPerKwhIn(t) / ppm);
        }

        for (int k = 0; k < hinges.Knees.Length; k++)
        {
            (double knee, Column? roomBefore) = (hinges.Knees[k] / _kwh, null);
            foreach ((Flow gain, Flow loss) in _flows)
            {
                (Column room, Column? paid) = (_model.Number(0, knee), loss.Column is null ? null : _model.Number(0));
                double start = roomBefore is not null ? 0 : knee - (_modes.HasWindows ? 0 : hinges.StartGaps[k] / _kwh);
                (double, Column?) refill = _modes.HasWindows ? (-knee, gain.IsOn) : (-1, gain.Column);
                _model.AtMost(start, (1, room), (-1, roomBefore), (1, loss.Column), (-1, paid), refill);
                sum.Add(paid, _kwh * hinges.Weights[k] / ppm);
                roomBefore = room;
            }
        }

        return wear;
    }

    /// <summary>Eqs. 2 and 3, with the least powers. A period goes one way at most.</summary>
    private (Flow, Flow) AddFlows(int t, bool switches)
    {
        // Where there is no least power, a rest may as well be a charge of nothing.
        bool charges = _now[t] > 0 || (_now[t] == 0 && _visit.Rules.LeastGain[t] == 0 && !_modes.HasWindows);
        Flow gain = AddFlow(_visit.Rules.LeastGain[t], _visit.MostGain[t], charges, switches);
        Flow loss = AddFlow(_visit.Rules.LeastLoss[t], _modes.MayDischarge(_visit) ? _visit.MostLoss[t] : 0, _now[t] < 0, switches);
        if (gain.Column is not null && loss.Column is not null)
        {
            _model.AtMost(1, (1, gain.IsOn), (1, loss.IsOn));
        }

        return (gain, loss);
    }

    private Flow AddFlow(double leastKwh, double mostKwh, bool isOn, bool switches)
    {
        (double least, double most) = (leastKwh / _kwh, mostKwh / _kwh);
        if (most == 0 || !(switches || isOn))
        {
            return default;
        }

        if (!switches)
        {
            return new Flow(_model.Number(least, most), _model.Number(1, 1), least, most);
        }

        (Column column, Column on) = (_model.Number(0, most), _model.Binary());
        on.Value = isOn ? 1 : 0;
        _model.AtMost(0, (1, column), (-most, on));
        _model.AtLeast(0, (1, column), (-least, on));
        return new Flow(column, on, least, most);
    }

    /// <summary>A period's energy in one direction. Its columns are null where it cannot go that way.</summary>
    private readonly record struct Flow(Column? Column, Column? IsOn, double Least, double Most)
    {
        public double Amount => IsOn?.Value > 0.5 ? Math.Min(Math.Max(Column!.Value, Least), Most) : 0;
    }
}
