using System.Numerics;
using System.Runtime.CompilerServices;

namespace V2GService.Optimization.Numerics;

/// <summary>The vector kernels under all dense algebra here. Rows are padded to whole vectors.</summary>
internal static unsafe class Dense
{
    public static int Width => Vector<double>.Count;

    /// <summary>The columns that <see cref="AddRows"/> keeps in registers at once.</summary>
    public static int Panel => 4 * Width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Pad(int length) => (length + Width - 1) & -Width;

    /// <summary>target[c] += sign · Σⱼ weights[j·stride] · rows[j·rowStride + c], for c below a padded length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddRows(
        double* target, int length, double sign, double* weights, int stride, double* rows, int rowStride, int count)
    {
        Vector<double> signs = new(sign);
        int c = 0;
        for (; c + Panel <= length; c += Panel)
        {
            Vector<double> a = default, b = default, d = default, e = default;
            double* row = rows + c, weight = weights;
            for (int j = 0; j < count; j++, row += rowStride, weight += stride)
            {
                Vector<double> w = new(*weight);
                a = Vector.MultiplyAddEstimate(w, Vector.Load(row), a);
                b = Vector.MultiplyAddEstimate(w, Vector.Load(row + Width), b);
                d = Vector.MultiplyAddEstimate(w, Vector.Load(row + (2 * Width)), d);
                e = Vector.MultiplyAddEstimate(w, Vector.Load(row + (3 * Width)), e);
            }

            Accumulate(target + c, signs, a);
            Accumulate(target + c + Width, signs, b);
            Accumulate(target + c + (2 * Width), signs, d);
            Accumulate(target + c + (3 * Width), signs, e);
        }

        for (; c < length; c += Width)
        {
            // Two sums over alternate rows hide the latency of one.
            Vector<double> even = default, odd = default;
            double* row = rows + c, weight = weights;
            int j = 1;
            for (; j < count; j += 2, row += 2 * rowStride, weight += 2 * stride)
            {
                even = Vector.MultiplyAddEstimate(new Vector<double>(*weight), Vector.Load(row), even);
                odd = Vector.MultiplyAddEstimate(new Vector<double>(weight[stride]), Vector.Load(row + rowStride), odd);
            }

            if (j == count)
            {
                even = Vector.MultiplyAddEstimate(new Vector<double>(*weight), Vector.Load(row), even);
            }

            Accumulate(target + c, signs, even + odd);
        }
    }

    public static double Dot(double[] left, double[] right, int length) => Dot(left.AsSpan(0, length), right);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Vector<double> lanes = default;
        int j = 0;
        for (; j + Width <= left.Length; j += Width)
        {
            lanes = Vector.MultiplyAddEstimate(new Vector<double>(left[j..]), new Vector<double>(right[j..]), lanes);
        }

        double sum = Vector.Sum(lanes);
        for (; j < left.Length; j++)
        {
            sum += left[j] * right[j];
        }

        return sum;
    }

    /// <summary>target += multiple · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(double[] target, double multiple, double[] source)
    {
        for (int j = 0; j < source.Length; j++)
        {
            target[j] += multiple * source[j];
        }
    }

    /// <summary>The same for any length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddMultiple(double* target, double multiple, double* source, int length)
    {
        int c = 0;
        for (; c + Width <= length; c += Width)
        {
            Accumulate(target + c, new Vector<double>(multiple), Vector.Load(source + c));
        }

        for (; c < length; c++)
        {
            target[c] += multiple * source[c];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double* target, int length, double factor)
    {
        for (int c = 0; c < length; c += Width)
        {
            (Vector.Load(target + c) * factor).Store(target + c);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate(double* target, Vector<double> factor, Vector<double> values) =>
        Vector.MultiplyAddEstimate(factor, values, Vector.Load(target)).Store(target);

    /// <summary>The largest of the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Max(Vector<double> lanes)
    {
        double most = lanes[0];
        for (int lane = 1; lane < Width; lane++)
        {
            most = double.MaxNative(most, lanes[lane]);
        }

        return most;
    }
}
