using System.Numerics;
using System.Runtime.CompilerServices;
using V2GService.Optimization.Numerics;
using Lanes = System.Numerics.Vector<double>;
using Node = V2GService.Optimization.Engines.InteriorPoint.MarkerChains.Node;

namespace V2GService.Optimization.Engines.InteriorPoint.Tree;

/// <summary>Eliminates a vehicle's markers into its energies. Each marker's matrix is tridiagonal, and ties all energies.</summary>
internal sealed class FoldedMarkers(MarkerChains chains)
{
    /// <summary>Keeps long products out of the subnormal range, where arithmetic is slow.</summary>
    private const double SmallestProduct = 1e-120;

    private readonly int _length = chains.Length;
    private readonly int _groups = chains.Weights.Length;

    /// <summary>The markers' own share of qᵀH⁻¹q, for q the gradient of degradation.</summary>
    public double PpmSoftness { get; private set; }

    /// <summary>Eliminates the markers: adds their share to the energies' matrix, and to the gradient of degradation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fold(VehicleMatrix target, double[] ppmGradient, Lanes[] scratch)
    {
        (Cholesky matrix, Semiseparable? structured) = (target.Kept, target.Chain);
        (Lanes softness, int count) = (default, _groups * _length);
        Span<Lanes> reach = structured?.Reaches ?? scratch.AsSpan(0, count);
        Span<Lanes> decay = structured?.Decays ?? scratch.AsSpan(count, count);
        Span<Lanes> left = scratch.AsSpan(2 * count, _length);
        for (int g = 0; g < _groups; g++)
        {
            Span<Node> chain = chains.Chain(g);
            chains.Stiffen(g);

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
                Lanes load = (chains.Weights[g] * (nextShare - node.Share)) + carry;
                node.PpmResponse = load * node.InversePivot;
                carry = load * node.Decay;
                softness += (load * node.PpmResponse) + (chains.Weights[g] * chains.Weights[g] * node.FallSoftness);
            }

            Lanes ahead = default, response = default;
            for (int t = chain.Length - 1; t >= 0; t--)
            {
                ref Node node = ref chain[t];
                Lanes held = node.Tie / (node.Tie + left[t] + ahead);
                matrix.Entries[(t * matrix.Stride) + t] += Vector.Sum(held * (left[t] + ahead));
                reach[(t * _groups) + g] = held;
                decay[(t * _groups) + g] = node.Decay;
                structured?.Sources[(t * _groups) + g] = node.Tie;
                ahead = node.Link * (node.Tie + ahead) / (node.Link + node.Tie + ahead);
                response = node.PpmResponse += node.Decay * response;
                ppmGradient[t] += Vector.Sum(node.Tie * response);
            }
        }

        PpmSoftness = Vector.Sum(softness);
        if (structured is null)
        {
            AddCouplings(matrix, reach, decay);
        }
    }

    /// <summary>Carries the markers' right-hand side over to the energies', and returns their own share of qᵀH⁻¹r.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Reduce(Target target, double ppmPrice, double[] rightSide)
    {
        Lanes freePpm = default;
        for (int g = 0; g < _groups; g++)
        {
            Span<Node> chain = chains.Chain(g);
            freePpm += chains.Aim(g, target, ppmPrice);
            Lanes carry = default;
            foreach (ref Node node in chain)
            {
                Lanes load = node.Response + carry;
                freePpm += node.PpmResponse * node.Response;
                node.Response = load * node.InversePivot;
                carry = load * node.Decay;
            }

            Lanes response = default;
            for (int t = chain.Length - 1; t >= 0; t--)
            {
                ref Node node = ref chain[t];
                response = node.Response + (node.Decay * response);
                rightSide[t] += Vector.Sum((node.Tie * response) - node.Lift);
            }
        }

        return Vector.Sum(freePpm);
    }

    /// <summary>Recovers the markers' direction from the energies' and from the change of the price of degradation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand(double[] energyStep, double priceChange, Lanes[] scratch, ref Sums sums)
    {
        Span<Lanes> moves = scratch.AsSpan(0, _length);
        for (int g = 0; g < _groups; g++)
        {
            Span<Node> chain = chains.Chain(g);
            Lanes carry = default, move = default;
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

            chains.Follow(g, energyStep, moves, priceChange, ref sums);
        }
    }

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
                    carried[g] = chains.Chain(g)[s].Tie;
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
}
