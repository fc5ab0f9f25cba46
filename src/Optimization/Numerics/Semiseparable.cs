using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace V2GService.Optimization.Numerics;

/// <summary>
/// LDLᵀ of a positive definite matrix that is tridiagonal but for some terms that decay from the diagonal. For s &lt; t, each term takes
/// source[s] · decay[s] ⋯ decay[t − 1] · reach[t] off entry (s, t). The factor has the same form, so it and a solve take linear time.
/// </summary>
/// <param name="size">The number of rows.</param>
/// <param name="groups">The number of terms, in whole vectors. Arrays hold that many vectors for each row.</param>
internal sealed unsafe class Semiseparable(int size, int groups)
{
    /// <summary>Keeps what decays along a column out of the subnormal range, where arithmetic is slow.</summary>
    private const double Smallest = 1e-120;

    /// <summary>By row, the factor's entry below the diagonal, apart from the terms'.</summary>
    private readonly double[] _below = new double[size];
    private readonly double[] _inversePivots = new double[size];

    /// <summary><see cref="Factor"/> replaces them by the factor's, which include the first decay and the sign.</summary>
    public Lanes[] Sources { get; } = new Lanes[size * groups];

    public Lanes[] Decays { get; } = new Lanes[size * groups];

    public Lanes[] Reaches { get; } = new Lanes[size * groups];

    private int Terms => groups * Lanes.Count;

    /// <param name="band">Holds the whole diagonal, and the tridiagonal part beside it. It is only read.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(Cholesky band)
    {
        // What the rows so far take off the rest: among the terms, between them and the next row, and off that row's diagonal.
        int terms = Terms;
        Lanes* among = stackalloc Lanes[terms * groups], between = stackalloc Lanes[groups], taken = stackalloc Lanes[groups];
        double offDiagonal = 0;
        new Span<Lanes>(among, terms * groups).Clear();
        new Span<Lanes>(between, groups).Clear();
        fixed (Lanes* sources = Sources, decays = Decays, reaches = Reaches)
        {
            for (int t = 0; t < size; t++)
            {
                Lanes* source = sources + (t * groups), decay = decays + (t * groups), reach = reaches + (t * groups);
                Lanes total = default;
                for (int g = 0; g < groups; g++)
                {
                    Lanes sum = between[g];
                    for (int k = 0; k < terms; k++)
                    {
                        sum = Vector.MultiplyAddEstimate(new Lanes(((double*)reach)[k]), among[(k * groups) + g], sum);
                    }

                    taken[g] = sum;
                    total += (sum + between[g]) * reach[g];
                }

                double diagonal = band.Entries[(t * band.Stride) + t], beside = t + 1 < size ? band.Entries[(t * band.Stride) + t + 1] : 0;
                double pivot = Math.Abs(diagonal - Vector.Sum(total) - offDiagonal) + (Cholesky.PivotRounding * Math.Abs(diagonal));
                (_inversePivots[t], _below[t], offDiagonal) = (1 / pivot, beside / pivot, beside * beside / pivot);
                for (int g = 0; g < groups; g++)
                {
                    source[g] = decay[g] * (source[g] + taken[g]) / -pivot;
                    between[g] = source[g] * beside;
                }

                for (int k = 0; k < terms; k++)
                {
                    (double kept, double added) = (((double*)decay)[k], pivot * ((double*)source)[k]);
                    for (int g = 0; g < groups; g++)
                    {
                        among[(k * groups) + g] = (among[(k * groups) + g] * decay[g] * kept) + (source[g] * added);
                    }
                }
            }
        }
    }

    /// <summary>Replaces a vector by the matrix's inverse times it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] vector)
    {
        Span<Lanes> carried = stackalloc Lanes[groups];
        carried.Clear();
        for (int t = 0; t < size; t++)
        {
            double value = vector[t] - (t > 0 ? _below[t - 1] * vector[t - 1] : 0);
            vector[t] = Pass(value, Reaches, Sources, t, carried);
        }

        carried.Clear();
        for (int t = size - 1; t >= 0; t--)
        {
            double value = (vector[t] * _inversePivots[t]) - (t + 1 < size ? _below[t] * vector[t + 1] : 0);
            vector[t] = Pass(value, Sources, Reaches, t, carried);
        }
    }

    /// <summary>The same for a <see cref="Dense.Panel"/> of columns that are zero above a first row. Rows above it are left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double* columns, int firstRow)
    {
        const int Vectors = 4;
        Lanes* rows = (Lanes*)columns, carried = stackalloc Lanes[Vectors * Terms];
        fixed (Lanes* sources = Sources, decays = Decays, reaches = Reaches)
        {
            foreach (bool isDown in (ReadOnlySpan<bool>)[true, false])
            {
                new Span<Lanes>(carried, Vectors * Terms).Clear();
                Lanes a = default, b = default, c = default, d = default, floor = new(Smallest);
                for (int step = firstRow; step < size; step++)
                {
                    int t = isDown ? step : size - 1 - step + firstRow;
                    double scale = isDown ? 1 : _inversePivots[t], link = -_below[isDown ? Math.Max(0, t - 1) : t];
                    Lanes* row = rows + (Vectors * t), own = carried;
                    (a, b) = ((row[0] * scale) + (a * link) + floor, (row[1] * scale) + (b * link) + floor);
                    (c, d) = ((row[2] * scale) + (c * link) + floor, (row[3] * scale) + (d * link) + floor);
                    double* takes = (double*)((isDown ? reaches : sources) + (t * groups)), decay = (double*)(decays + (t * groups));
                    double* gives = (double*)((isDown ? sources : reaches) + (t * groups));
                    for (int k = 0; k < Terms; k++, own += Vectors)
                    {
                        Lanes weight = new(-takes[k]);
                        (a, b) = (Vector.MultiplyAddEstimate(weight, own[0], a), Vector.MultiplyAddEstimate(weight, own[1], b));
                        (c, d) = (Vector.MultiplyAddEstimate(weight, own[2], c), Vector.MultiplyAddEstimate(weight, own[3], d));
                    }

                    (row[0], row[1], row[2], row[3]) = (a, b, c, d);
                    own = carried;
                    for (int k = 0; k < Terms; k++, own += Vectors)
                    {
                        Lanes weight = new(gives[k]), kept = new(decay[k]);
                        own[0] = Vector.MultiplyAddEstimate(weight, a, kept * own[0]);
                        own[1] = Vector.MultiplyAddEstimate(weight, b, kept * own[1]);
                        own[2] = Vector.MultiplyAddEstimate(weight, c, kept * own[2]);
                        own[3] = Vector.MultiplyAddEstimate(weight, d, kept * own[3]);
                    }
                }
            }
        }
    }

    /// <summary>One row of a triangular solve: takes what the terms carry off a value, and passes the result on to them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Pass(double value, Lanes[] takes, Lanes[] gives, int row, Span<Lanes> carried)
    {
        (Lanes sum, int at) = (default, row * groups);
        for (int g = 0; g < groups; g++)
        {
            sum = Vector.MultiplyAddEstimate(takes[at + g], carried[g], sum);
        }

        value += Smallest - Vector.Sum(sum);
        for (int g = 0; g < groups; g++)
        {
            carried[g] = (Decays[at + g] * carried[g]) + (gives[at + g] * value);
        }

        return value;
    }
}
