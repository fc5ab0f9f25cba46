using System.Numerics;
using System.Runtime.CompilerServices;
using V2GService.Optimization.Programs;
using Lanes = System.Numerics.Vector<double>;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// One vehicle's rainflow markers, one hinge to a vector lane. In the Newton system each marker is tied to its energy
/// and to its neighbours in time.
/// </summary>
/// <remarks>
/// A marker has four inequalities at each energy, whose slacks are: its gap above the energy, its room below the
/// energy plus the knee, the fall that it pays for, and the excess of that over the true fall. They hold at every
/// iterate. Read as a network of springs, "tie" holds a marker to its energy and "link" to the marker before.
/// </remarks>
internal sealed class MarkerChains
{
    /// <summary>Together, the markers of one energy weigh as much in the barrier as this many hinges at full weight.</summary>
    private const double HingesInBarrier = 3;

    private const int RowsPerMarker = 4;

    private readonly int _length;
    private readonly int _groups;
    private readonly double _mostFall;
    private readonly Node[] _nodes;
    private readonly Lanes[] _weights;

    /// <summary>Each row's weight in the barrier. At full weight the markers' many rows would outvote the vehicle's own.</summary>
    private readonly double _barrier;

    public MarkerChains(Hinges hinges, double[] energies, int length, double mostFall, double centre, double ppmPrice)
    {
        (_length, _groups, _mostFall) = (length, hinges.Knees.Length / Lanes.Count, mostFall);
        _nodes = new Node[_groups * length];
        _weights = new Lanes[_groups];
        _barrier = HingesInBarrier / hinges.Knees.Length;
        Lanes own = new(_barrier * centre);
        for (int g = 0; g < _groups; g++)
        {
            _weights[g] = new Lanes(hinges.Weights, g * Lanes.Count);
            Lanes knee = new(hinges.Knees, g * Lanes.Count);
            Lanes marker = new(hinges.StartGaps, g * Lanes.Count);
            Lanes spare = Vector.Min(2 * own / (_weights[g] * ppmPrice), new Lanes(mostFall));
            for (int t = 0; t < length; t++)
            {
                ref Node node = ref Chain(g)[t];
                Lanes fall = marker - new Lanes(energies[t]) - (knee / 2);
                marker -= fall;
                node.Gap.Start(knee / 2, own);
                node.Room.Start(knee / 2, own);
                node.Fall.Start(Vector.Max(fall, Lanes.Zero) + spare, own);
                node.Excess.Start(Vector.Max(-fall, Lanes.Zero) + spare, own);
            }
        }
    }

    public static int BytesPerMarker => Unsafe.SizeOf<Node>() / Lanes.Count;

    /// <summary>The vectors of scratch space that a vehicle's markers need.</summary>
    public static int ScratchFor(VehicleProgram program) => 3 * program.Energies * (program.Hinges?.Knees.Length ?? 0) / Lanes.Count;

    public double Inequalities => RowsPerMarker * _barrier * _nodes.Length * Lanes.Count;

    /// <summary>The number of energies.</summary>
    public int Length => _length;

    /// <summary>By group of hinges, their weights.</summary>
    public Lanes[] Weights => _weights;

    /// <summary>Takes the step, adds the markers' pull on the energies to the dual residual, and returns their degradation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Advance(StepLength step, double ppmPrice, double[] residual, ref Sums sums)
    {
        Lanes ppm = default, products = default, error = default;
        Lanes primal = new(step.Primal), dual = new(step.Dual), mostFall = new(_mostFall);
        for (int g = 0; g < _groups; g++)
        {
            Span<Node> chain = Chain(g);
            Lanes price = _weights[g] * ppmPrice, later = default;
            for (int t = chain.Length - 1; t >= 0; t--)
            {
                ref Node node = ref chain[t];
                products += node.Gap.Advance(primal, dual) + node.Room.Advance(primal, dual);
                products += node.Fall.Advance(primal, dual) + node.Excess.Advance(primal, dual);
                ppm += _weights[g] * node.Fall.Slack;

                // With the gap as the variable, the marker moves with its energy.
                Lanes carried = later - node.Excess.Dual;
                Lanes onGap = carried + node.Room.Dual - node.Gap.Dual;
                Lanes onFall = price - node.Fall.Dual - node.Excess.Dual;
                residual[t] += Vector.Sum(carried);
                error += Vector.MaxNative(onGap * node.Gap.Slack, -onGap * node.Room.Slack)
                    + Vector.MaxNative(onFall * node.Fall.Slack, onFall * (node.Fall.Slack - mostFall));
                later = node.Excess.Dual;
            }
        }

        sums.Complementarity += Vector.Sum(products);
        sums.DualError += Vector.Sum(error);
        sums.BoundShift -= Vector.Sum(products + error);
        return Vector.Sum(ppm);
    }

