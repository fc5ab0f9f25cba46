using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using V2GService.Optimization.Model;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Search.Switching;

/// <summary>
/// One vehicle's cheapest changes under all of its own rules, by dynamic programming along its stay. A label is a path so far, with its
/// exact energy and its open cycles. Of labels with about the same energy and the same mode, only the cheapest goes on. Work is linear
/// in the stay. A promise that it cannot keep is missed by as little as it can be.
/// </summary>
internal sealed class BestResponse(ModeProblem modes)
{
    /// <summary>Powers are tried in about this many steps from zero to the most. The convex solve that follows sets them exactly.</summary>
    private const int Levels = 6;

    /// <summary>Buckets of energy on each side of the path that the vehicle has now. They widen with the distance from it.</summary>
    private const int Radius = 14;

    /// <summary>The bucket at n steps of power from that path is this times √n.</summary>
    private const double BucketsPerRoot = 2;

    /// <summary>Labels rest, charge, discharge, or are in a window that is not yet deep enough.</summary>
    private const int Slots = 4;

    private const double RoundingKwh = 1e-7;

    private readonly List<Step> _steps = [];

    // By bucket and slot: the best label for the next edge, and its cost with its wear and less the worth of its energy.
    private readonly Label[] _next = new Label[Slots * ((2 * Radius) + 1)];
    private readonly double[] _ranks = new double[Slots * ((2 * Radius) + 1)];
    private Label[] _labels = new Label[1024];
    private int _count;
    private Visit _visit = null!;
    private WearTable _wear = null!;
    private Penalty _budget;
    private double _budgetCostAtZero;
    private int _usualStarts;
    private double _perLevel;

    /// <summary>Null if no path that it tried keeps the vehicle's rules to the end.</summary>
    /// <param name="visit">The vehicle.</param>
    /// <param name="now">The changes that it has now, which need keep no least power.</param>
    /// <param name="costs">What its choices cost.</param>
    /// <param name="worths">By period, about what a kWh in the battery saves later. It compares the labels of one bucket.</param>
    /// <param name="discharges">Whether it may.</param>
    public double[]? Find(Visit visit, double[] now, VehicleCosts costs, double[] worths, bool discharges)
    {
        (_visit, _budget, _usualStarts, _perLevel) = (visit, costs.Budget, ModeProblem.UsualStarts(visit), Levels / visit.StepKwh);
        _wear = discharges ? new WearTable(visit.Wear, visit.DeepestCycleWith(visit.MostDepth) + visit.StepKwh) : _wear;
        _budgetCostAtZero = _budget.CostAfter(0);
        double[] ceilings = [.. visit.High];
        for (int edge = visit.Periods - 1; edge >= 0 && !discharges; edge--)
        {
            ceilings[edge] = Math.Min(ceilings[edge], ceilings[edge + 1]);
        }

        (int first, double centre) = (Start(), 0);
        for (int t = 0; t < visit.Periods; t++)
        {
            int end = _count;
            double beforeKw = t > 0 ? costs.Periods[t - 1].NowKw : 0;
            Stage stage = new(t, costs.Periods[t], beforeKw, centre += now[t], worths[t], visit.Low[t + 1], ceilings[t + 1], discharges);
            Advance(stage, first, end);
            first = end;
        }

        int[] ends = [.. Enumerable.Range(first, _count - first).Where(index => !IsTooShallow(_labels[index]))];
        return ends.Length > 0 ? PathTo(ends.MinBy(index => _labels[index].Cost + _labels[index].WearCost)) : null;
    }

