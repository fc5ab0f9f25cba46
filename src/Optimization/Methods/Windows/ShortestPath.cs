using System.Buffers;
using System.Runtime.CompilerServices;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>
/// One vehicle's cheapest windows under a restriction. A node is a period that may start a window, with the number of windows before it.
/// That number is counted only as far as the restriction tells any apart.
/// </summary>
internal sealed class ShortestPath
{
    private const double Never = double.PositiveInfinity;

    private readonly Pricing _pricing;
    private readonly Restriction _restriction;
    private readonly int _periods;
    private readonly int _counts;
    private readonly int _lastStart;

    // By node, the cost of the best path to it, and from it.
    private readonly double[] _forward;
    private readonly double[] _backward;

    private ShortestPath(Pricing pricing, Restriction restriction)
    {
        (_pricing, _restriction, _periods) = (pricing, restriction, restriction.InWindow.Length);
        _counts = 1 + (restriction.Most < int.MaxValue ? restriction.Most : restriction.Fewest);
        _lastStart = restriction.ForcesWindows ? _periods - 1 : pricing.LastPayingStart();
        (_forward, _backward) = (new double[(_periods + 1) * _counts], new double[(_periods + 1) * _counts]);
        _forward.AsSpan(1).Fill(Never);
        _backward.AsSpan(Node(_periods, 0), restriction.Fewest).Fill(Never);
    }

    /// <summary>
    /// The cost of the shortest path, and for each period the window ending there whose best path is cheapest, with that path's cost. The
    /// shortest path's own windows are among them.
    /// </summary>
    public static (double Cost, List<(Window Window, double Cost)> Windows) Find(
        Pricing pricing, Restriction restriction, CancellationToken token)
    {
        ShortestPath search = new(pricing, restriction);
        double[] costs = ArrayPool<double>.Shared.Rent((search._lastStart + 1) * search._periods);
        search.PriceWindows(costs, token);
        search.Backward(costs);
        List<(Window, double)> windows = search.Forward(costs);
        ArrayPool<double>.Shared.Return(costs);
        return (pricing.Constant + search._backward[0], windows);
    }

    private void PriceWindows(double[] costs, CancellationToken token)
    {
        for (int first = 0; first <= _lastStart; first++)
        {
            token.ThrowIfCancellationRequested();
            From(first, costs).Fill(Never);
            _pricing.PriceWindowsFrom(first, _restriction.InWindow, From(first, costs));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(double[] costs)
    {
        for (int first = _periods - 1; first >= 0; first--)
        {
            for (int count = 0; count < _counts; count++)
            {
                ReadOnlySpan<double> windows = count < _restriction.Most ? From(first, costs) : [];
                double best = Outside(first) + _backward[Node(first + 1, count)];
                for (int last = first; last < windows.Length; last++)
                {
                    best = double.MinNative(best, windows[last] + _backward[After(last, count)]);
                }

                _backward[Node(first, count)] = best;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<(Window, double)> Forward(double[] costs)
    {
        var best = new (int First, double Cost)[_periods];
        Array.Fill(best, (0, Never));
        for (int first = 0; first <= _lastStart; first++)
        {
            for (int count = 0; count < _counts; count++)
            {
                ReadOnlySpan<double> windows = count < _restriction.Most ? From(first, costs) : [];
                double before = _forward[Node(first, count)];
                Reach(Node(first + 1, count), before + Outside(first));
                for (int last = first; last < windows.Length; last++)
                {
                    double through = before + windows[last] + _backward[After(last, count)];
                    best[last] = through < best[last].Cost ? (first, through) : best[last];
                    Reach(After(last, count), before + windows[last]);
                }
            }
        }

        return [.. best.Index()
            .Where(end => end.Item.Cost < Never)
            .Select(end => (new Window(end.Item.First, end.Index), _pricing.Constant + end.Item.Cost))];
    }

    /// <summary>By last period, the costs of the windows that start in one.</summary>
    private Span<double> From(int first, double[] costs) => first <= _lastStart ? costs.AsSpan(first * _periods, _periods) : [];

    private double Outside(int t) => _restriction.InWindow[t] == true ? Never : _pricing.Outside(t);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Node(int period, int count) => (period * _counts) + count;

    /// <summary>The node after a window and the period that it resumes in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int After(int last, int count) => Node(Math.Min(last + 2, _periods), Math.Min(count + 1, _counts - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reach(int node, double cost) => _forward[node] = double.MinNative(_forward[node], cost);
}
