using System.Numerics;
using System.Runtime.CompilerServices;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using Lanes = System.Numerics.Vector<double>;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// One vehicle's rainflow markers, one hinge to a vector lane. In the Newton system each marker is tied to its energy
/// and to its neighbours in time, so its matrix is tridiagonal and folds into the vehicle's own.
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

    /// <summary>Keeps long products out of the subnormal range, where arithmetic is slow.</summary>
    private const double SmallestProduct = 1e-120;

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

    /// <summary>The markers' own share of qᵀH⁻¹q, for q the gradient of degradation.</summary>
    public double PpmSoftness { get; private set; }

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

    /// <summary>Eliminates the markers: adds their share to the energies' matrix, and to the gradient of degradation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fold(Cholesky matrix, double[] ppmGradient, Lanes[] scratch)
    {
        Lanes softness = default;
        Span<Lanes> reach = scratch.AsSpan(0, _nodes.Length);
        Span<Lanes> decay = scratch.AsSpan(_nodes.Length, _nodes.Length);
        Span<Lanes> left = scratch.AsSpan(2 * _nodes.Length, _length);
        for (int g = 0; g < _groups; g++)
        {
            Span<Node> chain = Chain(g);
            foreach (ref Node node in chain)
            {
                Lanes fall = node.Fall.Weight, excess = node.Excess.Weight;
                node.Tie = node.Gap.Weight + node.Room.Weight;
                node.FallSoftness = Lanes.One / (fall + excess);
                node.Share = excess * node.FallSoftness;
                node.Link = fall * node.Share;
            }

            // Stiffnesses in series are combined directly: subtracting them would cancel near the optimum.
            Lanes behind = chain[0].Link, carry = default;
            for (int t = 0; t < chain.Length; t++)
            {
                ref Node node = ref chain[t];
                (Lanes nextLink, Lanes nextShare) = t + 1 < chain.Length ? (chain[t + 1].Link, chain[t + 1].Share) : default;
                left[t] = behind;
                node.InversePivot = Lanes.One / (node.Tie + behind + nextLink);
                node.Decay = nextLink * node.InversePivot;
                behind = (node.Tie + behind) * node.Decay;
                Lanes load = (_weights[g] * (nextShare - node.Share)) + carry;
                node.PpmResponse = load * node.InversePivot;
                carry = load * node.Decay;
                softness += (load * node.PpmResponse) + (_weights[g] * _weights[g] * node.FallSoftness);
            }

            Lanes ahead = default, response = default;
            for (int t = chain.Length - 1; t >= 0; t--)
            {
                ref Node node = ref chain[t];
                Lanes held = node.Tie / (node.Tie + left[t] + ahead);
                matrix.Entries[(t * matrix.Stride) + t] += Vector.Sum(held * (left[t] + ahead));
                reach[(t * _groups) + g] = held;
                decay[(t * _groups) + g] = node.Decay;
                ahead = node.Link * (node.Tie + ahead) / (node.Link + node.Tie + ahead);
                response = node.PpmResponse += node.Decay * response;
                ppmGradient[t] += Vector.Sum(node.Tie * response);
            }
        }

        PpmSoftness = Vector.Sum(softness);
        AddCouplings(matrix, reach, decay);
    }

    /// <summary>Carries the markers' right-hand side over to the energies', and returns their own share of qᵀH⁻¹r.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Reduce(Target target, double ppmPrice, double[] rightSide)
    {
        Lanes freePpm = default, centre = new(_barrier * target.Centre), second = new(target.SecondOrder);
        for (int g = 0; g < _groups; g++)
        {
            Span<Node> chain = Chain(g);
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
                freePpm += (_weights[g] * node.FreeFall) + (node.PpmResponse * node.Response);
                laterPull = pull;
            }

            Lanes carry = default;
            foreach (ref Node node in chain)
            {
                Lanes load = node.Response + carry;
                node.Response = load * node.InversePivot;
                carry = load * node.Decay;
            }

            Lanes response = default;
            for (int t = chain.Length - 1; t >= 0; t--)
            {
                ref Node node = ref chain[t];
                response = node.Response + (node.Decay * response);
                rightSide[t] += Vector.Sum((node.Tie * response) - node.Gap.Aimed + node.Room.Aimed);
            }
        }

        return Vector.Sum(freePpm);
    }

    /// <summary>Recovers the markers' direction from the energies' and from the change of the price of degradation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand(double[] energyStep, double priceChange, Lanes[] scratch, ref Sums sums)
    {
        Tally tally = default;
        Span<Lanes> moves = scratch.AsSpan(0, _length);
        for (int g = 0; g < _groups; g++)
        {
            Span<Node> chain = Chain(g);
            Lanes carry = default, move = default, dearer = _weights[g] * priceChange;
            for (int t = 0; t < chain.Length; t++)
            {
                ref Node node = ref chain[t];
                Lanes load = (node.Tie * energyStep[t]) + carry;
                moves[t] = (load * node.InversePivot) + node.Response;
                carry = load * node.Decay;
            }

            for (int t = chain.Length - 1; t >= 0; t--)
            {
                ref Node node = ref chain[t];
                move = moves[t] + (node.Decay * move);
                moves[t] = move - (node.PpmResponse * priceChange);
            }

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
        }

        // Calling on a copy lets the tally stay in registers above.
        Tally copy = tally;
        copy.AddTo(ref sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Node> Chain(int group) => _nodes.AsSpan(group * _length, _length);

    /// <summary>
    /// A tridiagonal matrix's inverse decays from its diagonal by known factors, so each entry takes one product a hinge.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void AddCouplings(Cholesky matrix, Span<Lanes> reach, Span<Lanes> decay)
    {
        Lanes floor = new(SmallestProduct);
        Lanes* carried = stackalloc Lanes[_groups];
        fixed (Lanes* reaches = reach, decays = decay)
        fixed (double* entries = matrix.Entries)
        {
            for (int s = 0; s < _length - 1; s++)
            {
                for (int g = 0; g < _groups; g++)
                {
                    carried[g] = _nodes[(g * _length) + s].Tie;
                }

                double* row = entries + (s * matrix.Stride);
                for (int t = s + 1, at = s * _groups; t < _length; t++)
                {
                    Lanes sum = default;
                    for (int g = 0; g < _groups; g++, at++)
                    {
                        carried[g] = Vector.MultiplyAddEstimate(carried[g], decays[at], floor);
                        sum = Vector.MultiplyAddEstimate(carried[g], reaches[at + _groups], sum);
                    }

                    row[t] -= Vector.Sum(sum);
                }
            }
        }
    }

    private struct Node
    {
        public Pair Gap, Room, Fall, Excess;

        // The factorisation: stiffnesses, how the paid fall follows the true one, and the chain's LDLᵀ.
        public Lanes Tie, Link, FallSoftness, Share, InversePivot, Decay;

        // Partial solutions: for the gradient of degradation, and (forward sweep only) for the right-hand side.
        public Lanes PpmResponse, Response, FreeFall;
    }

    /// <summary>A vector of feasible inequalities.</summary>
    private struct Pair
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

    private struct Tally
    {
        public Lanes PrimalUse, DualUse, PrimalTerm, DualTerm, CrossTerm;

        public readonly void AddTo(ref Sums sums)
        {
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                sums.PrimalUse = Math.Max(sums.PrimalUse, PrimalUse[lane]);
                sums.DualUse = Math.Max(sums.DualUse, DualUse[lane]);
            }

            sums.PrimalTerm += Vector.Sum(PrimalTerm);
            sums.DualTerm += Vector.Sum(DualTerm);
            sums.CrossTerm += Vector.Sum(CrossTerm);
        }
    }
}