    /// <summary>Lays down the history's open turns, above a valley that nothing can pass, and returns the label at edge 0.</summary>
    private int Start()
    {
        _count = 0;
        Keep(new Label { Kwh = double.NegativeInfinity, Turn = -1 });
        double[] turns = modes.HasWindows ? [0] : _visit.OpenTurns;
        foreach (double kwh in turns.Skip(turns is [double valley, double peak, ..] && valley < peak ? 1 : 0))
        {
            Keep(new Label { Kwh = kwh, Turn = _count - 1, IsFalling = kwh < _labels[_count - 1].Kwh });
        }

        return _count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(in Stage stage, int first, int end)
    {
        int t = stage.Period;
        ListSteps(stage);
        Array.Fill(_ranks, double.PositiveInfinity);
        (double leastGain, double leastLoss) = (LeastGain(t), LeastLoss(t));
        double mostLoss = stage.Discharges ? _visit.MostLoss[t] : 0;
        for (int index = first; index < end; index++)
        {
            ref readonly Label from = ref _labels[index];
            double mostGain = Math.Min(_visit.Rules.MostAfter(t, from.Kwh), stage.Ceiling) - from.Kwh;
            double crossPerKw = stage.Costs.CrossStiffness * (_visit.PowerKw(from.Change) - stage.NowBeforeKw);
            Origin origin = new(index, crossPerKw, modes.CostOfStart(from.Starts + 1, _usualStarts));
            foreach (ref readonly Step step in CollectionsMarshal.AsSpan(_steps))
            {
                if (step.Change <= mostGain + RoundingKwh)
                {
                    Extend(stage, origin, step);
                }
            }

            // Steps that land exactly on the ceiling, the floor, the promise or the path that it has now.
            double toFloor = stage.Floor - from.Kwh, toPromise = _visit.Low[^1] - from.Kwh;
            foreach (double change in (ReadOnlySpan<double>)[mostGain, toFloor, toPromise, stage.Centre - from.Kwh])
            {
                bool isAllowed = change > 0 ? change >= leastGain : -change >= leastLoss && -change <= mostLoss;
                if (isAllowed && change != 0 && change <= mostGain && change < _visit.MostGain[t] - RoundingKwh)
                {
                    Extend(stage, origin, StepOf(stage, change));
                }
            }
        }

        for (int place = 0; place < _ranks.Length; place++)
        {
            if (double.IsFinite(_ranks[place]))
            {
                Keep(_next[place]);
            }
        }
    }

    /// <summary>The steps that do not depend on the energy: even levels each way, and those that bring a penalty to its level.</summary>
    private void ListSteps(in Stage stage)
    {
        int t = stage.Period;
        _steps.Clear();
        _steps.Add(StepOf(stage, 0));
        foreach (int sign in (ReadOnlySpan<int>)[1, -1])
        {
            (double least, double most) = sign > 0 ? (LeastGain(t), _visit.MostGain[t]) : (LeastLoss(t), _visit.MostLoss[t]);
            if (most == 0 || (sign < 0 && !stage.Discharges))
            {
                continue;
            }

            int levels = (int)Math.Ceiling((most - least) * _perLevel);
            for (int k = 0; k <= levels; k++)
            {
                double change = sign * (k == levels ? most : least + ((most - least) * k / levels));
                _steps.Add(StepOf(stage, change));
            }

            foreach ((Penalty penalty, double weight) in stage.Costs.Penalties)
            {
                double change = _visit.ChangeKwh(stage.Costs.NowKw - (penalty.Excess / weight));
                if (sign * change > least && sign * change < most)
                {
                    _steps.Add(StepOf(stage, change));
                }
            }
        }
    }

    private double LeastGain(int t) => Math.Max(_visit.Rules.LeastGain[t], FixedModes.TrickleShare * _visit.MostGain[t]);

    private double LeastLoss(int t) => Math.Max(_visit.Rules.LeastLoss[t], FixedModes.TrickleShare * _visit.MostLoss[t]);

    private Step StepOf(in Stage stage, double change)
    {
        double kw = _visit.PowerKw(change), dischargedKwh = change < 0 ? -change * _visit.DischargeEfficiency : 0;
        double own = (stage.Costs.PerKwh * change) + (modes.DischargePrice * dischargedKwh);
        return new Step(change, kw - stage.Costs.NowKw, stage.Costs.CostAt(kw) + own);
    }

    /// <summary>Most steps lose to their bucket's label before their wear is counted, so that comes last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Extend(in Stage stage, in Origin origin, in Step step)
    {
        ref readonly Label from = ref _labels[origin.Label];
        (double change, double kwh) = (step.Change, from.Kwh + step.Change);
        double start = ModeProblem.Starts(from.Change, change) ? origin.StartCost : 0;
        double cost = from.Cost + step.Cost + (origin.CrossPerKw * step.MovedKw) + start;
        if (stage.Floor - kwh > RoundingKwh)
        {
            (kwh, cost) = (stage.Floor, change < 0 ? double.PositiveInfinity : cost + (modes.MissingPerKwh * (stage.Floor - kwh)));
        }

        double away = kwh - stage.Centre, rank = cost - (stage.Worth * away);
        int bucket = Math.Min(Radius, double.ConvertToIntegerNative<int>((BucketsPerRoot * Math.Sqrt(Math.Abs(away) * _perLevel)) + 0.5));
        int place = (Slots * (Radius + (away < 0 ? -bucket : bucket))) + (change > 0 ? 1 : change < 0 ? 2 : 0);
        if (rank + from.WearCost < _ranks[place] || (modes.HasWindows && double.IsFinite(rank)))
        {
            Enter(origin.Label, change, (kwh, cost, rank), place);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Enter(int parent, double change, (double Kwh, double Cost, double Rank) reached, int place)
    {
        Label label = _labels[parent];
        if (modes.HasWindows && label.IsFalling && change > 0 && (IsTooShallow(label) || change < _visit.ResumeGain))
        {
            return;
        }

        if (change != 0)
        {
            label.Starts += ModeProblem.Starts(label.Change, change) ? 1 : 0;
            Move(ref label, parent, change);
            label.WearCost = change < 0 ? _budget.CostAfter(label.Ppm) - _budgetCostAtZero : label.WearCost;
        }

        (label.Kwh, label.Cost, label.Parent, label.Change) = (reached.Kwh, reached.Cost, parent, change);
        place = IsTooShallow(label) ? place - (place % Slots) + Slots - 1 : place;
        if (reached.Rank + label.WearCost < _ranks[place] && label.Ppm <= _visit.CapPpm)
        {
            (_ranks[place], _next[place]) = (reached.Rank + label.WearCost, label);
        }
    }

    /// <summary>Moves the energy, and counts the wear. Rainflow closes each cycle whose earlier turn the move passes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(ref Label label, int parent, double change)
    {
        (bool falls, double from, double to) = (change < 0, label.Kwh, label.Kwh + change);
        int turn = falls == label.IsFalling ? label.Turn : parent;
        for (int earlier; !modes.HasWindows && (earlier = _labels[turn].Turn) >= 0 && (to - _labels[earlier].Kwh) * change >= 0;)
        {
            label.Ppm += falls ? _wear.Deepening(_labels[turn].Kwh, from, _labels[earlier].Kwh) : 0;
            (from, turn) = (_labels[earlier].Kwh, _labels[earlier].Turn);
        }

        label.Ppm += falls ? _wear.Deepening(_labels[turn].Kwh, from, to) : 0;
        (label.Kwh, label.Turn, label.IsFalling) = (to, turn, falls);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsTooShallow(in Label label) =>
        modes.HasWindows && label.IsFalling && _labels[label.Turn].Kwh - label.Kwh < _visit.LeastDepth - RoundingKwh;

    private void Keep(in Label label)
    {
        if (_count == _labels.Length)
        {
            Array.Resize(ref _labels, 2 * _count);
        }

        _labels[_count++] = label;
    }

    private double[] PathTo(int last)
    {
        double[] changes = new double[_visit.Periods];
        for (int t = changes.Length - 1; t >= 0; t--)
        {
            (changes[t], last) = (_labels[last].Change, _labels[last].Parent);
        }

        return changes;
    }

    /// <summary>A path up to one edge.</summary>
    private struct Label
    {
        public double Kwh, Change, Cost, Ppm;

        /// <summary>What its Ppm costs.</summary>
        public double WearCost;

        /// <summary>The labels at the edge before, and at the open turning point where its present run began.</summary>
        public int Parent, Turn;

        public int Starts;

        /// <summary>Whether its last move was a discharge, however long it has rested since.</summary>
        public bool IsFalling;
    }

    private readonly record struct Stage(
        int Period, PeriodCosts Costs, double NowBeforeKw, double Centre, double Worth, double Floor, double Ceiling, bool Discharges);

    /// <summary>A period's change, how far its power is from the one that the vehicle has now, and what it costs by itself.</summary>
    private readonly record struct Step(double Change, double MovedKw, double Cost);

    /// <summary>A label, and what a step costs more after it: for each kW moved, and for a start.</summary>
    private readonly record struct Origin(int Label, double CrossPerKw, double StartCost);

    /// <summary>Φ without a power function. Φ(d)/d is nearly straight, so that is what is interpolated.</summary>
    private sealed class WearTable(WearCurve curve, double deepestKwh)
    {
        /// <summary>Wear for each kWh is nearly straight in the depth, so these are ample, and they stay in the cache.</summary>
        private const int Intervals = 64;

        private readonly double[] _perKwh =
            [0, .. Enumerable.Range(1, Intervals + 1).Select(k => deepestKwh * k / Intervals).Select(depth => curve.Ppm(depth) / depth)];

        private readonly double _intervalsPerKwh = Intervals / deepestKwh;

        /// <summary>What it costs to fall from one energy to another, below a peak.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Deepening(double peak, double from, double to) => Ppm(peak - to) - Ppm(peak - from);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double Ppm(double depth)
        {
            double at = depth * _intervalsPerKwh;
            int k = Math.Clamp((int)at, 0, Intervals);
            return depth * (_perKwh[k] + ((at - k) * (_perKwh[k + 1] - _perKwh[k])));
        }
    }
}