    /// <summary>Sets a group's ties and links from its rows' weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Stiffen(int g)
    {
        foreach (ref Node node in Chain(g))
        {
            Lanes fall = node.Fall.Weight, excess = node.Excess.Weight;
            node.Tie = node.Gap.Weight + node.Room.Weight;
            node.FallSoftness = Lanes.One / (fall + excess);
            node.Share = excess * node.FallSoftness;
            node.Link = fall * node.Share;
        }
    }

    /// <summary>Sets a group's right-hand side, and returns how degradation would move if the markers stayed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes Aim(int g, Target target, double ppmPrice)
    {
        Span<Node> chain = Chain(g);
        Lanes freePpm = default, centre = new(_barrier * target.Centre), second = new(target.SecondOrder);
        Lanes price = _weights[g] * ppmPrice, laterPull = default;
        for (int t = chain.Length - 1; t >= 0; t--)
        {
            ref Node node = ref chain[t];
            Lanes lift = node.Gap.Aim(centre, second) - node.Room.Aim(centre, second);
            Lanes excess = node.Excess.Aim(centre, second);
            Lanes onFall = node.Fall.Aim(centre, second) + excess - price;
            Lanes pull = excess - (node.Share * onFall);
            node.FreeFall = onFall * node.FallSoftness;
            node.Response = lift + pull - laterPull;
            freePpm += _weights[g] * node.FreeFall;
            laterPull = pull;
        }

        return freePpm;
    }

    /// <summary>Completes a group's direction from the moves of the energies and its markers, and the change of wear's price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Follow(int g, double[] energyStep, ReadOnlySpan<Lanes> moves, double priceChange, ref Sums sums)
    {
        Span<Node> chain = Chain(g);
        (Tally tally, Lanes dearer) = (default, _weights[g] * priceChange);
        Lanes before = default;
        for (int t = 0; t < chain.Length; t++)
        {
            ref Node node = ref chain[t];
            Lanes gap = moves[t] - new Lanes(energyStep[t]), drop = before - moves[t];
            Lanes fall = node.FreeFall - (dearer * node.FallSoftness) + (node.Share * drop);
            node.Gap.Follow(gap, ref tally);
            node.Room.Follow(-gap, ref tally);
            node.Fall.Follow(fall, ref tally);
            node.Excess.Follow(fall - drop, ref tally);
            before = moves[t];
        }

        // Calling on a copy lets the tally stay in registers above.
        Tally copy = tally;
        copy.AddTo(ref sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Node> Chain(int group) => _nodes.AsSpan(group * _length, _length);

    internal struct Node
    {
        public Pair Gap, Room, Fall, Excess;

        // The factorisation: stiffnesses, how the paid fall follows the true one, and the chain's LDLᵀ.
        public Lanes Tie, Link, FallSoftness, Share, InversePivot, Decay;

        // Partial solutions: for the gradient of degradation, and (forward sweep only) for the right-hand side.
        public Lanes PpmResponse, Response, FreeFall;

        /// <summary>Between Aim and Follow: what pushes the marker up, and its energy down.</summary>
        public readonly Lanes Lift => Gap.Aimed - Room.Aimed;
    }

    /// <summary>A vector of feasible inequalities.</summary>
    internal struct Pair
    {
        public Lanes Slack, Dual;
        private Lanes _slackStep, _dualStep;

        public readonly Lanes Weight => Dual / Slack;

        /// <summary>Between Aim and Follow: the new dual if the slack stays as it is.</summary>
        public readonly Lanes Aimed => _dualStep;

        public void Start(Lanes slack, Lanes centre) => (Slack, Dual) = (slack, centre / slack);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Advance(Lanes primal, Lanes dual) => (Slack += primal * _slackStep) * (Dual += dual * _dualStep);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Aim(Lanes centre, Lanes secondOrder) => _dualStep = (centre - (secondOrder * _slackStep * _dualStep)) / Slack;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Follow(Lanes slackStep, ref Tally tally)
        {
            Lanes inverse = Lanes.One / (Slack * Dual), use = -slackStep * Dual * inverse;
            Lanes dualStep = _dualStep - Dual + (use * Dual);
            (_slackStep, _dualStep) = (slackStep, dualStep);
            tally.PrimalUse = Vector.MaxNative(tally.PrimalUse, use);
            tally.DualUse = Vector.MaxNative(tally.DualUse, -dualStep * Slack * inverse);
            tally.PrimalTerm += Dual * slackStep;
            tally.DualTerm += Slack * dualStep;
            tally.CrossTerm += slackStep * dualStep;
        }
    }
}
