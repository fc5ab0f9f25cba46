using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace V2GService.Optimization.Numerics;

/// <summary>
/// <see cref="Dense.AddRows"/> for several target rows at once. Each vector that is loaded serves them all, so the work is bound by
/// arithmetic and not by loads.
/// </summary>
internal static unsafe class Tiles
{
    /// <summary>The target rows of one call. With two vectors of each, the sums just fit the registers of any processor.</summary>
    public const int Height = 4;

    /// <summary>target[r][c] += sign · Σⱼ weights[j][r] · rows[j][c], for c below a padded length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddRows(Rows target, int length, double sign, Rows weights, Rows rows, int count)
    {
        int c = 0;
        for (; Vector512.IsHardwareAccelerated && c + Wide.Width <= length; c += Wide.Width)
        {
            Add<Wide>(target.From(c), sign, weights, rows.From(c), count);
        }

        for (; c + Pair.Width <= length; c += Pair.Width)
        {
            Add<Pair>(target.From(c), sign, weights, rows.From(c), count);
        }

        if (c < length)
        {
            Add<One>(target.From(c), sign, weights, rows.From(c), count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Add<TStrip>(Rows target, double sign, Rows weights, Rows rows, int count)
        where TStrip : struct, IStrip<TStrip>
    {
        TStrip first = default, second = default, third = default, fourth = default;
        double* row = rows.Start, weight = weights.Start;
        for (int j = 0; j < count; j++, row += rows.Stride, weight += weights.Stride)
        {
            var values = TStrip.Load(row);
            first = TStrip.MultiplyAdd(weight[0], values, first);
            second = TStrip.MultiplyAdd(weight[1], values, second);
            third = TStrip.MultiplyAdd(weight[2], values, third);
            fourth = TStrip.MultiplyAdd(weight[3], values, fourth);
        }

        Accumulate(target[0], sign, first);
        Accumulate(target[1], sign, second);
        Accumulate(target[2], sign, third);
        Accumulate(target[3], sign, fourth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TStrip>(double* target, double sign, TStrip sum)
        where TStrip : struct, IStrip<TStrip> => TStrip.Store(TStrip.MultiplyAdd(sign, sum, TStrip.Load(target)), target);

    /// <summary>Some neighbouring columns of one row, held in registers.</summary>
    private interface IStrip<TSelf>
    {
        static abstract TSelf Load(double* source);

        static abstract TSelf MultiplyAdd(double weight, TSelf values, TSelf sum);

        static abstract void Store(TSelf values, double* target);
    }

    private readonly record struct One(Vector<double> Only) : IStrip<One>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static One Load(double* source) => new(Vector.Load(source));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static One MultiplyAdd(double weight, One values, One sum) =>
            new(Vector.MultiplyAddEstimate(new Vector<double>(weight), values.Only, sum.Only));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Store(One values, double* target) => values.Only.Store(target);
    }

    private readonly record struct Pair(Vector<double> Left, Vector<double> Right) : IStrip<Pair>
    {
        public static int Width => 2 * Dense.Width;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Pair Load(double* source) => new(Vector.Load(source), Vector.Load(source + Dense.Width));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Pair MultiplyAdd(double weight, Pair values, Pair sum) => new(
            Vector.MultiplyAddEstimate(new Vector<double>(weight), values.Left, sum.Left),
            Vector.MultiplyAddEstimate(new Vector<double>(weight), values.Right, sum.Right));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Store(Pair values, double* target)
        {
            values.Left.Store(target);
            values.Right.Store(target + Dense.Width);
        }
    }

    /// <summary>The runtime keeps its own vectors at 256 bits, so the wider ones are asked for by name.</summary>
    private readonly record struct Wide(Vector512<double> Left, Vector512<double> Right) : IStrip<Wide>
    {
        public static int Width => 2 * Vector512<double>.Count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Wide Load(double* source) => new(Vector512.Load(source), Vector512.Load(source + Vector512<double>.Count));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Wide MultiplyAdd(double weight, Wide values, Wide sum) => new(
            Vector512.MultiplyAddEstimate(Vector512.Create(weight), values.Left, sum.Left),
            Vector512.MultiplyAddEstimate(Vector512.Create(weight), values.Right, sum.Right));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Store(Wide values, double* target)
        {
            values.Left.Store(target);
            values.Right.Store(target + Vector512<double>.Count);
        }
    }
}

/// <summary>Rows of a pinned matrix: the first entry of the first, and the distance from one to the next.</summary>
internal readonly unsafe struct Rows(double* start, int stride)
{
    public double* Start { get; } = start;

    public int Stride { get; } = stride;

    public double* this[int row] => Start + (row * Stride);

    public Rows From(int column) => new(Start + column, Stride);
}
